package logstats

import (
	"iter"
	"math"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// Bursts compare the calls with Poisson traffic of the same daily profile, for which every ratio is 1.
type Bursts struct {
	// Peakedness is the variance over the mean of the calls in progress, within each clock hour.
	Peakedness         *float64 `json:"peakedness"`
	BusyHourPeakedness *float64 `json:"busy_hour_peakedness"`
	// Dispersion is the variance over the mean of a clock hour's count, from day to day.
	Dispersion *float64 `json:"count_dispersion"`
	// Burstier is set if the excess is both large enough to matter and too large for chance.
	Burstier bool `json:"burstier_than_poisson"`
}

// Table is what an Erlang B table makes of the busiest 60 minutes, and how the log bears it out.
type Table struct {
	Blocking float64 `json:"gos"`
	Trunks   int     `json:"trunks"`
	// ExpectedBlocked is the number of calls that the formula, hour by hour, expects them to block.
	ExpectedBlocked float64 `json:"expected_blocked"`
	// DayByDayBlocked is the same for the traffic that each hour of each day really had, not the average day's.
	DayByDayBlocked float64 `json:"expected_blocked_day_by_day"`
	// Crowding is absent for counts.
	Crowding *Crowding `json:"crowding,omitempty"`
}

// Crowding counts the calls that began with as many others in progress as the table has trunks.
// It is more than would be blocked, since a blocked call makes room for the next.
type Crowding struct {
	Calls          int     `json:"calls"`
	IfPoisson      float64 `json:"if_poisson"`
	MostInProgress int     `json:"most_in_progress"`
}

const (
	// A ratio is too large for chance at this many standard errors above 1, given enough calls.
	significant, enoughCalls = 3, 100
	// The least ratios that matter.
	notablePeakedness, notableDispersion = 1.1, 1.5
)

// moments accumulate a weighted mean and variance.
type moments struct{ weight, sum, squares float64 }

func (m *moments) add(x, weight float64) {
	m.weight += weight
	m.sum += weight * x
	m.squares += weight * x * x
}

// pool sums the scatter about each clock hour's own mean, so that the daily profile is not taken for
// bursts. spent is the weight that estimating a mean uses up. It returns variance over mean, and
// the weight of equally busy hours that would be as informative.
func pool(hours []moments, spent float64) (ratio *float64, weight float64) {
	var scatter, expected, squares float64
	for _, m := range hours {
		if m.weight > spent {
			mean := m.sum / m.weight
			scatter += m.squares - m.sum*mean
			expected += (m.weight - spent) * mean
			squares += (m.weight - spent) * mean * mean
		}
	}
	if expected == 0 {
		return nil, 0
	}
	return new(max(0, scatter) / expected), expected * expected / squares
}

func (a *analysis) countDispersion(perHour []load) Bursts {
	var clock [24]moments
	calls := 0.0
	for i, hour := range a.log.Hours {
		if hour.Covered == 1 {
			clock[hour.Clock].add(perHour[i].calls, 1)
			calls += perHour[i].calls
		}
	}
	ratio, freedom := pool(clock[:], 1)
	return Bursts{
		Dispersion: ratio,
		Burstier: ratio != nil && calls >= enoughCalls &&
			*ratio > max(notableDispersion, 1+significant*math.Sqrt(2/freedom)),
	}
}

func (a *analysis) peakedness(calls iter.Seq[calllog.Call], busy int, s *Summary) Bursts {
	var clock [24]moments
	hours := a.log.Hours
	hour := 0
	now := a.log.Calls[0].Start
	last := a.log.Calls[len(a.log.Calls)-1].Start
	// hold credits the time up to until to the hours that it falls in.
	hold := func(inProgress int, until time.Duration) {
		for until = min(until, last); now < until; {
			for hour+1 < len(hours) && hours[hour+1].Start <= now {
				hour++
			}
			next := until
			if hour+1 < len(hours) {
				next = min(until, hours[hour+1].Start)
			}
			if hours[hour].Covered > 0 {
				clock[hours[hour].Clock].add(float64(inProgress), (next - now).Seconds())
			}
			now = next
		}
	}
	walk(calls, func(at time.Duration, inProgress int, _ bool) { hold(inProgress, at) })
	hold(0, last)
	b := Bursts{Dispersion: s.Bursts.Dispersion}
	talk := s.Talk
	if talk.Mean == 0 {
		return b
	}
	// Calls in progress stay alike for about this long, so it counts as one observation.
	memory := talk.Mean + talk.SD*talk.SD/talk.Mean
	var seconds float64
	b.BusyHourPeakedness, _ = pool(clock[busy:busy+1], memory)
	b.Peakedness, seconds = pool(clock[:], memory)
	b.Burstier = b.Peakedness != nil && s.Calls >= enoughCalls &&
		*b.Peakedness > max(notablePeakedness, 1+significant*math.Sqrt(2*memory/seconds))
	return b
}

// table is nil if the traffic is zero or beyond the formula's range.
func (a *analysis) table(calls iter.Seq[calllog.Call], s *Summary, perHour []load) *Table {
	trunks, err := erlang.Trunks(erlang.B, *s.Busiest.Erlangs, a.Blocking)
	if err != nil || trunks == 0 {
		return nil
	}
	t := &Table{Blocking: a.Blocking, Trunks: trunks}
	crowding := &Crowding{}
	for clock, hour := range s.Profile {
		offered := hour.Calls * a.covered[clock]
		t.ExpectedBlocked += offered * erlang.B(*hour.Erlangs, trunks)
		crowding.IfPoisson += offered * erlang.Poisson(*hour.Erlangs, trunks)
	}
	for i, l := range perHour {
		t.DayByDayBlocked += l.calls * erlang.B(l.seconds/3600/max(1, a.log.Hours[i].Covered), trunks)
	}
	if !a.hasSingleCalls() {
		return t
	}
	walk(calls, func(_ time.Duration, inProgress int, isStart bool) {
		if isStart && inProgress >= trunks {
			crowding.Calls++
		}
		crowding.MostInProgress = max(crowding.MostInProgress, inProgress)
	})
	t.Crowding = crowding
	return t
}

// hasSurge finds one burst, which a long log's peakedness would average away: more calls in
// progress than Poisson traffic would reach in one log of a thousand.
func (a *analysis) hasSurge(s *Summary) bool {
	if s.Table == nil || s.Table.Crowding == nil || s.Calls < enoughCalls || s.Table.Crowding.Calls == 0 {
		return false
	}
	chance := 0.0
	for clock, hour := range s.Profile {
		chance += hour.Calls * a.covered[clock] * erlang.Poisson(*hour.Erlangs, s.Table.Crowding.MostInProgress-1)
	}
	return chance < 0.001
}
