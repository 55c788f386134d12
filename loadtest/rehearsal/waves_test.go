package rehearsal

import (
	"strings"
	"testing"
)

func TestAWaveForAPSAPWhoseTrunksAreLeftOutSaysSo(t *testing.T) {
	after := replaced(t, newTowns(t).located, "  - {id: t1-east, from: t1, to: east, trunks: 20}\n", "")
	_, _, err := Load(t.Context(), writeChange(t, legacyTowns, after, "waves: [{steps: [psap:east]}]"))
	if err == nil || !strings.Contains(err.Error(), "after.yaml has no trunk group into east") {
		t.Errorf("got %v", err)
	}
}

func TestAPSAPsWaveShowsInTheTrunksThatCallsTake(t *testing.T) {
	const tandems, city, soak = 5, 6, 10
	result := must(Simulate(t.Context(), load(t, changeExample(t, "ng911", "plan.yaml")), 1))
	tookNew := func(stage int) int {
		calls := result.Stages[stage-1].Calls
		return calls.OverNewTrunks + calls.OverBoth
	}
	expect(t, "calls over new trunks in the baseline", tookNew(tandems-1), 0)
	if calls := result.Stages[city-1].Calls; calls.E911.Calls != 0 || tookNew(city) < calls.Offered/4 {
		t.Errorf("with the city on SIP and no sector moved, got %+v", calls)
	}
	last := result.Stages[soak-1].Calls
	expect(t, "calls over new trunks alone in the soak", last.OverNewTrunks, last.E911.Calls)
	if table := (Report{result}).stageTable(); !strings.Contains(table, "t1-city: ") {
		t.Errorf("the trunks' stage names no group:\n%s", table)
	}
}
