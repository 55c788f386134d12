package telemetry

import (
	"maps"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Figures are one element's state, and its counts since its service started. They are sent over NATS, so that the
// process that controls a network can show all of it.
type Figures struct {
	Element network.NodeID
	// Absent is true, and the fields below are zero, if the element's service did not answer.
	Absent bool
	Census event.Census
	Groups map[network.GroupID]GroupFigures
	Peers  map[network.NodeID]PeerFigures
	// Takeovers counts the times that an ALI host made itself the active one.
	Takeovers int64
	// ALIDelay runs from a PSAP's bid to each kind of display, in model time. Lag is how late events came, in real
	// time.
	ALIDelay [event.Showns]Histogram
	Lag      Histogram
}

// GroupFigures count the hunts that start at a group, those that found no trunk, and the calls that it carried.
type GroupFigures struct{ Hunts, Busy, OutOfService, Seizures int64 }

// PeerFigures are of an ALI host's heartbeats with another host or an MPC.
type PeerFigures struct {
	Sent, Heard, Suspicions int64
	// Silence is the real time since the peer was heard, or else since the service started.
	Silence time.Duration
}

// Clone returns a copy that later counting does not change.
func (f Figures) Clone() Figures {
	f.Groups = maps.Clone(f.Groups)
	f.Peers = maps.Clone(f.Peers)
	return f
}

// bounds are the histogram's bucket limits, from one hop over NATS to beyond the 30 s location timer.
var bounds = [...]float64{0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2, 4, 8, 15, 30, 60}

// Histogram counts durations in seconds.
type Histogram struct {
	Buckets [len(bounds) + 1]uint64
	Count   uint64
	Sum     float64
}

// Add counts a value in the first bucket whose limit it does not exceed.
func (h *Histogram) Add(seconds float64) {
	bucket, _ := slices.BinarySearch(bounds[:], seconds)
	h.Buckets[bucket]++
	h.Count++
	h.Sum += seconds
}
