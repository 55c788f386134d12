package sizing_test

import (
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/tally"
)

func TestBlockingEndToEndIsStatedWhereGroupsAddUpToMoreThanTheTarget(t *testing.T) {
	// Two switches serve two PSAPs, so each call crosses two groups that are each just within the target.
	r := size(t, variant(t,
		"240", "171", "traffic: [", "traffic: [{switch: n, calls_per_hour: 171, talk: 120s}, ",
		"switches: [", "switches: [{id: n, carrier: abc, routes: [n-t1, n-t2]}, ",
		"psaps: [", "psaps: [{id: york, positions: 100}, ", "esns: [", "esns: [{esn: 28, psap: york}, ",
		"sectors: [", "sectors: [{esrd: 416-511-0002, switch: m, esn: 28}, {esrd: 416-511-0003, switch: n, esn: 28}, "+
			"{esrd: 416-511-0004, switch: n, esn: 47}, ",
		"trunk_groups:", `trunk_groups:
  - {id: n-t1, from: n, to: t1, trunks: 2}
  - {id: n-t2, from: n, to: t2, trunks: 2}
  - {id: t1-york, from: t1, to: york, trunks: 2}
  - {id: t2-york, from: t2, to: york, trunks: 2}`), brief(60_000, 0.01))
	worst := r.WorstCase()
	if worst.GradeOfService != tally.Fails || len(worst.Lost) != 1 || !strings.Contains(r.EndToEnd(), "MISSES P.01") ||
		!strings.Contains(r.EndToEnd(), "--gos 0.005") {
		t.Errorf("%+v: %s", worst, r.EndToEnd())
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
