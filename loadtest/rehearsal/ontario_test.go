package rehearsal

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func example(t *testing.T, name string) *Plan {
	return load(t, filepath.Join(testenv.Root(t), "examples", "cutover", name))
}

func TestTheCleanOntarioCutoverIsGo(t *testing.T) {
	plan := example(t, "ontario.yaml")
	for seed := range uint64(10) {
		result := shown(t, must(Simulate(t.Context(), plan, seed)))
		expect(t, "verdict", result.Verdict, cutover.Go)
		// Each of 20 sectors has two routes, and 7 routes are new. Each of 7 PSAPs has two routes into it, and the
		// sectors' two zones have 5 agencies besides their own PSAPs.
		expect(t, "test calls", len(result.Sheet), 20*2+7+7*2+5)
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
		expect(t, "findings", named(result), []string{
			"missing_record 416-511-0002", "wrong_esn 905-511-3001", "wrong_trunk_option rogers-t2",
		})
		expect(t, "real calls", result.Calls.Offered, 0)
		// One sector on one route, one on two, and four on one.
		expect(t, "failed test calls",
			len(slices.DeleteFunc(slices.Clone(result.Sheet), func(c cutover.TestCall) bool { return c.Passed })),
			1+2+4)
	}
}

// recorder keeps the records that a stage is given.
type recorder struct {
	simulatedField
	records []*lifecycle.Record
}

func (r *recorder) Await(until clock.Time) (*lifecycle.Record, error) {
	record, err := r.simulatedField.Await(until)
	if record != nil {
		r.records = append(r.records, record)
	}
	return record, err
}

func TestTestCallsUseEveryNewTrunkAndOnlyTheirOwnPSAP(t *testing.T) {
	plan := example(t, "ontario.yaml")
	field := &recorder{simulatedField: newSimulatedField(t.Context(), plan, 1)}
	if err := plan.Prepare(field, 1); err != nil {
		t.Fatal(err)
	}
	for _, stage := range plan.Outline("", 1).Stages {
		must(plan.Perform(field, stage.Number))
	}
	seized := map[network.Circuit]bool{}
	for _, r := range field.records {
		if r.Captive != nil && r.Captive.PSAP == 0 && r.Captive.Real == nil {
			seized[r.Legs[0].Circuit] = true
		}
		for _, stay := range r.Stays {
			expect(t, "the call rang at the test PSAP", stay.PSAP == plan.TestPSAP,
				r.Captive != nil && r.Captive.Real == nil)
		}
	}
	expect(t, "trunks tested", len(seized), 3*6+4*8)
	field.Step(field.Now() + clock.Minute)
	for _, id := range plan.Net.Elements() {
		expect(t, "what "+plan.Net.Nodes[id].ID+" still holds", field.Census(id).Held(), 0)
	}
}
