package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// EndToEnd stands for the whole network where a group is wanted.
const EndToEnd network.GroupID = 0

// Use is what was asked of a trunk group.
type Use struct {
	// Blocking is first attempts refused over first attempts offered.
	Blocking    Series
	HeldSeconds float64
	// OutOfService counts the refusals in Blocking that came while a fault left the group no working trunk.
	OutOfService uint64

	open batch
}

func (u *Use) merge(o *Use) {
	u.Blocking.merge(&o.Blocking)
	u.HeldSeconds += o.HeldSeconds
	u.OutOfService += o.OutOfService
}

// Group is a trunk group's use over the run and, if the load varies, in each clock hour.
type Group struct {
	Use
	Hours []Use
	// Events goes with the tally's Events.
	Events []Use
	// FirstChoice counts the first attempts that came to it without any group having refused them.
	FirstChoice uint64
}

func (g *Group) close() {
	g.Blocking.close(&g.open)
	for i := range g.Hours {
		g.Hours[i].Blocking.close(&g.Hours[i].open)
	}
	for i := range g.Events {
		g.Events[i].Blocking.close(&g.Events[i].open)
	}
}

func (g *Group) merge(o *Group) {
	g.Use.merge(&o.Use)
	for i := range g.Hours {
		g.Hours[i].merge(&o.Hours[i])
	}
	for i := range g.Events {
		g.Events[i].merge(&o.Events[i])
	}
	g.FirstChoice += o.FirstChoice
}

// moment is when a call was dialled: its clock hour, and the events whose periods it falls in.
type moment struct {
	hour   int
	events []int
}

func (t *Tally) momentOf(dialled clock.Time) *moment {
	if t.hourly {
		t.moment.hour = t.net.HourOfDay(dialled)
	}
	t.moment.events = t.moment.events[:0]
	for i := range t.Events {
		if t.Events[i].takes(dialled, t.moment.hour) {
			t.moment.events = append(t.moment.events, i)
		}
	}
	return &t.moment
}

func (u *Use) add(offered, refused uint64, heldSeconds float64) {
	u.open.n += offered
	u.open.x += refused
	u.HeldSeconds += heldSeconds
}

func (g *Group) add(at *moment, offered, refused uint64, held clock.Time) {
	seconds := float64(held) * (1 / float64(clock.Second))
	g.Use.add(offered, refused, seconds)
	if g.Hours != nil {
		g.Hours[at.hour].add(offered, refused, seconds)
	}
	for _, i := range at.events {
		g.Events[i].add(offered, refused, seconds)
	}
}

// addLegs charges each group that a hunt passed over with a refusal.
func (t *Tally) addLegs(r *lifecycle.Record, first bool) {
	at := t.momentOf(r.Dialled)
	counted := one(first)
	t.Groups[EndToEnd].add(at, counted, counted&one(r.Outcome == lifecycle.Blocked), r.Ended-r.Dialled)
	unrefused := counted
	// In a cutover, a call hunts in the order that held when it was dialled.
	net := t.net
	if r.Translations != nil {
		net = net.Translated(r.Translations)
	}
	for i := range r.Legs {
		leg := &r.Legs[i]
		t.Groups[leg.First].FirstChoice += unrefused
		unrefused &= one(leg.First == leg.Circuit.Group)
		for id := leg.First; id != leg.Circuit.Group; id = net.Groups[id].Next {
			if !net.Groups[id].Backup || leg.Cause != event.TrunksBusy {
				t.Groups[id].add(at, counted, counted, 0)
				if first {
					t.noteRefusal(id, r, leg, at)
				}
			}
		}
		// A closed PSAP says nothing about its trunks.
		if leg.Circuit.Group != 0 && leg.Cause != event.PSAPClosed {
			refused := counted & one(leg.Cause != event.NoCause && !leg.Cause.BlamesEquipment())
			t.Groups[leg.Circuit.Group].add(at, counted, refused, leg.Released-leg.Seized)
			if refused > 0 {
				t.noteRefusal(leg.Circuit.Group, r, leg, at)
			}
		}
	}
}

// NENA-STA-020.1-2020 asks that 90% of calls be answered within the first of these, and 95% within the second.
const (
	FirstAnswerTarget  = 15 * clock.Second
	SecondAnswerTarget = 20 * clock.Second
)

// PSAP is an answering point's work, calls transferred to it included.
type PSAP struct {
	// Wait is microseconds of ringing over first attempts answered.
	Wait                                  Series
	Offered, Abandoned, TransfersIn       uint64
	WithinFirstTarget, WithinSecondTarget uint64
	TalkSeconds                           float64
	// Answerable is the denominator of the shares answered in time.
	Answerable uint64
	// Callers counts the first attempts from the PSAP's own area, wherever they ended.
	Callers Callers

	open batch
}

// Callers counts first attempts by the metrics lost and degraded.
type Callers struct{ Offered, Lost, Degraded uint64 }

// InTime is the PSAP's own value of metric.Within15s or metric.Within20s.
func (p *PSAP) InTime(key metric.Key) float64 {
	counts := Counts{Answerable: p.Answerable, Within15s: p.WithinFirstTarget, Within20s: p.WithinSecondTarget}
	return counts.Share(key)
}

func (p *PSAP) close() { p.Wait.close(&p.open) }

func (p *PSAP) merge(o *PSAP) {
	p.Wait.merge(&o.Wait)
	p.Offered += o.Offered
	p.Answerable += o.Answerable
	p.Abandoned += o.Abandoned
	p.TransfersIn += o.TransfersIn
	p.WithinFirstTarget += o.WithinFirstTarget
	p.WithinSecondTarget += o.WithinSecondTarget
	p.TalkSeconds += o.TalkSeconds
	p.Callers.Offered += o.Callers.Offered
	p.Callers.Lost += o.Callers.Lost
	p.Callers.Degraded += o.Callers.Degraded
}

func (t *Tally) addStays(r *lifecycle.Record, first bool) {
	for i := range r.Stays {
		stay := &r.Stays[i]
		p := &t.PSAPs[stay.PSAP]
		if stay.Seat != 0 {
			p.TalkSeconds += float64(stay.Left-stay.Answered) * (1 / float64(clock.Second))
		}
		if stay.FollowUp > 0 {
			p.TalkSeconds += stay.FollowUp.Seconds()
		}
		if !first {
			continue
		}
		p.Offered++
		psap := t.net.Nodes[stay.PSAP].PSAP
		p.Answerable += one(Answerable(psap, stay))
		if shifts := t.Shifts[stay.PSAP]; len(shifts) > 0 {
			shift := &shifts[t.shiftAt(psap, stay.Rang)]
			shift.Answerable += one(Answerable(psap, stay))
			shift.WithinFirstTarget += one(stay.Seat != 0 && stay.Answered-stay.Rang <= FirstAnswerTarget)
		}
		if stay.Seat == 0 {
			p.Abandoned += one(r.Outcome == lifecycle.Abandoned)
			continue
		}
		wait := max(0, stay.Answered-stay.Rang)
		p.open.n++
		p.open.x += uint64(wait)
		p.TransfersIn += one(i > 0)
		p.WithinFirstTarget += one(wait <= FirstAnswerTarget)
		p.WithinSecondTarget += one(wait <= SecondAnswerTarget)
	}
}

// Erlangs is the traffic that a group carried, on average over the run.
func (t *Tally) Erlangs(id network.GroupID) float64 {
	return t.Groups[id].HeldSeconds / t.Observed().Seconds()
}

// Observed is the time over which traffic is averaged. That is the time in which the calls were dialled, unless
// it is so short that much of their talk falls after it.
func (t *Tally) Observed() clock.Time {
	const leastHolds = 10
	meanHold := t.Groups[EndToEnd].HeldSeconds / float64(max(1, t.Counts.Offered+t.Redials.Offered))
	if t.Span.Seconds() < leastHolds*meanHold {
		return max(t.Span, t.LastEnd-t.From, 1)
	}
	return max(t.Span, 1)
}
