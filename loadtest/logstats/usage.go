package logstats

import (
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// Usage is what a switch measured on a trunk group. The Summary around it describes the traffic offered.
type Usage struct {
	// Overflow is the attempts that found no trunk, in the whole report.
	Overflow float64 `json:"overflow"`
	// CarriedErlangs is the measured usage in the busy clock hour.
	CarriedErlangs float64 `json:"busy_hour_carried_erlangs"`
}

func usageOf(group *calllog.GroupUsage, s *Summary) *Usage {
	busy := slices.IndexFunc(s.Profile[:], func(h Hour) bool { return h.Start == s.BusyHour.Start })
	usage := &Usage{CarriedErlangs: group.AverageDay()[busy].Carried}
	for _, row := range group.Intervals {
		usage.Overflow += row.Overflow
	}
	return usage
}

// addUsage completes the report on trunk groups. A call holds a trunk in each group on its path, so the groups have
// no meaningful sum, and the busiest stands for the report as a whole.
func (r *Report) addUsage(usage *calllog.Usage) {
	if len(r.Groups) == 0 {
		r.Usage = usageOf(&usage.Groups[0], &r.Summary)
		return
	}
	busiest := &r.Groups[0]
	for i := range r.Groups {
		g := &r.Groups[i]
		g.Usage = usageOf(usage.Group(g.Label), &g.Summary)
		if g.Busiest.load().compare(busiest.Busiest.load()) > 0 {
			busiest = g
		}
	}
	r.Summary = busiest.Summary
	if len(r.Groups) > 1 {
		r.SummaryOf = busiest.Label
	}
}

func (h Hour) load() load {
	if h.Erlangs == nil {
		return load{calls: h.Calls}
	}
	return load{h.Calls, *h.Erlangs * 3600}
}

func (r *Report) writeTrunkGroups(out io.Writer) {
	columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(columns, "\n%s\tattempts\toverflowed\tmean hold s\tbusy hour\terlangs offered\tErlang B trunks\n",
		r.Columns.Label)
	for _, g := range r.Groups {
		if g.Calls == 0 {
			fmt.Fprintf(columns, "%s\t0\t0\t-\t-\t0.000\tidle\n", g.Label)
			continue
		}
		fmt.Fprintf(columns, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", g.Label, decimal(g.Calls, 1), decimal(g.Usage.Overflow, 1),
			optional(g.MeanTalk, 1), g.Busiest.Start, optional(g.Busiest.Erlangs, 3), g.tableTrunks())
	}
	columns.Flush()
	fmt.Fprint(out, "\nThe groups are not added up, since a call is counted on every group that it tries or uses.\n"+
		"Erlang B takes each group alone, and understates what a group that takes overflow needs.\n"+
		"--where gives the full report for one group; 'e911twin size --inventory F --usage F' sizes them together.\n")
}
