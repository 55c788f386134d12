package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// noteOutage marks a group that refused calls while it was out of service, and grades the rest of its calls. The tally
// does not know of a fault that was added during a live run, so a group that such a fault took out is not graded.
func (b builder) noteOutage(group *Group, id network.GroupID, target float64) {
	takesOut := func(fault network.Fault) bool {
		return !network.Damage{Net: b.net, Impairments: fault.Impairments}.Carries(id)
	}
	switch {
	case group.Blocked > 0 && slices.ContainsFunc(b.addedFaults, takesOut):
		group.OutOfService = true
	case b.tally.Groups[id].OutOfService > 0:
		judgement, overall := b.judge.AssessInService(id, target)
		group.OutOfService = true
		group.InService = &Grade{Blocking: overall, GradeOfService: judgement.Verdict, Judged: b.judged(id, judgement)}
	}
}

// Fails reports whether the group has too few trunks for its target. Calls that came while it was out of service do not
// count, since more trunks would not have carried them, and a backup is held to no target.
func (g *Group) Fails() bool {
	if g.OutOfService {
		return !g.Backup && g.InService != nil && g.InService.GradeOfService == tally.Fails
	}
	return !g.Backup && g.GradeOfService == tally.Fails
}

// IsOnlyOutOfService reports whether a fault took the group out, and the run shows nothing else wrong with it.
func (g *Group) IsOnlyOutOfService() bool { return g.OutOfService && !g.Fails() }

// JudgedFigure is the figure of the calls that came while the group was in service, if it fails by those.
func (g *Group) JudgedFigure() *Judged {
	if g.OutOfService && g.Fails() {
		return g.InService.Judged
	}
	return g.Grade.JudgedFigure()
}

// outageNotes name the groups that were out of service, and the others that refused calls but cannot be graded. One
// outage seldom has enough calls to fail a standby group, however small it is.
func (r *Result) outageNotes() (notes []string) {
	var out, refusals []string
	var open []Group
	for _, g := range r.TrunkGroups {
		switch {
		case g.OutOfService:
			out = append(out, g.ID)
		case !g.Backup && g.Offered > 0 && g.GradeOfService == tally.Undecided:
			open = append(open, g)
		}
	}
	if out == nil {
		return nil
	}
	notes = append(notes, fmt.Sprintf("Out of service in a fault, and not graded for that time: %s.",
		Listed(out, maxGroupsNamed)))
	slices.SortStableFunc(open, func(a, b Group) int { return cmp.Compare(b.Blocking.Estimate, a.Blocking.Estimate) })
	for _, g := range open {
		if g.Blocked > 0 {
			refusals = append(refusals,
				fmt.Sprintf("%s (%s of %s)", g.ID, textfmt.Count(g.Blocked), textfmt.Count(g.Offered)))
		}
	}
	const mostWithCounts = 5
	if refusals != nil {
		notes = append(notes, "These refused calls and may be too small, but the run cannot grade them: "+
			Listed(refusals, mostWithCounts)+".")
	}
	if open != nil {
		notes = append(notes, "'e911twin size' grades the standby groups for the loss of a tandem, "+
			"and 'e911twin drill sweep' tries each loss for longer.")
	}
	return notes
}
