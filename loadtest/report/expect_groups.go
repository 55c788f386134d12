package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// inService is false for a group that a fault kept from carrying any call. Its callers' fate shows end to end.
func (g *Group) inService(faulted bool) bool { return !faulted || g.Blocked < g.Offered }

// FailingGroups lists the trunk groups and ESRK pools that were in service and fail the target.
func (r *Result) FailingGroups() []string {
	return Failing(slices.DeleteFunc(slices.Concat(r.TrunkGroups, r.ESRKPools), func(g Group) bool {
		return !g.inService(len(r.Faults) > 0)
	}))
}

// expectGroupGrades holds every group to the grade of service, and reports the one that decides. A group that only
// takes overflow can fail, but need not be shown to pass: it is seldom offered enough calls for that.
func (b builder) expectGroupGrades(e *network.Expectation, faulted bool) Expectation {
	var failing, open, met []Group
	for id := network.GroupID(1); int(id) < len(b.net.Groups); id++ {
		group := b.group(id, faulted, e.Bound)
		if group.Backup || group.Offered == 0 || !group.inService(faulted) {
			continue
		}
		if group.OutOfService {
			// Its hours out of service can never be shown to pass, so it counts only if it refused calls in the others.
			if group.InService == nil || group.InService.Blocking.Estimate == 0 {
				continue
			}
			group.Grade = *group.InService
		}
		switch {
		case group.GradeOfService == tally.Fails:
			failing = append(failing, group)
		case group.GradeOfService == tally.Meets:
			met = append(met, group)
		case b.tally.Groups[id].FirstChoice > 0:
			open = append(open, group)
		}
	}
	for _, groups := range [][]Group{failing, open, met} {
		if groups != nil {
			return expectationOf(groups)
		}
	}
	reason := "no group carried a call"
	return Expectation{Unit: ShareOfCalls, Doubtful: true, Judged: &Judged{Gap: tally.TooFewCalls, Reason: reason}}
}

// expectationOf takes groups that share one verdict.
func expectationOf(groups []Group) Expectation {
	worst := &groups[0]
	for i := range groups {
		if groups[i].Judged.Blocking.Estimate > worst.Judged.Blocking.Estimate {
			worst = &groups[i]
		}
	}
	return Expectation{
		Unit: ShareOfCalls, Judged: worst.Judged, Group: worst.ID, Value: new(worst.Judged.Blocking.Estimate),
		Passed: worst.GradeOfService == tally.Meets, Doubtful: worst.GradeOfService == tally.Undecided,
	}
}

// GroupsNote names the groups that fail, so that an end-to-end verdict is never given without them, and then those
// that were out of service. It is empty if there are none.
func (r *Result) GroupsNote() string {
	const mostNamed = 5
	var notes []string
	if failing := r.FailingGroups(); failing != nil {
		notes = append(notes,
			fmt.Sprintf("Groups that fail %s: %s.", textfmt.Grade(r.Target), Listed(failing, mostNamed)))
	}
	return strings.Join(append(notes, r.outageNotes()...), "\n")
}
