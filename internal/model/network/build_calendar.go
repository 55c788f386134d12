package network

import (
	"maps"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
)

// clockChangesOf finds where a log's clock hours fall out of step with its elapsed time.
func clockChangesOf(log *calllog.Log) (changes ClockChanges) {
	var ahead clock.Time
	for _, hour := range log.Hours {
		at := clock.FromDuration(hour.Start)
		if now := (clock.Time(hour.Clock)*clock.Hour - at + clock.Day/2).OfDay() - clock.Day/2; now != ahead {
			changes = append(changes, ClockChange{at, now})
			ahead = now
		}
	}
	return changes
}

// align puts replayed logs on one calendar, with the clock of the log that starts first. Logs that cover different days
// would never load their shared groups together, and the grade of service would look better than it is.
func (r *logReader) align(b *builder) {
	var first, last time.Time
	sources := slices.Sorted(maps.Keys(r.replays))
	for _, index := range sources {
		log := b.logs[r.replays[index]]
		if first.IsZero() || log.first.Before(first) ||
			log.first.Equal(first) && len(log.changes) > len(b.ClockChanges) {
			first = log.first
			b.ClockChanges = log.changes
		}
		if log.last.After(last) {
			last = log.last
		}
	}
	b.FirstDay = first
	days := func(from, to time.Time) int { return int(to.Sub(from)/(24*time.Hour)) + 1 }
	for _, index := range sources {
		use := r.replays[index]
		log := b.logs[use]
		midnight := clock.FromDuration(log.first.Sub(first))
		if ahead, _ := b.ClockChanges.at(midnight); midnight-ahead != log.shifted {
			log.calls = slices.Clone(log.calls)
			for i := range log.calls {
				log.calls[i].At += midnight - ahead - log.shifted
			}
			log.shifted = midnight - ahead
			b.logs[use] = log
		}
		source := &b.Sources[index]
		source.Log = log.calls
		source.Covered = log.covered
		source.ClockChanges = b.ClockChanges
		own := days(log.first, log.last)
		all := days(first, last)
		if own < all*9/10 {
			b.problems.Warnf(b.file.Traffic[index].Key("log"),
				"%s covers %s to %s, only %d of the %d days replayed, so shared groups and PSAPs lack its calls on "+
					"the rest; give every log the same days, or add resample: true",
				use.path, log.first.Format(time.DateOnly), log.last.Format(time.DateOnly), own, all)
		}
	}
}
