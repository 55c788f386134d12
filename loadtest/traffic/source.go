package traffic

import (
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

type cursorKind uint8

const (
	poisson cursorKind = iota
	logged
	burst
	scripted
	// These two kinds make no calls themselves: each arrival starts a cursor of one of the kinds above.
	incidents
	drawnDays
)

// cursor is a place in one sequence of arrivals.
type cursor struct {
	at     clock.Time
	order  int
	kind   cursorKind
	source *network.Source
	key    draw.Key
	drawn  uint64
	// meanGap is the time between Poisson arrivals, or zero if their rate varies by the hour.
	meanGap float64
	list    []network.LoggedCall
	sector  network.SectorID
	script  network.ScriptID
}

func (s *Stream) addSource(index int, key draw.Key) {
	source := &s.net.Sources[index]
	c := &cursor{at: s.segment.Start - s.segment.WarmUp, order: index, source: source, key: key}
	switch {
	case source.Days != nil:
		c.kind = drawnDays
		c.at -= c.at.OfDay()
	case source.Log != nil:
		c.kind = logged
		c.list = source.Log
		if source.Counts != nil {
			c.list = drawCounted(source.Counts, source.Log, key, false)
		}
		c.at = c.list[0].At
	case source.Burst != nil && source.Burst.At != clock.Never:
		c.kind = incidents
		c.at = source.Burst.At
		if s.segment.Index > 0 {
			return
		}
	case source.Window != nil:
		c.at = s.arrivalAfter(c, source.Window.From)
		if s.segment.Index > 0 || c.at >= source.Window.To {
			return
		}
	default:
		if source.Burst != nil {
			c.kind = incidents
		}
		if isFlat(source) && source.CallsPerHour[0] > 0 {
			c.meanGap = float64(clock.Hour) / source.CallsPerHour[0]
		}
		if s.segment.WarmUp > 0 {
			c.drawn = 1 << 62
		}
		s.nextArrival(c)
	}
	s.push(c)
}

// advance moves a cursor on, and returns the cursors that its arrival starts.
func (s *Stream) advance(c *cursor) (spawned []*cursor) {
	switch c.kind {
	case poisson:
		s.nextArrival(c)
		if c.source.Window != nil && c.at >= c.source.Window.To {
			c.at = clock.Never
		}
	case incidents:
		spawned = append(spawned, incident(c))
		s.nextArrival(c)
	case drawnDays:
		spawned = s.drawDay(c)
		c.at += clock.Day
	case logged, burst, scripted:
		c.at = clock.Never
		if len(c.list) > 1 {
			c.list = c.list[1:]
			c.at = c.list[0].At
		}
	}
	return spawned
}

// nextArrival restarts at the end of the warm-up, so that the measured arrivals do not depend on the warm-up's length.
// That is safe because Poisson arrivals are memoryless.
func (s *Stream) nextArrival(c *cursor) {
	warming := c.at < s.segment.Start
	c.at = s.arrivalAfter(c, c.at)
	if warming && c.at >= s.segment.Start {
		c.drawn = 0
		c.at = s.arrivalAfter(c, s.segment.Start)
	}
}

// arrivalAfter draws a unit exponential, and returns when the profile's cumulative rate has reached it.
func (s *Stream) arrivalAfter(c *cursor, at clock.Time) clock.Time {
	c.drawn++
	toSpend := c.key.Nth(c.drawn).Exponential()
	if c.meanGap > 0 {
		return at + clock.Time(toSpend*c.meanGap+0.5)
	}
	for hours := 0; ; hours++ {
		rate := c.source.CallsPerHour[s.net.HourOfDay(at)]
		left := clock.Hour - (s.net.Start+at).OfDay()%clock.Hour
		if toSpend < rate*left.Hours() {
			return at + clock.Time(toSpend/rate*float64(clock.Hour)+0.5)
		}
		toSpend -= rate * left.Hours()
		at += left
		if hours == 24 {
			daily := dailyArrivals(c.source)
			if daily == 0 {
				return clock.Never
			}
			days := math.Floor(toSpend / daily)
			toSpend -= days * daily
			at += clock.Time(days) * clock.Day
		}
	}
}

func isFlat(source *network.Source) bool {
	for _, rate := range source.CallsPerHour {
		if rate != source.CallsPerHour[0] {
			return false
		}
	}
	return true
}

func dailyArrivals(source *network.Source) (sum float64) {
	for _, rate := range source.CallsPerHour {
		sum += rate
	}
	return sum
}

func incident(from *cursor) *cursor {
	key := from.key.For(draw.Bursts).Nth(from.drawn)
	c := &cursor{kind: burst, order: from.order, source: from.source, sector: pickSector(from.source, key)}
	for i := range from.source.Burst.Callers {
		offset := key.For(draw.Arrivals).Nth(uint64(i)).Uniform() * float64(from.source.Burst.Over)
		c.list = append(c.list, network.LoggedCall{At: from.at + clock.Time(offset)})
	}
	sortByTime(c.list)
	c.at = c.list[0].At
	return c
}

// drawDay chooses a logged day from the date alone, so that switches fed from one log have their busy days together.
// Growth overlays further days on the first, and thins the last of them.
func (s *Stream) drawDay(from *cursor) []*cursor {
	c := &cursor{kind: logged, order: from.order, source: from.source}
	var drawn []int
	for layer := 0; float64(layer) < from.source.Growth; layer++ {
		key := s.days.Nth(uint64(from.at / clock.Day)).Nth(uint64(layer))
		kept := from.source.Growth - float64(layer)
		day := key.Below(len(from.source.Days))
		// A day laid over itself would have every call twice at one instant, a burst that the log never had.
		// So each hour of the copy is rotated by 15 to 45 minutes.
		var turn clock.Time
		calls := from.source.Days[day]
		if counts := from.source.Counts; counts != nil {
			calls = drawCounted(counts, calls, key.For(draw.Calls).Nth(uint64(from.order)), counts.AreRates)
		} else if slices.Contains(drawn, day) {
			turn = clock.Time((0.25 + key.For(draw.Arrivals).Uniform()/2) * float64(clock.Hour))
		}
		drawn = append(drawn, day)
		for i, call := range calls {
			if kept >= 1 || key.Nth(uint64(from.order)).Nth(uint64(i)).Uniform() < kept {
				at := call.At - call.At%clock.Hour + (call.At+turn)%clock.Hour
				c.list = append(c.list, network.LoggedCall{At: from.at + at, Talk: call.Talk})
			}
		}
	}
	if len(c.list) == 0 {
		return nil
	}
	sortByTime(c.list)
	c.at = c.list[0].At
	return []*cursor{c}
}
