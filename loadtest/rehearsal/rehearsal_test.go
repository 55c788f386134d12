package rehearsal

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// edit replaces text in one of the files of the small cutover. With no old text it appends.
type edit struct{ file, old, text string }

func inPlan(old, text string) edit    { return edit{"plan.yaml", old, text} }
func inNetwork(old, text string) edit { return edit{"network.yaml", old, text} }
func inRecords(old, text string) edit { return edit{"AB00001I", old, text} }
func withFault(fault string) edit     { return inNetwork("", "faults: ["+fault+"]\n") }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writePlan(t *testing.T, edits ...edit) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"plan.yaml", "network.yaml", "AB00001I"} {
		text := string(must(os.ReadFile(filepath.Join("testdata", name))))
		for _, e := range edits {
			switch {
			case e.file != name:
			case e.old == "":
				text += e.text
			case !strings.Contains(text, e.old):
				t.Fatalf("%s has no %q", name, e.old)
			default:
				text = strings.Replace(text, e.old, e.text, 1)
			}
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "plan.yaml")
}

func load(t *testing.T, path string) *Plan {
	t.Helper()
	plan, _, err := Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func simulate(t *testing.T, edits ...edit) *cutover.Result {
	t.Helper()
	return shown(t, must(Simulate(t.Context(), load(t, writePlan(t, edits...)), 1)))
}

// shown prints a result if its test fails.
func shown(t *testing.T, result *cutover.Result) *cutover.Result {
	t.Cleanup(func() {
		if t.Failed() {
			_ = Report{result}.WriteText(t.Output())
		}
	})
	return result
}

func named(result *cutover.Result) (findings []string) {
	for _, f := range result.Findings {
		findings = append(findings, fmt.Sprint(f.Mistake, " ", f.Subject))
	}
	return findings
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}

func example(t *testing.T, name string) *Plan {
	return load(t, filepath.Join(testenv.Root(t), "examples", "cutover", name))
}

func TestTheCleanOntarioCutoverIsGo(t *testing.T) {
	plan := example(t, "ontario.yaml")
	for seed := range uint64(10) {
		result := shown(t, must(Simulate(t.Context(), plan, seed)))
		expect(t, "verdict", result.Verdict, cutover.Go)
		// Each of 20 sectors has two routes, and 7 routes are new.
		expect(t, "test calls", len(result.Sheet), 20*2+7)
		c := result.Calls
		expect(t, "calls accounted for", c.Answered+c.Blocked+c.Abandoned+c.Dropped, c.Offered)
		expect(t, "lost, and misrouted over new trunks", c.LostInChange+c.E911.Misrouted, 0)
		if c.LineSide.Misrouted == 0 || c.E911.Located == 0 {
			t.Errorf("the move made no difference: %+v", c)
		}
		expect(t, "a second run", must(Simulate(t.Context(), plan, seed)), result)
	}
}

func TestTheOntarioMistakesAreEachNamed(t *testing.T) {
	plan := example(t, "ontario-mistakes.yaml")
	for seed := range uint64(10) {
		result := shown(t, must(Simulate(t.Context(), plan, seed)))
		expect(t, "verdict", result.Verdict, cutover.NoGo)
		expect(t, "findings", named(result), []string{"missing_record 416-511-0002", "wrong_esn 905-511-3001", "wrong_trunk_option rogers-t2"})
		expect(t, "real calls", result.Calls.Offered, 0)
		// One sector on one route, one on two, and four on one.
		expect(t, "failed test calls", len(slices.DeleteFunc(slices.Clone(result.Sheet), func(c cutover.TestCall) bool { return c.Passed })), 1+2+4)
	}
}

func TestScheduleDItem13MovesWithoutCuttingACall(t *testing.T) {
	result := simulate(t, inNetwork("east, trunks: 9", "east, trunks: 9, signalling: MF8"), inNetwork("west, trunks: 9", "west, trunks: 9, signalling: MF8"))
	c := result.Calls
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "answered, spanning and cut off", []int{c.Answered, c.Spanning, c.CutOff}, []int{9, 2, 0})
	expect(t, "line-side calls, misrouted and located", []int{c.LineSide.Calls, c.LineSide.Misrouted, c.LineSide.Located}, []int{4, 3, 0})
	expect(t, "new calls, misrouted and located", []int{c.E911.Calls, c.E911.Misrouted, c.E911.Located}, []int{5, 0, 5})
	expect(t, "talk on line-side trunks", fmt.Sprintf("%.2f", c.LineSide.DurationS-c.LineSide.SetupS), "230.00")
	// Eight digits go to the PSAP after both, so the gain is line-side's 4 s less ISUP's 0.15 s.
	setup := result.Factors[slices.IndexFunc(result.Factors, func(f cutover.Factor) bool { return f.Item == "1.7" })]
	expect(t, "gain in set-up time", fmt.Sprintf("%.2f", *setup.LineSide-*setup.Value), "3.85")
}

func TestScheduleDItem14KeepsLineSideForOverflow(t *testing.T) {
	crowd := func(sector string) edit {
		return inNetwork("", strings.Repeat("  - {at: 425s, sector: "+sector+", talk: 15s}\n", 4))
	}
	kept := simulate(t, crowd("416-511-1001"))
	expect(t, "verdict", kept.Verdict, cutover.Go)
	expect(t, "overflowed to line-side trunks", kept.Calls.LineSide.Overflowed, 2)

	retired := simulate(t, crowd("416-511-0001"))
	expect(t, "findings", named(retired), []string{"calls_lost abc-t1"})
	expect(t, "lost", retired.Calls.LostInChange, 1)

	// The soak then has six calls, of which a fifth is one.
	expect(t, "verdict with a looser gate", simulate(t, crowd("416-511-0001"), inPlan("", "gates: {lost: 20%}")).Verdict, cutover.Go)
	expect(t, "verdict with a gate just too tight", simulate(t, crowd("416-511-0001"), inPlan("", "gates: {lost: 16%}")).Verdict, cutover.NoGo)
}

func TestAFailedGateBacksEveryCarrierOutAtOnce(t *testing.T) {
	result := simulate(t, inNetwork("", "  - {at: 470s, sector: 416-511-0001, talk: 9s}\n"), withFault("{cut: abc-t1, at: 460s}"))
	expect(t, "verdict", result.Verdict, cutover.NoGo)
	expect(t, "cut off, and lost", []int{result.Calls.CutOff, result.Calls.LostInChange}, []int{1, 1})
	back := result.BackOut
	expect(t, "carriers", back.Carriers, []string{"xyz", "abc"})
	expect(t, "seconds into the soak", back.AfterS, 40)
	expect(t, "calls after it: offered, and over line-side trunks", []int{back.Calls.Offered, back.Calls.LineSide.Calls}, []int{2, 2})
}

func TestBlockingBeforeACarrierMovesIsNotLostInTheChange(t *testing.T) {
	result := simulate(t, inNetwork("", strings.Repeat("  - {at: 200s, sector: 416-511-1001, talk: 9s}\n", 5)))
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "blocked, and lost", []int{result.Calls.Blocked, result.Calls.LostInChange}, []int{1, 0})
}

func TestEachMistakeIsNamed(t *testing.T) {
	const xyzTrunks = "trunks: 2, default_esn: 1"
	for name, c := range map[string]struct {
		edits  []edit
		want   []string
		detail string
	}{
		"a dead trunk":       {[]edit{withFault("{cut: abc-t1, trunks: 1}")}, []string{"no_continuity abc-t1"}, "t1 did not answer on trunk 1 (out_of_service)"},
		"a hung test PSAP":   {[]edit{withFault("{hung: bench}")}, []string{"call_failed abc-t1", "call_failed xyz-t1", "call_failed xyz-line"}, "no_response"},
		"no default route":   {[]edit{inNetwork(xyzTrunks, "trunks: 2")}, []string{"call_failed xyz-t1"}, "no default_esn"},
		"no ESRD sent":       {[]edit{inNetwork(xyzTrunks, xyzTrunks+", generic_digits_type: 0")}, []string{"wrong_trunk_option xyz-t1"}, "found no ESRD"},
		"no callback sent":   {[]edit{inNetwork(xyzTrunks, xyzTrunks+", sends: A3")}, []string{"wrong_trunk_option xyz-t1"}, "callback number is lost"},
		"the wrong tones":    {[]edit{inNetwork(xyzTrunks, xyzTrunks+", signalling: FGD, sends: CAMA")}, []string{"wrong_trunk_option xyz-t1"}, "expects FGD"},
		"a wrong address":    {[]edit{inRecords("2 OAK ST", "2 OAK RD")}, []string{"wrong_display 416-511-0002"}, `"2 OAK RD", not "2 OAK ST"`},
		"a wrong class":      {[]edit{inRecords("WL2", "CEL")}, []string{"wrong_display 416-511-0001"}, "class CEL"},
		"a dead MPC":         {[]edit{withFault("{down: mpc1}")}, []string{"no_position abc"}, "416-511-0001"},
		"a dead ALI host":    {[]edit{withFault("{down: ali1}")}, []string{"not_distributed datasystem", "no_display bench", "no_display bench"}, "1 still lacked"},
		"an empty ALI host":  {[]edit{withFault("{emptied: ali1}")}, []string{"missing_record 416-511-0001", "missing_record 416-511-0002", "missing_record 416-511-1001"}, "the ALI host"},
		"a rejected record":  {[]edit{inRecords("4165110002", "4165110902")}, []string{"record_rejected AB00001I", "missing_record 416-511-0002"}, "1 rejected; line 3"},
		"a refused file":     {[]edit{inPlan("[AB00001I]", "[AB00001I, AB00001I]")}, []string{"file_refused AB00001I"}, "refused"},
		"too few calls":      {[]edit{inPlan("", "gates: {least_calls: 2}")}, []string{"too_few_calls Move abc"}, "1, with 2 needed"},
		"a table lost later": {[]edit{withFault("{emptied: t1, at: 430s}")}, []string{"calls_misrouted 416-511-0002"}, "rang at east"},
		"ALI lost later":     {[]edit{withFault("{down: ali1, at: 430s}")}, []string{"no_display 416-511-0002"}, "showed no cell site"},
	} {
		t.Run(name, func(t *testing.T) {
			result := simulate(t, c.edits...)
			expect(t, "verdict", result.Verdict, cutover.NoGo)
			if expect(t, "findings", named(result), c.want); !t.Failed() && !strings.Contains(result.Findings[0].Detail, c.detail) {
				t.Errorf("the first finding lacks %q", c.detail)
			}
		})
	}
}

func TestSoundNetworksOfOtherKindsAreGo(t *testing.T) {
	noFile := inPlan(", records: [AB00001I]", "")
	for name, edits := range map[string][]edit{
		"Phase II on a rebid": {noFile, inNetwork("", "profile: bellsouth\n")},
		"a pool of two ESRKs": {noFile, inNetwork("", "profile: bellsouth\nesrk_pools: [{id: k1, switch: abc-msc, esn: 1, first: 416-211-0000, keys: 2}, {id: k2, switch: abc-msc, esn: 2, first: 416-211-0010, keys: 2}]\n")},
		"CAMA":                {inNetwork("trunks: 2, default_esn: 1", "trunks: 2, default_esn: 1, signalling: CAMA")},
		"a line-side backup":  {inNetwork("signalling: LINE", "signalling: LINE, backup: true")},
		"fixes that fail":     {inNetwork("fix_time: 2s", "fix_time: 2s, fix_failure: 30%")},
		"ideal timing":        {inNetwork("", "timing: ideal\n")},
	} {
		t.Run(name, func(t *testing.T) {
			result := simulate(t, edits...)
			expect(t, "verdict", result.Verdict, cutover.Go)
			expect(t, "calls over line-side and new trunks", []int{result.Calls.LineSide.Calls, result.Calls.E911.Calls}, []int{4, 5})
		})
	}
}

// A restart relies on this.
func TestAStageComesOutTheSameOnAFreshNetwork(t *testing.T) {
	plan := load(t, writePlan(t, inNetwork("", "  - {at: 455s, sector: 416-511-0001, talk: 9s}\n"), withFault("{cut: abc-t1, trunks: 2, at: 5s}")))
	whole := shown(t, must(Simulate(t.Context(), plan, 1)))
	expect(t, "findings", named(whole), []string{"calls_lost abc-t1"})
	pieced := plan.Outline(whole.Engine, 1)
	for stage := pieced.Current(); stage != nil; stage = pieced.Current() {
		field := newSimulatedField(t.Context(), plan, 1)
		if err := plan.Prepare(field, stage.Number); err != nil {
			t.Fatal(err)
		}
		pieced.Complete(must(plan.Perform(field, stage.Number)), "")
	}
	expect(t, "the result", pieced, whole)
}
