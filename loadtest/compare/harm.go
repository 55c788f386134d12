package compare

import (
	"cmp"
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Harm is a way in which B is shown to serve callers materially worse than A.
type Harm struct {
	Measure
	// What names the calls that are harmed, and Cause says what harms most of the added ones. Both are phrases.
	What, Cause string
}

// harmKind is a share of the calls that should not rise.
type harmKind struct {
	key  metric.Key
	what string
	// material is the largest rise that is no harm.
	material float64
	cause    func(a, b *report.Result) string
}

// These two harms are named for their troubles, since the table of metrics has them only within "degraded".
const (
	transferFailed metric.Key = "transfer_failed"
	displayFailed  metric.Key = "display_failed"
)

// A rise of one call in a hundred is material. For transfers it is what P.01 trunks refuse if a fifth of the calls
// are transferred.
const (
	materialRise         = 0.01
	materialForTransfers = 0.002
)

// displayFailures are the causes for which the network, and not a handset or a record, fails a bid or a rebid.
var displayFailures = []event.Cause{
	event.ALIUnavailable, event.MPCUnreachable, event.MPCError, event.MPCUnauthorized, event.MalformedAnswer,
	event.LocationServerFailed, event.UnknownReference,
}

func harmKinds(mostLost float64) []harmKind {
	displays := causeAmong(tally.DisplayDegraded)
	return []harmKind{
		{metric.Lost, "lost calls", mostLost, causeAmong(tally.Blocked, tally.Dropped, tally.CutOff)},
		{metric.Abandoned, "abandoned calls", materialRise, whyAbandoned},
		{metric.WrongJurisdiction, "calls at the wrong PSAP", materialRise, whyAtWrongPSAP},
		{transferFailed, "calls with a failed transfer", materialForTransfers, causeAmong(tally.TransferFailed)},
		{metric.NoDisplay, "calls with no display", materialRise, displays},
		{metric.NoRecord, "calls with no record", materialRise, displays},
		{metric.WrongDisplays, "calls with a wrong display", materialRise, displays},
		{displayFailed, "calls with a failed bid or rebid", materialRise, displays},
	}
}

// Harms simulates two designs that have the same callers, and lists the shares whose whole interval is materially
// higher in B. Lost calls may rise by mostLost.
func Harms(ctx context.Context, a, b *network.Network, options study.Options, mostLost float64) ([]Harm, error) {
	plans, err := pairPlans(a, b, options.Length, true)
	if err != nil {
		return nil, err
	}
	result, timelines, err := runPair(ctx, &study.Runner{Options: options}, [2]*network.Network{a, b}, plans)
	if err != nil {
		return nil, err
	}
	measures := append(result.Metrics, timelines.share(&metric.Metric{
		Key: transferFailed, Of: metric.Offered, Count: func(c *metric.Counts) uint64 { return c.TransferFailed },
	}))
	if !result.hasALIOnOneSide() {
		measures = append(measures, timelines.failedDisplays())
	}
	var harms []Harm
	for _, kind := range harmKinds(mostLost) {
		i := slices.IndexFunc(measures, func(m Measure) bool { return m.Name == string(kind.key) })
		if i >= 0 && measures[i].Verdict == Higher && measures[i].Difference.Low > kind.material {
			harms = append(harms, Harm{measures[i], kind.what, kind.cause(result.A.Run, result.B.Run)})
		}
	}
	return harms, nil
}

// failedDisplays spreads each run's failures over its batches, since causes have no timeline. The interval is then
// that of independent calls.
func (p pairing) failedDisplays() Measure {
	return paired(string(displayFailed), p.sides, (*tally.Series).Share, p.cut(func(t *tally.Tally, step int) ratio {
		var failed uint64
		for _, cause := range displayFailures {
			failed += t.Causes[tally.DisplayDegraded][cause]
		}
		offered := float64(t.Timeline[step].Offered)
		return ratio{offered * shareOfCalls(failed, &t.Counts), offered}
	}))
}

func shareOfCalls(calls uint64, all *tally.Counts) float64 {
	return float64(calls) / float64(max(1, all.Offered))
}

// causeAmong finds the cause of some troubles that B adds most to.
func causeAmong(troubles ...tally.Trouble) func(a, b *report.Result) string {
	return func(a, b *report.Result) string {
		main := "not known"
		most := 0.0
		for _, cause := range b.Causes {
			rise := shareOfCalls(cause.Calls, &b.Calls)
			for _, old := range a.Causes {
				if old.Trouble == cause.Trouble && old.Cause == cause.Cause {
					rise -= shareOfCalls(old.Calls, &a.Calls)
				}
			}
			if rise > most && slices.ContainsFunc(troubles, func(t tally.Trouble) bool {
				return t.String() == cause.Trouble
			}) {
				main = cause.Cause
				most = rise
			}
		}
		switch main {
		case event.TrunksBusy.String():
			return main + fullerGroups(a, b)
		case event.UnknownReference.String():
			return main + ", since the location servers' reference_life ends before the PSAP asks"
		default:
			return main
		}
	}
}

// fullerGroups names the groups that refuse the most calls beyond what they did in A, if there are any.
func fullerGroups(a, b *report.Result) string {
	added := map[string]int64{}
	for _, group := range a.TrunkGroups {
		added[group.ID] = -int64(group.Blocked)
	}
	var ids []string
	for _, group := range b.TrunkGroups {
		added[group.ID] += int64(group.Blocked)
		if added[group.ID] > 0 {
			ids = append(ids, group.ID)
		}
	}
	if len(ids) == 0 {
		return ""
	}
	slices.SortStableFunc(ids, func(x, y string) int { return cmp.Compare(added[y], added[x]) })
	return " on " + report.Listed(ids, 2)
}

func whyAbandoned(a, b *report.Result) string {
	rise := func(count func(c *tally.Counts) uint64) float64 {
		return shareOfCalls(count(&b.Calls), &b.Calls) - shareOfCalls(count(&a.Calls), &a.Calls)
	}
	beforeRinging := rise(func(c *tally.Counts) uint64 { return c.Offered - c.Delivered - c.Blocked })
	if b.Routing != nil && beforeRinging > rise(func(c *tally.Counts) uint64 { return c.Abandoned })/2 {
		return "hanging up during the wait for a position, which the tandems' location_wait limits"
	}
	if b.Routing != nil && b.Times.DialToRing.Mean-a.Times.DialToRing.Mean >
		b.Times.RingToAnswer.Mean-a.Times.RingToAnswer.Mean {
		return "hanging up while ringing, after the wait for a position, which the tandems' location_wait limits"
	}
	return "hanging up while ringing, which the PSAPs' positions and answer_time decide"
}

func whyAtWrongPSAP(a, b *report.Result) string {
	byLocation := func(r *report.Result) float64 {
		if r.Routing == nil {
			return 0
		}
		return shareOfCalls(r.Routing.Lost, &r.Calls)
	}
	rise := shareOfCalls(b.Calls.WrongJurisdiction, &b.Calls) - shareOfCalls(a.Calls.WrongJurisdiction, &a.Calls)
	if byLocation(b)-byLocation(a) <= rise/2 {
		return "routing by a sector that reaches into another PSAP's area"
	}
	var mismapped uint64
	for _, cause := range b.Causes {
		if cause.Trouble == tally.WrongPSAP.String() {
			mismapped += cause.Calls
		}
	}
	if 2*mismapped > b.Routing.Wrong {
		return "an ECRF whose areas are not the boundaries"
	}
	return "routing on positions that are too coarse, which the tandems' max_uncertainty_m lets through"
}
