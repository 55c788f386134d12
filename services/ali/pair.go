package ali

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// pair is a host's view of the other hosts and of the MPCs, which it gets from heartbeats alone.
type pair struct {
	rank int
	// alternates is BellSouth's style, in which the hosts take turns; in Bell's one host is active.
	alternates, active bool
	// term counts takeovers. Of two active hosts that find each other, the one that took over later stays.
	term int
	// missed counts, by element, this host's beats since it heard from each other host and each MPC.
	missed []int
	// beatsWithoutActive counts this host's beats since it heard from an active host.
	beatsWithoutActive int
	// beatsBetterConnected counts the active host's beats in a row in which it reached fewer carriers than this one.
	beatsBetterConnected int
}

func (h *Host) joinPair() {
	net := h.world.Net
	h.rank = slices.Index(net.ALIHosts, h.self)
	h.alternates = net.Profile == scenario.BellSouth
	h.active = h.rank == 0
	h.missed = make([]int, len(net.Nodes))
	h.scheduleBeat()
}

// standDown makes a host come back from a crash as a standby, unless it is alone.
func (h *Host) standDown() {
	h.active = len(h.world.Net.ALIHosts) == 1
	h.beatsWithoutActive = 0
	h.beatsBetterConnected = 0
	h.term = 0
	clear(h.missed)
}

func (h *Host) suspects(id network.NodeID) bool {
	return h.missed[id] > h.world.Net.Timers.MissedHeartbeats
}

// answers reports whether this host should answer a bid. Every host receives every bid.
func (h *Host) answers(query *event.Message) bool {
	if !h.alternates {
		return h.active
	}
	hosts := h.world.Net.ALIHosts
	turn := int((query.Call.Number() + uint64(query.Bid.Try)) % uint64(len(hosts)))
	for turn != h.rank && h.suspects(hosts[turn]) {
		turn = (turn + 1) % len(hosts)
	}
	return turn == h.rank
}

// beat sends a heartbeat to the other hosts, and to every MPC whichever host is active (BID-0028, section 7.4).
func (h *Host) beat() {
	h.scheduleBeat()
	if h.outages > 0 {
		return
	}
	net := h.world.Net
	for i := range net.Carriers {
		for _, mpc := range net.Carriers[i].MPCs {
			h.miss(mpc)
			h.world.Send(event.Probe, h.self, mpc, 0)
		}
	}
	first := true
	for rank, host := range net.ALIHosts {
		if host != h.self {
			h.miss(host)
			first = first && (rank > h.rank || h.suspects(host))
		}
	}
	h.beatsWithoutActive++
	if first && h.beatsWithoutActive > net.Timers.MissedHeartbeats && !h.active && !net.ManualSwitchover {
		h.takeOver()
		return
	}
	h.sendHeartbeats()
}

func (h *Host) sendHeartbeats() {
	extra := &event.Extra{HostActive: h.active, Term: h.term, Unreachable: h.unreachable()}
	for _, host := range h.world.Net.ALIHosts {
		if host != h.self {
			h.world.Send(event.Heartbeat, h.self, host, 0).Extra = extra
		}
	}
}

func (h *Host) takeOver() {
	if !h.active && !h.alternates {
		h.notice(event.TookOver, h.self)
	}
	h.active = true
	h.beatsBetterConnected = 0
	h.term++
	h.sendHeartbeats()
}

// unreachable counts the carriers none of whose nodes answer.
func (h *Host) unreachable() (carriers int) {
	for i := range h.world.Net.Carriers {
		mpcs := h.world.Net.Carriers[i].MPCs
		if len(mpcs) > 0 && !slices.ContainsFunc(mpcs, func(mpc network.NodeID) bool { return !h.suspects(mpc) }) {
			carriers++
		}
	}
	return carriers
}

func (h *Host) miss(id network.NodeID) {
	h.missed[id]++
	if h.missed[id] == h.world.Net.Timers.MissedHeartbeats+1 {
		h.notice(event.Suspects, id)
	}
}

func (h *Host) hear(id network.NodeID) {
	if h.suspects(id) {
		h.notice(event.Trusts, id)
	}
	h.missed[id] = 0
}

func (h *Host) notice(finding event.Finding, subject network.NodeID) {
	h.world.Send(event.Notice, h.self, network.Lifecycle, 0).Extra = &event.Extra{Finding: finding, Subject: subject}
}

func (h *Host) heard(m *event.Message) {
	h.hear(m.From)
	theirs := m.Extra.Term
	if m.Extra.HostActive && h.active &&
		(theirs > h.term || theirs == h.term && slices.Index(h.world.Net.ALIHosts, m.From) < h.rank) {
		h.active = false
		if !h.alternates {
			h.notice(event.StoodDown, h.self)
		}
	}
	h.term = max(h.term, theirs)
	if !m.Extra.HostActive {
		return
	}
	// A standby that can still reach carriers which the active host has lost takes over (BID-0028, section 7.0). It
	// waits a few beats first, in case it is about to lose them too.
	const patience = 2
	h.beatsWithoutActive = 0
	if h.active || h.unreachable() >= m.Extra.Unreachable {
		h.beatsBetterConnected = 0
	} else {
		h.beatsBetterConnected++
		if h.beatsBetterConnected > patience && !h.world.Net.ManualSwitchover {
			h.takeOver()
		}
	}
}
