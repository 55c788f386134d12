package rehearsal

import (
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

func TestAHarmfulChangeIsNamedOnEverySeed(t *testing.T) {
	sound := exampleText(t, "rehome", "before.yaml")
	const group = "from: msc, to: t1,"
	cama := replaced(t, sound, group, group+" signalling: CAMA,")
	quiet := func(text string) string { return replaced(t, text, "calls_per_hour: 50", "calls_per_hour: 0.01") }
	larger := replaced(t, quiet(sound), "trunks: 12", "trunks: 13")
	phase2 := exampleText(t, "phase2", "after.yaml")
	for name, c := range map[string]struct{ before, after, want string }{
		"an option into a PSAP": {
			sound, replaced(t, sound, "from: t2, to: napanee,", "from: t2, to: napanee, sends: MF8,"),
			"wrong_trunk_option t2-napanee",
		},
		"line-side trunks": {sound, replaced(t, sound, group, group+" signalling: LINE,"), "service_lost msc-t1"},
		"no callback": {
			cama, replaced(t, cama, "code: LK", "code: LK, realtime_update: false"), "service_lost msc-t1",
		},
		"no route for a second": {
			quiet(sound), larger + "faults: [{cut: msc-t1, at: 70m, for: 1s}, {cut: msc-t2, at: 70m, for: 1s}]\n",
			"switch_cut_off msc",
		},
		"a partition for a while": {
			quiet(sound), larger + "faults: [{partition: [t1, fire], at: 70m, for: 1m}, " +
				"{partition: [t2, fire], at: 70m, for: 1m}]\n",
			"psap_unreachable fire",
		},
		"no ALI from the soak on": {
			quiet(sound), larger + "faults: [{partition: [fire, ali1], at: 70m}, {partition: [fire, ali2], at: 70m}]\n",
			"no_display fire",
		},
		"an agency that never opens": {
			sound, strings.Replace(sound, "{id: fire, positions: ", "{id: fire, positions: 0} # ", 1),
			"psap_unreachable fire",
		},
		"no position in the soak": {
			exampleText(t, "phase2", "before.yaml"), phase2 + "faults: [{errors: lake, at: 2h}]\n", "no_position lake",
		},
	} {
		t.Run(name, func(t *testing.T) {
			plan := load(t, writeChange(t, c.before, c.after, ""))
			for seed := range uint64(4) {
				result := shown(t, must(Simulate(t.Context(), plan, seed)))
				expect(t, "verdict", result.Verdict, cutover.NoGo)
				expect(t, "findings", named(result), []string{c.want})
			}
		})
	}
}

// The calls overflow along a hunt that only the network after the change has.
func TestACallMayOverflowFromARebuiltGroup(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	after := replaced(t, before, "from: msc, to: t1,", "from: msc, to: t1, signalling: SIP,")
	expectGo(t, rehearseChange(t, before, after+"faults: [{cut: msc-t1, at: 31m, for: 30m}]\n", "soak: 10m"))
}

func TestLineSideCallsAfterAMoveCountAgainstIt(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	after := replaced(t, before, "from: msc, to: t2,", "from: msc, to: t2, signalling: LINE,")
	result := rehearseChange(t, before, after+"faults: [{cut: msc-t1, at: 40m}]\n", "gates: {lost: 50%}")
	expect(t, "verdict", result.Verdict, cutover.NoGo)
	expect(t, "some were default routed after the move", result.Calls.E911.DefaultRouted > 0, true)
	expect(t, "default routed before it", result.Calls.LineSide.DefaultRouted, 0)
}

func TestTheProcedureSaysThatAnOrderIsUnsafe(t *testing.T) {
	procedure := load(t, writeChange(t, exampleText(t, "rehome", "before.yaml"), exampleText(t, "rehome", "after.yaml"),
		"waves: [{steps: [msc]}, {steps: [t3-napanee, t4-napanee]}]")).Procedure()
	var text strings.Builder
	if err := procedure.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	expect(t, "unsafe", procedure.IsUnsafe(), true)
	expect(t, "the stage says so", strings.Contains(text.String(), "STOP, this order is unsafe"), true)
	expect(t, "an all-clear", strings.Contains(text.String(), noExposures), false)
}

func TestTooFewPositionsOnTheWayAreAWeakPoint(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	after := replaced(t, before, "napanee, positions: 4", "napanee, positions: 1", "psap: napanee", "psap: kingston")
	isNamed := func(waves string) bool {
		exposures := load(t, writeChange(t, before, after, waves)).Exposures
		return slices.ContainsFunc(exposures, func(e cutover.Exposure) bool { return e.Subject == "napanee" })
	}
	expect(t, "in the usual order", isNamed(""), false)
	expect(t, "with the positions cut first", isNamed("waves: [{steps: [napanee]}, {steps: [esn:102]}]"), true)
	after = replaced(t, after, "to: napanee, trunks: 8", "to: napanee, trunks: 1")
	expect(t, "when the plan cuts only the trunks first",
		isNamed("waves: [{steps: [t1-napanee, t2-napanee]}, {steps: [esn:102]}]"), false)
}
