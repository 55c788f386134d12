package sizing_test

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// crossed has two switches that serve two PSAPs, so each call crosses two groups that are each just within P.01: 5.7
// erlangs on 12 trunks.
func crossed(t *testing.T, edits ...string) *network.Network {
	t.Helper()
	return variant(t, append(edits,
		"240", "171", "traffic: [", "traffic: [{switch: n, calls_per_hour: 171, talk: 120s}, ",
		"switches: [", "switches: [{id: n, carrier: abc, routes: [n-t1, n-t2]}, ",
		"psaps: [", "psaps: [{id: york, positions: 100}, ", "esns: [", "esns: [{esn: 28, psap: york}, ",
		"sectors: [", "sectors: [{esrd: 416-511-0002, switch: m, esn: 28}, {esrd: 416-511-0003, switch: n, esn: 28}, "+
			"{esrd: 416-511-0004, switch: n, esn: 47}, ",
		"trunk_groups:", `trunk_groups:
  - {id: n-t1, from: n, to: t1, trunks: 2}
  - {id: n-t2, from: n, to: t2, trunks: 2}
  - {id: t1-york, from: t1, to: york, trunks: 2}
  - {id: t2-york, from: t2, to: york, trunks: 2}`)...)
}

func TestBlockingEndToEndIsStatedWhereGroupsAddUpToMoreThanTheTarget(t *testing.T) {
	r := size(t, crossed(t), brief(60_000, 0.01))
	worst := r.WorstCase()
	if worst.GradeOfService != tally.Fails || len(worst.Lost) != 1 || !strings.Contains(r.EndToEnd(), "MISSES P.01") ||
		!strings.Contains(r.EndToEnd(), "--end-to-end") {
		t.Errorf("%+v: %s", worst, r.EndToEnd())
	}
}

func TestTheWholePathIsHeldForLessThanHalvingTheTargetCosts(t *testing.T) {
	options := brief(10_000, 0.01)
	options.EndToEnd = true
	options.Prices.Trunk = 10
	r := size(t, crossed(t), options)
	halved := size(t, crossed(t), brief(10_000, 0.005))
	if r.WorstCase().GradeOfService != tally.Meets || r.Order.Trunks >= halved.Order.Trunks {
		t.Errorf("%d trunks are ordered, against %d for half the target: %s",
			r.Order.Trunks, halved.Order.Trunks, r.EndToEnd())
	}
	// The city's groups have 50 trunks today, so more of those cost nothing.
	if g := group(t, r, "t2-city"); g.Trunks <= 12 || !strings.HasSuffix(codes(g), "end_to_end") {
		t.Errorf("%+v", g)
	}
	for _, lost := range []scenario.ID{"t1", "t2"} {
		r.Sized.Faults = []scenario.Fault{{Down: lost}}
		if blocking := simulate(t, r.Sized, traffic.Length{Calls: 200_000}, 2).Blocking.Ratio(); blocking >= 0.01 {
			t.Errorf("with %s lost, other callers meet a blocking of %v", lost, blocking)
		}
	}
}

func TestAPathThatTrunksCannotHoldFails(t *testing.T) {
	options := brief(10_000, 0.01)
	options.EndToEnd = true
	r, err := sizing.Size(t.Context(), variant(t, "[m-t1, m-t2]", "[m-t1]"), options)
	if err != nil || !r.Failing || r.Confirmed || !strings.Contains(r.EndToEnd(), "more trunks would not mend it") {
		t.Errorf("%v, %+v", err, r)
	}
}

func TestBlockingEndToEndIsTheBusyHours(t *testing.T) {
	profile := "profile: [" + strings.Repeat("0.4, ", 23) + "1], talk:"
	r := size(t, variant(t, "talk:", profile), brief(40_000, 0.02))
	if worst := r.WorstCase(); worst.BusyHour.Estimate < 4*worst.Blocking.Estimate ||
		!strings.Contains(r.EndToEnd(), " in the hour from 23:00, ") {
		t.Errorf("%+v: %s", worst, r.EndToEnd())
	}
}
