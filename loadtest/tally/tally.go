// Package tally sums call records in constant memory, with what honest intervals need. Both engines feed it.
package tally

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Tally is the sum of a run, or of one segment. Its exported fields are all of its state once it is closed.
type Tally struct {
	Totals
	// Windows has an entry for each expectation that names a window, and for the first faults.
	Windows []Window
	// Events are the periods that are judged apart from their clock hours.
	Events []Event
	// Timeline has the first attempts dialled in each Step, counted from From, of a run whose length in time is known.
	Timeline []Counts
	Step     clock.Time
	// Waited has the seconds for which each step's answered calls rang.
	Waited []float64
	// UntilRing has the seconds from dialling to ringing of each step's calls that rang.
	UntilRing []float64
	Redials   Counts
	// Unfinished counts the calls that a stopped run left waiting.
	Unfinished uint64
	// Causes counts first attempts by what went wrong and why.
	Causes [Troubles][event.Causes]uint64
	// Groups and PSAPs are indexed by id.
	Groups []Group
	PSAPs  []PSAP
	// Shifts is indexed by id and then by shift, for the PSAPs that have several.
	Shifts [][]Shift
	// Jurisdictions is indexed by sector, and is nil in a network with no boundaries.
	Jurisdictions []Jurisdiction
	// Unplaced is the same for the calls from outside that have no sector.
	Unplaced     Jurisdiction
	Unjudged     Unjudged
	WrongCallers lifecycle.WrongCallers
	// Routing is nil unless the network routes by location.
	Routing *Routing
	// Notices are the elements' own findings, in order of time.
	Notices []Notice
	// Demand is nil unless the plan asks for it.
	Demand *Demand
	// Span is the model time in which the calls were dialled. It starts at From, which is zero except for the
	// window of a live run.
	From, Span clock.Time
	// LastEnd is when the last of them ended.
	LastEnd clock.Time

	net        *network.Network
	batchCalls uint64
	hourly     bool
	// moment is reused from call to call.
	moment moment
	// inForce is reused by noteRefusal, so that it allocates nothing.
	inForce []network.Impairment
}

// Window is the totals of part of a run.
type Window struct {
	network.Window
	Totals
	Caught Caught
}

// New makes an empty tally for one segment of a plan.
func New(net *network.Network, plan *traffic.Plan, segment traffic.Segment) *Tally {
	t := &Tally{
		net: net, batchCalls: segment.BatchCalls, hourly: ByHour(net, plan), Step: timelineStep(plan),
		Groups: make([]Group, len(net.Groups)), PSAPs: make([]PSAP, len(net.Nodes)), Events: eventsOf(net),
	}
	if t.hourly && !plan.Shape.FromLog() {
		t.Events = splitByHour(net, t.Events)
	}
	for i := range t.Groups {
		if t.hourly {
			t.Groups[i].Hours = make([]Use, 24)
		}
		if t.Events != nil {
			t.Groups[i].Events = make([]Use, len(t.Events))
		}
	}
	t.Shifts = make([][]Shift, len(net.Nodes))
	for i := range net.Nodes {
		if psap := net.Nodes[i].PSAP; psap != nil && len(psap.Shifts) > 1 {
			t.Shifts[i] = make([]Shift, len(psap.Shifts))
		}
	}
	if net.Boundaries != nil {
		t.Jurisdictions = make([]Jurisdiction, len(net.Sectors))
	}
	if net.RoutesByLocation() {
		t.Routing = &Routing{Answers: make([]uint64, len(net.ECRFs))}
	}
	if plan.Sizing != nil {
		t.Demand = newDemand(net, plan, segment)
	}
	var windows []network.Window
	for _, expectation := range net.Expectations {
		windows = append(windows, expectation.Window)
	}
	const mostFaultWindows = 30
	for _, fault := range net.Faults[:min(len(net.Faults), mostFaultWindows)] {
		windows = append(windows, fault.Window())
	}
	for _, window := range windows {
		if t.In(window) == nil {
			t.Windows = append(t.Windows, Window{Window: window})
		}
	}
	for _, e := range net.Expectations {
		if h := t.In(e.Window).Delay(e.Metric); h != nil && e.Quantile > 0 {
			h.Marks = append(h.Marks, Mark{At: clock.FromSeconds(e.Bound)})
		}
	}
	return t
}

// timelineStep is a round span that cuts the run into at most 120 steps, or zero.
func timelineStep(plan *traffic.Plan) clock.Time {
	length := max(0, plan.Duration-plan.From)
	if length == 0 && plan.Basis == traffic.WholeTraffic {
		length = max(0, plan.Shape.LastCall+1-plan.From)
	}
	if length == 0 {
		return 0
	}
	for _, unit := range []clock.Time{clock.Second, clock.Minute} {
		for _, multiple := range []clock.Time{1, 2, 5, 10, 30} {
			if length <= 120*multiple*unit {
				return multiple * unit
			}
		}
	}
	for _, step := range []clock.Time{clock.Hour, 3 * clock.Hour, 6 * clock.Hour} {
		if length <= 120*step {
			return step
		}
	}
	return (length/(120*clock.Day) + 1) * clock.Day
}

// In is the totals of a window that an expectation names, or nil.
func (t *Tally) In(window network.Window) *Totals {
	if window == network.WholeRun {
		return &t.Totals
	}
	if i := slices.IndexFunc(t.Windows, func(w Window) bool { return w.Window == window }); i >= 0 {
		return &t.Windows[i].Totals
	}
	return nil
}

// Add takes one finished attempt. A redial adds to the load on trunks and positions, and to nothing else but
// its own counts.
func (t *Tally) Add(r *lifecycle.Record) {
	if r.Outcome == lifecycle.Unfinished {
		t.Unfinished++
		return
	}
	shown, lacking := t.review(r)
	t.LastEnd = max(t.LastEnd, r.Ended)
	first := r.ID.Redials() == 0
	t.addLegs(r, first)
	t.addStays(r, first)
	if !first {
		t.Redials.add(t.net, r, shown)
		return
	}
	t.add(t.net, r, shown)
	if len(t.Jurisdictions) > 0 {
		t.addJurisdiction(r)
	}
	if r.Routing != nil {
		t.addRouting(r)
	}
	callers := &t.PSAPs[t.net.Zones[t.net.Sectors[r.Sector].Zone].PSAP].Callers
	callers.Offered++
	if r.Cause != event.NoCause || shown&flawed != 0 || r.NotTakenCause() != event.NoCause {
		t.addCauses(r, shown, lacking)
		var call Counts
		call.add(t.net, r, shown)
		callers.Lost += call.Blocked + call.Dropped + call.CutOff
		callers.Degraded += call.Degraded
	}
	for i := range t.Windows {
		if w := &t.Windows[i]; w.From <= r.Dialled && r.Dialled < w.To {
			w.add(t.net, r, shown)
		} else if r.Dialled < w.From && w.From <= r.Ended {
			w.Caught.add(t.net, w.Window, r, shown)
		}
	}
	if t.Step > 0 {
		step := int((r.Dialled - t.From) / t.Step)
		t.growTimeline(step + 1)
		t.Timeline[step].add(t.net, r, shown)
		if len(r.Stays) > 0 {
			t.UntilRing[step] += (r.Stays[0].Rang - r.Dialled).Seconds()
		}
		if r.Outcome == lifecycle.Answered {
			t.Waited[step] += (r.Stays[0].Answered - r.Stays[0].Rang).Seconds()
		}
	}
	if t.open.n >= t.batchCalls {
		t.Close()
	}
}

func (t *Tally) growTimeline(steps int) {
	t.Timeline = atLeast(t.Timeline, steps)
	t.Waited = atLeast(t.Waited, steps)
	t.UntilRing = atLeast(t.UntilRing, steps)
}

// Close ends the open batch. A tally must be closed before it is read or merged.
func (t *Tally) Close() {
	t.Blocking.close(&t.open)
	for i := range t.Windows {
		t.Windows[i].Blocking.close(&t.Windows[i].open)
	}
	for i := range t.Groups {
		t.Groups[i].close()
	}
	for i := range t.PSAPs {
		t.PSAPs[i].close()
		if t.Demand != nil {
			t.Demand.Nodes[i].close()
		}
	}
}

// Merge adds another segment. The same segments in the same order give the same bits.
func (t *Tally) Merge(o *Tally) {
	t.merge(&o.Totals)
	for i := range t.Windows {
		t.Windows[i].merge(&o.Windows[i].Totals)
		t.Windows[i].Caught.merge(o.Windows[i].Caught)
	}
	t.growTimeline(len(o.Timeline))
	for i := range o.Timeline {
		t.Timeline[i].merge(&o.Timeline[i])
		t.Waited[i] += o.Waited[i]
		t.UntilRing[i] += o.UntilRing[i]
	}
	t.Redials.merge(&o.Redials)
	t.Unfinished += o.Unfinished
	for trouble := range t.Causes {
		for cause := range t.Causes[trouble] {
			t.Causes[trouble][cause] += o.Causes[trouble][cause]
		}
	}
	for i := range t.Groups {
		t.Groups[i].merge(&o.Groups[i])
	}
	for i := range t.PSAPs {
		t.PSAPs[i].merge(&o.PSAPs[i])
		for shift, counted := range o.Shifts[i] {
			t.Shifts[i][shift].Answerable += counted.Answerable
			t.Shifts[i][shift].WithinFirstTarget += counted.WithinFirstTarget
		}
	}
	for i := range t.Jurisdictions {
		t.Jurisdictions[i].Merge(o.Jurisdictions[i])
	}
	t.Unplaced.Merge(o.Unplaced)
	t.Unjudged.merge(o.Unjudged)
	t.WrongCallers.Merge(o.WrongCallers)
	if t.Routing != nil {
		t.Routing.merge(o.Routing)
	}
	t.Notices = append(t.Notices, o.Notices...)
	if t.Demand != nil {
		t.Demand.merge(o.Demand)
	}
	t.Span += o.Span
	t.LastEnd = max(t.LastEnd, o.LastEnd)
}
