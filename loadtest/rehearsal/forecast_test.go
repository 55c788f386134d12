package rehearsal

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// inland is the two towns with west's sector wholly in its own area, so that no border is in play.
func inland(t *testing.T, text string) string { return replaced(t, text, "lon: -75,", "lon: -75.1,") }

// withSectorMate gives t1 a mate, which the switch hunts second.
func withSectorMate(t *testing.T, text string) string {
	return replaced(t, text, "}]\nali_hosts", ", mate: t2}, {id: t2, mate: t1}]\nali_hosts",
		"routes: [msc-t1]", "routes: [msc-t1, msc-t2]", "trunk_groups:\n", `trunk_groups:
  - {id: msc-t2, from: msc, to: t2, trunks: 20, default_esn: 1}
  - {id: t2-west, from: t2, to: west, trunks: 20}
  - {id: t2-east, from: t2, to: east, trunks: 20}
`)
}

func withSecondary(t *testing.T, text string) string {
	return replaced(t, text, "psaps: [", "psaps: [{id: fire}, ",
		"trunk_groups:\n", "trunk_groups:\n  - {id: t1-fire, from: t1, to: fire, trunks: 20}\n")
}

// checkSheet holds every row that passed to the PSAP that it was meant for.
func checkSheet(t *testing.T, result *cutover.Result) {
	t.Helper()
	for _, test := range result.Sheet {
		if test.Passed && test.Observed.PSAP != "" && test.Observed.PSAP != test.Intended.PSAP {
			t.Errorf("a test call passed at another PSAP than the intended one: %+v", test)
		}
	}
}

func TestRoutingThatWouldGoWrongIsNoGoOnEverySeedUntilThePlanAcceptsIt(t *testing.T) {
	t.Parallel()
	w := newTowns(t)
	with := func(pairs ...string) string { return replaced(t, w.located, pairs...) }
	drawn := func(strips ...strip) string { return with(w.areas, writeAreas(t, "new.geojson", strips...)) }
	east := strip{"east", -75, -74.8}
	for name, test := range map[string]struct{ before, after, findings, advice, waiver, verdict string }{
		"an overlap": {
			legacyTowns, drawn(strip{"west", -75.3, -74.99}, east), "areas_overlap west and east", "all go to east",
			"accept_overlaps: [west]", "overlaps that take ground from west",
		},
		"a layer over all": {
			withSecondary(t, legacyTowns),
			withSecondary(t, drawn(strip{"fire", -75.2, -74.8}, strip{"west", -75.2, -75}, east)),
			"areas_overlap fire and east, areas_overlap fire and west", "accept_overlaps",
			"accept_overlaps: [fire]", "overlaps that take ground from fire",
		},
		"swapped names": {
			inland(t, legacyTowns), inland(t, drawn(strip{"east", -75.2, -75}, strip{"west", -75, -74.8})),
			"area_disagrees east, area_disagrees west", "touches its area",
			"accept_handovers: [west, east]", "most of the calls of west and east changing hands",
		},
		"most of a sector": {
			legacyTowns, drawn(strip{"west", -75.2, -75.01}, strip{"east", -75.01, -74.8}), "area_disagrees west",
			"chiefly that of east", "accept_handovers: [west]", "most of the calls of west changing hands",
		},
		"a secondary PSAP's area": {
			withSecondary(t, legacyTowns),
			withSecondary(t, drawn(strip{"west", -75.2, -75},
				strip{"fire", -75, -74.97}, strip{"east", -74.97, -74.8})),
			"area_disagrees fire", "no sector or line is routed to fire",
			"accept_handovers: [fire]", "most of the calls of fire changing hands",
		},
		"late positions": {
			legacyTowns, with("fix_time: 2s", "fix_time: 2s, routing_fix: {time: {uniform: [4.9s, 9.9s]}}"),
			"too_many_fall_backs mobile", "location_wait", "gates: {fell_back: 100%}", "of the calls of mobile",
		},
		"coarse positions": {
			legacyTowns, with("location}", "location, max_uncertainty_m: 20}"), "too_many_fall_backs mobile",
			"max_uncertainty_m", "accept_by_sector: [mobile]", "of the calls of mobile",
		},
		"a sector in no area": {
			legacyTowns, drawn(strip{"west", -75.2, -75}, strip{"east", -75, -74.97}),
			"sector_in_no_area 613-511-0002", "in any area of new.geojson",
			"accept_by_sector: [613-511-0002]", "routing by sector left for 1 sector in no area",
		},
		"a mate left out": {
			withSectorMate(t, legacyTowns), withSectorMate(t, w.located),
			"tandem_left_out t2", "routes_by: location",
			"accept_by_sector: [t2]", "routing by sector left for t2",
		},
	} {
		t.Run(name, func(t *testing.T) {
			refused := load(t, writeChange(t, test.before, test.after, brief))
			accepted := load(t, writeChange(t, test.before, test.after, brief+test.waiver))
			for seed := uint64(1); seed <= 6; seed++ {
				result := must(Simulate(t.Context(), refused, seed))
				expect(t, "verdict", result.Verdict, cutover.NoGo)
				expect(t, "findings", strings.Join(slices.Sorted(slices.Values(named(result))), ", "), test.findings)
				expectToSay(t, Report{result}.findingLines(), test.advice)
				checkSheet(t, result)
				result = must(Simulate(t.Context(), accepted, seed))
				expectGo(t, result)
				expectToSay(t, Report{result}.Headline(), test.verdict)
				checkSheet(t, result)
			}
		})
	}
}

func expectToSay(t *testing.T, text, want string) {
	t.Helper()
	if !strings.Contains(text, want) {
		t.Errorf("%q does not say %q", text, want)
	}
}

func TestAHairlineOverlapIsNoMistake(t *testing.T) {
	w := newTowns(t)
	// This is 4 m at 45° N.
	areas := writeAreas(t, "new.geojson", strip{"west", -75.2, -74.99995}, strip{"east", -75, -74.8})
	result := rehearseChange(t, legacyTowns, replaced(t, w.located, w.areas, areas), brief)
	expect(t, "headline", Report{result}.Headline(), "GO: every gate passed.")
}

func TestACarrierThatGivesNoPositionsIsInTheVerdict(t *testing.T) {
	after := replaced(t, newTowns(t).located, "fix_time: 2s", "fix_time: 2s, routing_fix: {available: false}")
	expect(t, "headline", Report{rehearseChange(t, legacyTowns, after, brief)}.Headline(),
		"GO: every gate passed, with routing by sector left for mobile.")
}

func TestAChangeIsNotToBlameForRoutingThatWasAsBadBefore(t *testing.T) {
	w := newTowns(t)
	areas := writeAreas(t, "new.geojson", strip{"west", -75.3, -74.99}, strip{"east", -75.01, -74.8})
	before := replaced(t, w.located, w.areas, areas, "location}", "location, max_uncertainty_m: 50}")
	result := rehearseChange(t, before, replaced(t, before, "to: east,", "to: east, signalling: SIP,"), brief)
	expectGo(t, result)
	expect(t, "reservations", len(result.Reservations), 2)
}

func TestSharesAndFallBacksAgreeWithTheoryAndWithTheLoad(t *testing.T) {
	w := newTowns(t)
	after := replaced(t, w.located, "fix_time: 2s",
		"fix_time: 2s, fix_failure: 10%, routing_fix: {time: {uniform: [1.15s, 6.15s]}, uncertainty_m: 0}")
	result := rehearseChange(t, legacyTowns, after, brief)
	// A call gets to t1 in 0.15 s, so 80% of positions are in time, and 90% of those are found. Half of west's
	// sector is in east's area.
	const usable = 0.8 * 0.9
	got := []float64{result.FallBacks[0].Share, result.Shares[0].Before, result.Shares[0].After}
	for i, want := range []float64{1 - usable, 0.9, 0.9 * (1 - usable/2)} {
		if math.Abs(got[i]-want) > 0.015 {
			t.Errorf("the fall-backs and west's two shares are %.3f, and number %d should be %.3f", got, i+1, want)
		}
	}
	expectToSay(t, Report{result}.shareTable(), "90.0%")

	coarse := replaced(t, w.located, "location}", "location, max_uncertainty_m: 150}")
	result = rehearseChange(t, legacyTowns, coarse, "soak: 100h\n")
	load := result.Calls.Routing
	measured := float64(load.FellBack) / float64(load.FellBack+load.RoutedByLocation)
	if math.Abs(measured-result.FallBacks[0].Share) > 0.02 {
		t.Errorf("%.3f of the load fell back, and the forecast is %+v", measured, result.FallBacks)
	}
}

func TestCheckWarnsOfAreasThatDisagreeWithTheSectors(t *testing.T) {
	w := newTowns(t)
	swapped := writeAreas(t, "new.geojson", strip{"east", -75.2, -75}, strip{"west", -75, -74.8})
	warningsOf := func(after, more string) string {
		_, problems, err := Load(t.Context(), writeChange(t, inland(t, legacyTowns), inland(t, after), more))
		if err != nil {
			t.Fatal(err)
		}
		return fmt.Sprint(problems.Warnings)
	}
	expectToSay(t, warningsOf(replaced(t, w.located, w.areas, swapped), ""),
		"boundaries: none of the sectors of west touches its area")
	expectToSay(t, warningsOf(w.located, "accept_handovers: [wets]"), `nothing of this kind to accept for "wets"`)
	if warnings := warningsOf(w.located, ""); strings.Contains(warnings, "sectors of") {
		t.Errorf("areas that agree with the sectors give %s", warnings)
	}
}

func TestFaultRatesThatTheNetworkHadBeforeDoNotFailTheMove(t *testing.T) {
	t.Parallel()
	const callers = "callers: {missing_esrd: 20%, missing_callback: 20%, unsubscribed: 20%}\n"
	w := newTowns(t)
	faulty := func(text string) string {
		return replaced(t, text, "fix_time: 2s", "fix_time: 2s, fix_failure: 60%") + callers
	}
	plan := load(t, writeChange(t, faulty(legacyTowns), faulty(w.located), "gates: {fell_back: 65%}"))
	for seed := uint64(1); seed <= 8; seed++ {
		result := must(Simulate(t.Context(), plan, seed))
		expect(t, "findings", Report{result}.findingLines(), "")
		expect(t, "verdict", result.Verdict, cutover.Go)
	}
}

func TestAFaultRateThatTheChangeRaisesFailsAGateByName(t *testing.T) {
	after := newTowns(t).located + "callers: {missing_esrd: 50%}\n"
	result := rehearseChange(t, legacyTowns+"callers: {missing_esrd: 1%}\n", after, "")
	expect(t, "verdict", result.Verdict, cutover.NoGo)
	expectToSay(t, Report{result}.findingLines(), "having come with no ESRD; gates.unlocated sets the limit")
}

func TestFactorsAreComparedWithTheBaselineAlone(t *testing.T) {
	result := must(Simulate(t.Context(), load(t, changeExample(t, "ng911", "plan.yaml")), 1))
	baseline := result.Stages[slices.IndexFunc(result.Stages, func(s cutover.Stage) bool {
		return s.Kind == cutover.Baseline
	})].Calls
	setup := result.Factors[slices.IndexFunc(result.Factors, func(f cutover.Factor) bool { return f.Item == "1.7" })]
	expectToSay(t, setup.Measured, fmt.Sprintf("before the move 4.00 s (%d calls)", baseline.Routing.Rang))
}
