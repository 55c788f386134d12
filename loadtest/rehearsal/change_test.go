package rehearsal

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/workflows/cutover"
)

func changeExample(t *testing.T, name, file string) string {
	return filepath.Join(testenv.Root(t), "examples", "cutover", name, file)
}

// writeChange writes a plan and its two scenarios. more is the rest of the plan.
func writeChange(t *testing.T, before, after, more string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"before.yaml": before,
		"after.yaml":  after,
		"plan.yaml":   "version: 1\nfrom: before.yaml\nto: after.yaml\n" + more,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "plan.yaml")
}

func exampleText(t *testing.T, name, file string) string {
	return string(must(os.ReadFile(changeExample(t, name, file))))
}

// replaced takes pairs of old and new text, and fails if an old one is absent.
func replaced(t *testing.T, text string, pairs ...string) string {
	t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the scenario has no %q", pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

func rehearseChange(t *testing.T, before, after, more string) *cutover.Result {
	t.Helper()
	return shown(t, must(Simulate(t.Context(), load(t, writeChange(t, before, after, more)), 1)))
}

func expectGo(t *testing.T, result *cutover.Result) {
	t.Helper()
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "lost, and misrouted", []int{result.Calls.LostInChange, result.Calls.E911.Misrouted}, []int{0, 0})
}

func TestEachExampleIsGoAndItsMistakeIsNamedOnEverySeed(t *testing.T) {
	for name, mistake := range map[string]string{
		"rehome":      "wrong_trunk_option msc-t4",
		"cama-to-ss7": "wrong_trunk_option msc-t2",
		"phase2":      "no_position lake",
		"merge":       "psap_unreachable fire",
	} {
		t.Run(name, func(t *testing.T) {
			clean := load(t, changeExample(t, name, "plan.yaml"))
			planted := load(t, changeExample(t, name, "plan-mistake.yaml"))
			for seed := uint64(1); seed <= 10; seed++ {
				expectGo(t, must(Simulate(t.Context(), clean, seed)))
				result := must(Simulate(t.Context(), planted, seed))
				expect(t, "verdict with the mistake", result.Verdict, cutover.NoGo)
				expect(t, "findings", named(result), []string{mistake})
			}
		})
	}
}

func TestEveryKindOfDifferenceIsRehearsed(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	const pool = "esrk_pools: [{id: keys, switch: msc, esn: 101, first: 613-211-0100, keys: 20}]\ntraffic:"
	for name, pairs := range map[string][]string{
		"SIP":               {"trunks: 12", "signalling: SIP, trunks: 12", "trunks: 10", "signalling: SIP, trunks: 10"},
		"order of routes":   {"[msc-t1, msc-t2]", "[msc-t2, msc-t1]"},
		"a sector's zone":   {"esn: 102, address", "esn: 101, address"},
		"an address":        {"45 Dundas", "47 Dundas"},
		"renumbered zones":  {"esn: 101", "esn: 201", "esn: 102", "esn: 202"},
		"a sector replaced": {"613-511-2001", "613-511-2002"},
		"another switch":    {"id: msc,", "id: new,", "switch: msc", "switch: new", "from: msc", "from: new"},
		"ALI hosts":         {"ali1", "ali3", "ali2", "ali4"},
		"a PSAP's id":       {"napanee", "lennox"},
		"an agency":         {"fire: fire", "fire: napanee"},
		"a closed PSAP":     {"napanee, positions: 4", "napanee, alternate: kingston, positions: 0"},
		"ESRKs":             {"traffic:", pool, "code: LK", "code: LK, mpcs: [m1, m2]"},
		"facilities":        {"traffic:", "facilities: [{id: duct, carries: [msc-t1, t1-fire]}]\ntraffic:"},
	} {
		t.Run(name, func(t *testing.T) {
			after := replaced(t, before, pairs...)
			expectGo(t, rehearseChange(t, before, after, "soak: 30m"))
			expectGo(t, rehearseChange(t, after, before, "soak: 30m"))
		})
	}
}

func TestADifferenceThatCannotBeRehearsedIsRefusedByName(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	for want, after := range map[string]string{
		"change of profile from bell to bellsouth": before + "profile: bellsouth\n",
		"change of timing":                         before + "timing: ideal\n",
		"change of carrier from lake to pond in msc": replaced(t, before, "id: lake", "id: pond",
			"carrier: lake", "carrier: pond"),
		"nothing to rehearse": before,
	} {
		_, _, err := Load(t.Context(), writeChange(t, before, after, ""))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestScenariosOfTrunksAloneAreRehearsed(t *testing.T) {
	const before = `version: 1
tandems: [{id: t}]
switches: [{id: s, routes: [g]}]
psaps: [{id: p}]
trunk_groups: [{id: g, from: s, to: t, trunks: 12}, {id: h, from: t, to: p, trunks: 12}]
traffic: [{switch: s, calls_per_hour: 30, talk: 60s}]
`
	expectGo(t, rehearseChange(t, before, replaced(t, before, "12", "14", ": p", ": q"), ""))
}

func TestCallsInProgressSurviveAMergeAndKeepTheirTransfers(t *testing.T) {
	// These are dialled before the move of their zone at 190 s, the last while its digits are still being sent.
	before := exampleText(t, "merge", "before.yaml") + `calls:
  - {at: 180s, sector: 613-511-2001, talk: 40s, transfer: {selective: fire}}
  - {at: 189.9s, sector: 613-511-2001, talk: 40s}
  - {at: 195s, sector: 613-511-2001, talk: 40s}
`
	before = replaced(t, before, "traffic:\n  - {switch: msc, calls_per_hour: 50, talk: {exponential: 100s}}\n", "")
	result := rehearseChange(t, before, exampleText(t, "merge", "after.yaml"), "baseline: 1m\nlead: 35s\nwatch: 1m")
	expectGo(t, result)
	calls := result.Calls
	expect(t, "answered, spanning, and transferred",
		[]int{calls.Answered, calls.Spanning, calls.LineSide.RightTransfers}, []int{3, 2, 1})
}

func TestWavesAreOrderedAndApprovedAsThePlanSays(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	after := exampleText(t, "rehome", "after.yaml")
	result := rehearseChange(t, before, after,
		"approve_removal: true\nwaves: [{name: zones, steps: [esn:102, 101]}, {steps: [msc], approval: true}]")
	expectGo(t, result)
	var stages []string
	for _, stage := range result.Stages[5:] {
		stages = append(stages, fmt.Sprint(stage.Name, " ", stage.NeedsApproval))
	}
	expect(t, "stages", stages, []string{"Move zones false", "Move msc true", "Soak false", "Remove the old true"})

	unsafe := rehearseChange(t, before, after, "waves: [{steps: [msc]}, {steps: [t3-napanee, t4-napanee]}]")
	expect(t, "findings of an unsafe order", named(unsafe), []string{"unsafe_order msc"})
	expect(t, "calls that it lost", unsafe.Calls.LostInChange, 0)
}

func TestWeakStatesInBetweenAreNamedWithTheirLength(t *testing.T) {
	describe := func(result *cutover.Result) (exposures []string) {
		for _, e := range result.Exposures {
			exposures = append(exposures, fmt.Sprint(e.Weakness, " ", e.Subject, " ", e.LastsS, " ", e.Approvals))
		}
		return exposures
	}
	// By Erlang B, six trunks block 0.35 in 1,000 of Kingston's own 0.93 erlangs, and 2.5 of the 1.39 of both zones.
	before := replaced(t, exampleText(t, "merge", "before.yaml"), "to: kingston, trunks: 10", "to: kingston, trunks: 6")
	after := exampleText(t, "merge", "after.yaml")
	expect(t, "in the usual order", describe(rehearseChange(t, before, after, "")), nil)
	early := rehearseChange(t, before, after,
		"waves: [{steps: [esn:102]}, {steps: [t1-kingston, t2-kingston], approval: true}]")
	expect(t, "with the zone moved first", describe(early),
		[]string{"undersized t1-kingston (old) 2100 1", "undersized t2-kingston (old) 2100 1"})

	before = exampleText(t, "rehome", "before.yaml")
	lone := rehearseChange(t, before, exampleText(t, "rehome", "after.yaml"),
		"waves: [{steps: [esn:101, esn:102, msc]}, {steps: [t4-napanee]}]")
	if !slices.Contains(describe(lone), "single_point_of_failure t3 2100 0") {
		t.Errorf("t3 is the only way to napanee for one stage, but the weak points are %v", describe(lone))
	}
}

func TestABackOutUndoesEveryMoveAndIsProved(t *testing.T) {
	after := exampleText(t, "merge", "after.yaml")
	for _, at := range []string{"2h", "225m"} {
		result := rehearseChange(t, exampleText(t, "merge", "before.yaml"),
			after+"faults: [{cut: t1-kingston, at: "+at+"}, {cut: t2-kingston, at: "+at+"}]\n", "")
		expect(t, "verdict", result.Verdict, cutover.NoGo)
		expect(t, "the back-out is proved", result.BackOut.Proved, true)
		expect(t, "calls lost after it", result.BackOut.Calls.LostInChange, 0)
	}
}

// A restart relies on this.
func TestAChangeComesOutTheSameStageByStageOnFreshNetworks(t *testing.T) {
	for _, name := range []string{"merge", "phase2"} {
		plan := load(t, changeExample(t, name, "plan.yaml"))
		whole := must(Simulate(t.Context(), plan, 1))
		pieced := shown(t, plan.Outline(whole.Engine, 1))
		for stage := pieced.Current(); stage != nil; stage = pieced.Current() {
			field := newSimulatedField(t.Context(), plan, 1)
			if err := plan.Prepare(field, stage.Number); err != nil {
				t.Fatal(err)
			}
			pieced.Complete(must(plan.Perform(field, stage.Number)), "")
		}
		expectGo(t, pieced)
		expect(t, "calls", pieced.Calls.E911.Located, whole.Calls.E911.Located)
	}
}

func TestAPlanThatListsCarriersNeedsNoTestPSAP(t *testing.T) {
	expect(t, "verdict", simulate(t, inPlan("test_psap: bench\n", "")).Verdict, cutover.Go)
}

func TestAWrongTrunkOptionIsFoundBeforeAMoveThoughEveryRecordChanges(t *testing.T) {
	before := exampleText(t, "rehome", "before.yaml")
	after := replaced(t, before, "esn: 101", "esn: 201", "esn: 102", "esn: 202",
		"from: msc, to: t2,", "from: msc, to: t2, generic_digits_type: 0,")
	result := rehearseChange(t, before, after, "")
	expect(t, "findings", named(result), []string{"wrong_trunk_option msc-t2"})
	expect(t, "calls offered", result.Calls.Offered, 0)
}

// The switch has CAMA trunks beside SS7 ones, and its records come from a file.
func TestAMoveFromCAMAWithARecordFile(t *testing.T) {
	both := string(must(os.ReadFile("testdata/cama/net.yaml")))
	both = replaced(t, both, "sites.csv", must(filepath.Abs("testdata/cama/sites.csv")))
	before := replaced(t, both, "[msc-t1, msc-t2, msc-old]", "[msc-old]",
		"  - {id: msc-t1,", "#", "  - {id: msc-t2,", "#")
	after := replaced(t, both, ", msc-old]", "]", "  - {id: msc-old,", "#")
	after += "records: [{file: " + must(filepath.Abs("testdata/cama/LK00001I")) + "}]\n"
	expectGo(t, rehearseChange(t, before, after, "test_psap: lab"))

	// The scenario now intends another zone than the file gives.
	misfiled := replaced(t, after, "sectors: ", "sectors: [{esrd: 613-511-2001, switch: msc, esn: 101}]\n# ")
	expect(t, "findings", named(rehearseChange(t, before, misfiled, "test_psap: lab")),
		[]string{"wrong_esn 613-511-2001"})
}

func TestABadChangePlanNamesItsLineAndCause(t *testing.T) {
	before := exampleText(t, "merge", "before.yaml")
	after := exampleText(t, "merge", "after.yaml")
	for more, want := range map[string]string{
		"scenario: before.yaml":                       "plan.yaml:4: scenario: a plan has either from and to",
		"waves: [{steps: [esn:120]}]":                 `plan.yaml:4: steps: the change has no step "esn:120"`,
		"waves: [{steps: [102]}, {steps: [esn:102]}]": "plan.yaml:4: steps: esn:102 is in an earlier wave too",
		"waves: [{steps: [psap:fire]}]":               `no step "psap:fire"; nothing about fire changes under load`,
		"waves: [{steps: [psap:napanee]}]":            "after.yaml does not have napanee, so it is removed last",
		"waves: [{steps: [psap:kingstn]}]":            `did you mean "psap:kingston"?`,
		"test_psap: napanee": "plan.yaml:4: test_psap: the scenario after the change " +
			"has no PSAP",
		"test_psap: fire": "plan.yaml:4: test_psap: fire takes real calls",
	} {
		_, _, err := Load(t.Context(), writeChange(t, before, after, more))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
