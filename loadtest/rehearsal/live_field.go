package rehearsal

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// pollInterval is how soon a waiting stage notices a back-out, or a call that the engine has lost.
const pollInterval = 100 * time.Millisecond

// liveField is one session of a live network.
type liveField struct {
	*live.Session
	network *live.Network
	plan    *Plan
	// ctx and recalled are those of the stage in progress.
	ctx      context.Context
	recalled func() bool

	mu      sync.Mutex
	ended   []*lifecycle.Record
	arrived chan struct{}
	// load counts the stage's calls, from which the session measures its own lag.
	load *tally.Tally
}

func beginField(ctx context.Context, network *live.Network, plan *Plan, options Options) (f *liveField, err error) {
	f = &liveField{network: network, plan: plan, arrived: make(chan struct{}, 1)}
	f.Session, err = network.Begin(ctx, live.Settings{
		Seed: options.Seed, Speed: options.Speed, Measured: true, Drill: network.FoundByTimeouts(),
		Observer: tally.Observer{Record: f.keep}.And(options.Observer), Trace: options.Observer.Message != nil,
	})
	return f, err
}

func (f *liveField) keep(r *lifecycle.Record) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.ended = append(f.ended, r)
	select {
	case f.arrived <- struct{}{}:
	default:
	}
}

func (f *liveField) take() *lifecycle.Record {
	f.mu.Lock()
	defer f.mu.Unlock()
	if len(f.ended) == 0 {
		return nil
	}
	record := f.ended[0]
	f.ended = f.ended[1:]
	if record.Captive == nil || timedOut(record) {
		f.load.Add(record)
	}
	return record
}

// timedOut reports whether a test call may have failed because of lag. Other test calls are not counted as load.
func timedOut(r *lifecycle.Record) bool {
	return r.Cause == event.NoResponse || r.FirstShown(event.NoALI) != nil
}

// perform runs a stage, and also returns the ways in which the twin itself failed, if any.
func (f *liveField) perform(
	ctx context.Context, stage int, prepare bool, recalled func() bool,
) (outcome *cutover.Outcome, troubles []string, err error) {
	f.ctx = ctx
	f.recalled = recalled
	f.load = tally.New(f.plan.Net, f.plan.load, f.plan.load.Whole())
	f.Until(ctx, 0)
	if prepare {
		err = f.plan.Prepare(f, stage)
	}
	if err == nil {
		outcome, err = f.plan.Perform(f, stage)
	}
	if err != nil {
		return nil, []string{err.Error()}, ctx.Err()
	}
	f.load.Span = clock.FromSeconds(outcome.TookS)
	f.load.Close()
	return outcome, f.Machinery(f.load).Problems, nil
}

func (f *liveField) Await(until clock.Time) (*lifecycle.Record, error) {
	if record := f.take(); record != nil {
		return record, nil
	}
	timer := time.NewTimer(min(pollInterval, time.Until(f.Wall().Instant(until))))
	defer timer.Stop()
	select {
	case <-f.arrived:
	case <-timer.C:
	case <-f.ctx.Done():
	case <-f.Done():
		return nil, errors.New("the session has ended")
	}
	return f.take(), f.ctx.Err()
}

func (f *liveField) Dial(caller lifecycle.Caller) {
	caller.Translations = caller.Translations.ForSector(caller.Sector)
	f.Session.Dial(caller)
}

// Busy counts the open calls first. A call's record is queued before the call leaves that list, so none is missed.
func (f *liveField) Busy() bool {
	open := len(f.Open())
	f.mu.Lock()
	defer f.mu.Unlock()
	return open+len(f.ended) > 0
}

func (f *liveField) GiveUp() {
	for _, caller := range f.Open() {
		f.Command(caller.ID, event.GiveUp)
	}
}

// Behind asks the data system directly, because the session's cached view may be older than the last update.
func (f *liveField) Behind() (int, error) {
	status, err := bus.Ask[struct{}, bus.Status](f.ctx, f.network.Bus, bus.StatusOf(f.plan.Net.DataSystem), struct{}{},
		10*time.Second)
	return status.Census.Behind, err
}

func (f *liveField) Callers() cutover.Callers { return f.plan.callers(f.Seed) }

// Slack is three real seconds, even in a drill whose time-outs are shorter.
func (f *liveField) Slack() clock.Time { return clock.FromSeconds(3 * f.Speed) }

func (f *liveField) Recalled() bool { return f.recalled() }
