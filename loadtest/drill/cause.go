package drill

import (
	"cmp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// causeShare is one cause of trouble, with the share of first attempts that met it.
type causeShare struct {
	trouble, cause string
	// share is in this case, and usual with nothing down.
	share, usual float64
}

func sharesOf(result *report.Result) (shares []causeShare) {
	for _, cause := range result.Causes {
		share := float64(cause.Calls) / float64(max(1, result.Calls.Offered))
		shares = append(shares, causeShare{trouble: cause.Trouble, cause: cause.Cause, share: share})
	}
	return shares
}

func (s causeShare) losesCall() bool {
	return slices.Contains([]string{tally.Blocked.String(), tally.Dropped.String(), tally.CutOff.String()}, s.trouble)
}

// isUsual allows for the few calls that a case sends another way, and that meet an everyday trouble there.
func (s causeShare) isUsual() bool { return s.share <= 1.1*s.usual }

// fullGroups lists the groups that were in service and refused calls, the most first. It leaves out those with under a
// tenth as many as the first. With a timed fault, a refusal may not mean that a group was full, so it lists none.
func fullGroups(net *network.Network, result *report.Result) (ids []string) {
	if net.LastChange() != 0 {
		return nil
	}
	groups := slices.DeleteFunc(slices.Clone(result.TrunkGroups), func(g report.Group) bool {
		return g.Blocked == 0 || g.Blocked == g.Offered
	})
	slices.SortStableFunc(groups, func(a, b report.Group) int { return cmp.Compare(b.Blocked, a.Blocked) })
	for _, group := range groups {
		if 10*group.Blocked >= groups[0].Blocked {
			ids = append(ids, group.ID)
		}
	}
	return ids
}

// takeLosses replaces what the case says of lost calls with the figures of the longer run that judged them.
func (c *Case) takeLosses(longer *Case) {
	c.Harm.Lost = longer.Harm.Lost
	c.full = longer.full
	c.shares = slices.DeleteFunc(c.shares, causeShare.losesCall)
	for _, share := range longer.shares {
		if share.losesCall() {
			c.shares = append(c.shares, share)
		}
	}
}

// noteUsualCauses tells a case how common its causes are with nothing down.
func (c *Case) noteUsualCauses(baseline *Case) {
	for i := range c.shares {
		for _, usual := range baseline.shares {
			if s := &c.shares[i]; s.trouble == usual.trouble && s.cause == usual.cause {
				s.usual = usual.share
			}
		}
	}
}

// MainCause is the cause that the case adds most to, beyond what happens with nothing down. It is a reason for losing
// calls if many were lost, or if a grade of service is not met.
func (c *Case) MainCause() string {
	missesGrade := slices.ContainsFunc(c.Expectations, func(e report.Expectation) bool {
		return e.Judged != nil && (fails(e) || e.Doubtful)
	})
	causes := slices.DeleteFunc(slices.Clone(c.shares), causeShare.isUsual)
	if (missesGrade || c.Harm.Lost >= notable) && slices.ContainsFunc(causes, causeShare.losesCall) {
		causes = slices.DeleteFunc(causes, func(s causeShare) bool { return !s.losesCall() })
	}
	if len(causes) == 0 {
		return "-"
	}
	main := slices.MaxFunc(causes, func(a, b causeShare) int { return cmp.Compare(a.share-a.usual, b.share-b.usual) })
	// A call's record blames the outage, but a caller who has a route was blocked because what is left was full.
	wasFull := main.cause == event.TrunksBusy.String() ||
		main.cause == event.OutOfService.String() && len(c.NoRoute) == 0
	if main.trouble == tally.Blocked.String() && wasFull && c.full != nil {
		main.cause = event.TrunksBusy.String() + " on " + report.Listed(c.full, 2)
	}
	return strings.ReplaceAll(main.trouble, "_", " ") + ": " + main.cause
}
