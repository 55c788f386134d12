package htmlreport_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// dotsOnMaps lists, for each map that is shown, the areas and then the sectors' pens that the browser finds under each
// wrong caller's dot.
const dotsOnMaps = `[...document.querySelectorAll('.map svg')].filter(svg => svg.checkVisibility()).map(svg => {
	const dots = svg.querySelector('.geo-halo')?.getAttribute('d').matchAll(/M([\d.]+) ([\d.]+)/g) ?? [];
	return [...dots].map(([, x, y]) => [...svg.querySelectorAll('.geo-area, .geo-sector')]
		.filter(shape => shape.isPointInFill(new DOMPoint(+x, +y)))
		.map(shape => shape.textContent || shape.classList[1]).join(', '));
})`

func dotsOf(browser context.Context) [][]string {
	return must(chromedp.Run(browser, chromedp.Evaluate[[][]string](dotsOnMaps)))
}

func testMap(browser context.Context, t *testing.T) {
	s, r := viewRun(browser, t, load(t, "testdata/map/network.yaml"), traffic.Length{Calls: 20_000}, nil)
	s.draws("jurisdiction", "county", "city", "613-511-0001", "1 km",
		fmt.Sprintf("(a random 500 of %s)", textfmt.Count(r.Calls.WrongJurisdiction)))
	// Every wrong caller is in the county's hole, and in one of its sectors.
	dots := dotsOf(browser)[0]
	astray := others(dots, "The area of city, geo-pen0")
	if len(dots) != 500 || len(astray) > 3 {
		t.Errorf("of %d dots, some are over %q", len(dots), astray)
	}
	checkMapsOnAPhone(browser, t)
}

func checkMapsOnAPhone(browser context.Context, t *testing.T) {
	t.Helper()
	must(chromedp.Run(browser, chromedp.EmulateViewport(360, 800)))
	defer func() { must(chromedp.Run(browser, chromedp.EmulateViewport(1000, 1000))) }()
	const onlyMaps = `document.querySelectorAll('.table, figure:not(.map)').forEach(e => e.remove());
		[...document.querySelectorAll('.map')].every(figure => figure.scrollWidth <= figure.clientWidth)`
	if !must(chromedp.Run(browser, chromedp.Evaluate[bool](onlyMaps))) {
		t.Error("on a phone, a map scrolls sideways")
	}
	for _, flaw := range flawsNow(browser, "on a phone") {
		t.Error(flaw)
	}
}

func testComparedMaps(browser context.Context, t *testing.T) {
	a := load(t, "testdata/map/network.yaml")
	b := load(t, "testdata/map/by-location.yaml")
	result := must(compare.Compare(t.Context(), a, b, tenDays))
	s := view(browser, t, func(w io.Writer) error {
		return htmlreport.WriteComparison(w, a, b, result, provenance.New("", a.Scenario, b.Scenario))
	})
	s.has("maps", "routing-b")
	if !strings.Contains(s.Verdict, "fewer judged calls in 1,000 to the wrong PSAP") {
		t.Errorf("the verdict is %q", s.Verdict)
	}
	before := float64(result.A.Run.Calls.WrongJurisdiction)
	after := float64(result.B.Run.Calls.WrongJurisdiction)
	dots := dotsOf(browser)
	if len(dots) != 2 || len(dots[0]) != 500 || after > before/2 ||
		math.Abs(float64(len(dots[1]))-500*after/before) > 0.5 {
		t.Fatalf("%v and %v wrong calls have %d and %d dots", before, after, len(dots[0]), len(dots[len(dots)-1]))
	}
	checkMapsOnAPhone(browser, t)
}

// testCrowdedMap has 45 areas in a grid, with 20,000 sectors.
func testCrowdedMap(browser context.Context, t *testing.T) {
	const columns, rows, sectors = 9, 5, 20_000
	var features []string
	var psaps, esns, groups, sites strings.Builder
	for i := range columns * rows {
		west := -80 + 0.5*float64(i%columns)
		south := 44 + 0.5*float64(i/columns)
		features = append(features, fmt.Sprintf(`{"type": "Feature", "properties": {"Agency_ID": "county-%d"}, "geometry":
			{"type": "Polygon", "coordinates": [[[%[2]g, %[3]g], [%[4]g, %[3]g], [%[4]g, %[5]g], [%[2]g, %[5]g]]]}}`,
			i, west, south, west+0.5, south+0.5))
		fmt.Fprintf(&psaps, "  - {id: county-%d, positions: 4}\n", i)
		fmt.Fprintf(&esns, "  - {esn: %d, psap: county-%d}\n", i+1, i)
		fmt.Fprintf(&groups, "  - {id: g%d, from: t1, to: county-%[1]d, trunks: 4}\n", i)
	}
	for i := range sectors {
		x := columns * (float64(i%200) + 0.5) / 200
		y := rows * (float64(i/200) + 0.5) / 100
		fmt.Fprintf(&sites, "  - {esrd: %d-511-%04d, switch: msc, esn: %d, lon: %.4f, lat: %.4f, azimuth: %d}\n",
			613+i/10_000, i%10_000, 1+int(x)+columns*int(y), -80+x/2, 44+y/2, i%3*120)
	}
	file := filepath.Join(t.TempDir(), "areas.geojson")
	collection := `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + "]}"
	if err := os.WriteFile(file, []byte(collection), 0o600); err != nil {
		t.Fatal(err)
	}
	net := parse(t, fmt.Sprintf(`version: 1
boundaries: {file: %q}
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
switches: [{id: msc, routes: [in]}]
traffic: [{switch: msc, calls_per_hour: 60, talk: 90s}]
psaps:
%sesns:
%ssectors:
%strunk_groups:
  - {id: in, from: msc, to: t1, trunks: 20, default_esn: 1}
%s`, file, &psaps, &esns, &sites, &groups))
	s, r := viewRun(browser, t, net, traffic.Length{Calls: 5000}, nil)
	s.draws("jurisdiction", "county-22", "The sectors in a square of", r.Jurisdiction.Sectors[0].ESRD)
	size := must(chromedp.Run(browser, chromedp.Evaluate[int](`document.getElementById('jurisdiction').outerHTML.length`)))
	if size > 500_000 {
		t.Errorf("the maps take %d bytes", size)
	}
	checkMapsOnAPhone(browser, t)
}

func testRoutingByLocation(browser context.Context, t *testing.T) {
	s, r := viewRun(browser, t, load(t, "testdata/map/drill.yaml"), traffic.Length{Duration: clock.Day}, nil)
	s.draws("network", "Location servers", "lis1", "ecrf2", "areas.geojson", "stale boundaries", "link cut")
	s.draws("ladders", "LoST findService", "HELD request", "falls back")
	s.equal(s.row("routing", "Routed", "By location"), "Calls", float64(r.Calls.RoutedByLocation))
	s.row("routing", "Because", "no location server answered")
	for _, fallback := range r.Routing.Fallbacks {
		s.equal(s.row("routing", "Because", fallback.Reason), "Calls", float64(fallback.Calls))
	}
	if !strings.Contains(s.Text, "from the area of city to county") {
		t.Error("the report does not name the wrong boundary")
	}
	s.draws("jurisdiction", "A border that only an ECRF's")
	// The stale file moves the city's western border east, and agrees with the true one elsewhere.
	const rivalBox = `(({width, height}) => [width, height])(document.querySelector('.wide .geo-rival').getBBox())`
	if box := must(chromedp.Run(browser, chromedp.Evaluate[[2]float64](rivalBox))); box[0] > 2 || box[1] < 100 {
		t.Errorf("the stale border is drawn %.0f pixels wide and tall", box)
	}
}

func viewCutover(browser context.Context, t *testing.T, path string) (seen, *cutover.Result) {
	t.Helper()
	plan, _, err := rehearsal.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	result := throughJSON(must(rehearsal.Simulate(t.Context(), plan, 1)))
	return view(browser, t, func(w io.Writer) error {
		return htmlreport.WriteCutoverOf(w, &plan.Plan, result, plan.Origin(""))
	}), result
}

func testMigration(browser context.Context, t *testing.T) {
	s, result := viewCutover(browser, t, "../../examples/cutover/ng911/plan.yaml")
	for _, stage := range result.Stages {
		if stage.Calls != nil && stage.Calls.Routing.Rang > 0 {
			row := s.row("maps", "Stage", fmt.Sprintf("%d. %s", stage.Number, stage.Name))
			s.equal(row, "By location", float64(stage.Calls.Routing.RoutedByLocation))
		}
	}
	if maps := len(dotsOf(browser)); maps != 2 || slices.Contains(s.Sections, "ground") {
		t.Errorf("the clean plan has %d maps, in the sections %q", maps, s.Sections)
	}

	s, _ = viewCutover(browser, t, "../../examples/cutover/ng911/plan-mistake.yaml")
	s.draws("ground", "km² to sheriff", "A border that only an ECRF's")
	const underTheCross = `(({x, y}) => [...document.querySelectorAll('#ground .wide .geo-area')]
		.find(area => area.isPointInFill(new DOMPoint(x + 5, y + 5))).textContent
	)(document.querySelector('.wide .geo-flag').getBBox())`
	if area := must(chromedp.Run(browser, chromedp.Evaluate[string](underTheCross))); area != "The area of city" {
		t.Errorf("the wrong boundary is marked in %q", area)
	}
	checkMapsOnAPhone(browser, t)

	s, _ = viewCutover(browser, t, "testdata/map/annexation.yaml")
	s.draws("ground", "km² to city", "A border before the change")

	after := load(t, "../../examples/cutover/ng911/after.yaml")
	s, _ = viewRun(browser, t, after, traffic.Length{Calls: 3000}, nil)
	s.draws("ladders", "north-mpc1", "ecrf1", "lis2")
}

func testCutoverMaps(browser context.Context, t *testing.T) {
	s, result := viewCutover(browser, t, "testdata/map/plan.yaml")
	s.has("maps")
	dots := dotsOf(browser)
	var shares [2]float64
	// The move gives the sector to the city, so its wrong callers are then those on the other side of the border.
	for i, want := range []struct {
		stage cutover.StageKind
		under string
	}{{cutover.Baseline, "The area of city, geo-pen0"}, {cutover.Soak, "The area of county, geo-pen1"}} {
		stage := slices.IndexFunc(result.Stages, func(s cutover.Stage) bool { return s.Kind == want.stage })
		counted := result.Stages[stage].Calls.Routing
		shares[i] = float64(counted.WrongJurisdiction) / float64(counted.Judged)
		if astray := others(dots[i], want.under); len(dots[i]) < 20 || len(astray) > 2 {
			t.Errorf("the %s has %d dots, some over %q", want.stage, len(dots[i]), astray)
		}
	}
	// The soak is twice as long, which must not double its dots.
	if want := float64(len(dots[0])) * shares[1] / shares[0]; math.Abs(float64(len(dots[1]))-want) > 1 {
		t.Errorf("the shares %v have %d and %d dots", shares, len(dots[0]), len(dots[1]))
	}
}

// others lists the dots that are not over what they should be. Rounding may put a few on a line.
func others(dots []string, under string) []string {
	return slices.DeleteFunc(slices.Clone(dots), func(found string) bool { return found == under })
}
