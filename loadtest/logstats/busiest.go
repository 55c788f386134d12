package logstats

import (
	"cmp"
	"fmt"
	"iter"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// callSlot is the step in which the busy hour of single calls is searched for. Finer steps would mostly find noise.
const callSlot = 15 * time.Minute

// slots is the average day in the finest steps that the log has.
type slots struct {
	length time.Duration
	loads  []load
}

func (a *analysis) averageSlots(calls iter.Seq[calllog.Call]) slots {
	s := slots{length: cmp.Or(a.log.Interval, callSlot)}
	s.loads = make([]load, 24*time.Hour/s.length)
	days := a.log.Days
	for call := range calls {
		for len(days) > 1 && days[1].Start <= call.Start {
			days = days[1:]
		}
		count := float64(call.Count) / a.covered[call.Hour]
		l := &s.loads[a.log.SlotOf(&days[0], call, s.length)]
		l.calls += count
		l.seconds += count * a.lengthOf(call).Seconds()
	}
	return s
}

func (s slots) perHour() int { return int(time.Hour / s.length) }

// hourFrom sums the 60 minutes from a slot on, past midnight if need be.
func (s slots) hourFrom(first int) (sum load) {
	for i := range s.perHour() {
		l := s.loads[(first+i+len(s.loads))%len(s.loads)]
		sum.calls += l.calls
		sum.seconds += l.seconds
	}
	return sum
}

// busiest is the first slot of the busiest 60 minutes. The busy clock hour stands unless another is clearly busier.
func (s slots) busiest(busyClockHour int) int {
	const roundingError = 1e-9
	best := busyClockHour * s.perHour()
	for first := range s.loads {
		held := s.hourFrom(best)
		if s.hourFrom(first).compare(load{held.calls * (1 + roundingError), held.seconds * (1 + roundingError)}) > 0 {
			best = first
		}
	}
	return best
}

func (a *analysis) hourFrom(s slots, first int) Hour {
	h := a.hour(0, s.hourFrom(first))
	minutes := int((time.Duration(first)*s.length).Minutes()+24*60) % (24 * 60)
	h.Start = fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
	return h
}

// findBusiest sets the busiest 60 minutes, and the profile that a traffic block is written from.
func (a *analysis) findBusiest(s *Summary, calls iter.Seq[calllog.Call], busyClockHour int) {
	day := a.averageSlots(calls)
	first := day.busiest(busyClockHour)
	s.Busiest = a.hourFrom(day, first)
	s.blockProfile = s.Profile
	s.blockPeak = s.BusyHour
	// Smaller gains than this are mostly the luck of choosing among many hours.
	const notable = 1.05
	if day.hourFrom(first).seconds <= notable*day.hourFrom(busyClockHour*day.perHour()).seconds {
		return
	}
	// A block has a rate for each clock hour, so the day is moved by up to half an hour to keep its peak whole.
	shift := (first+day.perHour()/2)%day.perHour() - day.perHour()/2
	for clock := range s.blockProfile {
		s.blockProfile[clock] = a.hourFrom(day, clock*day.perHour()+shift)
	}
	s.blockPeak = s.Busiest
}
