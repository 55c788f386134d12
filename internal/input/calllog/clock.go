package calllog

import (
	"sort"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// clock gives the local clock's offset from UTC: by a zone, or by the offsets that the file shows.
// With neither, local time is taken to run evenly.
type clock struct {
	zone  *time.Location
	steps []step
}

type step struct {
	from   int64
	offset time.Duration
}

func (c clock) offsetAt(instant int64) time.Duration {
	switch {
	case c.zone != nil:
		_, offset := time.Unix(0, instant).In(c.zone).Zone()
		return time.Duration(offset) * time.Second
	case len(c.steps) == 0:
		return 0
	}
	return c.steps[max(0, sort.Search(len(c.steps), func(i int) bool { return c.steps[i].from > instant })-1)].offset
}

func (c clock) wallAt(instant int64) time.Duration {
	return time.Duration(instant) + c.offsetAt(instant)
}

// clockChanges is what reading meets on the days when clocks change.
type clockChanges struct {
	repeated []repeatedStart
	// nonexistent counts times that the zone skips; mended, durations corrected with no zone to go by.
	nonexistent, mended int
}

// repeatedStart is a record in the hour that a clock shows twice, with its later reading.
type repeatedStart struct {
	record int
	later  int64
}

// instants are the earlier and the later meaning of a stamp. They differ only in a repeated hour.
func (r *reading) instants(s stamp) [2]int64 {
	wall := s.wall()
	if s.hasOffset || r.zone == nil || r.log.Undated {
		return [2]int64{wall - int64(s.offset), wall - int64(s.offset)}
	}
	c := clock{zone: r.zone}
	before := wall - int64(c.offsetAt(wall-int64(day)))
	after := wall - int64(c.offsetAt(wall+int64(day)))
	if before == after {
		return [2]int64{before, before}
	}
	beforeFits := int64(c.wallAt(before)) == wall
	afterFits := int64(c.wallAt(after)) == wall
	switch {
	case beforeFits && afterFits:
		return [2]int64{before, after}
	case afterFits:
		return [2]int64{after, after}
	case !beforeFits && !r.log.Counted:
		r.nonexistent++
	}
	return [2]int64{before, before}
}

func (r *reading) inRange(start stamp) bool {
	wall := time.Duration(start.wall())
	if start.hasOffset && r.zone != nil {
		wall = clock{zone: r.zone}.wallAt(start.wall() - int64(start.offset))
	}
	date := int64(wall.Truncate(day))
	return date >= r.from && date <= r.to
}

// untilEnd is the shortest duration that the row's start and end allow, and the starts that give it.
func (r *reading) untilEnd(row table.Row, k *column, start stamp, starts [2]int64) ([2]int64, time.Duration, error) {
	end, ok := r.readStamp(row, k, r.at.endDate)
	if !ok {
		return starts, 0, unreadable(row, k.index, "end", nil)
	}
	if end.clock == 0 && !end.hasDate && (k.zeroMeansNone || start.clock < 23*time.Hour) {
		return starts, 0, skip("an end of 0:00:00, which stands for a call that never got that far")
	}
	if !end.hasDate {
		// An end far before its start is on the next day; one just before it is a clock change or a fault.
		end.midnight = start.midnight
		if end.clock < start.clock-day/2 {
			end.midnight += int64(day)
		}
	}
	if start.hasOffset && !end.hasOffset {
		end.offset = start.offset
		end.hasOffset = true
	}
	shortest := time.Duration(-1)
	fitting := starts
	ends := r.instants(end)
	for _, from := range starts {
		for _, to := range ends {
			if length := time.Duration(to - from); length >= 0 && (shortest < 0 || length < shortest) {
				shortest = length
				fitting = [2]int64{from, from}
			} else if length == shortest {
				fitting[1] = from
			}
		}
	}
	if r.zone == nil && !end.hasOffset && start.midnight == end.midnight &&
		start.clock.Truncate(time.Hour) == time.Hour {
		shift := northAmericanChange(start.midnight)
		if hour := end.clock.Truncate(time.Hour); shift > 0 && hour == 3*time.Hour ||
			shift < 0 && hour == time.Hour && shortest < 0 {
			shortest = end.clock - start.clock - shift
			r.mended++
		}
	}
	switch {
	case shortest < 0:
		return starts, 0, skip("the end is before the start")
	case shortest > longestCall:
		return starts, 0, tooLong
	}
	return fitting, shortest, nil
}

// northAmericanChange is the step that most clocks there have taken on this date since 2007.
func northAmericanChange(midnight int64) time.Duration {
	switch date := time.Unix(0, midnight).UTC(); {
	case date.Weekday() != time.Sunday || date.Year() < 2007:
	case date.Month() == time.March && (date.Day()-1)/7 == 1:
		return time.Hour
	case date.Month() == time.November && date.Day() <= 7:
		return -time.Hour
	}
	return 0
}

// placeRepeatedHours decides which of the two passes of a repeated hour each start belongs to. A
// file in order of time shows it by stepping back once. Otherwise the rows take turns, which keeps
// the rate right; leaving all in one pass would double it.
func (r *reading) placeRepeatedHours() {
	nights := map[time.Duration][]repeatedStart{}
	for _, start := range r.repeated {
		night := time.Duration(start.later).Truncate(day)
		nights[night] = append(nights[night], start)
	}
	shared := 0
	for _, starts := range nights {
		var stepsBack []int
		for i := 1; i < len(starts); i++ {
			if time.Duration(starts[i-1].later-starts[i].later) > 30*time.Minute {
				stepsBack = append(stepsBack, i)
			}
		}
		ordered := len(stepsBack) == 1 && !r.log.Counted
		turns := map[uint16]int{}
		for i, start := range starts {
			call := &r.calls[start.record]
			if ordered && i >= stepsBack[0] || !ordered && turns[call.Label]%2 == 1 {
				call.Start = time.Duration(start.later)
			}
			turns[call.Label]++
		}
		if !ordered && !r.log.Counted {
			shared += len(starts)
		}
	}
	if shared > 1 {
		r.log.warn("%d calls start in the hour that the clock repeats, and the file does not show in which pass; "+
			"they were shared between the two", shared)
	}
}
