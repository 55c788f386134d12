package htmlreport

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
)

func groupTone(g *report.Group) tone {
	switch {
	case g.Fails():
		return bad
	case g.Spare() || g.Backup || g.OutOfService:
		return idle
	default:
		return gradeTone(g.GradeOfService)
	}
}

func gradeBadges(groups []report.Group) badges {
	marks := badges{}
	for _, g := range groups {
		b := badge{
			tone: groupTone(&g),
			text: textfmt.Count(g.Trunks),
			hint: fmt.Sprintf("%s: %s, %s", g.ID, textfmt.Plural(g.Trunks, "trunk"), g.GradeLabel()),
		}
		if !g.Spare() && g.HasFigure() {
			judged := g.JudgedFigure()
			b.text += " · " + perThousand(judged.Blocking.Estimate)
			b.hint += fmt.Sprintf("; %s of %s blocked%s", textfmt.Count(judged.Blocked),
				textfmt.Plural(judged.Offered, "call"), judged.When())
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
			"no trunk for in the hour that was judged.",
		Key: []key{
			trunkKey(good, "meets "+grade), trunkKey(bad, "fails "+grade),
			trunkKey(doubtful, "not shown by this run"), trunkKey(idle, "idle, on standby, or a backup"),
		},
	}
}

// worstSection lists the worst groups, so that the reader of a large network need not search its drawings.
func worstSection(groups []report.Group) section {
	const maxRows = 20
	worst := slices.DeleteFunc(slices.Clone(groups), func(g report.Group) bool { return groupTone(&g) != bad })
	slices.SortStableFunc(worst, func(a, b report.Group) int {
		return cmp.Compare(b.JudgedFigure().Blocking.Estimate, a.JudgedFigure().Blocking.Estimate)
	})
	return section{
		ID:     "worst",
		Title:  "Groups that fail",
		Intro:  "The worst come first.",
		Tables: []table{groupsTable("Trunk group", "Trunks", worst[:min(len(worst), maxRows)])},
		Notes:  leftOut(len(worst), maxRows, "the table of every trunk group"),
	}
}

func groupsSection(r *report.Result) section {
	working := slices.DeleteFunc(slices.Clone(r.TrunkGroups), func(g report.Group) bool { return g.Spare() })
	spare := newTable("lrrr", "Idle or standby group", "Trunks", "Offered", "Blocked")
	spare.Caption = r.SpareNote()
	for _, g := range r.TrunkGroups {
		if g.Spare() {
			spare.row(g.ID, textfmt.Count(g.Trunks), textfmt.Count(g.Offered), textfmt.Count(g.Blocked))
		}
	}
	return section{
		ID:    "groups",
		Title: "Every trunk group",
		Tables: []table{
			groupsTable("Trunk group", "Trunks", working), groupsTable("ESRK pool", "Keys", r.ESRKPools), spare,
		},
		Intro: "Those that fail come first. A group's blocked calls are those that it had no trunk for, whether or " +
			"not another group took them. Where the load or the staffing varies, one hour or shift decides.",
	}
}

func groupsTable(kind, size string, groups []report.Group) table {
	head := []string{kind, size, "Erlangs carried", "Offered", "Blocked", "In 1,000", "95% interval"}
	byHour := report.AnyJudgedInPart(groups)
	const periodColumn = 5
	if byHour {
		head = slices.Insert(head, periodColumn, "Hour judged")
	}
	t := newTable("l"+strings.Repeat("r", len(head)-1)+"l", append(head, "Grade")...)
	for _, g := range failingFirst(groups, func(g report.Group) bool { return groupTone(&g) == bad }) {
		row := []string{
			g.ID, textfmt.Count(g.Trunks), erlangs(g.Erlangs), textfmt.Count(g.Offered), textfmt.Count(g.Blocked),
		}
		if g.HasFigure() {
			judged := g.JudgedFigure()
			row = append(row, judged.Period(), perThousand(judged.Blocking.Estimate), judged.Range())
		} else {
			row = append(row, none, none, none)
		}
		if !byHour {
			row = slices.Delete(row, periodColumn, periodColumn+1)
		}
		t.row(row...)
		t.extend(cell{Text: g.GradeLabel(), Tone: groupTone(&g)})
	}
	return t
}

func failingFirst[T any](all []T, fails func(T) bool) []T {
	passes := func(item T) bool { return !fails(item) }
	return append(slices.DeleteFunc(slices.Clone(all), passes), slices.DeleteFunc(slices.Clone(all), fails)...)
}
