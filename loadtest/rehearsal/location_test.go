package rehearsal

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// The two towns meet on the meridian of 75° W. Each has one sector, and only west's reaches over the border.
const legacyTowns = `version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: mobile, mpcs: [mpc1, mpc2], fix_time: 2s}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
psaps: [{id: west, positions: 20}, {id: east, positions: 20}]
esns: [{esn: 1, psap: west}, {esn: 2, psap: east}]
sectors:
  - {esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75, radius_m: 2000, weight: 9}
  - {esrd: 613-511-0002, switch: msc, esn: 2, class: WL2, lat: 45, lon: -74.9}
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 20, default_esn: 1}
  - {id: t1-west, from: t1, to: west, trunks: 20}
  - {id: t1-east, from: t1, to: east, trunks: 20}
traffic: [{switch: msc, calls_per_hour: 60, talk: 60s}]
`

const brief = "baseline: 5m\nlead: 1m\nwatch: 5m\nsoak: 5m\n"

// strip is an area from 44.9° N to 45.1° N, between two meridians.
type strip struct {
	psap       string
	west, east float64
}

// writeAreas returns the path of a new file with a given name.
func writeAreas(t *testing.T, name string, strips ...strip) string {
	t.Helper()
	var features []string
	for _, s := range strips {
		features = append(features, fmt.Sprintf(`{"type": "Feature", "properties": {"Agency_ID": %q}, "geometry":
			{"type": "Polygon", "coordinates": [[[%[2]v,44.9],[%[3]v,44.9],[%[3]v,45.1],[%[2]v,45.1],[%[2]v,44.9]]]}}`,
			s.psap, s.west, s.east))
	}
	path := filepath.Join(t.TempDir(), name)
	text := `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + "]}"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// towns has the scenarios and the files that the tests vary.
type towns struct {
	// areas has the border at 75° W, and shifted has it 0.01° further east.
	areas, shifted string
	// located routes by location, and west is on SIP.
	located string
}

func newTowns(t *testing.T) towns {
	w := towns{
		areas:   writeAreas(t, "areas.geojson", strip{"west", -75.2, -75}, strip{"east", -75, -74.8}),
		shifted: writeAreas(t, "shifted.geojson", strip{"west", -75.2, -74.99}, strip{"east", -74.99, -74.8}),
	}
	w.located = replaced(t, legacyTowns, "{id: t1}", "{id: t1, routes_by: location}", "to: west,",
		"to: west, signalling: SIP,") + "boundaries: {file: " + w.areas + "}\n"
	return w
}

// shiftKm2 is the strip between the two borders: 0.01° by 0.2° at 45° N.
var shiftKm2 = 0.01 * 111.195 * math.Cos(math.Pi/4) * 0.2 * 111.195

func checkShift(t *testing.T, patch *cutover.Patch) {
	t.Helper()
	expect(t, "the file and the PSAPs", []string{patch.File, patch.From, patch.To},
		[]string{"shifted.geojson", "east", "west"})
	if math.Abs(patch.Km2/shiftKm2-1) > 0.001 || patch.Lon <= -75 || patch.Lon >= -74.99 {
		t.Errorf("got %+v, want %.2f km² between 75° and 74.99° W", patch, shiftKm2)
	}
}

// testsOf describes the calls of a kind that follow a stage's move, or with zero those of the call-through.
func testsOf(result *cutover.Result, stage int, kind cutover.TestKind) (tests []string) {
	for _, test := range result.Sheet {
		if test.Stage == stage && test.Kind == kind {
			words := fmt.Sprint(test.Into, " ", test.Observed.PSAP, " ", test.Observed.Source)
			tests = append(tests, strings.Join(strings.Fields(words), " "))
		}
	}
	slices.Sort(tests)
	return tests
}

func TestTheCountyMovesToNG911AndItsWrongBoundaryIsNamedOnEverySeed(t *testing.T) {
	clean := load(t, changeExample(t, "ng911", "plan.yaml"))
	planted := load(t, changeExample(t, "ng911", "plan-mistake.yaml"))
	for seed := uint64(1); seed <= 5; seed++ {
		result := shown(t, must(Simulate(t.Context(), clean, seed)))
		expectGo(t, result)
		expect(t, "the test calls", len(result.Sheet), clean.TestCalls())
		result = must(Simulate(t.Context(), planted, seed))
		expect(t, "findings", named(result), []string{"wrong_boundary ecrf2"})
		expect(t, "calls before the verdict", result.Calls.Offered, 0)
		patch := result.Findings[0].Patch
		expect(t, "the patch", []string{patch.File, patch.From, patch.To},
			[]string{"areas-old.geojson", "city", "sheriff"})
	}
}

func TestCallsAndTransfersCrossBetweenMovedAndUnmovedPSAPs(t *testing.T) {
	const tandems, city, north, soak = 5, 6, 7, 10
	result := shown(t, must(Simulate(t.Context(), load(t, changeExample(t, "ng911", "plan.yaml")), 1)))
	expect(t, "displays with only the city on SIP", testsOf(result, north, cutover.DisplayTest), []string{
		"t1-city city held", "t1-sheriff (old) sheriff ali", "t2-city city held", "t2-sheriff (old) sheriff ali",
	})
	expect(t, "transfers", testsOf(result, north, cutover.CrossingTest), []string{
		"t1-city sheriff", "t1-sheriff (old) city", "t2-city sheriff", "t2-sheriff (old) city",
	})
	expect(t, "calls by location", testsOf(result, north, cutover.AreaTest),
		[]string{"city", "city", "sheriff", "sheriff"})
	routing := func(stage int) cutover.Routing { return result.Stages[stage-1].Calls.Routing }
	expect(t, "calls by location before any carrier",
		routing(tandems).RoutedByLocation+routing(city).RoutedByLocation, 0)
	if r := routing(north); r.RoutedByLocation < r.Rang/4 || r.RoutedByLocation > 3*r.Rang/4 {
		t.Errorf("with one of two carriers moved, got %+v", r)
	}
	before := routing(tandems)
	after := routing(soak)
	if after.WrongJurisdiction*before.Judged*4 > before.WrongJurisdiction*after.Judged {
		t.Errorf("the wrong calls go from %+v only to %+v", before, after)
	}
}

func TestEveryKeyOfRoutingByLocationIsRehearsedBothWays(t *testing.T) {
	w := newTowns(t)
	with := func(pairs ...string) string { return replaced(t, w.located, pairs...) }
	for name, other := range map[string]string{
		"legacy":            legacyTowns,
		"boundaries alone":  legacyTowns + "boundaries: {file: " + w.areas + "}\n",
		"a border":          with(w.areas, w.shifted),
		"transfer_after":    with(w.areas, w.areas+", transfer_after: 10s"),
		"the ECRFs' alone":  with("boundaries: {file: "+w.areas+"}", "ecrfs: [{id: ecrf1, file: "+w.areas+"}]"),
		"the wait":          with("location}", "location, location_wait: 8s, ecrf_timeout: 2s}"),
		"the uncertainty":   with("location}", "location, max_uncertainty_m: 900}"),
		"no position":       with("fix_time: 2s", "fix_time: 2s, routing_fix: {available: false}"),
		"a sooner position": with("fix_time: 2s", "fix_time: 2s, routing_fix: {time: 1s, uncertainty_m: 0}"),
		"other ECRFs":       w.located + "ecrfs: [{id: e3}, {id: ecrf2}]\n",
		"other servers":     w.located + "location_servers: [{id: l3, reference_life: 2h}, {id: l4}]\n",
		"by value":          with("to: t1,", "to: t1, signalling: SIP,", "SIP,", "SIP, location: value,"),
		"east on SIP":       with("to: east,", "to: east, signalling: SIP,"),
		"another tandem":    with("t1", "t9"),
		"a merge": with(w.areas, writeAreas(t, "one.geojson", strip{"west", -75.2, -74.8}),
			", {id: east, positions: 20}", "", "psap: east", "psap: west",
			"  - {id: t1-east, from: t1, to: east, trunks: 20}\n", ""),
	} {
		t.Run(name, func(t *testing.T) {
			settings := brief
			// In one of their two directions, these do send more calls to the wrong PSAP.
			if slices.Contains([]string{"no position", "a sooner position", "a merge"}, name) {
				settings += "accept_harms: [wrong_jurisdiction]"
			}
			for _, pair := range [][2]string{{other, w.located}, {w.located, other}} {
				plan := load(t, writeChange(t, pair[0], pair[1], settings))
				result := shown(t, must(Simulate(t.Context(), plan, 1)))
				expectGo(t, result)
				expect(t, "the test calls that were made", len(result.Sheet), plan.TestCalls())
			}
		})
	}
}

func TestEachMistakeOfRoutingByLocationIsNamedBeforeAnyMove(t *testing.T) {
	w := newTowns(t)
	with := func(pairs ...string) string { return replaced(t, w.located, pairs...) }
	westAlone := writeAreas(t, "west.geojson", strip{"west", -75.2, -75})
	renamed := writeAreas(t, "renamed.geojson", strip{"west", -75.2, -75}, strip{"EAST-911", -75, -74.8})
	ecrfs := func(first, second string) string {
		return w.located + "ecrfs: [{id: ecrf1, file: " + first + "}, {id: ecrf2, file: " + second + "}]\n"
	}
	for name, test := range map[string]struct{ after, want string }{
		"an old file in both":   {ecrfs(w.shifted, w.shifted), "wrong_boundary ecrf1, wrong_boundary ecrf2"},
		"a PSAP not in an ECRF": {ecrfs(westAlone, w.areas), "wrong_boundary ecrf1"},
		"a PSAP misnamed":       {ecrfs(w.areas, renamed), "wrong_boundary ecrf2"},
		"a PSAP in no file": {
			with(w.areas, westAlone), "missing_area east, too_many_fall_backs mobile, sector_in_no_area 613-511-0002",
		},
		"a dead ECRF":    {w.located + "faults: [{down: ecrf2}]\n", "ecrf_failed ecrf2"},
		"a dead server":  {w.located + "faults: [{down: lis2}]\n", "no_display lis2"},
		"late positions": {with("fix_time: 2s", "fix_time: 6s"), "too_many_fall_backs mobile"},
		// Three trunks carry 0.194 erlangs at P.001. East has 0.1 by sector, and 0.55 by location.
		"trunks for the area": {
			with("to: east, trunks: 20", "to: east, trunks: 3"), "too_few_trunks east, serves_worse lost",
		},
		// Five trunks carry 0.762 erlangs at P.001. Sixty calls of 44 s are 0.733, and their wait adds 0.033.
		"trunks for the wait": {with("to: t1, trunks: 20", "to: t1, trunks: 5", "60s", "44s"), "too_few_trunks msc"},
	} {
		t.Run(name, func(t *testing.T) {
			result := rehearseChange(t, legacyTowns, test.after, brief)
			expect(t, "verdict", result.Verdict, cutover.NoGo)
			expect(t, "findings", strings.Join(named(result), ", "), test.want)
			expect(t, "calls", result.Calls.Offered, 0)
		})
	}
}

func TestAWrongBoundaryHasItsPlaceAndSize(t *testing.T) {
	w := newTowns(t)
	result := rehearseChange(t, legacyTowns, w.located+"ecrfs: [{id: a}, {id: b, file: "+w.shifted+"}]\n", brief)
	expect(t, "findings", named(result), []string{"wrong_boundary b"})
	checkShift(t, result.Findings[0].Patch)
}

func TestBoundariesThatAreStaleForAMomentAreFoundAndBackedOut(t *testing.T) {
	w := newTowns(t)
	fault := "faults: [{stale_boundaries: ecrf2, file: " + w.shifted + ", at: 19m, for: 1s}]\n"
	result := rehearseChange(t, legacyTowns, w.located+fault, brief)
	expect(t, "findings", named(result), []string{"wrong_boundary ecrf2"})
	checkShift(t, result.Findings[0].Patch)
	expect(t, "the stage", result.Stages[result.BackOut.Stage-1].Kind, cutover.Soak)
	expect(t, "the back-out is proved", result.BackOut.Proved, true)
	after := result.BackOut.Calls
	expect(t, "calls after it that were lost", after.Offered-after.Answered, 0)
}

func TestGroundThatChangesHandsIsInTheVerdict(t *testing.T) {
	w := newTowns(t)
	result := rehearseChange(t, w.located, replaced(t, w.located, w.areas, w.shifted), brief)
	expect(t, "headline", Report{result}.Headline(), "GO: every gate passed, with 17.5 km² changing hands.")
	checkShift(t, &result.Handovers[0])
}

func TestAnECRFMayBeGivenTheRightFile(t *testing.T) {
	w := newTowns(t)
	before := w.located + "ecrfs: [{id: ecrf1, file: " + w.shifted + "}, {id: ecrf2}]\n"
	after := replaced(t, w.located, "to: east,", "to: east, signalling: SIP,")
	result := rehearseChange(t, before, after, brief+"waves: [{steps: [psap:east]}, {steps: [ecrf1]}]")
	expectGo(t, result)
	// Two places are inside the areas, and two at the border.
	expect(t, "places asked about while ecrf1 is still wrong, and after",
		[]int{len(testsOf(result, 5, cutover.BoundaryTest)), len(testsOf(result, 6, cutover.BoundaryTest))},
		[]int{4, 8})
}

// apart has east on a tandem and a switch of its own, with no trunks between the two halves.
func (w towns) apart(t *testing.T) string {
	return replaced(t, legacyTowns, "{id: t1}", "{id: t1}, {id: t2}", "from: t1, to: east", "from: t2, to: east",
		"routes: [msc-t1]}", "routes: [msc-t1]}, {id: far, carrier: mobile, routes: [far-t2]}",
		"switch: msc, esn: 2", "switch: far, esn: 2",
		"trunk_groups:\n", "trunk_groups:\n  - {id: far-t2, from: far, to: t2, trunks: 20, default_esn: 2}\n",
	) + "boundaries: {file: " + w.areas + "}\n"
}

func TestAMappedPSAPNeedsTrunksFromTheTandem(t *testing.T) {
	before := newTowns(t).apart(t)
	after := replaced(t, before, "{id: t1}", "{id: t1, routes_by: location}")
	expect(t, "findings", named(rehearseChange(t, before, after, brief)), []string{"area_unreachable east"})

	after = replaced(t, after, "trunk_groups:\n", "trunk_groups:\n  - {id: link, from: t1, to: t2, trunks: 20}\n")
	expectGo(t, rehearseChange(t, before, after, brief))
	plan := load(t, writeChange(t, before, after, brief+"waves: [{steps: [t1]}, {steps: [link]}]"))
	expect(t, "the tandem first is unsafe", plan.Procedure().IsUnsafe(), true)
	expect(t, "findings", named(shown(t, must(Simulate(t.Context(), plan, 1)))), []string{"unsafe_order t1"})
}

func TestATransferAcrossTheBorderMustNotBeLost(t *testing.T) {
	after := newTowns(t).apart(t)
	before := replaced(t, after, "trunk_groups:\n", "trunk_groups:\n  - {id: cross, from: t1, to: east, trunks: 20}\n")
	expect(t, "findings", named(rehearseChange(t, before, after, brief)), []string{"transfer_failed east"})
}

func TestARouteThatLocationOverloadsIsAWeakPointForGood(t *testing.T) {
	w := newTowns(t)
	pair := func(text string) string {
		return replaced(t, text, "}]\nali_hosts", ", mate: t2}, {id: t2}]\nali_hosts",
			"to: east, trunks: 20}", "to: east, trunks: 3}\n  - {id: t2-east, from: t2, to: east, trunks: 20}\n"+
				"  - {id: link, from: t1, to: t2, trunks: 20}")
	}
	result := rehearseChange(t, pair(legacyTowns), pair(w.located), brief)
	expect(t, "headline", Report{result}.Headline(), "GO: every gate passed, with 1 weak point left for good.")
	expect(t, "its subject", result.Exposures[0].Subject, "t1-east")
}

func TestTheCountysStepsMayComeInAnyOrder(t *testing.T) {
	t.Parallel()
	steps := strings.Fields("t1 t2 t1-t2 t2-t1 t1-city t2-city t1-sheriff t2-sheriff north south north-msc south-msc")
	scenario := func(file string) string { return "version: 1\nextends: " + changeExample(t, "ng911", file) + "\n" }
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		random.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
		waves := "waves:\n"
		for wave := range slices.Chunk(steps, 1+random.IntN(4)) {
			waves += "  - {steps: [" + strings.Join(wave, ", ") + "]}\n"
		}
		plan := load(t, writeChange(t, scenario("before.yaml"), scenario("after.yaml"), brief+waves))
		result := must(Simulate(t.Context(), plan, seed))
		if result.Verdict != cutover.Go || len(result.Sheet) != plan.TestCalls() {
			t.Fatalf("seed %d made %d of %d test calls: %s\n%s", seed, len(result.Sheet), plan.TestCalls(),
				result.Reason, waves)
		}
	}
}
