package sizing

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// usage is what some calls took of a route or of a PSAP's positions in a run.
type usage struct{ calls, seconds, ofWhichTalk float64 }

func usageOf(c *tally.Curve) usage { return usage{c.Offered.N, c.HeldSeconds, c.TalkSeconds} }

// offer is the traffic offered to a route or a PSAP in each clock hour, when no call is blocked or kept waiting.
type offer struct {
	// talk has the calls and their talk time, and erlangs the whole time for which they hold a trunk or position.
	talk    traffic.Load
	erlangs [24]float64
	// relativeError is the relative error of the load, where part of it was measured in a run.
	relativeError float64
}

func (o *offer) busyHour() int { return slices.Index(o.erlangs[:], o.peak()) }

func (o *offer) peak() float64 { return slices.Max(o.erlangs[:]) }

func (o *offer) peakTalk() float64 { return slices.Max(o.talk.Erlangs[:]) }

// holdSeconds is the mean holding time in an hour.
func (o *offer) holdSeconds(hour int) float64 {
	if o.talk.Calls[hour] == 0 {
		return 0
	}
	return o.erlangs[hour] / o.talk.Calls[hour] * clock.Hour.Seconds()
}

// drawnFor totals the calls that a run drew for some switches or PSAPs.
func drawnFor(r *run, ids ...network.NodeID) (drawn usage) {
	for _, id := range ids {
		own := &r.tally.Demand.Nodes[id].Own
		for hour := range own.Calls {
			drawn.calls += own.Calls[hour]
			drawn.ofWhichTalk += own.TalkSeconds[hour]
		}
	}
	return drawn
}

// offerOf turns usage into traffic. It scales the known load of the owner, a switch or PSAP, by the share of the
// owner's calls that the usage covers, which takes the luck of the draw out of it. Calls beyond the owner's own are
// scaled likewise from the other PSAPs whose flows lead here.
func (s *sizer) offerOf(r *run, owner network.NodeID, flows []*flow, used usage) (o offer) {
	var own usage
	if owner != wholeNetwork {
		own = drawnFor(r, owner)
	}
	if used.calls == 0 {
		if owner != wholeNetwork && own.calls == 0 {
			// The run drew no call for so small a switch or PSAP, so all of its known load is assumed.
			o.talk = s.loads[owner]
			o.erlangs = o.talk.Erlangs
		}
		return o
	}
	add := func(known *traffic.Load, drawn usage, share float64) {
		for hour := 0; drawn.calls > 0 && hour < 24; hour++ {
			o.talk.Calls[hour] += share * known.Calls[hour] * (used.calls / drawn.calls)
			o.talk.Erlangs[hour] += share * known.Erlangs[hour] * (used.ofWhichTalk / max(drawn.ofWhichTalk, 1e-9))
		}
	}
	ownShare := min(1, own.calls/used.calls)
	add(&s.loads[owner], own, ownShare)
	// Two standard errors of a sum of exponential holding times.
	const spread = 2 * math.Sqrt2
	if ownShare == 1 {
		o.relativeError = spread * math.Sqrt((1-used.calls/own.calls)/used.calls)
	} else {
		others := otherPSAPs(flows, owner)
		var known traffic.Load
		for _, id := range others {
			addLoad(&known, &s.loads[id], 1)
		}
		drawn := drawnFor(r, others...)
		add(&known, drawn, 1-ownShare)
		extra := used.calls - own.calls
		o.relativeError = spread * math.Sqrt(extra*max(0, 1-extra/max(drawn.calls, 1))) / used.calls
		if s.byHour && len(others) > 1 {
			// The calls that come from the other PSAPs need not follow the sum of their profiles.
			o.relativeError += 0.1 * (1 - ownShare)
		}
	}
	extraHours := (used.seconds - used.ofWhichTalk) / used.calls / clock.Hour.Seconds()
	for hour := range o.erlangs {
		o.erlangs[hour] = max(0, o.talk.Erlangs[hour]+o.talk.Calls[hour]*extraHours)
	}
	return o
}

func otherPSAPs(flows []*flow, owner network.NodeID) (psaps []network.NodeID) {
	for _, f := range flows {
		if f.psap != owner {
			psaps = append(psaps, f.psap)
		}
	}
	slices.Sort(psaps)
	return slices.Compact(psaps)
}

// measuredOffer takes each hour as the run had it. That is needed where a PSAP closes for part of the day, since
// calls then go elsewhere in some hours only.
func measuredOffer(r *run, usageIn func(hour int) usage) (o offer) {
	days := max(r.tally.Span.Hours()/24, 1)
	for hour := range o.erlangs {
		used := usageIn(hour)
		o.talk.Calls[hour] = used.calls / days
		o.talk.Erlangs[hour] = used.ofWhichTalk / days / clock.Hour.Seconds()
		o.erlangs[hour] = used.seconds / days / clock.Hour.Seconds()
	}
	return o
}

// meetsClosedPSAP reports whether any of the flows reaches a PSAP that is closed for part of the day.
func (s *sizer) meetsClosedPSAP(flows []*flow) bool {
	isClosed := func(sh network.Shift) bool { return sh.Positions == 0 }
	for _, f := range flows {
		for _, id := range f.reaches {
			if shifts := s.net.Nodes[id].PSAP.Shifts; len(shifts) > 1 && slices.ContainsFunc(shifts, isClosed) {
				return true
			}
		}
	}
	return false
}

func (s *sizer) routeOffer(r *route, from *run) offer {
	demand := &from.tally.Demand.Routes[r.groups[0]]
	if from.isDown(r) {
		return offer{}
	}
	if demand.Hours != nil && s.meetsClosedPSAP(r.flows) {
		return measuredOffer(from, func(hour int) usage { return usageOf(&demand.Hours[hour]) })
	}
	return s.offerOf(from, r.owner, r.flows, usageOf(&demand.All))
}

// positionOffer is the traffic offered to a PSAP's positions.
func (s *sizer) positionOffer(id network.NodeID, from *run) offer {
	answered := &from.tally.Demand.Nodes[id].Answered
	psap := s.net.Nodes[id].PSAP
	handling := (psap.AnswerTime.Mean() + psap.WrapUp.Mean()).Seconds()
	usageIn := func(hour int) usage {
		calls := answered.Calls[hour]
		return usage{calls, answered.TalkSeconds[hour] + calls*handling, answered.TalkSeconds[hour]}
	}
	if s.meetsClosedPSAP(s.flowsInto[id]) {
		return measuredOffer(from, usageIn)
	}
	var all usage
	for hour := range answered.Calls {
		all.calls += usageIn(hour).calls
		all.seconds += usageIn(hour).seconds
		all.ofWhichTalk += usageIn(hour).ofWhichTalk
	}
	return s.offerOf(from, id, s.flowsInto[id], all)
}
