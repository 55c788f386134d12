package rehearsal

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/workflows/cutover"
)

func TestScheduleDItem13MovesWithoutCuttingACall(t *testing.T) {
	result := simulate(t, inNetwork("east, trunks: 9", "east, trunks: 9, signalling: MF8"),
		inNetwork("west, trunks: 9", "west, trunks: 9, signalling: MF8"))
	c := result.Calls
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "answered, spanning and cut off", []int{c.Answered, c.Spanning, c.CutOff}, []int{9, 2, 0})
	expect(t, "line-side calls, misrouted and located",
		[]int{c.LineSide.Calls, c.LineSide.Misrouted, c.LineSide.Located}, []int{4, 3, 0})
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
	expect(t, "verdict with a looser gate",
		simulate(t, crowd("416-511-0001"), inPlan("", "gates: {lost: 20%}")).Verdict, cutover.Go)
	expect(t, "verdict with a gate just too tight",
		simulate(t, crowd("416-511-0001"), inPlan("", "gates: {lost: 16%}")).Verdict, cutover.NoGo)
}

func TestAFailedGateBacksEveryCarrierOutAtOnce(t *testing.T) {
	result := simulate(t, inNetwork("", "  - {at: 470s, sector: 416-511-0001, talk: 9s}\n"),
		withFault("{cut: abc-t1, at: 460s}"))
	expect(t, "verdict", result.Verdict, cutover.NoGo)
	expect(t, "cut off, and lost", []int{result.Calls.CutOff, result.Calls.LostInChange}, []int{1, 1})
	back := result.BackOut
	expect(t, "carriers", back.Carriers, []string{"xyz", "abc"})
	expect(t, "seconds into the soak", back.AfterS, 40)
	expect(t, "calls after it: offered, and over line-side trunks",
		[]int{back.Calls.Offered, back.Calls.LineSide.Calls}, []int{2, 2})
}

func TestBlockingBeforeACarrierMovesIsNotLostInTheChange(t *testing.T) {
	result := simulate(t, inNetwork("", strings.Repeat("  - {at: 200s, sector: 416-511-1001, talk: 9s}\n", 5)))
	expect(t, "verdict", result.Verdict, cutover.Go)
	expect(t, "blocked, and lost", []int{result.Calls.Blocked, result.Calls.LostInChange}, []int{1, 0})
}

// A restart relies on this.
func TestAStageComesOutTheSameOnAFreshNetwork(t *testing.T) {
	plan := load(t, writePlan(t, inNetwork("", "  - {at: 455s, sector: 416-511-0001, talk: 9s}\n"),
		withFault("{cut: abc-t1, trunks: 2, at: 5s}")))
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

func TestAFailureOfTheMachineryIsNeitherGoNorNoGo(t *testing.T) {
	result := load(t, writePlan(t)).Outline("live", 1)
	result.Complete(&cutover.Outcome{Invalid: "an event was late"}, "")
	expect(t, "the headline", Report{result}.Headline(),
		"INVALID: the twin's machinery failed in stage 1: an event was late.")
	expect(t, "checks", Report{result}.Checks(),
		[]report.Check{{Name: "the verdict is go", Finding: result.Reason, Broken: true}})
}
