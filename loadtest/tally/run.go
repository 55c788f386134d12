package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Run is what either engine hands back.
type Run struct {
	Seed  uint64
	Plan  *traffic.Plan
	Tally *Tally
	// Settled is set if a run with no given length decided its verdicts before the cap.
	Settled bool
	// Interrupted is set if the run was stopped early. The tally then has the calls so far.
	Interrupted bool
	// Faults are those that a live run had beyond the scenario's, and Ended is when its last call was over.
	Faults []network.Fault
	Ended  clock.Time
	// Began is when a live run's network started, which is later than zero if it had no calls to dial before.
	Began clock.Time
	// Earlier are faults that were over before the run, and may have changed which ALI host is active.
	Earlier []network.Fault
}

// Observer sees a run's details, one at a time. Its arguments are good only until it returns.
type Observer struct {
	// Message, if set, gets each message as it is sent.
	Message func(at clock.Time, m *event.Message)
	// Record, if set, gets each measured attempt as it ends.
	Record func(*lifecycle.Record)
}

// Watching says whether anything is set.
func (o Observer) Watching() bool { return o.Message != nil || o.Record != nil }

// And is an observer that tells both.
func (o Observer) And(other Observer) Observer {
	both := o
	if o.Message == nil {
		both.Message = other.Message
	} else if other.Message != nil {
		both.Message = func(at clock.Time, m *event.Message) { o.Message(at, m); other.Message(at, m) }
	}
	if o.Record == nil {
		both.Record = other.Record
	} else if other.Record != nil {
		both.Record = func(r *lifecycle.Record) { o.Record(r); other.Record(r) }
	}
	return both
}
