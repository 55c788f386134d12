package traffic

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// The words that NewWindowPlan takes in place of a time.
const (
	FromFirst = "first"
	FromPeak  = "peak"
)

// NewWindowPlan plans a live run that leaves out all traffic before a given moment, and whose length counts from it.
// The moment is FromFirst, FromPeak, a time of day, a date with or without one, or a model time such as 34h.
func NewWindowPlan(net *network.Network, from string, asked Length) (*Plan, error) {
	from = strings.ToLower(strings.TrimSpace(from))
	if from == FromPeak && asked == (Length{}) {
		asked.Duration = clock.Hour
	}
	logged := loggedCalls(net)
	start, err := windowStart(net, logged, from, asked.Duration)
	if err != nil {
		return nil, err
	}
	if asked.Duration > 0 {
		asked.Duration += start
	}
	plan, err := NewPlan(net, asked)
	if err != nil {
		return nil, err
	}
	plan.From = start
	plan.Requested = true
	inWindow := 0
	for _, call := range logged {
		if call.At >= start && call.At < plan.Duration {
			inWindow++
		}
	}
	plan.Shape.FiniteCalls -= uint64(len(logged) - inWindow)
	// The callers before the window are drawn too, so that those in it are the same as in the whole run.
	const maxSkipped = 20_000_000
	switch {
	case plan.Shape.Endless.CallsPerDay()*start.Hours()/24 > maxSkipped:
		return nil, fmt.Errorf("more than %d calls come before %v; choose an earlier time", maxSkipped, start)
	case len(logged) > 0 && inWindow == 0:
		return nil, fmt.Errorf("the window that starts at %s has none of the log's calls, which run from %s to %s",
			net.LocalTime(start), net.LocalTime(logged[0].At), net.LocalTime(logged[len(logged)-1].At))
	case plan.Duration > 0 && plan.Duration <= start:
		return nil, fmt.Errorf("the run ends at %s, before the window starts at %s; give --duration",
			net.LocalTime(plan.Duration), net.LocalTime(start))
	}
	return plan, nil
}

// loggedCalls returns the calls of all replayed logs, in order of time.
func loggedCalls(net *network.Network) (calls []network.LoggedCall) {
	for i := range net.Sources {
		calls = append(calls, net.Sources[i].Log...)
	}
	sortByTime(calls)
	return calls
}

func windowStart(
	net *network.Network, logged []network.LoggedCall, from string, span clock.Time,
) (clock.Time, error) {
	if span == 0 {
		span = clock.Hour
	}
	switch {
	case from == FromFirst && len(logged) > 0:
		return logged[0].At, nil
	case from == FromFirst:
		return 0, nil
	case from == FromPeak && len(logged) > 0:
		return busiestStretch(logged, span), nil
	case from == FromPeak:
		shape := ShapeOf(net)
		return (clock.Time(shape.Endless.BusyHour())*clock.Hour - net.Start).OfDay(), nil
	}
	if moment, ok := parseTime(from, "15:04", time.TimeOnly); ok {
		timeOfDay := clock.FromDuration(moment.Sub(moment.Truncate(24 * time.Hour)))
		return net.ModelTime((timeOfDay - net.Start).OfDay()), nil
	}
	spaced := strings.Replace(from, "t", " ", 1)
	if moment, ok := parseTime(spaced, time.DateOnly, "2006-01-02 15:04", time.DateTime); ok {
		return startOnDate(net, moment)
	}
	start, err := clock.Parse(from)
	if err != nil {
		return 0, fmt.Errorf("%q is not peak, first, or a time such as 17:00, '2026-01-15 17:00' or 34h", from)
	}
	return start, nil
}

func parseTime(text string, layouts ...string) (time.Time, bool) {
	for _, layout := range layouts {
		if moment, err := time.Parse(layout, text); err == nil {
			return moment, true
		}
	}
	return time.Time{}, false
}

func startOnDate(net *network.Network, moment time.Time) (clock.Time, error) {
	if net.FirstDay.IsZero() {
		return 0, errors.New("only a replayed log with dates can start on a date; give a time such as 17:00")
	}
	if moment.Before(net.FirstDay) {
		return 0, fmt.Errorf("the log starts later, on %s", net.FirstDay.Format(time.DateOnly))
	}
	return net.ModelTime(clock.FromDuration(moment.Sub(net.FirstDay))), nil
}

// busiestStretch is the start of the span with the most traffic, each call counted when it starts. That span begins
// with a call, and need not be a clock hour.
func busiestStretch(calls []network.LoggedCall, span clock.Time) clock.Time {
	var start, talk clock.Time
	maxTalk := clock.Time(-1)
	end := 0
	for _, first := range calls {
		for ; end < len(calls) && calls[end].At < first.At+span; end++ {
			talk += calls[end].Talk
		}
		if talk > maxTalk {
			start = first.At
			maxTalk = talk
		}
		talk -= first.Talk
	}
	return start
}

// LiveStream gives the callers from the plan's From on, with the numbers and draws that they have in the whole run.
func (p *Plan) LiveStream(net *network.Network, seed uint64) *Stream {
	segment := p.Whole()
	skipped, _ := p.findFirstCaller(net, seed)
	if p.Calls > 0 {
		segment.Calls += skipped
	}
	stream := NewStream(net, seed, segment)
	var caller lifecycle.Caller
	for range skipped {
		stream.Next(&caller)
	}
	return stream
}

// LiveStart returns the model time at which a live run begins. A run of a log skips the idle time before its first
// call.
func (p *Plan) LiveStart(net *network.Network, seed uint64) clock.Time {
	if !p.Shape.FromLog() {
		return p.From
	}
	_, first := p.findFirstCaller(net, seed)
	// A fault that comes just before that call still gets time to be detected.
	const faultLead = 5 * clock.Minute
	start := first
	for _, fault := range net.Faults {
		if fault.At >= first-faultLead {
			start = min(start, fault.At)
		}
	}
	return max(start, p.From)
}

// LiveSpan is about how much model time a live run spends dialling.
func (p *Plan) LiveSpan(net *network.Network, seed uint64) clock.Time {
	if p.Calls == 0 {
		return cmp.Or(p.Duration, p.Shape.LastCall) - p.LiveStart(net, seed)
	}
	if perDay := p.Shape.Endless.CallsPerDay(); perDay > 0 && !p.Shape.Replays {
		return clock.FromSeconds(float64(p.Calls) / perDay * clock.Day.Seconds())
	}
	start := p.LiveStart(net, seed)
	last := lifecycle.Caller{Dialled: start}
	for stream := p.LiveStream(net, seed); !stream.Over(); {
		stream.Next(&last)
	}
	return last.Dialled - start
}

// findFirstCaller counts the callers before From, and gives the time of the next, or From if there is none.
func (p *Plan) findFirstCaller(net *network.Network, seed uint64) (skipped uint64, at clock.Time) {
	segment := p.Whole()
	segment.Calls = MostCalls
	stream := NewStream(net, seed, segment)
	var caller lifecycle.Caller
	for ; !stream.Over() && stream.Next(&caller); skipped++ {
		if caller.Dialled >= p.From {
			return skipped, caller.Dialled
		}
	}
	return skipped, p.From
}
