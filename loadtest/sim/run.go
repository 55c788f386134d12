package sim

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"runtime"
	"sync"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// StoppingConfidence is stricter than the 95% reported, because a run that looks at its interval again and
// again would otherwise stop on a lucky one.
const StoppingConfidence = 0.997

// Options are a run's settings.
type Options struct {
	Seed uint64
	// Workers is how many segments run at once; zero is one for each core. It never changes the result.
	Workers int
	// Observer, if it has anything set, sees the whole run in order, which then takes one core.
	Observer tally.Observer
	// Progress, if set, hears how many calls are done and how many there may be.
	Progress func(done, most float64)
}

type segmentResult struct {
	tally *tally.Tally
	err   error
}

// Simulate runs a scenario. The same seed and length give the same result on any number of cores.
func Simulate(ctx context.Context, net *network.Network, plan *traffic.Plan, options Options) (*tally.Run, error) {
	return Merge(ctx, net, plan, options, segments(ctx, net, plan, options))
}

// Merge makes a run of a plan's segments, wherever they were simulated. It takes them in order, and only as many
// as the run needs.
func Merge(
	ctx context.Context, net *network.Network, plan *traffic.Plan, options Options,
	segments iter.Seq2[*tally.Tally, error],
) (*tally.Run, error) {
	run := &tally.Run{Seed: options.Seed, Plan: plan, Tally: tally.New(net, plan, plan.Segment(0))}
	merged := 0
	nextLook := 2
	for segment, err := range segments {
		if err != nil && !errors.Is(err, ctx.Err()) {
			return nil, err
		}
		if segment != nil {
			run.Tally.Merge(segment)
		}
		merged++
		if options.Progress != nil {
			options.Progress(float64(run.Tally.Counts.Offered), plan.ExpectedCalls())
		}
		run.Interrupted = err != nil || ctx.Err() != nil && merged < plan.Segments()
		if run.Interrupted {
			break
		}
		if plan.Basis == traffic.UntilSettled && (merged == nextLook || merged == plan.Segments()) {
			nextLook *= 2
			run.Settled = settled(net, plan, run.Tally, merged)
			if run.Settled {
				break
			}
		}
	}
	return run, nil
}

// settled reports whether a run with no given length may stop after so many segments.
func settled(net *network.Network, plan *traffic.Plan, t *tally.Tally, merged int) bool {
	if t.Counts.Offered < plan.LeastCalls {
		return false
	}
	judge := tally.NewJudge(net, plan, t, StoppingConfidence)
	growth := float64(plan.Segments()) / float64(merged)
	if plan.EndToEndOnly {
		return judge.SettledEndToEnd(growth)
	}
	return judge.Settled(growth)
}

// segments gives the segments' results in order, while later ones are worked on.
func segments(
	ctx context.Context, net *network.Network, plan *traffic.Plan, options Options,
) iter.Seq2[*tally.Tally, error] {
	return func(yield func(*tally.Tally, error) bool) {
		workers := cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
		// Running ahead keeps the cores busy while a slow segment holds up the merge. An observer must not
		// see a segment early, nor one that the run turns out not to need.
		ahead := 3 * workers
		if options.Observer.Watching() {
			workers = 1
			ahead = 1
		}
		ctx, cancel := context.WithCancel(ctx)
		jobs := make(chan func(), ahead)
		var running sync.WaitGroup
		for range min(workers, plan.Segments()) {
			running.Go(func() {
				for job := range jobs {
					job()
				}
			})
		}
		defer running.Wait()
		defer close(jobs)
		defer cancel()

		var pending []chan segmentResult
		for next := 0; next < plan.Segments() || len(pending) > 0; pending = pending[1:] {
			for ; next < plan.Segments() && len(pending) < ahead; next++ {
				index := next
				result := make(chan segmentResult, 1)
				pending = append(pending, result)
				jobs <- func() {
					t, err := RunSegment(ctx, net, plan, index, options.Seed, options.Observer)
					result <- segmentResult{t, err}
				}
			}
			if result := <-pending[0]; !yield(result.tally, result.err) {
				return
			}
		}
	}
}
