package psap

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// floor is the call takers' positions, and the queue of calls that wait for one.
type floor struct {
	queue     []*line
	seats     int
	freeSeats []int32
	// staffed is the size of the latest shift that had anyone on it.
	staffed    int
	shiftTimer event.TimerID
}

func newFloor(config *network.PSAP) floor {
	f := floor{seats: config.MostPositions()}
	for seat := f.seats; seat > 0; seat-- {
		f.freeSeats = append(f.freeSeats, int32(seat))
	}
	return f
}

func (f *floor) busySeats() int { return f.seats - len(f.freeSeats) }

// shift returns the number of positions staffed now, and how long that lasts.
func (p *PSAP) shift() (int, clock.Time) {
	positions := p.config.Shifts[0].Positions
	lasts := clock.Never
	if len(p.config.Shifts) > 1 {
		positions, lasts = p.world.Net.Staffing(p.config, p.world.Now)
	}
	if positions > 0 {
		p.staffed = positions
	}
	return positions, lasts
}

func (f *floor) hasRoom() bool { return len(f.queue) == 0 && f.busySeats() < f.staffed }

func (p *PSAP) enqueue(l *line) {
	if p.hasRoom() {
		p.ring(l)
		return
	}
	l.queued = true
	p.queue = append(p.queue, l)
}

// serveQueue gives free positions to waiting calls in order of arrival. When a PSAP closes, its last shift
// stays for the calls that are already ringing.
func (p *PSAP) serveQueue() {
	if len(p.queue) > 0 {
		p.serveWaiting()
	}
	if len(p.callbacks.waiting) > 0 {
		p.serveCallbacks()
	}
}

func (p *PSAP) serveWaiting() {
	_, lasts := p.shift()
	served := 0
	for ; served < len(p.queue) && p.busySeats() < p.staffed; served++ {
		p.queue[served].queued = false
		p.ring(p.queue[served])
	}
	p.queue = slices.Delete(p.queue, 0, served)
	if len(p.queue) > 0 && lasts != clock.Never && p.shiftTimer == 0 {
		p.shiftTimer = p.world.After(lasts, p.timer(shiftChange, 0))
	}
}

// key is the key for a call's random draws at this PSAP, which differ from its draws at any other.
func (p *PSAP) key(l *line) draw.Key { return p.world.Key(l.call) ^ p.name }

func (f *floor) takeSeat() int32 {
	last := len(f.freeSeats) - 1
	seat := f.freeSeats[last]
	f.freeSeats = f.freeSeats[:last]
	return seat
}

func (p *PSAP) ring(l *line) {
	l.seat = p.takeSeat()
	if l.attended {
		return
	}
	if delay := p.config.AnswerTime.Draw(p.key(l), draw.AnswerTime); delay > 0 {
		l.ringing = p.world.After(delay, p.timer(pickUp, l.circuit.Ref()))
	} else {
		p.answer(l)
	}
}

// pickUp answers a ringing call for a person now, or as soon as it has a position.
func (p *PSAP) pickUp(m *event.Message) {
	if l := p.line(m.Circuit); l.has(m.Call) && !l.answered && p.equipment == nil {
		p.world.Cancel(&l.ringing)
		l.attended = false
		if l.seat != 0 {
			p.answer(l)
		}
	}
}

func (p *PSAP) answer(l *line) {
	l.ringing = 0
	l.answered = true
	p.board.Answer(l.circuit, l.call)
	answered := p.world.Send(event.Answered, p.self, network.Lifecycle, l.call)
	answered.Circuit = l.circuit
	answered.Bid.Seat = l.seat
}

func (p *PSAP) vacate(l *line) {
	if l.queued {
		i := slices.Index(p.queue, l)
		p.queue = slices.Delete(p.queue, i, i+1)
		l.queued = false
	}
	if l.seat == 0 {
		return
	}
	if l.answered && p.config.WrapUp.Mean() > 0 {
		p.world.After(p.config.WrapUp.Draw(p.key(l), draw.WrapUp), p.timer(wrappedUp, uint64(l.seat)))
	} else {
		p.freeSeats = append(p.freeSeats, l.seat)
	}
	l.seat = 0
}
