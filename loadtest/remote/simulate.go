package remote

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"iter"
	"sync"

	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// mostSegments makes a task last a second or two, which is long beside Temporal's few milliseconds of overhead.
const mostSegments = 20

// Simulate is sim.Simulate on the workers. Options.Workers is how many of their cores to keep busy. A run that
// is interrupted has only whole segments.
func (f *Farm) Simulate(
	ctx context.Context, net *network.Network, plan *traffic.Plan, options sim.Options,
) (*tally.Run, error) {
	if options.Observer.Watching() {
		return nil, errors.New("workers send back sums, and not single calls")
	}
	return sim.Merge(ctx, net, plan, options, func(yield func(*tally.Tally, error) bool) {
		working, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(f.ctx, cancel)()
		for segment, err := range f.segments(working, net, plan, options) {
			if err != nil {
				err = cmp.Or(ctx.Err(), context.Cause(f.ctx), err)
			}
			if !yield(segment, err) || err != nil {
				return
			}
		}
	})
}

type result struct {
	tallies []*tally.Tally
	err     error
}

// segments gives the tallies in order, while later tasks are worked on.
func (f *Farm) segments(
	ctx context.Context, net *network.Network, plan *traffic.Plan, options sim.Options,
) iter.Seq2[*tally.Tally, error] {
	return func(yield func(*tally.Tally, error) bool) {
		next, err := f.firstTask(ctx, net, plan, options.Seed)
		if err != nil {
			yield(nil, err)
			return
		}
		ctx, cancel := context.WithCancel(ctx)
		var running sync.WaitGroup
		defer running.Wait()
		defer cancel()
		var pending []chan result
		for merged := 0; merged < plan.Segments(); pending = pending[1:] {
			ahead := 3 * cmp.Or(options.Workers, f.Cores())
			horizon := horizon(plan, merged)
			for next.To < horizon && len(pending) < ahead {
				// The first tasks are short, so that there is soon progress to show.
				size := max(1, min(horizon/ahead, 1+next.To/2, mostSegments))
				next.From = next.To
				next.To = min(horizon, next.To+size)
				t := next
				done := make(chan result, 1)
				pending = append(pending, done)
				running.Go(func() { done <- f.carryOut(ctx, t) })
			}
			done := <-pending[0]
			for _, segment := range done.tallies {
				merged++
				if !yield(segment, nil) {
					return
				}
			}
			if done.err != nil {
				yield(nil, done.err)
				return
			}
		}
	}
}

// horizon limits how far ahead tasks are started, since a run that can stop early would waste the later ones.
func horizon(plan *traffic.Plan, merged int) int {
	if plan.Basis == traffic.UntilSettled {
		return min(plan.Segments(), 4*max(1, merged))
	}
	return plan.Segments()
}

// firstTask sends the network as it was built, so that its tables, logs and records go with it.
func (f *Farm) firstTask(
	ctx context.Context, net *network.Network, plan *traffic.Plan, seed uint64,
) (t task, err error) {
	t = task{Job: f.job, Seed: seed}
	if t.Traffic, err = ship(ctx, f, net.Sources); err == nil {
		t.Design, err = ship(ctx, f, designOf(net, plan))
	}
	return t, err
}

func (f *Farm) taskID(number int64) string { return fmt.Sprintf("%s/task/%d", f.job, number) }

func (f *Farm) carryOut(ctx context.Context, t task) result {
	options := client.StartWorkflowOptions{
		ID:                       f.taskID(f.tasks.Add(1)),
		TaskQueue:                f.queue,
		WorkflowExecutionTimeout: lifetime,
	}
	var p parcel
	run, err := f.temporal.ExecuteWorkflow(ctx, options, taskWorkflow, t)
	if err == nil {
		err = run.Get(ctx, &p)
	}
	if err != nil {
		f.end(ctx, options.ID)
		return result{err: fmt.Errorf("the workers did not finish a task: %w", err)}
	}
	defer f.discard(ctx, p)
	var o outcome
	data, err := f.get(ctx, p)
	if err == nil {
		err = gob.NewDecoder(bytes.NewReader(data)).Decode(&o)
	}
	if err == nil && o.Failure != "" {
		err = errors.New(o.Failure)
	}
	return result{o.Tallies, err}
}
