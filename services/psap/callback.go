package psap

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// callbacks is the callers whom the PSAP has to call back, because their calls were abandoned or cut off.
type callbacks struct {
	// waiting is in order of request.
	waiting []event.CallID
	// seats has the position of each callback in progress.
	seats map[event.CallID]int32
}

// serveCallbacks gives free positions to callbacks. A 9-1-1 call that is waiting always comes first.
func (p *PSAP) serveCallbacks() {
	p.shift()
	for len(p.callbacks.waiting) > 0 && p.hasRoom() && p.outages == 0 && p.evacuations == 0 {
		call := p.callbacks.waiting[0]
		p.callbacks.waiting = p.callbacks.waiting[1:]
		seat := p.takeSeat()
		p.callbacks.seats[call] = seat
		p.world.Send(event.CallingBack, p.self, network.Lifecycle, call).Bid.Seat = seat
	}
}

// addCallback ignores a request while the PSAP is down, as a live service whose process has gone does.
func (p *PSAP) addCallback(call event.CallID) {
	if p.outages == 0 {
		p.callbacks.waiting = append(p.callbacks.waiting, call)
	}
}

func (p *PSAP) endCallback(call event.CallID) {
	if seat, inProgress := p.callbacks.seats[call]; inProgress {
		delete(p.callbacks.seats, call)
		p.freeSeats = append(p.freeSeats, seat)
	} else if i := slices.Index(p.callbacks.waiting, call); i >= 0 {
		p.callbacks.waiting = slices.Delete(p.callbacks.waiting, i, i+1)
	}
}
