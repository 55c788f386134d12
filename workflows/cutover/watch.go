package cutover

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// watch counts a stage's calls, and compares the counts with the limits of its gates.
type watch struct {
	*stageRun
	calls Calls
	// moved lists the moved carriers in order. movedAt has the time at which each of their switches moved, and
	// carrierOf the carrier of every switch in the plan.
	moved     []*Carrier
	movedAt   map[network.NodeID]clock.Time
	carrierOf map[network.NodeID]*Carrier
	// These are clock.Never until they happen.
	firstMove, backedOut clock.Time
	// answeredOnNew counts the calls answered over the new trunks of the moving carrier, or in the soak of any carrier.
	answeredOnNew              int
	lost, misrouted, unlocated limit
}

// limit is a gate on a count of calls.
type limit struct {
	name           string
	mistake        Mistake
	count, allowed int
	// first is the first call that counted.
	first *lifecycle.Record
}

func (l *limit) note(r *lifecycle.Record, count int) {
	l.count += count
	if count > 0 && l.first == nil {
		l.first = r
	}
}

func newWatch(s *stageRun) *watch {
	w := &watch{
		stageRun:  s,
		movedAt:   map[network.NodeID]clock.Time{},
		carrierOf: map[network.NodeID]*Carrier{},
		firstMove: clock.Never,
		backedOut: clock.Never,
	}
	for _, step := range s.steps() {
		if step.Kind != Move {
			continue
		}
		for _, id := range step.carrier.Switches {
			w.carrierOf[id] = step.carrier
		}
		if step.Number < s.step.Number {
			w.noteMoved(step.carrier, -clock.Never)
		}
	}
	movedCalls := float64(w.movedCallsAhead())
	allow := func(share float64) int { return int(math.Floor(share*movedCalls + 1e-9)) }
	w.lost = limit{name: "calls lost", mistake: CallsLost, allowed: allow(s.Limits.Lost)}
	w.misrouted = limit{name: "calls misrouted", mistake: CallsMisrouted, allowed: allow(s.Limits.Misrouted)}
	w.unlocated = limit{name: "calls without their cell site", mistake: NoDisplay, allowed: allow(s.Limits.Unlocated)}
	return w
}

// movedCallsAhead counts the calls that moved carriers will dial in the stage. That turns each limit from a share into
// a number of calls before the stage starts.
func (w *watch) movedCallsAhead() (count int) {
	for t := newTimeline(w.Net, w.field, w.step.from); t.next.Dialled < w.step.to; t.draw() {
		origin := w.Net.Sectors[t.next.Sector].Switch
		_, moved := w.movedAt[origin]
		count += oneIf(moved ||
			w.step.Kind == Move && w.carrierOf[origin] == w.step.carrier && t.next.Dialled >= w.step.from+w.Lead)
	}
	return count
}

func (w *watch) count(r *lifecycle.Record) {
	if r.ID.Redials() > 0 {
		return
	}
	origin := w.Net.Sectors[r.Sector].Switch
	route := routeOf(w.Net, r)
	movedAt, everMoved := w.movedAt[origin]
	moved := everMoved && movedAt <= r.Dialled && r.Dialled < w.backedOut
	spans := func(instant clock.Time) bool { return everMoved && r.Dialled < instant && instant < r.Ended }

	call := outcomeOf(r)
	call.Spanning = oneIf(spans(movedAt) || spans(w.backedOut))
	call.MovedOffered = oneIf(moved)
	call.MovedBlocked = oneIf(moved) * call.Blocked
	if asBefore := !moved && route == 0 && call.Blocked == 1; r.Ended >= w.firstMove && !asBefore {
		call.LostInChange = call.Blocked + call.Dropped + call.CutOff
	}
	if carrier := w.carrierOf[origin]; carrier != nil && len(r.Stays) > 0 {
		delivered := deliveryOf(w.Net, r, moved && r.Overflowed, w.Net.Timers.BidTimeout+w.field.Slack())
		if slices.Contains(carrier.Old, route) {
			call.LineSide = delivered
		} else {
			call.E911 = delivered
			w.answeredOnNew += oneIf(w.step.Kind == Soak || carrier == w.step.carrier) * call.Answered
		}
	}
	if r.Dialled >= w.backedOut {
		w.outcome.BackOut.Calls.add(&call)
		return
	}
	w.calls.add(&call)
	w.lost.note(r, call.LostInChange)
	w.misrouted.note(r, call.E911.Misrouted)
	w.unlocated.note(r, call.E911.Unlocated)
}

func (w *watch) limits() []*limit { return []*limit{&w.lost, &w.misrouted, &w.unlocated} }

func (l *limit) breached() bool { return l.count > l.allowed }

func (w *watch) breached() bool { return slices.ContainsFunc(w.limits(), (*limit).breached) }

func (w *watch) tooFew() bool {
	return w.step.Kind != Baseline && w.answeredOnNew < w.Limits.LeastCalls
}

// report adds the stage's gates to its outcome. The least number of calls is judged only if the stage ran to its end.
func (w *watch) report(finished bool) {
	w.outcome.Calls = &w.calls
	if w.step.Kind == Baseline {
		return
	}
	for _, l := range w.limits() {
		w.gate(l.name, !l.breached(),
			fmt.Sprintf("%s, with %s allowed", textfmt.Count(l.count), textfmt.Count(l.allowed)))
		if l.breached() {
			w.findBreach(l)
		}
	}
	if !finished {
		return
	}
	measured := fmt.Sprintf("%s, with %s needed", textfmt.Count(w.answeredOnNew), textfmt.Count(w.Limits.LeastCalls))
	w.gate("calls answered over the new trunks", !w.tooFew(), measured)
	if w.tooFew() {
		w.find(w.step.Carrier, TooFewCalls, w.step.Name,
			"too few calls to prove the new trunks: "+measured+"; lengthen the stage, or raise the traffic")
	}
}

func (w *watch) findBreach(l *limit) {
	r := l.first
	sector := &w.Net.Sectors[r.Sector]
	subject := sector.ESRD.String()
	what := "showed no cell site"
	switch l {
	case &w.lost:
		subject = w.Net.Nodes[sector.Switch].ID
		what = fmt.Sprintf("was %s (%v)", outcomeText(r), r.Cause)
		for _, leg := range r.Legs {
			if leg.Cause != event.NoCause && r.Outcome == lifecycle.Blocked {
				subject = w.Net.Groups[leg.First].ID
			}
		}
	case &w.misrouted:
		what = "rang at " + w.Net.Nodes[r.Stays[0].PSAP].ID
	}
	carrier := w.Net.Carriers[w.Net.Nodes[sector.Switch].Carrier].ID
	w.find(carrier, l.mistake, subject,
		fmt.Sprintf("%s: %s; the first, call %v from %v, %s", l.name, textfmt.Count(l.count), r.ID, sector.ESRD, what))
}
