package network

import (
	"time"

	"github.com/e911twin/e911twin/internal/calllog"
	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/scenario"
)

type logName struct {
	path    scenario.Path
	options scenario.LogOptions
}

// logReader reads each log once, however many switches take their calls from it.
type logReader struct {
	logs Logs
	// firstDays has the calendar day on which each replayed source starts.
	firstDays map[int]time.Time
}

func (r *logReader) read(b *builder, from scenario.Traffic, source *Source) {
	at := from.Key("log")
	switch {
	case from.CallsPerHour != nil || from.Talk != nil || from.Profile != nil || from.Burst != nil:
		b.problems.Errorf(at, "a log has its own times, so it takes no calls_per_hour, talk, profile or burst")
	case source.Growth != 1 && !from.Resample:
		b.problems.Errorf(from.Key("growth"), "growth: a log that is replayed as it stands cannot grow; add resample: true")
	case b.Start != 0:
		b.problems.Errorf(b.file.Key("start"), "start: a scenario with a log starts at midnight of the log's first day")
	}
	log, err := r.open(b, from)
	if err == nil && from.Where != "" {
		log, err = log.Where(from.Where)
	}
	if err == nil {
		err = log.Replayable()
	}
	switch {
	case err != nil:
		b.problems.Errorf(at, "log: %v", err)
	case from.Resample:
		if source.Days = wholeDays(log); len(source.Days) < 2 {
			b.problems.Errorf(from.Key("resample"), "resample: it needs at least two whole days, and the log has %d", len(source.Days))
		}
	default:
		for _, call := range log.Calls {
			source.Log = append(source.Log, LoggedCall{clock.FromDuration(call.Start), clock.FromDuration(call.Duration)})
		}
		year, month, day := log.Time(0).Date()
		r.firstDays[len(b.Sources)] = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	}
}

func (r *logReader) open(b *builder, from scenario.Traffic) (*calllog.Log, error) {
	name := logName{from.Log, from.LogOptions}
	if log, ok := r.logs[name]; ok {
		return log, nil
	}
	log, err := calllog.Read(string(from.Log), calllog.Options(from.LogOptions))
	if err != nil {
		return nil, err
	}
	for _, warning := range log.Warnings {
		b.problems.Warnf(from.Key("log"), "%s", warning)
	}
	if log.Skipped.Rows > 0 {
		b.problems.Warnf(from.Key("log"), "%s: %v; 'e911twin traffic' shows them", from.Log, log.Skipped)
	}
	r.logs[name] = log
	return log, nil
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
			calls[i] = LoggedCall{clock.Time(call.Hour)*clock.Hour + clock.FromDuration(call.Start-day.Start)%clock.Hour, clock.FromDuration(call.Duration)}
		}
		days = append(days, calls)
	}
	return days
}

// align puts replayed logs that start on different days on one calendar.
func (r *logReader) align(b *builder) {
	var earliest time.Time
	for _, day := range r.firstDays {
		if earliest.IsZero() || day.Before(earliest) {
			earliest = day
		}
	}
	for source, day := range r.firstDays {
		for i := range b.Sources[source].Log {
			b.Sources[source].Log[i].At += clock.FromDuration(day.Sub(earliest))
		}
	}
}
