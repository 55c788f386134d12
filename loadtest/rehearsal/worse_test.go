package rehearsal

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// withFireTrunks has west transfer half of its calls to fire, over some trunks.
func withFireTrunks(t *testing.T, text string, trunks int) string {
	return replaced(t, withSecondary(t, text), "to: fire, trunks: 20", fmt.Sprint("to: fire, trunks: ", trunks),
		"{id: fire}", "{id: fire, positions: 20}", "{esn: 1, psap: west}", "{esn: 1, psap: west, fire: fire}",
		"{id: west, ", "{id: west, transfers: [{selective: fire, share: 50%, after: 5s}], ")
}

// percentAfter reads the percentage that follows some words.
func percentAfter(t *testing.T, words, text string) float64 {
	t.Helper()
	match := regexp.MustCompile(words + `([\d.]+)%`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("%q has no percentage after %q", text, words)
	}
	return must(strconv.ParseFloat(match[1], 64))
}

func TestServingCallersWorseIsNoGoOnEverySeedUntilThePlanAcceptsIt(t *testing.T) {
	t.Parallel()
	w := newTowns(t)
	const impatient = "callers: {patience: 10s}\n"
	rebidding := func(text string) string {
		return replaced(t, text, "{id: west, ", "{id: west, rebid: {after: 20s}, ")
	}
	for harm, test := range map[string]struct{ before, after, cause string }{
		"abandoned": {
			legacyTowns + impatient,
			replaced(t, w.located, "location}", "location, location_wait: 15s}",
				"fix_time: 2s", "fix_time: 2s, routing_fix: {time: {uniform: [1s, 14s]}}") + impatient,
			"location_wait",
		},
		"wrong_jurisdiction": {
			inland(t, legacyTowns),
			inland(t, replaced(t, w.located, "location}", "location, max_uncertainty_m: 20000}",
				"fix_time: 2s", "fix_time: 2s, routing_fix: {uncertainty_m: 9000}")),
			"max_uncertainty_m",
		},
		"transfer_failed": {
			withFireTrunks(t, legacyTowns, 20), withFireTrunks(t, w.located, 1), "trunks_busy on t1-fire",
		},
		"display_failed": {
			rebidding(legacyTowns),
			rebidding(w.located) + "location_servers: [{id: a, reference_life: 15s}, {id: b, reference_life: 15s}]\n",
			"reference_life",
		},
		"lost": {
			legacyTowns, replaced(t, w.located, "to: t1, trunks: 20", "to: t1, trunks: 4"), "trunks_busy on msc-t1",
		},
	} {
		t.Run(harm, func(t *testing.T) {
			refused := load(t, writeChange(t, test.before, test.after, brief))
			for seed := uint64(1); seed <= 2; seed++ {
				result := must(Simulate(t.Context(), refused, seed))
				expect(t, "verdict", result.Verdict, cutover.NoGo)
				expectToSay(t, strings.Join(named(result), ", "), "serves_worse "+harm)
				expectToSay(t, Report{result}.findingLines(), test.cause)
			}
			accepted := load(t, writeChange(t, test.before, test.after, brief+"accept_harms: ["+harm+"]"))
			expect(t, "harms that are not accepted", len(accepted.Change.Forecast.Harms), 0)
			expectToSay(t, fmt.Sprint(accepted.Change.Forecast.Reservations), test.cause)
		})
	}
}

func TestAHarmIsMeasuredInTheBusyHourAndOnlyNamedWhereRoutingIsBySector(t *testing.T) {
	profile := "[" + strings.Repeat("0.01, ", 23) + "1]"
	before := replaced(t, legacyTowns, "calls_per_hour: 60", "calls_per_hour: 60, profile: "+profile)
	result := rehearseChange(t, before, replaced(t, before, "to: t1, trunks: 20", "to: t1, trunks: 3"), brief)
	expectGo(t, result)
	// Erlang B gives 6.25% for one erlang on three trunks. Ringing adds a little to that load, and each busy hour
	// starts with idle trunks.
	if got := percentAfter(t, "lost calls up from 0% to ", Report{result}.Headline()); got < 5.5 || got > 9 {
		t.Errorf("%v%% of the calls are lost", got)
	}
}

func TestTheCallsThatTheUsualWaitCostsAreOnlyNamed(t *testing.T) {
	const callers = "callers: {patience: {exponential: 90s}}\n"
	result := rehearseChange(t, legacyTowns+callers, newTowns(t).located+callers, brief)
	expectGo(t, result)
	expectToSay(t, Report{result}.Headline(), "abandoned calls up from")
}

func TestAChangeThatLeavesEveryTandemOnSectorsSaysSo(t *testing.T) {
	after := replaced(t, newTowns(t).located, ", routes_by: location", "")
	expectToSay(t, Report{rehearseChange(t, legacyTowns, after, brief)}.Headline(),
		"GO: every gate passed, with new boundaries but no tandem that has routes_by: location.")
}

func TestAGapThatCallersStandInIsInTheVerdict(t *testing.T) {
	w := newTowns(t)
	gap := writeAreas(t, "gap.geojson", strip{"west", -75.2, -75}, strip{"east", -74.995, -74.8})
	headline := Report{rehearseChange(t, w.located, replaced(t, w.located, w.areas, gap), brief)}.Headline()
	expectToSay(t, headline, "km² going to no PSAP")
	// The gap is a strip along a diameter of west's sector, which has nine calls in ten.
	x := 0.005 * 111_195 * math.Cos(math.Pi/4) / 2000
	want := 90 * (math.Asin(x) + x*math.Sqrt(1-x*x)) / math.Pi
	if got := percentAfter(t, "and ", headline); math.Abs(got-want) > 0.3 {
		t.Errorf("%q should give %.1f%% of the calls", headline, want)
	}

	// Here the gap is far from any caller, and east's sector reaches beyond the outer edge.
	far := writeAreas(t, "far.geojson", strip{"west", -75.3, -75.205}, strip{"west", -75.2, -75},
		strip{"east", -75, -74.89})
	plan := load(t, writeChange(t, legacyTowns, replaced(t, w.located, w.areas, far), brief))
	expect(t, "reservations", len(plan.Change.Forecast.Reservations), 0)
}

func TestCheckSaysWhichESNGivesTheAgenciesOfACallRoutedByLocation(t *testing.T) {
	located := withFireTrunks(t, newTowns(t).located, 20)
	warningsWith := func(esn string) string {
		after := replaced(t, located, "esns: [", "esns: ["+esn+", ")
		return fmt.Sprint(load(t, writeChange(t, withFireTrunks(t, legacyTowns, 20), after, brief)).warnings)
	}
	expectToSay(t, warningsWith("{esn: 9, psap: west, fire: east}"), "ESN 9 (fire: east), and never by ESN 1")
	if warnings := warningsWith("{esn: 9, psap: west, fire: fire}"); strings.Contains(warnings, "agencies") {
		t.Errorf("ESNs with the same agencies give %s", warnings)
	}
}

func TestTheProcedureNamesTheLifeOfReferences(t *testing.T) {
	after := newTowns(t).located + "location_servers: [{id: a, reference_life: 20m}, {id: b}]\n"
	expectToSay(t, load(t, writeChange(t, legacyTowns, after, brief)).Procedure().stageLines(),
		"Add the location server a, with a reference_life of 20m")
}
