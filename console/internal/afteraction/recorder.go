// Package afteraction records a drill that an operator runs by hand on a live network, and turns it into the result
// that 'run' gives for a scripted one, and into a scenario that repeats it. Its times count from the drill's start.
package afteraction

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// MaxCalls bounds a drill's memory, and the length of its scenario.
	MaxCalls = 20_000
	// SettlingTime allows for set-up, repeated bids and the wait for a position.
	SettlingTime = network.LocationTimer + 30*clock.Second
	// maxLadders is how many of the affected calls get a ladder in the report.
	maxLadders = 25
)

// Recorder follows the calls that are dialled during a drill. It is not safe for concurrent use.
type Recorder struct {
	net *network.Network
	// Began is the session's time at the start of the drill.
	Began clock.Time
	// earlier counts the calls that were in progress then.
	earlier int
	callers []lifecycle.Caller
	records []lifecycle.Record
	// stories has an entry for each of the drill's callers. It is nil once a call is known to need no ladder.
	stories map[uint64]*ladder.Builder
	shown   []shownCall
	// answered and located have the calls that were answered, and that had the last display due to them.
	answered, located map[event.CallID]bool
}

// shownCall is a call whose ladder goes into the report.
type shownCall struct {
	title  string
	number uint64
}

// NewRecorder starts a drill at a time of the session, when some number of calls are in progress.
func NewRecorder(net *network.Network, began clock.Time, inProgress int) *Recorder {
	return &Recorder{
		net: net, Began: began, earlier: inProgress, stories: map[uint64]*ladder.Builder{},
		answered: map[event.CallID]bool{}, located: map[event.CallID]bool{},
	}
}

// Calls counts the calls dialled so far.
func (r *Recorder) Calls() int { return len(r.callers) }

// Has reports whether a call is one of the drill's.
func (r *Recorder) Has(call event.CallID) bool {
	_, has := r.stories[call.Number()]
	return has
}

// Dial takes a first attempt, unless the drill already has MaxCalls.
func (r *Recorder) Dial(caller lifecycle.Caller) {
	if len(r.callers) < MaxCalls {
		caller.Dialled = max(0, caller.Dialled-r.Began)
		r.callers = append(r.callers, caller)
		r.stories[caller.ID.Number()] = ladder.NewBuilder(r.net, caller.ID.Number())
	}
}

// Message takes a message about any call.
func (r *Recorder) Message(at clock.Time, m *event.Message) {
	story := r.stories[m.Call.Number()]
	if story == nil {
		return
	}
	story.Message(at-r.Began, m)
	switch m.Kind {
	case event.Answered:
		r.answered[m.Call] = true
	case event.Displayed:
		positionFollows := m.Shown == event.PhaseI && r.net.Profile == scenario.Bell && m.Record != nil &&
			m.Record.Class == scenario.WL2
		r.located[m.Call] = r.located[m.Call] || !positionFollows
	}
}

// MayRelease reports whether a call can be ended early without changing its counts: it has been answered and has had
// its displays, or it has had time enough for both.
func (r *Recorder) MayRelease(caller lifecycle.Caller, now clock.Time) bool {
	return r.answered[caller.ID] && r.located[caller.ID] || now-caller.Dialled > SettlingTime
}

// Record takes any finished attempt.
func (r *Recorder) Record(record *lifecycle.Record) {
	if !r.Has(record.ID) {
		return
	}
	shifted := shift(record, r.Began)
	r.records = append(r.records, shifted)
	number := record.ID.Number()
	if story := r.stories[number]; story != nil {
		story.Record(&shifted)
	}
	if record.ID.Redials() == 0 && !r.chooseLadder(&shifted) {
		r.stories[number] = nil
	}
}

// chooseLadder keeps the first calls that the drill harmed, and one that it did not.
func (r *Recorder) chooseLadder(record *lifecycle.Record) bool {
	const typical = "A typical call"
	if record.Outcome == lifecycle.Unfinished {
		return false
	}
	call := shownCall{typical, record.ID.Number()}
	if harms := Harms(tally.CountsOf(r.net, record)); harms != nil {
		call.title = harms[0].Title()
	}
	// Calls reach the wrong PSAP with no fault at all, and would crowd out those that the faults harmed.
	isCommon := call.title == typical || call.title == WrongPSAP.Title()
	if isCommon && slices.ContainsFunc(r.shown, func(shown shownCall) bool { return shown.title == call.title }) {
		return false
	}
	if len(r.shown) == maxLadders {
		return false
	}
	r.shown = append(r.shown, call)
	return true
}

// shift returns a copy of a record with its times counted from began.
func shift(record *lifecycle.Record, began clock.Time) lifecycle.Record {
	shifted := *record.Clone()
	times := []*clock.Time{&shifted.Dialled, &shifted.Ended}
	for i := range shifted.Legs {
		times = append(times, &shifted.Legs[i].Seized, &shifted.Legs[i].Released)
	}
	for i := range shifted.Stays {
		times = append(times, &shifted.Stays[i].Rang, &shifted.Stays[i].Answered, &shifted.Stays[i].Left)
	}
	for i := range shifted.Displays {
		times = append(times, &shifted.Displays[i].At)
	}
	for i := range shifted.Controls {
		times = append(times, &shifted.Controls[i].At)
	}
	for _, at := range times {
		// A time that never came is zero, and stays so.
		*at = max(0, *at-began)
	}
	return shifted
}
