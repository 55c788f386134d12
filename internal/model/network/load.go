package network

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Callers describes how callers and their handsets behave. Every float field except SpeedMPS is a share.
type Callers struct {
	// Patience is nil if callers wait for ever.
	Patience                                   *draw.Span
	Redial                                     Redial
	Unsubscribed, MissingESRD, MissingCallback float64
	Moving, SpeedMPS                           float64
}

// Redial is what blocked callers do.
type Redial struct {
	Share float64
	After draw.Span
	Limit int
}

// Source is a stream of calls on one switch: Poisson arrivals, an incident, or a log.
type Source struct {
	// Switch is zero if the calls are a PSAP's, and come from every switch that serves it. See Network.ShareOn.
	Switch NodeID
	// Sectors and Weights say where its calls come from. Weights is cumulative, and nil if all are equal.
	Sectors []SectorID
	Weights []float64

	// CallsPerHour is the Poisson rate in each clock hour.
	CallsPerHour [24]float64
	Talk         draw.Span
	// Setup is the part of a measured time that is set-up and ringing. It has been subtracted from Talk; see TalkOf for
	// logs.
	Setup clock.Time

	// Growth is already included in CallsPerHour. Resampled days are thinned or overlaid to reach it.
	Growth float64

	// Burst, if set, makes each Poisson arrival an incident with many callers.
	Burst *Burst

	// Window, if set, is the only time in which Poisson calls arrive.
	Window *Window
	// Log is in order of time.
	Log []LoggedCall
	// Covered is the number of days on which the log covers each clock hour.
	Covered [24]float64
	// ClockChanges are the network's clock changes, which place Log's calls in their clock hours.
	ClockChanges ClockChanges
	// Days holds the log's whole days, for a source that draws days at random. Times are from midnight.
	Days [][]LoggedCall
	// Counts is set if Log or Days list counts, whose calls have no times of their own yet.
	Counts *Counts
	// DrawsTalk is set if the log has no lengths, so that each call draws one from Talk. The lists hold its mean.
	DrawsTalk bool
}

// EachLogged visits the calls of a log, each with its weight in an average day.
func (s *Source) EachLogged(visit func(call LoggedCall, hour int, weight float64)) {
	for _, call := range s.Log {
		ahead, _ := s.ClockChanges.at(call.At)
		hour := int((call.At + ahead).OfDay() / clock.Hour)
		call.Talk = s.TalkOf(call.Talk)
		visit(call, hour, 1/max(1, s.Covered[hour]))
	}
	for _, day := range s.Days {
		for _, call := range day {
			call.Talk = s.TalkOf(call.Talk)
			visit(call, int(call.At/clock.Hour), s.Growth/float64(len(s.Days)))
		}
	}
}

// Burst is many callers from one sector reporting one incident.
type Burst struct {
	// At is the time of a single incident, or clock.Never if incidents recur at the source's rate.
	At      clock.Time
	Callers int
	Over    clock.Time
	// Loop, if set, makes the callers handsets that keep redialling, from all over the switch's area.
	Loop *Loop
}

// Loop makes a handset redial repeatedly, whatever the outcome of its last call.
type Loop struct{ Every, Until clock.Time }

// LoggedCall is one call of a log.
type LoggedCall struct{ At, Talk clock.Time }

// ScriptID is a scripted call's index plus one; zero is a call that has no script.
type ScriptID int32

// Script fixes what would otherwise be drawn for a call.
type Script struct {
	At, Talk clock.Time
	Sector   SectorID
	Callback nanp.Number
	Handset  scenario.Handset
	Patience *clock.Time
	Ringback *clock.Time
	SpeedMPS *float64
	HangsUp  *scenario.Party
	Rebid    *Rebid
	Transfer *Transfer
}

// Script returns nil for a call that has none.
func (n *Network) Script(id ScriptID) *Script {
	if id == 0 {
		return nil
	}
	return &n.Scripts[id-1]
}
