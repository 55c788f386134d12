package sizing

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Case is the sized network, end to end, with some tandems lost. Those lost together share no switch or trunk.
type Case struct {
	Lost     []string       `json:"lost"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
	// BusyHour is the blocking in that hour alone, where the load varies.
	BusyHour *tally.Interval `json:"busy_hour_blocking,omitempty"`
	// GradeOfService holds the whole path to the target, by the Judged figure.
	GradeOfService tally.Verdict `json:"grade_of_service"`
	Judged         Judged        `json:"judged"`

	// longerBlocking is set if a longer run gave the verdict, and is its blocking over all hours.
	longerBlocking tally.Interval
}

func (s *sizer) endToEnd(r *run) Case {
	judgement := r.judge.Assess(tally.EndToEnd, s.Target)
	var longerBlocking tally.Interval
	if longer := s.pathRuns[r.failure]; longer != nil && !s.shrankSince(longer) {
		judgement = longer.judge.Assess(tally.EndToEnd, s.Target)
		longerBlocking = longer.tally.Blocking.Share(longer.judge.Doubt)
	}
	c := Case{
		Lost: []string{}, Offered: r.tally.Counts.Offered, Blocked: r.tally.Counts.Blocked,
		Blocking: r.tally.Blocking.Share(r.judge.Doubt), GradeOfService: judgement.Verdict, Judged: judgedOf(judgement),
		longerBlocking: longerBlocking,
	}
	if hour, has := r.judge.BusyHour(tally.EndToEnd); has {
		c.BusyHour = new(r.tally.Groups[tally.EndToEnd].Hours[hour].Blocking.Share(r.judge.Doubt))
	}
	for _, id := range r.lost {
		c.Lost = append(c.Lost, s.net.Nodes[id].ID)
	}
	if c.beyondTrunks(s.Target) {
		s.warnf("%s, %s of calls are blocked whatever the sizes: some have no route, only a backup, or a closed PSAP.",
			c.Title(), textfmt.Percent(c.Blocking.Estimate))
	}
	return c
}

// groupsInSeries is how many a call can cross: a switch's, one between tandems and a PSAP's.
const groupsInSeries = 3

// beyondTrunks is true if more calls are blocked than the groups in series could account for.
func (c *Case) beyondTrunks(target float64) bool { return c.Blocking.Low > groupsInSeries*target }

// WorstCase is the one that blocks the most, of those with the worst verdict.
func (r *Result) WorstCase() *Case {
	rank := func(c *Case) float64 {
		if c.GradeOfService == tally.Fails {
			return 2 + c.Judged.Blocking.Estimate
		}
		if c.GradeOfService == tally.Undecided {
			return 1 + c.Judged.Blocking.Estimate
		}
		return c.Judged.Blocking.Estimate
	}
	worst := &r.Cases[0]
	for i := range r.Cases {
		if rank(&r.Cases[i]) > rank(worst) {
			worst = &r.Cases[i]
		}
	}
	return worst
}

// EndToEnd says what a caller meets on the whole path, which may be more than the target.
func (r *Result) EndToEnd() string {
	c := r.WorstCase()
	grade := textfmt.Grade(r.Target)
	blocking := c.Judged.Blocking
	when := strings.ToLower(c.Title()[:1]) + c.Title()[1:] + tally.When(c.Judged.Hour, "")
	text := fmt.Sprintf("End to end, %s, %s calls in 1,000 are blocked (%s to %s): ",
		when, perThousand(blocking.Estimate), perThousand(blocking.Low), perThousand(blocking.High))
	advice := " A call crosses up to three groups; --end-to-end holds the whole path at the least cost."
	if r.HeldEndToEnd {
		advice = ""
	}
	switch {
	case c.beyondTrunks(r.Target):
		return text + "that MISSES " + grade + ", and more trunks would not mend it."
	case c.GradeOfService == tally.Fails:
		return text + "that MISSES " + grade + "." + advice
	case c.GradeOfService == tally.Undecided && r.Confirmed:
		doubt := "this check does not grade the whole path. "
		if blocking.Low < r.Target && r.Target < blocking.High {
			doubt = "that interval lies on both sides of " + grade + ", so the whole path may or may not meet it. "
		}
		return text + doubt + "The sizes do not rest on it, and each group is shown to meet " + grade + "." + advice
	case c.GradeOfService == tally.Undecided:
		return text + "the runs do not show that to be within " + grade + "." + advice
	case c.restsOnLog(r.Target):
		return text + "that meets " + grade + " by the rule for a log. " + report.RestsOnLog(r.Target, c.whole())
	default:
		return text + "that is within " + grade + " too."
	}
}

// restsOnLog reports whether the case meets the target only by the rule for a log, whose hours have few calls.
func (c *Case) restsOnLog(target float64) bool {
	return c.GradeOfService == tally.Meets && c.Judged.Blocking.High >= target
}

// whole is the blocking over all hours of the run that gave the verdict.
func (c *Case) whole() tally.Interval { return cmp.Or(c.longerBlocking, c.Blocking) }

// GradeLabel is the case's verdict in a table's cell.
func (c *Case) GradeLabel(target float64) string {
	if c.restsOnLog(target) {
		return c.GradeOfService.Label() + ", by the whole log"
	}
	return c.GradeOfService.Label()
}

// Title starts a sentence about the case.
func (c *Case) Title() string {
	const mostNamed = 4
	switch {
	case len(c.Lost) == 0:
		return "In normal running"
	case len(c.Lost) > mostNamed:
		return fmt.Sprintf("With %s and %d more lost", strings.Join(c.Lost[:mostNamed], ", "), len(c.Lost)-mostNamed)
	default:
		return "With " + strings.Join(c.Lost, ", ") + " lost"
	}
}

func (r *Result) casesText() string {
	rows := [][]string{{"End to end, as sized", "Calls", "Blocked", "In 1,000 (95% interval)", "Grade"}}
	for _, c := range r.Cases {
		rows = append(rows, []string{
			c.Title(), textfmt.Count(c.Judged.Offered), textfmt.Count(c.Judged.Blocked), c.Judged.Text(),
			c.GradeLabel(r.Target),
		})
	}
	return textfmt.Table("lrrll", rows)
}
