package calllog

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// writtenOffset is a stamp's offset from UTC, if it has one.
type writtenOffset struct {
	offset time.Duration
	has    bool
}

// offsetIndex lets the last index stand for all beyond it: a file with so many is refused unless a zone overrules them.
func (r *reading) offsetIndex(s stamp) uint8 {
	written := writtenOffset{s.offset, s.hasOffset}
	i := slices.Index(r.offsets, written)
	if i < 0 {
		if len(r.offsets) <= math.MaxUint8 {
			r.offsets = append(r.offsets, written)
		}
		i = len(r.offsets) - 1
	}
	return uint8(i)
}

// findClock settles the local clock. The calls are sorted.
func (r *reading) findClock() error {
	if r.log.Undated {
		return nil
	}
	r.log.clock.zone = r.zone
	if r.zone != nil {
		return nil
	}
	steps := []step{{int64(r.calls[0].Start - 30*day), r.offsets[r.calls[0].offset].offset}}
	for i, call := range r.calls[1:] {
		previous := r.calls[i]
		last := steps[len(steps)-1]
		if call.offset == previous.offset {
			continue
		}
		// A real clock changes twice a year.
		written := r.offsets[call.offset]
		if written.has != r.offsets[previous.offset].has || call.Start-time.Duration(last.from) < 7*day {
			return &OptionError{
				r.log.Path, fmt.Sprintf("%s and %s are in different time zones", r.place(i), r.place(i+1)),
				"timezone", zoneValues,
			}
		}
		steps = append(steps, step{
			changeBetween(int64(previous.Start), int64(call.Start), last.offset), written.offset,
		})
	}
	r.log.clock.steps = steps
	return nil
}

// changeBetween places a change of offset between two calls: on a Sunday at 02:00 if that lies
// between them, or else as late as an hour begins.
func changeBetween(earlier, later int64, offset time.Duration) int64 {
	for wall := (time.Duration(earlier) + offset).Truncate(day) + 2*time.Hour; int64(wall-offset) <=
		later; wall += day {
		if at := int64(wall - offset); at > earlier && time.Unix(0, int64(wall)).UTC().Weekday() == time.Sunday {
			return at
		}
	}
	return max(earlier+1, int64((time.Duration(later)+offset).Truncate(time.Hour)-offset))
}
