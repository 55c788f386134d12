package live

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// maxStarting is the backlog of unstarted calls at which a run cannot catch up, and stops.
	maxStarting = 1000
	// stuckAfter is how long the last calls may outlast their talk times before the run abandons them.
	stuckAfter = 30 * clock.Minute
)

// Options are a run's settings.
type Options struct {
	Seed  uint64
	Speed float64
	// Observer sees the run's details as they come.
	Observer tally.Observer
	// Keep, if set, gets each record within its call's trace.
	Keep func(context.Context, *lifecycle.Record)
	// Progress, if set, is called with the number of finished calls and the estimated total.
	Progress func(done, most float64)
	// Started, if set, gets the session before its first call.
	Started func(*Session)
}

// Play dials a plan's callers at their own times, whether or not the network keeps up, and stages the
// scenario's faults. If the context ends it returns the results so far, and unless that was a plain
// cancellation they are marked invalid.
func (n *Network) Play(
	ctx context.Context, plan *traffic.Plan, options Options,
) (*tally.Run, *report.Machinery, error) {
	segment := plan.Whole()
	run := &tally.Run{Seed: options.Seed, Plan: plan, Tally: tally.New(n.Network, plan, segment)}
	run.Began = plan.LiveStart(n.Network, options.Seed)
	run.Tally.From = plan.From
	callers := plan.LiveStream(n.Network, options.Seed)
	counting := tally.Observer{Message: run.Tally.Hear, Record: func(r *lifecycle.Record) {
		run.Tally.Add(r)
		if options.Progress != nil {
			options.Progress(float64(run.Tally.Counts.Offered), plan.ExpectedCalls())
		}
	}}
	outside := OutsideCalls{Most: AnyNumber}
	if plan.OnlyOutsideCalls && plan.Calls > 0 {
		outside.Most = plan.Calls
	}
	s, err := n.Begin(ctx, Settings{
		Seed: options.Seed, Speed: options.Speed, Start: run.Began, Measured: true, Drill: n.FoundByTimeouts(),
		Observer: counting.And(options.Observer), Keep: options.Keep, Trace: options.Observer.Message != nil,
		Outside: outside,
	})
	if err != nil {
		return nil, nil, err
	}
	defer s.Close()
	if options.Started != nil {
		options.Started(s)
	}
	var staging sync.WaitGroup
	timeline, endTimeline := context.WithCancel(ctx)
	staging.Go(func() { s.StageAll(timeline, n.Changes) })
	last, complete := s.Load(ctx, callers)
	endsAtATime := segment.End != clock.Never && plan.Calls == 0
	switch {
	case !complete:
	case outside.Most != AnyNumber:
		complete = s.awaitOutsideCalls(ctx)
		last = s.Now()
	case endsAtATime && n.TakesOutsideCalls():
		complete = s.Until(ctx, segment.End)
		last = min(segment.End, s.Now())
	case endsAtATime && (len(n.Changes) == 0 || s.Until(ctx, segment.End)):
		last = segment.End
	}
	s.closeGate()
	run.Interrupted = !complete || !s.awaitCalls(ctx)
	endTimeline()
	staging.Wait()
	if cause := context.Cause(ctx); cause != nil && !errors.Is(cause, ctx.Err()) {
		s.Trouble("%v", cause)
	}
	s.StopCalls()
	unfinished := len(s.Open())
	if !run.Interrupted {
		s.checkIdle(ctx)
	}
	for _, id := range n.Elements() {
		if !s.States()[id].Silent {
			s.look(id)
		}
	}
	run.Faults = s.Faults()
	run.Ended = s.Now()
	s.Close()
	run.Tally.Span = max(0, last-plan.From)
	run.Tally.Unfinished += uint64(unfinished)
	run.Tally.Close()
	return run, s.Machinery(run.Tally), nil
}

// StageAll carries out timed changes, each at its time.
func (s *Session) StageAll(ctx context.Context, changes []network.Change) {
	for _, change := range changes {
		if change.At < s.began {
			continue
		}
		if !s.untilDue(ctx, change.At) {
			return
		}
		s.Stage(change)
	}
}

// Load dials a stream's callers. It returns the time at which the last one dialled, and whether the stream was
// exhausted.
func (s *Session) Load(ctx context.Context, stream *traffic.Stream) (last clock.Time, complete bool) {
	var caller lifecycle.Caller
	for !stream.Over() && stream.Next(&caller) && traffic.Measured(caller.ID) {
		if !s.Until(ctx, caller.Dialled) {
			return last, false
		}
		s.calls.Lock()
		behind := s.calls.starting > maxStarting || s.calls.lost > maxStarting
		s.calls.Unlock()
		if behind {
			s.Trouble("Temporal fell more than %d calls behind, so the run was stopped; lower --speed", maxStarting)
			return last, false
		}
		s.Dial(caller)
		last = caller.Dialled
	}
	return last, true
}

// awaitCalls waits for the open calls to end. It returns false if the context ends first.
func (s *Session) awaitCalls(ctx context.Context) bool {
	open := s.Open()
	quietSince := time.Now()
	gaveUp := false
	for ; len(open) > 0; bus.Pause(ctx, quickPoll) {
		if ctx.Err() != nil {
			return false
		}
		if now := s.Open(); !slices.Equal(now, open) {
			open = now
			quietSince = time.Now()
			gaveUp = false
			continue
		}
		longest := slices.MaxFunc(open, func(a, b lifecycle.Caller) int { return int(a.Talk - b.Talk) }).Talk
		switch overdue := time.Since(quietSince) - max(temporalPatience, s.Wall().Span(4*longest+stuckAfter)); {
		case overdue > temporalPatience:
			s.loseAll(errors.New("its workflow does not end"))
		case overdue > 0 && !gaveUp:
			gaveUp = true
			for _, caller := range open {
				s.Command(caller.ID, event.GiveUp)
			}
		}
	}
	return true
}
