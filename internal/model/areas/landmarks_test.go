package areas

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"
)

// boxes has a feature for each name, whose rings are given by their west, south, east and north.
func boxes(t *testing.T, names []string, rings ...[][4]float64) *Map {
	t.Helper()
	var features []string
	for i, name := range names {
		var texts []string
		for _, r := range rings[i] {
			const corners = "[[%[1]v,%[2]v],[%[3]v,%[2]v],[%[3]v,%[4]v],[%[1]v,%[4]v]]"
			texts = append(texts, fmt.Sprintf(corners, r[0], r[1], r[2], r[3]))
		}
		features = append(features, fmt.Sprintf(`{"type": "Feature", "properties": {"id": %q},
			"geometry": {"type": "Polygon", "coordinates": [%s]}}`, name, strings.Join(texts, ",")))
	}
	m, err := Parse([]byte(`{"type": "FeatureCollection", "features": [`+strings.Join(features, ",")+"]}"), "id")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOneChangedParcelIsFoundInTheMapOfAState(t *testing.T) {
	state := [4]float64{-124, -2, -117, 2}
	parcel := [4]float64{-120.12345, 0.01234, -120.12325, 0.01254}
	whole := boxes(t, []string{"state"}, [][4]float64{state})
	holed := boxes(t, []string{"state", "town"}, [][4]float64{state, parcel}, [][4]float64{parcel})
	found := Differences(whole, holed)
	const sideM = 0.0002 * metresPerDegree
	want := sideM * sideM / 1e6
	if len(found) != 1 || found[0].Names != [2]string{"state", "town"} || math.Abs(found[0].SquareKM/want-1) > 0.001 ||
		holed.Name(holed.At(found[0].At, nil)) != "town" {
		t.Errorf("got %+v, want %g km² of the town", found, want)
	}
}

func TestEitherAreaMayHaveAnOverlap(t *testing.T) {
	overlapping := boxes(t, []string{"a", "b"}, [][4]float64{{0, 0, 0.6, 1}}, [][4]float64{{0.4, 0, 1, 1}})
	divided := boxes(t, []string{"a", "b"}, [][4]float64{{0, 0, 0.5, 1}}, [][4]float64{{0.5, 0, 1, 1}})
	if found := Differences(overlapping, divided); found != nil {
		t.Errorf("got %+v, want no difference", found)
	}
}

func TestLandmarksAreInTheirAreas(t *testing.T) {
	hole := [4]float64{0.1, 0.1, 0.9, 0.9}
	m := boxes(t, []string{"ring", "core", "next", "island"}, [][4]float64{{0, 0, 1, 1}, hole}, [][4]float64{hole},
		[][4]float64{{1, 0.7, 2, 1.7}}, [][4]float64{{3, 0, 4, 1}})
	interiors := m.Interiors()
	for id, name := range m.Names {
		if got := m.At(interiors[ID(id)], nil); got != ID(id) {
			t.Errorf("the interior of %s is in %q", name, m.Name(got))
		}
	}
	var pairs []string
	for _, border := range m.Borders() {
		pairs = append(pairs, m.Name(m.At(border.Sides[0], nil))+"/"+m.Name(m.At(border.Sides[1], nil)))
		apart := orb.Point{border.Sides[0].X() - border.Sides[1].X(), border.Sides[0].Y() - border.Sides[1].Y()}
		if metres := math.Hypot(apart.X(), apart.Y()) * metresPerDegree; math.Abs(metres-2*borderOffsetM) > 1 {
			t.Errorf("the sides of %v are %.1f m apart", border, metres)
		}
	}
	if got := strings.Join(pairs, " "); got != "ring/core ring/next" {
		t.Errorf("the borders are %s", got)
	}
}
