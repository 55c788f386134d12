package ali

import (
	"slices"

	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/event"
	"github.com/e911twin/e911twin/internal/scenario"
)

// pair is a host's view of the other hosts, which it gets from their heartbeats alone.
type pair struct {
	rank int
	// alternates is BellSouth's style, in which the hosts take turns; in Bell's one host is active.
	alternates, active bool
	// missed counts, by rank, this host's beats since it heard from each other host.
	missed []int
	// leaderless counts its beats since it heard from an active host.
	leaderless int
}

func (h *Host) joinPair() {
	net := h.world.Net
	h.rank = slices.Index(net.ALIHosts, h.self)
	h.alternates, h.active = net.Profile == scenario.BellSouth, h.rank == 0
	h.missed = make([]int, len(net.ALIHosts))
	h.scheduleBeat()
}

// standDown makes a host come back from a crash as a standby, unless it is alone.
func (h *Host) standDown() {
	h.active, h.leaderless = len(h.missed) == 1, 0
	clear(h.missed)
}

// answers says whether a bid, which every host gets, is this host's to answer.
func (h *Host) answers(query *event.Message) bool {
	if !h.alternates {
		return h.active
	}
	turn := int((query.Call.Number() + uint64(query.Bid.Try)) % uint64(len(h.missed)))
	for turn != h.rank && h.missed[turn] > h.world.Net.Timers.MissedHeartbeats {
		turn = (turn + 1) % len(h.missed)
	}
	return turn == h.rank
}

func (h *Host) beat() {
	h.scheduleBeat()
	if h.outages > 0 {
		return
	}
	limit := h.world.Net.Timers.MissedHeartbeats
	h.leaderless++
	first := true
	for rank := range h.missed {
		h.missed[rank]++
		first = first && (rank >= h.rank || h.missed[rank] > limit)
	}
	if first && h.leaderless > limit {
		h.active = true
	}
	for _, host := range h.world.Net.ALIHosts {
		if host != h.self {
			h.world.Send(event.Heartbeat, h.self, host, 0).Active = h.active
		}
	}
}

func (h *Host) heard(m *event.Message) {
	rank := slices.Index(h.world.Net.ALIHosts, m.From)
	h.missed[rank] = 0
	if m.Active {
		// Of two active hosts that find each other, the later in the scenario yields.
		h.leaderless, h.active = 0, h.active && h.rank < rank
	}
}

func (h *Host) scheduleBeat() {
	if next := h.nextBeat(); next != clock.Never && len(h.missed) > 1 {
		h.world.After(next-h.world.Now, event.Timer{Owner: h.self, Kind: beat})
	}
}

// nextBeat keeps to a grid, so that skipping the beats of a settled network moves none of the others.
func (h *Host) nextBeat() clock.Time {
	now, timers := h.world.Now, &h.world.Net.Timers
	if h.world.Heartbeat > 0 {
		return nextMultiple(now, h.world.Heartbeat)
	}
	settling := clock.Time(2*timers.MissedHeartbeats+4) * timers.Heartbeat
	for _, change := range h.world.Net.Changes {
		if at := max(change.At, h.world.Began); at+settling > now {
			return nextMultiple(max(now, at-2*timers.Heartbeat), timers.Heartbeat)
		}
	}
	return clock.Never
}

func nextMultiple(after, interval clock.Time) clock.Time {
	return after - (after%interval+interval)%interval + interval
}
