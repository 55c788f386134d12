package cutover

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// watch counts a stage's calls, and compares the counts with the limits of its gates.
type watch struct {
	*stageRun
	calls        Calls
	wrongCallers lifecycle.WrongCallers
	// old is the network before the change.
	old *network.Network
	// moved lists the parts that are in place, in order. movedAt has the time at which each was moved, and partOf the
	// part that moves each sector, if any does.
	moved   []*Part
	movedAt map[*Part]clock.Time
	partOf  []*Part
	// revised has the zones of the records that the stage's own part replaces.
	revised map[nanp.Number]network.ZoneID
	// These are clock.Never until they happen.
	firstMove, backedOut clock.Time
	// answeredOnNew counts the answered calls that the stage's own part has moved, or in the soak that any has.
	// leastCalls is how many there must be.
	answeredOnNew, leastCalls  int
	lost, misrouted, unlocated limit
}

// limit is a gate on a count of calls.
type limit struct {
	// key is the one that sets it, in the plan's gates.
	name, key      string
	mistake        Mistake
	count, allowed int
	// excused counts the calls that would have failed in the same way before the change.
	excused int
	// first is the first call that counted.
	first *lifecycle.Record
}

func (l *limit) note(r *lifecycle.Record, count int) {
	l.count += count
	if count > 0 && l.first == nil {
		l.first = r
	}
}

// noteUnless counts a call against the limit, unless it has an excuse.
func (l *limit) noteUnless(isExcused bool, r *lifecycle.Record, count int) {
	if isExcused {
		l.excused += count
		return
	}
	l.note(r, count)
}

func newWatch(s *stageRun) *watch {
	w := &watch{
		stageRun:   s,
		old:        s.opening(),
		movedAt:    map[*Part]clock.Time{},
		partOf:     make([]*Part, len(s.Net.Sectors)),
		revised:    map[nanp.Number]network.ZoneID{},
		firstMove:  clock.Never,
		backedOut:  clock.Never,
		leastCalls: s.Limits.LeastCalls,
	}
	for _, part := range s.partsInOrder() {
		for _, sector := range s.sectorsMovedBy(part) {
			w.partOf[sector] = part
		}
	}
	for _, part := range s.partsBefore(s.step.Number) {
		w.noteMoved(part, -clock.Never)
	}
	if s.step.Kind == Move {
		w.noteRevised(s.step.part.Undo)
	}
	movedCalls, ownCalls := w.movedCallsAhead()
	if s.Change != nil && (!s.Change.LeastCallsGiven || s.step.Kind == Move && len(s.step.part.Sectors) == 0) {
		// Test calls prove each move, so one that the load happens to miss is no failure.
		w.leastCalls = min(w.leastCalls, ownCalls)
	}
	allow := func(share float64) int { return int(math.Floor(share*float64(movedCalls) + 1e-9)) }
	w.lost = limit{name: "calls lost", key: "lost", mistake: CallsLost, allowed: allow(s.Limits.Lost)}
	w.misrouted = limit{
		name: "calls misrouted", key: "misrouted", mistake: CallsMisrouted, allowed: allow(s.Limits.Misrouted),
	}
	w.unlocated = limit{
		name: "calls without their cell site", key: "unlocated", mistake: NoDisplay, allowed: allow(s.Limits.Unlocated),
	}
	return w
}

// sectorsMovedBy lists the sectors whose calls count as moved once a part is in place.
func (p *Plan) sectorsMovedBy(part *Part) []network.SectorID {
	if p.Change != nil {
		return part.Sectors
	}
	var sectors []network.SectorID
	for _, id := range part.Switches {
		sectors = append(sectors, p.Net.Nodes[id].Sectors...)
	}
	return sectors
}

func (w *watch) noteMoved(part *Part, at clock.Time) {
	w.moved = append(w.moved, part)
	w.movedAt[part] = at
	w.firstMove = min(w.firstMove, at)
}

func (w *watch) noteRevised(undo []network.Change) {
	for _, change := range undo {
		if change.Revision == nil {
			continue
		}
		for _, number := range change.Revision.Removed {
			w.revised[number] = 0
		}
		for _, record := range change.Revision.Put {
			w.revised[record.Number] = record.Zone
		}
	}
}

// movedCallsAhead counts the calls that moved sectors will dial in the stage, and those of them that count towards its
// least number. That turns each limit from a share into a number of calls before the stage starts.
func (w *watch) movedCallsAhead() (all, own int) {
	after := w.whole.Net.Translated(w.whole.translationsIn(w.step))
	for t := newTimeline(w.Net, w.field, w.step.from); t.next.Dialled < w.step.to; t.draw() {
		part := w.partOf[t.next.Sector]
		_, movedBefore := w.movedAt[part]
		movedHere := w.step.Kind == Move && part == w.step.part && t.next.Dialled >= w.changeTime(w.step)
		inService := after.Sectors[t.next.Sector].Switch != 0
		all += oneIf(inService && (movedBefore || movedHere))
		own += oneIf(inService && (movedHere || movedBefore && w.step.Kind != Move))
	}
	return all, own
}

func (w *watch) count(r *lifecycle.Record) {
	if r.ID.Redials() > 0 {
		return
	}
	// A call is judged by what was intended when it was dialled.
	net := w.whole.Net.Translated(r.Translations)
	part := w.partOf[r.Sector]
	route := routeOf(net, r)
	movedAt, everMoved := w.movedAt[part]
	moved := everMoved && movedAt <= r.Dialled && r.Dialled < w.backedOut
	spans := func(instant clock.Time) bool { return everMoved && r.Dialled < instant && instant < r.Ended }

	call := outcomeOf(r)
	call.Spanning = oneIf(spans(movedAt) || spans(w.backedOut))
	call.MovedOffered = oneIf(moved)
	call.MovedBlocked = oneIf(moved) * call.Blocked
	lacksESRD := w.lacksESRDAsBefore(r)
	wentNowhere := lacksESRD && r.Zone == 0 && w.hadNoDefault(r.Sector)
	if asBefore := wentNowhere || !moved && route == 0 && call.Blocked == 1; r.Ended >= w.firstMove && !asBefore {
		call.LostInChange = call.Blocked + call.Dropped + call.CutOff
	}
	if part != nil && len(r.Stays) > 0 {
		delivered := w.judgeDelivery(net, r, moved)
		if w.Change == nil && !IsLineSide(&net.Groups[route]) || w.Change != nil && moved {
			call.E911 = delivered
		} else {
			call.LineSide = delivered
		}
		w.countTrunks(&call, r)
		isOwn := w.step.Kind != Move || part == w.step.part
		w.answeredOnNew += oneIf(isOwn && (call.E911.Calls > 0 || w.Change != nil && moved)) * call.Answered
	}
	if r.Dialled >= w.backedOut {
		w.outcome.BackOut.Calls.add(&call)
		return
	}
	if changedAt, hasChanged := w.movedAt[w.step.part]; !w.step.moves() || hasChanged && changedAt <= r.Dialled {
		call.Routing = w.routingOf(r)
		w.wrongCallers.Add(r)
	}
	w.calls.add(&call)
	w.lost.note(r, call.LostInChange)
	if !IsLineSide(&net.Groups[route]) || !w.hadLineSide(r.Sector) {
		w.misrouted.noteUnless(lacksESRD, r, call.E911.Misrouted)
		w.unlocated.noteUnless(lacksESRD, r, call.E911.Unlocated)
	}
}

// hadLineSide reports whether a sector's calls could take line-side trunks before the change, which is then not to
// blame for those that still do.
func (w *watch) hadLineSide(sector network.SectorID) bool {
	old := w.old
	routes := old.Hunt(old.Nodes[old.Sectors[sector].Switch].FirstRoute)
	return slices.ContainsFunc(routes, func(id network.GroupID) bool { return IsLineSide(&old.Groups[id]) })
}

// judgeDelivery allows for a changed record's taking time to reach the tandems and hosts. In the stage that changes it,
// a call may go by the old record; the stage ends by checking that every copy has the new one.
func (w *watch) judgeDelivery(net *network.Network, r *lifecycle.Record, moved bool) Delivered {
	delivered := deliveryOf(net, r, moved && r.Overflowed, net.Timers.BidTimeout+w.field.Slack())
	oldZone, isRevised := w.revised[net.Sectors[r.Sector].ESRD]
	hadNoRecord := isRevised && oldZone == 0
	if isRevised && r.Zone == oldZone || hadNoRecord && r.DefaultCause == event.UnknownESRD {
		delivered.Misrouted = 0
		delivered.OverflowedMisrouted = 0
	}
	if hadNoRecord || w.isVoiceOnly() {
		delivered.Unlocated = 0
	}
	return delivered
}

func (p *Plan) isVoiceOnly() bool { return p.Change != nil && p.Change.VoiceOnly }

func (w *watch) limits() []*limit { return []*limit{&w.lost, &w.misrouted, &w.unlocated} }

func (l *limit) breached() bool { return l.count > l.allowed }

func (w *watch) breached() bool { return slices.ContainsFunc(w.limits(), (*limit).breached) }

func (w *watch) tooFew() bool {
	return w.step.Kind != Baseline && w.answeredOnNew < w.leastCalls
}

// report adds the stage's gates to its outcome. The least number of calls is judged only if the stage ran to its end.
func (w *watch) report(finished bool) {
	w.outcome.Calls = &w.calls
	// The result is in a workflow's history, which has no room for a sample from each of many moves.
	if !w.step.moves() || !finished {
		w.outcome.WrongCallers = placesOf(w.wrongCallers)
	}
	if w.step.Kind == Baseline {
		return
	}
	for _, l := range w.limits() {
		if l == &w.unlocated && w.isVoiceOnly() {
			continue
		}
		measured := fmt.Sprintf("%s, with %s allowed", textfmt.Count(l.count), textfmt.Count(l.allowed))
		if l.excused > 0 {
			measured += fmt.Sprintf("; %s more came with no ESRD, as some did before", textfmt.Count(l.excused))
		}
		w.gate(l.name, !l.breached(), measured)
		if l.breached() {
			w.findBreach(l)
		}
	}
	if !finished || w.leastCalls == 0 {
		return
	}
	measured := fmt.Sprintf("%s, with %s needed", textfmt.Count(w.answeredOnNew), textfmt.Count(w.leastCalls))
	name := "calls answered over the new trunks"
	if w.Change != nil {
		name = "calls answered after their move"
	}
	w.gate(name, !w.tooFew(), measured)
	if w.tooFew() {
		w.find(w.step.Carrier, TooFewCalls, w.step.Name,
			"too few calls to prove the new trunks: "+measured+"; lengthen the stage, raise the traffic, or "+
				"lower gates.least_calls")
	}
}

func (w *watch) findBreach(l *limit) {
	r := l.first
	sector := &w.whole.Net.Translated(r.Translations).Sectors[r.Sector]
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
		if w.Change != nil && routeOf(w.whole.Net.Translated(r.Translations), r) == 0 {
			net := w.whole.Net.Translated(r.Translations)
			what += ", with no trunk on " + w.groupNames(net.Hunt(net.Nodes[sector.Switch].FirstRoute))
		}
	case &w.misrouted:
		what = "rang at " + w.Net.Nodes[r.Stays[0].PSAP].ID
	}
	if cameWithNoESRD(r) {
		what += ", having come with no ESRD"
	}
	what += "; gates." + l.key + " sets the limit"
	carrier := w.Net.Carriers[w.Net.Nodes[sector.Switch].Carrier].ID
	w.find(carrier, l.mistake, subject,
		fmt.Sprintf("%s: %s; the first, call %v from %v, %s", l.name, textfmt.Count(l.count), r.ID, sector.ESRD, what))
}
