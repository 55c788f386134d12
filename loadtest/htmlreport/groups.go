package htmlreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
)

func groupTone(g *report.Group) tone {
	if g.Offered == 0 || g.Backup {
		return idle
	}
	return gradeTone(g.GradeOfService)
}

func groupGrade(g *report.Group) string {
	switch {
	case g.Offered == 0:
		return "no calls"
	case g.Backup:
		return "backup"
	default:
		return string(g.GradeOfService)
	}
}

func failing(groups []report.Group) (ids []string) {
	for _, g := range groups {
		if groupTone(&g) == bad {
			ids = append(ids, g.ID)
		}
	}
	return ids
}

func gradeBadges(groups []report.Group) badges {
	marks := badges{}
	for _, g := range groups {
		b := badge{
			tone: groupTone(&g),
			text: textfmt.Count(g.Trunks),
			hint: fmt.Sprintf("%s: %s, %s", g.ID, textfmt.Plural(g.Trunks, "trunk"), groupGrade(&g)),
		}
		if g.Offered > 0 {
			b.text += " · " + perThousand(g.Blocking.Estimate)
			b.hint += fmt.Sprintf("; %s of %s blocked", textfmt.Count(g.Blocked), textfmt.Plural(g.Offered, "call"))
		}
		marks[g.ID] = b
	}
	return marks
}

func gradedNetwork(net *network.Network, marks badges) section {
	grade := textfmt.Grade(net.GradeOfService)
	return section{
		ID: "network", Title: "The network", Figures: networkFigures(net, marks),
		Intro: "Each line is a trunk group. Its label gives its trunks, then the calls in 1,000 that it had " +
			"no trunk for.",
		Key: []key{
			trunkKey(good, "meets "+grade), trunkKey(bad, "fails "+grade),
			trunkKey(doubtful, "undecided: too few calls to tell"), trunkKey(idle, "no calls, or a backup"),
		},
	}
}

// worstSection spares the reader of a large network a search through its sheets.
func worstSection(groups []report.Group) section {
	const mostRows = 20
	worst := slices.DeleteFunc(slices.Clone(groups), func(g report.Group) bool { return groupTone(&g) != bad })
	slices.SortStableFunc(worst, func(a, b report.Group) int {
		return cmp.Compare(b.Blocking.Estimate, a.Blocking.Estimate)
	})
	return section{
		ID:     "worst",
		Title:  "Groups that fail",
		Intro:  "The worst come first.",
		Tables: []table{groupsTable("Trunk group", "Trunks", worst[:min(len(worst), mostRows)])},
		Notes:  leftOut(len(worst), mostRows, "the table of every trunk group"),
	}
}

func groupsSection(r *report.Result) section {
	return section{
		ID:    "groups",
		Title: "Every trunk group",
		Tables: []table{
			groupsTable("Trunk group", "Trunks", r.TrunkGroups), groupsTable("ESRK pool", "Keys", r.ESRKPools),
		},
		Intro: "Those that fail come first. A group's blocked calls are those that it had no trunk for, whether or " +
			"not another group took them. It meets the target only if its whole interval lies below that, and where " +
			"the load varies, in its busy hour too.",
	}
}

func groupsTable(kind, size string, groups []report.Group) table {
	align := "lrrrrrr"
	head := []string{kind, size, "Erlangs carried", "Offered", "Blocked", "In 1,000", "95% interval"}
	hourly := slices.ContainsFunc(groups, func(g report.Group) bool { return g.BusyHour != nil })
	if hourly {
		align += "r"
		head = append(head, "In its busy hour")
	}
	t := newTable(align+"l", append(head, "Grade")...)
	for _, g := range failingFirst(groups, func(g report.Group) bool { return groupTone(&g) == bad }) {
		row := []string{
			g.ID, textfmt.Count(g.Trunks), erlangs(g.Erlangs), textfmt.Count(g.Offered), textfmt.Count(g.Blocked), none,
			none,
		}
		if g.Offered > 0 {
			row[5] = perThousand(g.Blocking.Estimate)
			row[6] = bounds(g.Blocking)
		}
		if busy := g.BusyHour; busy != nil {
			row = append(row, perThousand(busy.Blocking.Estimate)+" at "+busy.Start)
		} else if hourly {
			row = append(row, none)
		}
		t.row(append(row, groupGrade(&g))...)
		t.judge(len(row), groupTone(&g))
	}
	return t
}

func failingFirst[T any](all []T, fails func(T) bool) []T {
	passes := func(item T) bool { return !fails(item) }
	return append(slices.DeleteFunc(slices.Clone(all), passes), slices.DeleteFunc(slices.Clone(all), fails)...)
}
