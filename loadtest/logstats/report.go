// Package logstats measures the traffic in a call log, and writes it as a scenario's traffic block.
package logstats

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// Options are what the log cannot say.
type Options struct {
	// Talk is the mean talk time for counts, or for starts alone, that have none.
	Talk time.Duration
	// Blocking is the grade of service for the comparison with Erlang B.
	Blocking float64
}

// Report is the analysis of a log.
type Report struct {
	File string `json:"file"`
	// Kind is "calls" or "counts".
	Kind string `json:"kind"`
	// Layout is the kind of table in more detail, and IntervalMinutes the time that a row of counts covers.
	Layout          calllog.Kind `json:"layout"`
	IntervalMinutes float64      `json:"interval_minutes,omitempty"`
	// IncludesSetup is set if the times are measured trunk usage, to which nothing must be added.
	IncludesSetup bool   `json:"includes_setup"`
	FirstDay      string `json:"first_day,omitempty"`
	LastDay       string `json:"last_day,omitempty"`
	// Days is the time that the averages are over.
	Days float64 `json:"days"`
	Summary
	// SummaryOf is set if the Summary is of the busiest trunk group, and not of the whole log.
	SummaryOf string          `json:"summary_of,omitempty"`
	Groups    []Group         `json:"groups"`
	Columns   calllog.Columns `json:"columns"`
	Skipped   calllog.Skipped `json:"skipped"`
	LeftOut   calllog.Skipped `json:"left_out"`
	Warnings  []string        `json:"warnings"`
}

// Group is the traffic of one switch or PSAP.
type Group struct {
	Label string `json:"label"`
	Summary
}

// Summary describes a set of calls. What needs talk times or single calls is null without them.
type Summary struct {
	Calls    float64  `json:"calls"`
	MeanTalk *float64 `json:"mean_talk_s"`
	// BusyHour is time-consistent: the clock hour with the most traffic, averaged over the days.
	BusyHour Hour `json:"busy_hour"`
	// Busiest is the busy hour on the finest intervals that the log has, which need not start on the hour.
	Busiest Hour `json:"busiest_60_minutes"`
	// PeakHour is the one hour with the most traffic.
	PeakHour Hour     `json:"peak_hour"`
	Talk     *Talk    `json:"talk"`
	Bursts   Bursts   `json:"bursts"`
	Table    *Table   `json:"erlang_b"`
	Profile  [24]Hour `json:"profile"`
	// Usage is set for a trunk group.
	Usage *Usage `json:"usage,omitempty"`

	// blockProfile is the day that a traffic block describes, and blockPeak its busiest hour.
	blockProfile [24]Hour
	blockPeak    Hour
}

// Hour is the traffic of a clock hour. A call counts wholly in the hour in which it starts.
type Hour struct {
	Date    string   `json:"date,omitempty"`
	Start   string   `json:"start"`
	Calls   float64  `json:"calls"`
	Erlangs *float64 `json:"erlangs"`
}

// load is what ranks hours: traffic, or calls where no traffic is known.
type load struct{ calls, seconds float64 }

func (l load) compare(other load) int {
	return cmp.Or(cmp.Compare(l.seconds, other.seconds), cmp.Compare(l.calls, other.calls))
}

type analysis struct {
	log *calllog.Log
	Options
	// covered is the hours for which each clock hour was observed.
	covered [24]float64
	// lengths is room for the talk times of one summary after another.
	lengths []float64
}

// Analyze measures a log, as a whole and for each label.
func Analyze(log *calllog.Log, options Options) (*Report, error) {
	if options.Talk > 0 && log.HasDurations() && !log.CallsEstimated {
		return nil, fmt.Errorf("%s: --talk is for counts or starts with no talk time, and this log has its own; "+
			"to use --talk instead, add --duration-column none", log.Path)
	}
	if !slices.ContainsFunc(log.Calls, hasCalls) {
		return nil, fmt.Errorf("%s: there are no calls to measure", log.Path)
	}
	a := analysis{log: log, Options: options, covered: log.Covered(), lengths: make([]float64, 0, len(log.Calls))}
	r := &Report{
		File: log.Path, Kind: "calls", Groups: []Group{},
		Layout: log.Kind, IntervalMinutes: log.Interval.Minutes(), IncludesSetup: log.IncludesSetup,
		Columns: log.Columns, Skipped: log.Skipped, LeftOut: log.LeftOut, Warnings: append([]string{}, log.Warnings...),
	}
	for _, hour := range log.Hours {
		r.Days += hour.Covered
	}
	r.Days /= 24
	r.FirstDay = a.date(0)
	r.LastDay = a.date(log.Days[len(log.Days)-1].Start)
	r.Summary = a.summarize(slices.Values(log.Calls))
	for label, calls := range byLabel(log) {
		if len(calls.indexes) == len(log.Calls) {
			r.Groups = append(r.Groups, Group{log.Labels[label], r.Summary})
		} else if len(calls.indexes) > 0 {
			r.Groups = append(r.Groups, Group{log.Labels[label], a.summarize(calls.each)})
		}
	}
	slices.SortFunc(r.Groups, func(a, b Group) int {
		return strings.Compare(strings.ToLower(a.Label), strings.ToLower(b.Label))
	})
	if log.Counted {
		r.Kind = "counts"
	}
	if usage := log.Usage(); usage != nil {
		r.addUsage(usage)
	}
	if r.MeanTalk == nil {
		r.Warnings = append(r.Warnings,
			log.Path+": the counts have no talk time, so hours are ranked by calls; give --talk to get erlangs")
	}
	if r.Days < 5 {
		r.Warnings = append(r.Warnings,
			log.Path+": the log covers less than five days, which is little to fix a busy hour by")
	}
	return r, nil
}

func hasCalls(row calllog.Call) bool { return row.Count > 0 }

func (a *analysis) lengthOf(call calllog.Call) time.Duration {
	if a.log.HasDurations() {
		return call.Duration
	}
	return a.Talk
}

// hasSingleCalls reports whether each call's own start and length are known.
func (a *analysis) hasSingleCalls() bool { return !a.log.Counted && a.log.HasDurations() }

func (a *analysis) date(at time.Duration) string {
	if a.log.Undated {
		return ""
	}
	return a.log.Time(at).Format(time.DateOnly)
}

func (a *analysis) hour(clock int, l load) Hour {
	h := Hour{Start: fmt.Sprintf("%02d:00", clock), Calls: l.calls}
	if a.log.HasDurations() || a.Talk > 0 {
		h.Erlangs = new(l.seconds / 3600)
	}
	return h
}

func (a *analysis) summarize(calls iter.Seq[calllog.Call]) Summary {
	hours := a.log.Hours
	hour := 0
	perHour := make([]load, len(hours))
	for call := range calls {
		for hour+1 < len(hours) && hours[hour+1].Start <= call.Start {
			hour++
		}
		l := &perHour[hour]
		l.calls += float64(call.Count)
		l.seconds += float64(call.Count) * a.lengthOf(call).Seconds()
	}
	var all load
	var profile [24]load
	peak := 0
	busy := 0
	for i, l := range perHour {
		for _, sum := range []*load{&all, &profile[hours[i].Clock]} {
			sum.calls += l.calls
			sum.seconds += l.seconds
		}
		if l.compare(perHour[peak]) > 0 {
			peak = i
		}
	}
	s := Summary{Calls: all.calls}
	for clock := range profile {
		l := &profile[clock]
		times := a.covered[clock]
		l.calls = l.calls / times
		l.seconds = l.seconds / times
		s.Profile[clock] = a.hour(clock, *l)
		if l.compare(profile[busy]) > 0 {
			busy = clock
		}
	}
	times := max(1, hours[peak].Covered)
	s.BusyHour = s.Profile[busy]
	s.PeakHour = a.hour(int(hours[peak].Clock), load{perHour[peak].calls / times, perHour[peak].seconds / times})
	s.PeakHour.Date = a.date(hours[peak].Start)
	a.findBusiest(&s, calls, busy)
	s.Bursts = a.countDispersion(perHour)
	if s.BusyHour.Erlangs == nil || s.Calls == 0 {
		return s
	}
	s.MeanTalk = new(all.seconds / all.calls)
	if a.hasSingleCalls() {
		s.Talk = a.talk(calls)
		s.Bursts = a.peakedness(calls, busy, &s)
	}
	s.Table = a.table(calls, &s, perHour)
	s.Bursts.Burstier = s.Bursts.Burstier || a.hasSurge(&s)
	return s
}
