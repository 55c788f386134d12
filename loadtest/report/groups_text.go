package report

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// maxGroupsNamed is how many groups a note names before it counts the rest.
const maxGroupsNamed = 8

// Spare reports whether the run says nothing of the group because it was idle, or was on standby and took the few
// calls that it was offered.
func (g *Group) Spare() bool {
	return g.Offered == 0 || g.Standby && g.Blocked == 0 && g.GradeOfService == tally.Undecided
}

// SpareNote says in a sentence or two what the spare groups are for, and is empty if there are none.
func (r *Result) SpareNote() string {
	var ids []string
	for i := range r.TrunkGroups {
		if r.TrunkGroups[i].Spare() {
			ids = append(ids, r.TrunkGroups[i].ID)
		}
	}
	if ids == nil {
		return ""
	}
	return fmt.Sprintf("Idle or on standby, for overflow and for the loss of a tandem or group: %s. "+
		"'e911twin size' grades them for that load.", Listed(ids, maxGroupsNamed))
}

func (r *Result) trunkGroupsText() string {
	var working []Group
	var quiet []string
	for _, g := range r.TrunkGroups {
		switch {
		case g.Spare():
		case r.Length.Settled && g.Blocked == 0 && !g.Backup && g.GradeOfService == tally.Undecided:
			quiet = append(quiet, g.ID)
		default:
			working = append(working, g)
		}
	}
	text := groupsText("Trunk group", "Trunks", working)
	if quiet != nil {
		text += fmt.Sprintf("Blocked no call, but had too few to be graded: %s. 'e911twin size' grades them.\n",
			Listed(quiet, maxGroupsNamed))
	}
	if note := r.SpareNote(); note != "" {
		text += note + " --all-groups lists them.\n"
	}
	return text
}

// GradeLabel is the group's verdict in a table's cell.
func (g *Group) GradeLabel() string {
	switch {
	case g.Offered == 0:
		return "no calls"
	case g.IsOnlyOutOfService():
		return "out of service"
	case g.Backup:
		return "backup"
	case g.Spare():
		return "standby"
	case g.Fails():
		return tally.Fails.Label()
	default:
		return g.GradeOfService.Label()
	}
}

// HasFigure reports whether a table should give the group's judged figure.
func (g *Group) HasFigure() bool { return g.Offered > 0 && !g.IsOnlyOutOfService() }

// AnyJudgedInPart reports whether any group was judged by one hour or event, so that a table must say which.
func AnyJudgedInPart(groups []Group) bool {
	return slices.ContainsFunc(groups, func(g Group) bool { return !g.JudgedFigure().IsWholeRun() })
}

func groupsText(kind, size string, groups []Group) string {
	if len(groups) == 0 {
		return ""
	}
	const periodColumn = 5
	rows := [][]string{
		{kind, size, "Erlangs", "Offered", "Blocked", "Hour judged", "Per 1,000", "95% interval", "Grade"},
	}
	for _, g := range groups {
		row := []string{
			g.ID, textfmt.Count(g.Trunks), fmt.Sprintf("%.2f", g.Erlangs), textfmt.Count(g.Offered),
			textfmt.Count(g.Blocked),
		}
		if g.HasFigure() {
			judged := g.JudgedFigure()
			row = append(row, judged.Period(), PerThousand(judged.Blocking.Estimate), judged.Range())
		} else {
			row = append(row, "-", "-", "-")
		}
		rows = append(rows, append(row, g.GradeLabel()))
	}
	if !slices.ContainsFunc(groups, func(g Group) bool { return g.Offered > 0 && !g.JudgedFigure().saysNothing() }) {
		for i := range rows {
			rows[i] = rows[i][:periodColumn]
		}
		return textfmt.Table("lrrrr", rows) + "These had too few calls to be graded.\n"
	}
	if AnyJudgedInPart(groups) {
		return textfmt.Table("lrrrrrrrl", rows)
	}
	for i := range rows {
		rows[i] = slices.Delete(rows[i], periodColumn, periodColumn+1)
	}
	return textfmt.Table("lrrrrrrl", rows)
}
