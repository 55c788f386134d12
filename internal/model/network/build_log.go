package network

import (
	"fmt"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// logName is a file and how it is read.
type logName struct {
	path    scenario.Paths
	options scenario.LogOptions
	// talk is the mean that the scenario gives for a log with no lengths.
	talk clock.Time
}

// logUse is what a source takes from a log.
type logUse struct {
	logName
	where    string
	resample bool
}

// loggedCalls are the calls of one logUse. Networks share them, so they must not be changed.
type loggedCalls struct {
	calls   []LoggedCall
	days    [][]LoggedCall
	covered [24]float64
	changes ClockChanges
	// first and last are the log's first and last days. shifted is how far its calls were moved to line up with another
	// log's.
	first, last time.Time
	shifted     clock.Time

	counts *Counts
	// isUsage is set if the lengths are measured trunk usage, and drawsTalk if the log has none.
	isUsage, drawsTalk bool
	// perHour and meanTalk are set in place of calls and days, for counts that are one day with no date.
	perHour  *[24]float64
	meanTalk clock.Time
}

// logReader reads each file once, however many switches take their calls from it.
type logReader struct {
	files map[logName]*calllog.Log
	// replays is indexed by source.
	replays map[int]logUse
}

// read fills a source from its log, and reports whether the log is of measured trunk usage.
func (r *logReader) read(b *builder, from scenario.Traffic, source *Source) (isUsage bool) {
	at := from.Key("log")
	switch {
	case from.CallsPerHour != nil || from.Profile != nil || from.Burst != nil:
		b.problems.Errorf(at, "a log has its own times, so it takes no calls_per_hour, profile or burst")
	case from.Share != nil && !from.Resample:
		b.problems.Errorf(from.Key("share"),
			"share: a log that is replayed as it stands keeps all its calls; add resample: true")
	case source.Growth != 1 && !from.Resample:
		b.problems.Errorf(from.Key("growth"),
			"growth: a log that is replayed as it stands cannot grow; add resample: true")
	case b.Start != 0:
		b.problems.Errorf(b.file.Key("start"), "start: a scenario with a log starts at midnight of the log's first day")
	}
	use := logUse{logName{path: from.Log, options: from.LogOptions}, from.Where, from.Resample}
	if from.Talk != nil {
		source.Talk = from.Talk.Distribution()
		use.talk = source.Talk.Mean()
	}
	taken, known := b.logs[use]
	if !known {
		log, err := r.open(b, from, use.logName)
		if err == nil {
			taken, err = takeCalls(log, use)
		}
		if err != nil {
			b.problems.Errorf(at, "log: %v", err)
			return false
		}
		b.logs[use] = taken
	}
	source.Counts = taken.counts
	source.DrawsTalk = taken.drawsTalk
	switch {
	case taken.perHour != nil:
		for hour, rate := range taken.perHour {
			source.CallsPerHour[hour] = rate * source.Growth
		}
		if !taken.drawsTalk {
			source.Talk = draw.Exponential(taken.meanTalk)
		}
	case !from.Resample:
		r.replays[len(b.Sources)] = use
	case len(taken.days) < 2:
		b.problems.Errorf(from.Key("resample"), "resample: it needs at least two whole days, and the log has %d",
			len(taken.days))
	case slices.ContainsFunc(taken.days, func(day []LoggedCall) bool { return len(day) > 0 }):
		source.Days = taken.days
	}
	return taken.isUsage
}

func (r *logReader) open(b *builder, from scenario.Traffic, name logName) (*calllog.Log, error) {
	log := r.files[name]
	if log == nil {
		var err error
		log, err = calllog.ReadFiles(name.path.List(), calllog.Options(name.options), name.talk.Duration())
		if err != nil {
			return nil, err
		}
		for _, warning := range log.Warnings {
			b.problems.Warnf(from.Key("log"), "%s", warning)
		}
		if log.Counted {
			b.problems.Warnf(from.Key("log"), "%s: %s", log.Path, calllog.CountsCaveat)
		}
		r.files[name] = log
	}
	if from.Where != "" {
		return log.Where(from.Where)
	}
	return log, log.CheckOneGroup()
}

func takeCalls(log *calllog.Log, use logUse) (loggedCalls, error) {
	taken := loggedCalls{isUsage: log.IncludesSetup, drawsTalk: !log.HasDurations()}
	switch {
	case taken.drawsTalk && use.talk == 0:
		return taken, fmt.Errorf("%s has no talk times; add talk, such as {exponential: 90s}", log.Path)
	case !taken.drawsTalk && use.talk > 0 && !log.CallsEstimated:
		return taken, fmt.Errorf("%s has its own times, so it takes no talk; to use talk instead, add "+
			"duration_column: none", log.Path)
	}
	lister := newCallLister(log, use.talk)
	if log.Undated && len(log.Days) == 1 {
		perHour, meanTalk := lister.averageDay(log)
		taken.perHour = &perHour
		taken.meanTalk = meanTalk
		return taken, nil
	}
	var err error
	if taken.counts, err = countsOf(log); err != nil {
		return taken, err
	}
	if use.resample {
		taken.days = wholeDays(log, lister)
		return taken, nil
	}
	if log.Undated {
		return taken, fmt.Errorf("%s has no dates, so it cannot be replayed; add resample: true", log.Path)
	}
	dateOf := func(day calllog.Day) time.Time {
		year, month, date := log.Time(day.Start).Date()
		return time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
	}
	taken.covered = log.Covered()
	taken.changes = clockChangesOf(log)
	taken.first = dateOf(log.Days[0])
	taken.last = dateOf(log.Days[len(log.Days)-1])
	taken.calls = make([]LoggedCall, 0, len(log.Calls))
	for _, row := range log.Calls {
		taken.calls = lister.appendRow(taken.calls, row, clock.FromDuration(row.Start))
	}
	if len(taken.calls) == 0 {
		// An idle trunk group offers nothing, like a source with no log.
		taken.calls = nil
	}
	return taken, nil
}

// wholeDays places each call by its clock time, so that a day on which the clocks change still has 24 hours.
func wholeDays(log *calllog.Log, lister *callLister) [][]LoggedCall {
	var days [][]LoggedCall
	for _, day := range log.Days {
		if !day.Whole {
			continue
		}
		calls := make([]LoggedCall, 0, len(day.Calls))
		for _, row := range day.Calls {
			at := clock.Time(row.Hour)*clock.Hour + clock.FromDuration(row.Start-day.Start)%clock.Hour
			calls = lister.appendRow(calls, row, at)
		}
		days = append(days, calls)
	}
	return days
}
