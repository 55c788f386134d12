package calllog

import (
	"fmt"
	"time"
)

// Usage is a report on trunk groups, with a row for each group and interval.
type Usage struct {
	// Log has the calendar and the warnings. Its calls are the traffic offered to each group, labelled by group.
	Log      *Log
	Interval time.Duration
	// Groups are in the order of the file, idle ones included.
	Groups []GroupUsage
}

// GroupUsage is what was measured on one trunk group.
type GroupUsage struct {
	// ID is empty if the report is on one group and does not name it.
	ID string
	// Intervals are in order of time.
	Intervals []UsageInterval

	length  time.Duration
	covered [24]float64
}

// UsageInterval is one row of a usage report.
type UsageInterval struct {
	// Start and Hour are as in a Call.
	Start time.Duration
	Hour  uint8
	// Attempts includes Overflow.
	Attempts, Overflow float64
	// Carried is the measured erlangs. Offered adds what the calls that overflowed would have used.
	Carried, Offered float64
}

// UsageHour is a clock hour of one group, averaged over the days.
type UsageHour struct{ Attempts, Overflow, Carried, Offered float64 }

// ReadUsage reads a report on trunk groups: peg count, overflow, and usage in CCS, erlangs or time.
func ReadUsage(paths []string, options Options) (*Usage, error) {
	r, err := newReading(paths, options, 0)
	if err != nil {
		return nil, err
	}
	r.expectsUsage = true
	log, err := r.read(paths)
	switch {
	case err != nil:
		return nil, err
	case log.Kind != TrunkUsage:
		return nil, fmt.Errorf("%s: this is a table of %s; a usage report has a row for each trunk group and interval",
			log.Path, log.Kind)
	case !log.HasDurations():
		return nil, &OptionError{log.Path, "no column holds the usage", "duration_column", "the column's name"}
	}
	return log.Usage(), log.CheckLengths()
}

// Usage gives the measurements by group. It is nil unless the log's Kind is TrunkUsage.
func (l *Log) Usage() *Usage {
	if l.Kind != TrunkUsage {
		return nil
	}
	usage := &Usage{Log: l, Interval: l.Interval}
	groups := make([]GroupUsage, max(1, len(l.Labels)))
	for i, call := range l.Calls {
		measured := l.intervals[i]
		offered := float64(call.Count) * call.Duration.Seconds()
		carried := measured.seconds
		if measured.timed > measured.calls-measured.overflow {
			// The report gave the traffic offered.
			carried *= 1 - measured.overflow/measured.calls
		}
		group := &groups[call.Label]
		group.Intervals = append(group.Intervals, UsageInterval{
			Start: call.Start, Hour: call.Hour, Attempts: measured.calls, Overflow: measured.overflow,
			Carried: carried / l.Interval.Seconds(), Offered: offered / l.Interval.Seconds(),
		})
	}
	for label, group := range groups {
		if len(l.Labels) > 0 {
			group.ID = l.Labels[label]
		}
		group.length = l.Interval
		group.covered = l.Covered()
		if group.Intervals != nil {
			usage.Groups = append(usage.Groups, group)
		}
	}
	return usage
}

// Group finds a group by its id in any letter case. It is nil if the report has none such.
func (u *Usage) Group(id string) *GroupUsage {
	for i := range u.Groups {
		if labelKey(u.Groups[i].ID) == labelKey(id) {
			return &u.Groups[i]
		}
	}
	return nil
}

// MeanHold is the seconds for which a carried call holds a trunk, or zero if the group carried none.
func (g *GroupUsage) MeanHold() float64 {
	var calls, erlangs float64
	for _, row := range g.Intervals {
		calls += row.Attempts - row.Overflow
		erlangs += row.Carried
	}
	if calls <= 0 {
		return 0
	}
	return erlangs * g.length.Seconds() / calls
}

// AverageDay gives each clock hour's calls and erlangs, averaged over the days.
func (g *GroupUsage) AverageDay() (hours [24]UsageHour) {
	for _, row := range g.Intervals {
		hour := &hours[row.Hour]
		days := max(1, g.covered[row.Hour])
		hour.Attempts += row.Attempts / days
		hour.Overflow += row.Overflow / days
		hour.Carried += row.Carried * g.length.Hours() / days
		hour.Offered += row.Offered * g.length.Hours() / days
	}
	return hours
}

// CheckOneGroup refuses the usage of several trunk groups as the traffic of one source, since a call is counted on
// every group that it tries or uses.
func (l *Log) CheckOneGroup() error {
	usage := l.Usage()
	if usage == nil || len(usage.Groups) == 1 {
		return nil
	}
	problem := fmt.Sprintf("it has %d trunk groups, whose sum would count a call several times", len(usage.Groups))
	return &OptionError{l.Path, problem, "where", fmt.Sprintf("one group, such as %q", usage.Groups[0].ID)}
}
