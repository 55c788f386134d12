package traffic

import (
	"errors"
	"fmt"
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

const (
	// MostCalls is the longest run that may be asked for.
	MostCalls = 100_000_000_000
	// SettlingCap is the number of calls at which a run with no given length stops, even if a verdict is still
	// undecided.
	SettlingCap = 20_000_000

	longestRun = 100_000 * clock.Year
	// warmUpHolds is the warm-up in mean holding times. The effect of a loss system's initial state decays by about a
	// factor of e in each.
	warmUpHolds = 20
	// These make a segment's set-up and warm-up a small part of its cost.
	minSegment        = 100_000
	warmUpsPerSegment = 40
	// resampledLogs is the default run for drawn days, in lengths of the log. More would not narrow the
	// interval, which the log's own length bounds.
	resampledLogs = 50
	minBatches    = 32
)

// Length is how long a run should be. With both fields zero, the scenario and its traffic decide.
type Length struct {
	Calls    uint64
	Duration clock.Time
}

// Basis is what set a run's length.
type Basis string

// The bases.
const (
	AsAsked      Basis = "asked"
	WholeTraffic Basis = "whole_traffic"
	PastEvents   Basis = "past_events"
	Resampled    Basis = "resampled"
	UntilSettled Basis = "until_settled"
)

// Segment is a stretch of a run's timeline. Segments share nothing, so they can be simulated in any order
// on any core, each after a warm-up of its own.
type Segment struct {
	Index int
	// Callers are measured from Start until End, or until there have been Calls of them.
	Start, End clock.Time
	Calls      uint64
	FirstCall  uint64
	WarmUp     clock.Time
	// BatchCalls is the size of the batches whose spread gives the intervals.
	BatchCalls uint64
}

// Plan cuts a run into segments. The cut depends on the traffic alone, never on trunks or cores.
type Plan struct {
	Length
	// From is where the window of a live run starts. Duration is still the time at which the run ends.
	From  clock.Time
	Basis Basis
	Shape Shape
	// WarmUp is what the traffic needs. A design with a nearly full queue gets a longer one: see For.
	WarmUp clock.Time
	// Requested is set if the length came from the request, and not from the scenario.
	Requested bool
	// EndToEndOnly lets a run with no given length stop once the end-to-end verdict is decided, even if some groups are
	// undecided.
	EndToEndOnly bool
	// LeastCalls is the minimum length of such a run.
	LeastCalls uint64
	// OnlyOutsideCalls is set for a live run with no traffic of its own, whose Calls are those from outside equipment.
	OnlyOutsideCalls bool
	// Sizing, if set, has the run also keep what sizing needs.
	Sizing *Sizing

	// A unit is the calls, or the time, of one ordinary segment. The first segment has headUnits of them, so that it
	// covers every event that happens only once.
	unitCalls, headUnits uint64
	unitSpan             clock.Time
	// queueWarmUp is the warm-up that the slowest queue for positions needs.
	queueWarmUp clock.Time
}

// Sizing says how a run measures demand.
type Sizing struct {
	// AnswerWithin is the longest that a call should ring.
	AnswerWithin clock.Time
	ByHour       bool
}

// ErrNoCalls means that a scenario has no traffic and no scripted calls.
var ErrNoCalls = errors.New("the scenario has no calls to run; give it traffic or calls")

// NewOutsidePlan plans a live run that only waits for calls from outside equipment.
func NewOutsidePlan(net *network.Network, length Length) *Plan {
	return &Plan{Length: length, Basis: AsAsked, Shape: ShapeOf(net), Requested: true, OnlyOutsideCalls: true}
}

// NewPlan chooses a run's length.
func NewPlan(net *network.Network, asked Length) (*Plan, error) {
	p := &Plan{Length: asked, Basis: AsAsked, Shape: ShapeOf(net), Requested: asked != Length{}}
	perDay := p.Shape.Endless.CallsPerDay()
	if perDay == 0 && p.Shape.FiniteCalls == 0 {
		return nil, ErrNoCalls
	}
	eventful := max(net.LastChange(), p.Shape.LastCall)
	if asked == (Length{}) {
		p.chooseLength(net, eventful)
	}
	if p.ExpectedCalls() > MostCalls {
		return nil, fmt.Errorf("the run would have %.3g calls, and the limit is %.3g", p.ExpectedCalls(),
			float64(MostCalls))
	}
	if perDay == 0 || p.Shape.Replays {
		p.endWithTheLog()
		return p, nil
	}
	if days := float64(p.Calls) / perDay; days > float64(longestRun/clock.Day) {
		return nil, fmt.Errorf("at this rate %d calls take more than the limit of %d years", p.Calls,
			longestRun/clock.Year)
	}
	p.WarmUp = min(warmUpHolds*(p.Shape.Memory+longestHandling(net)), clock.Year)
	if err := p.checkWarmUp(net); err != nil {
		return nil, err
	}
	units := max(minSegment, warmUpsPerSegment*warmUpHolds*p.Shape.Memory.Hours()*perDay/24)
	if p.Shape.SampledDays > 0 {
		units = max(units, 2*minBatches*perDay)
	}
	p.unitCalls = uint64(min(units, MostCalls))
	p.unitSpan = clock.FromSeconds(min(float64(p.unitCalls)/perDay*clock.Day.Seconds(), longestRun.Seconds()))
	p.headUnits = 1
	if eventful > 0 {
		p.headUnits = uint64((eventful+p.WarmUp)/p.unitSpan)*11/10 + 2
	}
	return p.For(net), nil
}

func (p *Plan) chooseLength(net *network.Network, eventful clock.Time) {
	perDay := p.Shape.Endless.CallsPerDay()
	switch {
	case net.Duration > 0:
		p.Duration = net.Duration
	case perDay == 0 || p.Shape.Replays:
		p.Basis = WholeTraffic
	case eventful > 0:
		// A longer run would only dilute the effect of the events.
		p.Basis = PastEvents
		p.Duration = eventful + max(10*clock.Minute, eventful/2)
	case p.Shape.SampledDays > 0:
		days := max(p.Shape.SampledDays, min(resampledLogs*p.Shape.SampledDays, int(SettlingCap/perDay)))
		p.Basis = Resampled
		p.Duration = clock.Time(days) * clock.Day
	default:
		p.Basis = UntilSettled
		p.Calls = uint64(min(SettlingCap, perDay*float64(longestRun/clock.Day)/2))
	}
}

// endWithTheLog keeps other traffic from running on after a replayed log has ended.
func (p *Plan) endWithTheLog() {
	if end := p.Shape.LastCall + 1; p.Shape.Replays && (p.Duration == 0 || p.Duration > end) {
		p.Duration = end
	}
}

// longestHandling is the most that a PSAP adds to a call's talk time, on average.
func longestHandling(net *network.Network) clock.Time {
	longest := 10 * clock.Second
	for i := range net.Nodes {
		if psap := net.Nodes[i].PSAP; psap != nil {
			longest = max(longest, psap.AnswerTime.Mean()+psap.WrapUp.Mean())
			for _, transfer := range psap.Transfers {
				if transfer.Talk != nil {
					longest = max(longest, transfer.Talk.Mean())
				}
			}
		}
	}
	return longest
}

// ExpectedCalls returns an estimate of the run's calls, or their maximum if the run may stop early.
func (p *Plan) ExpectedCalls() float64 {
	perDay := p.Shape.Endless.CallsPerDay()
	if p.Calls > 0 && (perDay > 0 && !p.Shape.Replays || p.OnlyOutsideCalls) {
		return float64(p.Calls)
	}
	all := float64(p.Shape.FiniteCalls) + perDay*max(0, p.Duration-p.From).Hours()/24
	if p.Calls > 0 {
		return min(all, float64(p.Calls))
	}
	return all
}

// Whole is the run as one segment with no warm-up, as the live engine plays it. Its callers are those of the
// simulator's first segment.
func (p *Plan) Whole() Segment {
	whole := Segment{End: clock.Never, Calls: math.MaxUint64, FirstCall: 1, BatchCalls: p.batchCalls(p.ExpectedCalls())}
	if p.Duration > 0 {
		whole.End = p.Duration
	}
	if p.Calls > 0 {
		whole.Calls = p.Calls
	}
	return whole
}

// Segments returns the number of segments.
func (p *Plan) Segments() int {
	var units uint64
	switch {
	case p.unitCalls == 0:
	case p.Calls > 0:
		units = (p.Calls + p.unitCalls - 1) / p.unitCalls
	default:
		units = uint64((p.Duration + p.unitSpan - 1) / p.unitSpan)
	}
	return int(max(units, p.headUnits)-p.headUnits) + 1
}

// Segment returns one segment, counted from zero.
func (p *Plan) Segment(index int) Segment {
	s := p.Whole()
	if p.unitCalls == 0 {
		return s
	}
	from := uint64(0)
	to := p.headUnits + uint64(index)
	if index > 0 {
		from = to - 1
	}
	s.Index = index
	s.Start = clock.Time(from) * p.unitSpan
	s.WarmUp = p.FullWarmUp()
	if p.Calls > 0 {
		s.FirstCall = from*p.unitCalls + 1
		s.Calls = min(to*p.unitCalls, p.Calls) - from*p.unitCalls
	} else {
		// The number of calls in a span of time is random, so the segments' call numbers are spaced widely.
		s.FirstCall = 10*from*p.unitCalls + 1
		s.End = min(clock.Time(to)*p.unitSpan, p.Duration)
	}
	if p.Basis == UntilSettled {
		s.BatchCalls = p.batchCalls(float64(max(2, from) * p.unitCalls))
	}
	return s
}

// FullWarmUp is the time for which each segment runs before its calls are measured.
func (p *Plan) FullWarmUp() clock.Time { return max(p.WarmUp, p.queueWarmUp) }

// batchCalls makes a batch span at least ten holding times, and about two relaxation times of a nearly full queue,
// so that neighbours are nearly independent.
func (p *Plan) batchCalls(runCalls float64) uint64 {
	erlangs := p.Shape.Endless.Erlangs[p.Shape.Endless.BusyHour()]
	queueCalls := 0.0
	if p.queueWarmUp > p.WarmUp {
		queueCalls = 2.0 / relaxationsPerWarmUp * p.queueWarmUp.Hours() * p.Shape.Endless.CallsPerDay() / 24
	}
	return uint64(math.Ceil(max(1, runCalls/minBatches, 10*erlangs, queueCalls)))
}
