// Package clock is model time: what the modelled network's clocks read, whichever engine drives them.
package clock

import (
	"math"
	"time"
)

// Time is an instant since the start of a run, or a span, in microseconds. Nanoseconds would overflow after
// 292 years, which a quiet network needs for a few million calls.
type Time int64

// Spans of model time.
const (
	Millisecond Time = 1000
	Second           = 1000 * Millisecond
	Minute           = 60 * Second
	Hour             = 60 * Minute
	Day              = 24 * Hour
	Year             = 365 * Day

	// Never is later than any run, yet safe to add a span to.
	Never Time = math.MaxInt64 / 2
)

// FromSeconds rounds to the nearest microsecond and saturates at Never.
func FromSeconds(seconds float64) Time {
	if seconds >= Never.Seconds() {
		return Never
	}
	return Time(math.Round(seconds * float64(Second)))
}

// FromDuration drops what is below a microsecond.
func FromDuration(d time.Duration) Time { return Time(d.Microseconds()) }

// Seconds is t as a real number.
func (t Time) Seconds() float64 { return float64(t) / float64(Second) }

// Hours is t as a real number.
func (t Time) Hours() float64 { return float64(t) / float64(Hour) }

// Duration is for spans of less than 292 years.
func (t Time) Duration() time.Duration { return time.Duration(t) * time.Microsecond }

// OfDay is the time since the last midnight, also for the negative instants of a warm-up.
func (t Time) OfDay() Time { return (t%Day + Day) % Day }

// Wall ties model time to a real clock.
type Wall struct {
	// Epoch is when model time is zero.
	Epoch time.Time
	// Speed is model seconds per real second.
	Speed float64
}

// At is the model time at a real instant.
func (w Wall) At(instant time.Time) Time {
	return FromSeconds(instant.Sub(w.Epoch).Seconds() * w.Speed)
}

// Now is the model time at present.
func (w Wall) Now() Time { return w.At(time.Now()) }

// Span is the real time in which a span of model time passes, at most a century.
func (w Wall) Span(t Time) time.Duration {
	return time.Duration(math.Ceil(min(t.Seconds()/w.Speed, (100*Year).Seconds()) * float64(time.Second)))
}

// Instant is when model time reaches t.
func (w Wall) Instant(t Time) time.Time { return w.Epoch.Add(w.Span(t)) }
