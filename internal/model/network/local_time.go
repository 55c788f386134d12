package network

import (
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// ClockChange is a step of the local clock, after which it is Ahead of model time.
type ClockChange struct{ At, Ahead clock.Time }

// ClockChanges are in order of time.
type ClockChanges []ClockChange

// at returns how far ahead the local clock is at a model time, and when it next changes.
func (c ClockChanges) at(t clock.Time) (ahead, until clock.Time) {
	for _, change := range c {
		if change.At > t {
			return ahead, change.At
		}
		ahead = change.Ahead
	}
	return ahead, clock.Never
}

// TimeOfDay is what the local clock shows at a model time.
func (n *Network) TimeOfDay(t clock.Time) clock.Time {
	ahead, _ := n.ClockChanges.at(t)
	return (n.Start + t + ahead).OfDay()
}

// ModelTime is when the local clock has first advanced by the given time since the start.
func (n *Network) ModelTime(onClock clock.Time) clock.Time {
	t := onClock
	for _, change := range n.ClockChanges {
		if t >= change.At {
			t = max(change.At, onClock-change.Ahead)
		}
	}
	return t
}

// LocalTime writes a model time as the local clock shows it, with the date if a replayed log gives one.
func (n *Network) LocalTime(t clock.Time) string {
	ahead, _ := n.ClockChanges.at(t)
	moment := n.FirstDay.Add((n.Start + t + ahead).Duration())
	if n.FirstDay.IsZero() {
		return moment.Format(time.TimeOnly)
	}
	return moment.Format(time.DateTime)
}

// HourOfDay is the clock hour at a model time.
func (n *Network) HourOfDay(t clock.Time) int { return int(n.TimeOfDay(t) / clock.Hour) }

// Staffing returns a PSAP's positions at a model time, and how long that number is sure to stay the same.
func (n *Network) Staffing(psap *PSAP, t clock.Time) (positions int, lasts clock.Time) {
	positions, lasts = psap.ShiftAt(n.TimeOfDay(t))
	if _, until := n.ClockChanges.at(t); until != clock.Never {
		lasts = min(lasts, until-t)
	}
	return positions, lasts
}
