// Package traffic turns a scenario's load into callers, the same for both engines.
package traffic

import (
	"cmp"
	"slices"
	"sort"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Unmeasured callers are numbered from here, so that call 1 is the same with or without a warm-up.
const firstUnmeasured = 1 << 54

// Measured reports whether a call counts in the results.
func Measured(call event.CallID) bool { return call.Number() < firstUnmeasured }

// Stream gives one segment's callers in order of time: those of the warm-up, the measured ones, and then more
// to keep the network loaded while the measured calls finish.
type Stream struct {
	net     *network.Network
	segment Segment
	calls   draw.Key
	days    draw.Key
	// cursors is a heap by time.
	cursors              []*cursor
	measured, unmeasured uint64
	// ends is when the measured callers stop, once that is known.
	ends clock.Time
}

// NewStream returns a stream that starts at the beginning of the segment's warm-up.
func NewStream(net *network.Network, seed uint64, segment Segment) *Stream {
	root := draw.Seed(seed)
	s := &Stream{net: net, segment: segment, calls: root.For(draw.Calls), days: root.For(draw.Days), ends: segment.End}
	onSwitch := map[network.NodeID]uint64{}
	for i := range net.Sources {
		source := &net.Sources[i]
		onSwitch[source.Switch]++
		s.addSource(i, root.For(draw.Arrivals).Named(net.Nodes[source.Switch].ID).Nth(onSwitch[source.Switch]).
			Nth(uint64(segment.Index)))
	}
	if segment.Index == 0 {
		for i := range net.Scripts {
			s.push(&cursor{
				kind:   scripted,
				at:     net.Scripts[i].At,
				order:  len(net.Sources) + i,
				script: network.ScriptID(i + 1),
			})
		}
	}
	return s
}

// Over reports whether the last measured caller has been taken.
func (s *Stream) Over() bool {
	return len(s.cursors) == 0 || s.measured == s.segment.Calls || s.cursors[0].at >= s.segment.End
}

// Next fills in the next caller. It returns false when there is none.
func (s *Stream) Next(caller *lifecycle.Caller) bool {
	for len(s.cursors) > 0 {
		c := s.cursors[0]
		if c.at-s.ends >= s.segment.WarmUp && s.Over() {
			return false
		}
		dials := c.kind != incidents && c.kind != drawnDays && c.at >= s.segment.Start-s.segment.WarmUp
		if dials {
			s.dial(c, caller)
		}
		spawned := s.advance(c)
		s.settleTop()
		for _, child := range spawned {
			s.push(child)
		}
		if dials {
			return true
		}
	}
	return false
}

func (s *Stream) dial(c *cursor, caller *lifecycle.Caller) {
	var number uint64
	if c.at < s.segment.Start || s.Over() {
		s.unmeasured++
		number = firstUnmeasured + uint64(s.segment.Index)<<28 + s.unmeasured
	} else {
		number = s.segment.FirstCall + s.measured
		s.measured++
		if s.measured == s.segment.Calls {
			s.ends = c.at
		}
	}
	*caller = lifecycle.Caller{ID: event.FirstAttempt(number), Dialled: c.at, Script: c.script}
	key := s.calls.Nth(number)
	switch c.kind {
	case scripted:
		script := s.net.Script(c.script)
		caller.Sector = script.Sector
		caller.Talk = script.Talk
	case logged:
		caller.Sector = pickSector(c.source, key)
		caller.Talk = c.source.TalkOf(c.list[0].Talk)
		if c.source.DrawsTalk {
			caller.Talk = c.source.Talk.Draw(key, draw.Talk)
		}
	case burst:
		caller.Sector = c.sector
		caller.Talk = c.source.Talk.Draw(key, draw.Talk)
		caller.Loop = c.source.Burst.Loop
		if caller.Loop != nil {
			caller.Sector = pickSector(c.source, key)
		}
	case incidents, drawnDays:
		// These only start other cursors, and never dial.
	case poisson:
		caller.Sector = pickSector(c.source, key)
		caller.Talk = c.source.Talk.Draw(key, draw.Talk)
	}
}

func pickSector(source *network.Source, key draw.Key) network.SectorID {
	switch count := len(source.Sectors); {
	case count == 1:
		return source.Sectors[0]
	case source.Weights == nil && int(source.Sectors[count-1]-source.Sectors[0]) == count-1:
		// Sectors listed together need no look-up, which in a large network would miss the cache.
		return source.Sectors[0] + network.SectorID(key.For(draw.Sector).Below(count))
	case source.Weights == nil:
		return source.Sectors[key.For(draw.Sector).Below(count)]
	default:
		return source.Sectors[sort.SearchFloat64s(source.Weights,
			key.For(draw.Sector).Uniform()*source.Weights[count-1])]
	}
}

func (c *cursor) before(other *cursor) bool {
	return c.at < other.at || c.at == other.at && c.order < other.order
}

func (s *Stream) push(c *cursor) {
	if c.at >= clock.Never {
		return
	}
	s.cursors = append(s.cursors, c)
	for i := len(s.cursors) - 1; i > 0 && c.before(s.cursors[(i-1)/2]); i = (i - 1) / 2 {
		s.cursors[i] = s.cursors[(i-1)/2]
		s.cursors[(i-1)/2] = c
	}
}

// settleTop restores the heap after its first cursor has moved on or run out.
func (s *Stream) settleTop() {
	last := len(s.cursors) - 1
	if s.cursors[0].at >= clock.Never {
		s.cursors[0] = s.cursors[last]
		s.cursors = s.cursors[:last]
	}
	for i, child := 0, 1; child < len(s.cursors); i, child = child, 2*child+1 {
		if child+1 < len(s.cursors) && s.cursors[child+1].before(s.cursors[child]) {
			child++
		}
		if !s.cursors[child].before(s.cursors[i]) {
			return
		}
		s.cursors[i], s.cursors[child] = s.cursors[child], s.cursors[i]
	}
}

func sortByTime(calls []network.LoggedCall) {
	slices.SortStableFunc(calls, func(a, b network.LoggedCall) int { return cmp.Compare(a.At, b.At) })
}
