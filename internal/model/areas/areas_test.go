package areas

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/e911twin/e911twin/internal/testenv"
)

func box(west, south, east, north float64) string {
	return fmt.Sprintf("[[%v,%v],[%[3]v,%[2]v],[%[3]v,%[4]v],[%[1]v,%[4]v],[%[1]v,%[2]v]]", west, south, east, north)
}

func feature(name string, rings ...string) string {
	return fmt.Sprintf(`{"type":"Feature","properties":{"ID":%q},"geometry":{"type":"Polygon","coordinates":[%s]}}`,
		name, strings.Join(rings, ","))
}

func collection(features ...string) string {
	return `{"type":"FeatureCollection","features":[` + strings.Join(features, ",") + "]}"
}

func parsed(t *testing.T, features ...string) *Map {
	t.Helper()
	m, err := Parse([]byte(collection(features...)), "id")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestHolesWindingsAndOpenRings(t *testing.T) {
	m := parsed(t, feature("county", box(0, 0, 4, 4), box(1, 1, 2, 2)),
		feature("city", "[[1,1,9],[1,2,9],[2,2,9],[2,1,9]]"), feature("county", box(6, 0, 7, 1)))
	for point, want := range map[orb.Point]ID{{3, 3}: 0, {1.5, 1.5}: 1, {6.5, 0.5}: 0, {5, 0.5}: None, {3, 9}: None} {
		got := m.At(point, nil)
		if got != want {
			t.Errorf("%v is in area %d, want %d", point, got, want)
		}
	}
}

func TestThePreferredAreaWinsAnOverlap(t *testing.T) {
	m := parsed(t, feature("a", box(0, 0, 2, 1)), feature("b", box(1, 0, 3, 1)))
	second := func(id ID) bool { return id == 1 }
	got := []ID{m.At(orb.Point{1.5, 0.5}, nil), m.At(orb.Point{1.5, 0.5}, second), m.At(orb.Point{0.5, 0.5}, second)}
	if !slices.Equal(got, []ID{0, 1, 0}) {
		t.Errorf("the areas are %v", got)
	}
}

func TestACityThatIsDrawnOnItsCountyKeepsItsGround(t *testing.T) {
	county := feature("county", box(0, 0, 4, 4))
	city := feature("city", box(1, 1, 2, 2))
	for _, m := range []*Map{parsed(t, county, city), parsed(t, city, county)} {
		got := []string{m.Name(m.At(orb.Point{1.5, 1.5}, nil)), m.Name(m.Winner(m.Flaws()[0].Areas))}
		if !slices.Equal(got, []string{"city", "city"}) {
			t.Errorf("with the areas %q, the look-up and the flaw give %q", m.Names, got)
		}
	}
}

func TestRingsThatCrossThemselves(t *testing.T) {
	for ring, want := range map[string][]Twist{
		"[[0,0],[2,2],[2,0],[0,2]]":                 {{At: orb.Point{1, 1}}},
		"[[0,1],[3,1],[3,2],[2,2],[2,0],[0,0]]":     {{At: orb.Point{2, 1}}},
		"[[0,0],[4,0],[4,4],[2,0],[0,4]]":           nil,
		"[[0.1,0.3],[0.7,0.1],[0.7,0.1],[0.9,0.7]]": nil,
	} {
		if got, isWhole := parsed(t, feature("a", ring)).Twists(); !slices.Equal(got, want) || !isWhole {
			t.Errorf("%s has the twists %v, want %v", ring, got, want)
		}
	}
}

func TestFlawsAndTheirWidths(t *testing.T) {
	a := feature("a", box(0, 0, 1, 1))
	// The bay has land on all four sides of its middle, and a channel out at one corner.
	const bay = "[[0,0],[5,0],[5,5],[1.2,5],[1.2,4],[4,4],[4,1],[1,1],[1,5],[0,5]]"
	for name, c := range map[string]struct {
		features []string
		overlap  bool
		// degrees is zero if there is no flaw.
		degrees float64
	}{
		"bay":              {[]string{feature("a", bay)}, false, 0},
		"neighbours":       {[]string{a, feature("b", box(1, 0, 2, 1))}, false, 0},
		"far apart":        {[]string{a, feature("b", box(2, 0, 3, 1))}, false, 0},
		"gap to the east":  {[]string{a, feature("b", box(1.0001, 0, 2, 1))}, false, 0.0001},
		"gap to the north": {[]string{a, feature("b", box(0, 1.0001, 1, 2))}, false, 0.0001},
		"overlap":          {[]string{a, feature("b", box(0.99, 0, 2, 1))}, true, 0.01},
		"hole":             {[]string{feature("a", box(0, 0, 1, 1), box(0.2, 0.2, 0.4, 0.5))}, false, 0.2},
	} {
		flaws := parsed(t, c.features...).Flaws()
		if c.degrees == 0 && len(flaws) == 0 {
			continue
		}
		if len(flaws) != 1 || flaws[0].Overlap != c.overlap ||
			math.Abs(flaws[0].WidthM/(c.degrees*metresPerDegree)-1) > 0.01 {
			t.Errorf("%s: the flaws are %+v", name, flaws)
		}
	}
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"{\n,":                                "line 2 is not JSON",
		"[]":                                  "not a GeoJSON",
		collection():                          "no features",
		feature("a", "[[0,0]]"):               "fewer than three",
		feature("a"):                          "no rings",
		feature("", box(0, 0, 1, 1)):          "is empty",
		feature("a", box(47, -122, 48, -121)): "swapped",
		feature("a", box(550000, 5e6, 560000, 5.1e6)): "projected",
		`{"type":"Feature","properties":{"x":1}}`:     `no property "id"; it has ["x"]`,
		`{"type":"Feature","properties":{"id":1}}`:    `("1"): it has no geometry`,

		`{"type":"Feature","crs":{"properties":{"name":"EPSG:2927"}}}`: "projected",
	} {
		_, err := Parse([]byte(text), "id")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}

func washington(t testing.TB) *Map {
	t.Helper()
	data, err := os.ReadFile(testenv.Shared(t, "ng911", "washington-authorities.geojson"))
	if err != nil {
		t.Fatal(err)
	}
	m, err := Parse(data, "DiscrpAgID")
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func inWashington(random *rand.Rand) orb.Point {
	return orb.Point{-124.8 + 8*random.Float64(), 45.5 + 3.6*random.Float64()}
}

func TestTheIndexAgreesWithTheGeometryLibraryOnRealAreas(t *testing.T) {
	m := washington(t)
	random := rand.New(rand.NewPCG(1, 2))
	bounds := make([]orb.Bound, len(m.parts))
	for i, p := range m.parts {
		bounds[i] = p.polygon.Bound()
	}
	for i := range 2000 {
		point := inWashington(random)
		if i%2 == 0 {
			// Mistakes would be near the edges.
			ring := m.parts[random.IntN(len(m.parts))].polygon[0]
			point = Moved(ring[random.IntN(len(ring))], 20, 360*random.Float64())
		}
		want := None
		for k, p := range m.parts {
			if bounds[k].Contains(point) && planar.PolygonContains(p.polygon, point) {
				want = p.area
				break
			}
		}
		got := m.At(point, nil)
		if got != want {
			t.Errorf("%v is in area %d, want %d", point, got, want)
		}
	}
}

func BenchmarkLoadAndCheckWashington(b *testing.B) {
	for b.Loop() {
		washington(b).Flaws()
	}
}

func BenchmarkLookUpInWashington(b *testing.B) {
	m := washington(b)
	random := rand.New(rand.NewPCG(1, 2))
	for b.Loop() {
		m.At(inWashington(random), nil)
	}
}
