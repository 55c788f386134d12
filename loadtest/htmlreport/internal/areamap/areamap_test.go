package areamap

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// oneArea builds a network whose only PSAP has some rings of GeoJSON, and sectors of 2 km at some places.
func oneArea(t *testing.T, polygons string, sites ...orb.Point) *network.Network {
	t.Helper()
	text := `version: 1
boundaries: {file: areas.geojson}
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
switches: [{id: msc, routes: [in]}]
psaps: [{id: town, positions: 1}]
esns: [{esn: 1, psap: town}]
trunk_groups: [{id: in, from: msc, to: t1, trunks: 1, default_esn: 1}, {id: out, from: t1, to: town, trunks: 1}]
traffic: [{switch: msc, calls_per_hour: 1, talk: 90s}]
sectors:
`
	for i, site := range sites {
		text += fmt.Sprintf("  - {esrd: 613-511-%04d, switch: msc, esn: 1, lon: %f, lat: %f, radius_m: 2000}\n", i+1,
			site.Lon(), site.Lat())
	}
	directory := t.TempDir()
	for name, content := range map[string]string{
		"network.yaml": text,
		"areas.geojson": `{"type": "Feature", "properties": {"Agency_ID": "town"},
			"geometry": {"type": "MultiPolygon", "coordinates": ` + polygons + `}}`,
	} {
		if err := os.WriteFile(filepath.Join(directory, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	net, _, err := network.Load(filepath.Join(directory, "network.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func shapeOf(t *testing.T, m *Map, style chart.Style) chart.Shape {
	t.Helper()
	for _, shape := range m.Shapes {
		if strings.HasPrefix(string(shape.Style), string(style)) {
			return shape
		}
	}
	t.Fatalf("the map has no %s", style)
	return chart.Shape{}
}

func numberIn(t *testing.T, text, pattern string) float64 {
	t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("%q does not match %s", text, pattern)
	}
	number, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		t.Fatal(err)
	}
	return number
}

// The areas are thousands of kilometres wide, so the frame must be that of the sectors.
func TestTheScaleBarAgreesWithGreatCircles(t *testing.T) {
	const world = `[[[[-170, -60], [-1, -60], [-1, 80], [-170, 80]]], [[[170, 40], [180, 40], [180, 60], [170, 60]]]]`
	for _, sites := range [][2]orb.Point{
		{{-75, 0}, {-74.9, 0.05}}, {{-75, 45}, {-75, 45.1}}, {{-140, 68}, {-140.3, 68}},
		{{179.95, 52}, {-179.9, 52.02}},
	} {
		net := oneArea(t, world, sites[:]...)
		atlas := New(net)
		m := atlas.Draw(net, 780, Overlay{})
		bar := numberIn(t, shapeOf(t, m, "geo-scale").Path, `h([\d.]+)`)
		metresInPixel := 1000 * numberIn(t, shapeOf(t, m, "geo-key").Text, `^(\d+) km`) / bar
		from := m.Frame.pixel(atlas.Project(sites[0]))
		to := m.Frame.pixel(atlas.Project(sites[1]))
		apart := math.Hypot(to.X-from.X, to.Y-from.Y)
		radius := numberIn(t, shapeOf(t, m, "geo-sector").Path, `A([\d.]+)`)
		want := geo.DistanceHaversine(sites[0], sites[1])
		if math.Abs(apart*metresInPixel/want-1) > 0.005 || apart < 300 {
			t.Errorf("%v are %.0f m apart, and are drawn %.0f pixels of %.2f m", sites, want, apart, metresInPixel)
		}
		if math.Abs(radius*metresInPixel-2000) > 10 {
			t.Errorf("at %v, a radius of 2 km is drawn as %.0f m", sites, radius*metresInPixel)
		}
	}
}

func TestAJaggedOutlineIsBounded(t *testing.T) {
	const teeth = 60_000
	var ring strings.Builder
	for i := range teeth {
		east, north := math.Sincos(2 * math.Pi * float64(i) / teeth)
		radius := 0.03 + 0.0001*float64(i*i%7) + 0.0002*float64(i/7%5)
		fmt.Fprintf(&ring, "[%.7f, %.7f],", -75+radius*east, 45+radius*north)
	}
	net := oneArea(t, "[[["+strings.TrimSuffix(ring.String(), ",")+"]]]", orb.Point{-75, 45}, orb.Point{-75, 45.01})
	outline := shapeOf(t, New(net).Draw(net, 780, Overlay{}), "geo-area").Path
	if vertices := strings.Count(outline, "l"); vertices < 20 || vertices > mostVertices {
		t.Errorf("the outline has %d vertices", vertices)
	}
}

func TestNeighboursInAGridHaveDifferentPens(t *testing.T) {
	const side = 7
	var grounds []ground
	for i := range side * side {
		corner := orb.Point{float64(i % side), float64(i / side)}
		square := corner.Bound().Extend(orb.Point{corner.X() + 1, corner.Y() + 1})
		grounds = append(grounds, ground{fmt.Sprint(i), extent{square, true}})
	}
	pens := choosePens(grounds)
	for i, a := range grounds {
		for _, b := range grounds[:i] {
			if a.Intersects(b.Bound) && pens[a.psap] == pens[b.psap] {
				t.Errorf("%s and %s touch, and have the same pen", a.psap, b.psap)
			}
		}
	}
}
