package changeplan

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// hourly is erlangs or calls by clock hour.
type hourly [24]float64

func (h hourly) plus(more hourly) hourly {
	for hour := range h {
		h[hour] += more[hour]
	}
	return h
}

func (h hourly) times(factor float64) hourly {
	for hour := range h {
		h[hour] *= factor
	}
	return h
}

// sectorLoad is one sector's talk time, and its calls in each hour.
type sectorLoad struct{ erlangs, calls hourly }

// inDay is the sector's calls in a day, which is never quite zero.
func (l *sectorLoad) inDay() float64 {
	calls := network.FewCalls
	for _, inHour := range l.calls {
		calls += inHour
	}
	return calls
}

// demand is the traffic of each sector.
type demand []sectorLoad

func demandOf(net *network.Network) demand {
	sectors := make(demand, len(net.Sectors))
	for i := range net.Sources {
		source := &net.Sources[i]
		var load traffic.Load
		load.Add(source)
		total := 0.0
		for _, id := range source.Sectors {
			total += net.Sectors[id].Weight
		}
		for _, id := range source.Sectors {
			for hour, erlangs := range load.Erlangs {
				if total > 0 {
					sectors[id].erlangs[hour] += erlangs * net.Sectors[id].Weight / total
					sectors[id].calls[hour] += load.Calls[hour] * net.Sectors[id].Weight / total
				}
			}
		}
	}
	return sectors
}

func (s *side) hasLoad() bool { return len(s.net.Sources)+len(s.net.Scripts) > 0 }

// loads returns the sides whose callers dial before the last move and after it. One with none takes the other's.
func (c *Change) loads() (before, after *side) {
	switch {
	case !c.to.hasLoad():
		return c.from, c.from
	case !c.from.hasLoad():
		return c.to, c.to
	default:
		return c.from, c.to
	}
}

// Loaded lists the networks whose traffic a rehearsal plays.
func (c *Change) Loaded() []*network.Network {
	before, after := c.loads()
	return []*network.Network{before.net, after.net}
}

func (s *side) demand() demand {
	joint := make(demand, len(s.joint.Sectors))
	for own, erlangs := range demandOf(s.net) {
		joint[s.sectors[own]] = erlangs
	}
	return joint
}

func (c *Change) demandBefore() demand {
	before, _ := c.loads()
	return before.demand()
}

func (c *Change) demandAfter() demand {
	_, after := c.loads()
	return after.demand()
}

// demandBetween is the old traffic, and the new traffic of the sectors that had none.
func (c *Change) demandBetween() demand {
	before, _ := c.loads()
	mixed := c.demandAfter()
	for own, erlangs := range demandOf(before.net) {
		mixed[before.sectors[own]] = erlangs
	}
	return mixed
}

// laterCalls is where the numbers of the new network's callers start, clear of the old network's.
const laterCalls = 100_000_000

// Callers gives the old network's callers until the last move, and the new network's from then on. A sector that only
// the new network has gets its callers throughout; they dial only while it is in service.
func (c *Change) Callers(seed uint64, lastMove clock.Time) cutover.Callers {
	before, after := c.loads()
	early := c.streamOf(before, seed)
	if before == after {
		return early
	}
	late := c.streamOf(after, seed)
	late.firstCall = laterCalls
	m := &merged{early: early, late: late, lastMove: lastMove}
	m.drawEarly()
	m.drawLate()
	return m
}

// stream is one side's callers, in the joint network's terms.
type stream struct {
	*traffic.Stream
	side *side
	// These are added to the numbers of its calls and of its scripts.
	firstCall   uint64
	firstScript network.ScriptID
}

func (c *Change) streamOf(s *side, seed uint64) *stream {
	endless := traffic.Segment{End: clock.Never, Calls: math.MaxUint64, FirstCall: 1}
	made := &stream{Stream: traffic.NewStream(s.net, seed, endless), side: s}
	if s == c.to {
		made.firstScript = network.ScriptID(len(c.from.net.Scripts))
	}
	return made
}

func (s *stream) Next(caller *lifecycle.Caller) bool {
	if !s.Stream.Next(caller) {
		return false
	}
	caller.ID = event.FirstAttempt(s.firstCall + caller.ID.Number())
	caller.Sector = s.side.sectors[caller.Sector]
	if caller.Script != 0 {
		caller.Script += s.firstScript
	}
	return true
}

// merged holds the next caller of each stream. One that is dialled at clock.Never stands for none.
type merged struct {
	early, late         *stream
	nextEarly, nextLate lifecycle.Caller
	lastMove            clock.Time
}

func (m *merged) drawEarly() {
	if !m.early.Next(&m.nextEarly) || m.nextEarly.Dialled >= m.lastMove {
		m.nextEarly.Dialled = clock.Never
	}
}

func (m *merged) drawLate() {
	for m.late.Next(&m.nextLate) {
		if m.nextLate.Dialled >= m.lastMove || m.early.side.ownSector[m.nextLate.Sector] == nil {
			return
		}
	}
	m.nextLate.Dialled = clock.Never
}

func (m *merged) Next(caller *lifecycle.Caller) bool {
	switch {
	case m.nextLate.Dialled < m.nextEarly.Dialled:
		*caller = m.nextLate
		m.drawLate()
	case m.nextEarly.Dialled < clock.Never:
		*caller = m.nextEarly
		m.drawEarly()
	default:
		return false
	}
	return true
}
