package network

import (
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// logName is a file and how it is read.
type logName struct {
	path    scenario.Path
	options scenario.LogOptions
}

// logUse is what a source takes from a log.
type logUse struct {
	logName
	where    string
	resample bool
}

// loggedCalls are those of one logUse. Networks share them, so they never change.
type loggedCalls struct {
	calls   []LoggedCall
	days    [][]LoggedCall
	covered [24]float64
	changes ClockChanges
	// first and last are the log's days, and shifted is how much later its calls were put to line up with another's.
	first, last time.Time
	shifted     clock.Time
}

// logReader reads each file once, however many switches take their calls from it.
type logReader struct {
	files map[logName]*calllog.Log
	// replays are by the index of their source.
	replays map[int]logUse
}

func (r *logReader) read(b *builder, from scenario.Traffic, source *Source) {
	at := from.Key("log")
	switch {
	case from.CallsPerHour != nil || from.Talk != nil || from.Profile != nil || from.Burst != nil:
		b.problems.Errorf(at, "a log has its own times, so it takes no calls_per_hour, talk, profile or burst")
	case from.Share != nil && !from.Resample:
		b.problems.Errorf(from.Key("share"),
			"share: a log that is replayed as it stands keeps all its calls; add resample: true")
	case source.Growth != 1 && !from.Resample:
		b.problems.Errorf(from.Key("growth"),
			"growth: a log that is replayed as it stands cannot grow; add resample: true")
	case b.Start != 0:
		b.problems.Errorf(b.file.Key("start"), "start: a scenario with a log starts at midnight of the log's first day")
	}
	use := logUse{logName{from.Log, from.LogOptions}, from.Where, from.Resample}
	if _, known := b.logs[use]; !known {
		log, err := r.open(b, from)
		if err != nil {
			b.problems.Errorf(at, "log: %v", err)
			return
		}
		b.logs[use] = takeCalls(log, from.Resample)
	}
	if !from.Resample {
		r.replays[len(b.Sources)] = use
	} else {
		source.Days = b.logs[use].days
		if len(source.Days) < 2 {
			b.problems.Errorf(from.Key("resample"), "resample: it needs at least two whole days, and the log has %d",
				len(source.Days))
		}
	}
}

func (r *logReader) open(b *builder, from scenario.Traffic) (log *calllog.Log, err error) {
	name := logName{from.Log, from.LogOptions}
	log = r.files[name]
	if log == nil {
		if log, err = calllog.Read(string(from.Log), calllog.Options(from.LogOptions)); err != nil {
			return nil, err
		}
		for _, warning := range log.Warnings {
			b.problems.Warnf(from.Key("log"), "%s", warning)
		}
		r.files[name] = log
	}
	if err := log.Replayable(); err != nil || from.Where == "" {
		return log, err
	}
	return log.Where(from.Where)
}

func takeCalls(log *calllog.Log, resample bool) loggedCalls {
	if resample {
		return loggedCalls{days: wholeDays(log)}
	}
	dateOf := func(day calllog.Day) time.Time {
		year, month, date := log.Time(day.Start).Date()
		return time.Date(year, month, date, 0, 0, 0, 0, time.UTC)
	}
	taken := loggedCalls{
		calls: make([]LoggedCall, len(log.Calls)), covered: log.Covered(), changes: clockChangesOf(log),
		first: dateOf(log.Days[0]), last: dateOf(log.Days[len(log.Days)-1]),
	}
	for i, call := range log.Calls {
		taken.calls[i] = LoggedCall{clock.FromDuration(call.Start), clock.FromDuration(call.Duration)}
	}
	return taken
}

// wholeDays places each call by its clock time, so that a day on which the clocks change still has 24 hours.
func wholeDays(log *calllog.Log) [][]LoggedCall {
	var days [][]LoggedCall
	for _, day := range log.Days {
		if !day.Whole {
			continue
		}
		calls := make([]LoggedCall, len(day.Calls))
		for i, call := range day.Calls {
			calls[i] = LoggedCall{
				clock.Time(call.Hour)*clock.Hour + clock.FromDuration(call.Start-day.Start)%clock.Hour,
				clock.FromDuration(call.Duration),
			}
		}
		days = append(days, calls)
	}
	return days
}
