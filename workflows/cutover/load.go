package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// stuckAfter is how long a stage waits for its last calls, beyond their talk times, before it gives them up.
const stuckAfter = 30 * clock.Minute

// timeline plays the scenario's callers and timed faults from some point on. It stands still between stages, so
// both engines give a stage the same callers however long the tests and approvals took.
type timeline struct {
	field Field
	// at is how far the timeline has been played. offset is the field's time minus the timeline's.
	at, offset clock.Time
	callers    Callers
	next       lifecycle.Caller
	changes    []network.Change
	longest    clock.Time
	// admit readies a caller, and reports whether it can dial at all.
	admit func(*lifecycle.Caller) bool
	// onRecord is given the record of each call that ends. shouldStop ends the playing early when it returns true.
	onRecord   func(*lifecycle.Record)
	shouldStop func() bool
}

func newTimeline(net *network.Network, f Field, from clock.Time) *timeline {
	t := &timeline{field: f, at: from, offset: f.Now() - from, callers: f.Callers()}
	t.changes = slices.DeleteFunc(slices.Clone(net.Changes), func(c network.Change) bool { return c.At < from })
	for t.draw(); t.next.Dialled < from; {
		t.draw()
	}
	return t
}

func (t *timeline) draw() {
	if !t.callers.Next(&t.next) {
		t.next.Dialled = clock.Never
	}
}

// play dials the callers and applies the faults that come before the given time.
func (t *timeline) play(until clock.Time) error {
	for !t.shouldStop() {
		due := min(until, t.next.Dialled)
		if len(t.changes) > 0 {
			due = min(due, t.changes[0].At)
		}
		record, err := t.field.Await(t.offset + due)
		if err != nil {
			return err
		}
		t.at = min(due, t.field.Now()-t.offset)
		switch {
		case record != nil:
			t.onRecord(record)
		case t.at < due:
		case due == until:
			return nil
		case len(t.changes) > 0 && t.changes[0].At == due:
			t.field.Stage(t.changes[0])
			t.changes = t.changes[1:]
		default:
			t.dial(t.next)
			t.draw()
		}
	}
	return nil
}

func (t *timeline) dial(caller lifecycle.Caller) {
	if !t.admit(&caller) {
		return
	}
	caller.Dialled += t.offset
	if caller.Loop != nil {
		caller.Loop = &network.Loop{Every: caller.Loop.Every, Until: caller.Loop.Until + t.offset}
	}
	t.longest = max(t.longest, caller.Talk)
	t.field.Dial(caller)
}

// drain lets the calls in progress end, while the timeline stands still.
func (t *timeline) drain() error {
	f := t.field
	patience := 4*t.longest + stuckAfter + 10*t.field.Slack()
	defer t.resume()
	for deadline := f.Now() + patience; f.Busy() && !t.shouldStop(); {
		record, err := f.Await(deadline)
		switch {
		case err != nil:
			return err
		case record != nil:
			t.onRecord(record)
		case f.Now() < deadline:
			continue
		default:
			f.GiveUp()
		}
		deadline = f.Now() + patience
	}
	return nil
}

// resume makes the timeline go on from where it stopped, however much of the field's time has passed since.
func (t *timeline) resume() { t.offset = t.field.Now() - t.at }

// runUntil plays up to the given time and then drains, unless it is stopped first.
func (t *timeline) runUntil(until clock.Time) error {
	if err := t.play(until); err != nil || t.shouldStop() {
		return err
	}
	return t.drain()
}
