package drill

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
)

// Routing is how routing by location fared in a case.
type Routing struct {
	// FellBack and WrongJurisdiction are the shares that those metrics give. The second is nil if no call was judged.
	FellBack          float64  `json:"fell_back"`
	WrongJurisdiction *float64 `json:"wrong_jurisdiction"`
	// MeanToRingS runs from dialling to ringing.
	MeanToRingS float64 `json:"mean_dial_to_ring_s"`
}

func routingOf(result *report.Result) *Routing {
	if result.Routing == nil {
		return nil
	}
	routing := &Routing{FellBack: result.Calls.Share(metric.FellBack), MeanToRingS: result.Times.DialToRing.Mean}
	if result.Calls.Judged > 0 {
		routing.WrongJurisdiction = new(result.Calls.Share(metric.WrongJurisdiction))
	}
	return routing
}

// LocationNotes name the cases in which routing by location suffers, with what that does to callers. A call that falls
// back is not lost, so such a case may meet every condition.
func (s *Sweep) LocationNotes() (notes []string) {
	const mostNamed = 10
	if s.Baseline.Routing == nil {
		return nil
	}
	suffering := s.where(s.harmsRouting)
	// A case that only adds a part to another says nothing new.
	minimal := slices.DeleteFunc(slices.Clone(suffering), func(c *Case) bool {
		return slices.ContainsFunc(suffering, func(other *Case) bool { return other != c && c.includes(other) })
	})
	for _, c := range minimal[:min(len(minimal), mostNamed)] {
		notes = append(notes, s.locationNote(c))
	}
	if more := len(minimal) - mostNamed; more > 0 {
		notes = append(notes, fmt.Sprintf("Routing by location suffers in %s more, which --json lists.",
			textfmt.Plural(more, "case")))
	}
	switch {
	case slices.ContainsFunc(minimal, func(c *Case) bool { return c.Passed }):
		notes = append(notes, "To fail on that, add fell_back or wrong_jurisdiction to the scenario's expect.")
	case len(minimal) == 0 && s.Depth == 1:
		notes = append(notes, "No one part stops routing by location. --depth 2 also takes down both of a pair.")
	}
	return notes
}

func (c *Case) includes(other *Case) bool {
	return !slices.ContainsFunc(other.Down, func(id string) bool { return !slices.Contains(c.Down, id) })
}

// harmsRouting reports whether more calls fall back than with nothing down, or whether the ECRF that is left sends more
// of them to the wrong PSAP.
func (s *Sweep) harmsRouting(c *Case) bool {
	hasECRF := slices.ContainsFunc(s.Parts, func(p Part) bool {
		return p.Kind == network.RoleECRF.String() && slices.Contains(c.Down, p.ID)
	})
	// A switch that is down changes the mix of callers, and with it the share that is wrong.
	isComparable := hasECRF && c.Harm.Lost <= s.Baseline.Harm.Lost+notable
	return s.hasMore(c, metric.FellBack) || isComparable && s.hasMore(c, metric.WrongJurisdiction)
}

// hasMore reports whether a case has a notably larger share than the baseline. Runs of one length have the same
// callers. Between others, the share must also differ by more than chance would make it.
func (s *Sweep) hasMore(c *Case, key metric.Key) bool {
	const standardErrors = 4
	usual := s.Baseline.Calls.Share(key)
	margin := notable
	if c.Calls.Offered != s.Baseline.Calls.Offered {
		_, among := c.Calls.Measure(key.Metric())
		_, usuallyAmong := s.Baseline.Calls.Measure(key.Metric())
		fewest := min(among, usuallyAmong)
		margin += standardErrors * math.Sqrt(usual*(1-usual)/float64(max(1, fewest)))
	}
	return c.Calls.Share(key) > usual+margin
}

func (s *Sweep) locationNote(c *Case) string {
	now := c.Routing
	usual := s.Baseline.Routing
	against := func(format func(float64) string, value, usually float64) string {
		return fmt.Sprintf("%s (usually %s)", format(value), format(usually))
	}
	clauses := []string{against(textfmt.Percent, now.FellBack, usual.FellBack) + " of calls fall back to their sectors"}
	if s.hasMore(c, metric.NoDisplay) {
		clauses = append(clauses,
			against(textfmt.Percent, c.Calls.Share(metric.NoDisplay), s.Baseline.Calls.Share(metric.NoDisplay))+
				" have no display")
	}
	clauses = append(clauses, against(textfmt.Percent, c.Harm.Lost, s.Baseline.Harm.Lost)+" are lost")
	if now.WrongJurisdiction != nil && usual.WrongJurisdiction != nil {
		clauses = append(clauses, against(textfmt.Percent, *now.WrongJurisdiction, *usual.WrongJurisdiction)+
			" of judged calls reach the wrong PSAP")
	}
	return fmt.Sprintf("With %s down, %s. They ring after %s.", c.Name(), textfmt.And(clauses),
		against(textfmt.Seconds, now.MeanToRingS, usual.MeanToRingS))
}
