package remote

import (
	"bytes"
	"context"
	"encoding/gob"
	"log/slog"
	"maps"
	"sync"
	"time"

	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"github.com/e911twin/e911twin/internal/infra/valuecodec"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Serve simulates a task on each core until the context ends. It reads no file.
func Serve(ctx context.Context, server client.Client, cores int) error {
	queue, err := TaskQueue()
	if err != nil {
		return err
	}
	w := worker.New(server, queue, worker.Options{
		Identity: identity(cores), MaxConcurrentActivityExecutionSize: cores, MaxHeartbeatThrottleInterval: heartbeat,
		StickyScheduleToStartTimeout: 2 * time.Second, DeadlockDetectionTimeout: silence,
	})
	w.RegisterWorkflowWithOptions(runTask, workflow.RegisterOptions{Name: taskWorkflow})
	s := &simulator{temporal: server, fetched: map[string]fetched{}}
	w.RegisterActivityWithOptions(s.simulate, activity.RegisterOptions{Name: taskActivity})
	if err := w.Start(); err != nil {
		return err
	}
	<-ctx.Done()
	w.Stop()
	return nil
}

type simulator struct {
	temporal client.Client

	// mu is held through a fetch, so that the cores do not each fetch the same parcel.
	mu      sync.Mutex
	fetched map[string]fetched
}

type fetched struct {
	data []byte
	used time.Time
}

func (s *simulator) simulate(ctx context.Context, t task) (parcel, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go beat(ctx)
	info := activity.GetInfo(ctx)
	log := slog.With("task", info.WorkflowExecution.ID, "first", t.From, "segments", t.To-t.From, "attempt",
		info.Attempt)
	log.InfoContext(ctx, "task started")
	d, err := unpack[design](ctx, s, t.Job, t.Design)
	if err == nil {
		d.Net.Sources, err = unpack[[]network.Source](ctx, s, t.Job, t.Traffic)
	}
	if err != nil {
		return parcel{}, err
	}
	var o outcome
	for index := t.From; index < t.To && o.Failure == ""; index++ {
		switch segment, err := sim.RunSegment(ctx, &d.Net, d.Plan, index, t.Seed, tally.Observer{}); {
		case ctx.Err() != nil:
			// A run that stops early cancels its remaining tasks, which is not an error to log.
			return parcel{}, temporal.NewApplicationErrorWithOptions("the task was stopped", "Stopped",
				temporal.ApplicationErrorOptions{Category: temporal.ApplicationErrorCategoryBenign})
		case err != nil:
			o.Failure = err.Error()
		default:
			o.Tallies = append(o.Tallies, segment)
		}
	}
	var data bytes.Buffer
	if err := gob.NewEncoder(&data).Encode(o); err != nil {
		return parcel{}, err
	}
	result, err := depot{s.temporal, t.Job}.put(ctx, data.Bytes())
	if err == nil {
		log.InfoContext(ctx, "task done", "chunks", result.Chunks)
	}
	return result, err
}

// beat sends Temporal heartbeats, whose replies say when the task has been cancelled.
func beat(ctx context.Context) {
	for ticks := time.Tick(heartbeat); ; {
		select {
		case <-ticks:
			activity.RecordHeartbeat(ctx)
		case <-ctx.Done():
			return
		}
	}
}

func unpack[T any](ctx context.Context, s *simulator, job string, p parcel) (value T, err error) {
	data, err := s.fetch(ctx, depot{s.temporal, job}, p)
	if err != nil {
		return value, err
	}
	return valuecodec.Decode[T](data)
}

func (s *simulator) fetch(ctx context.Context, from depot, p parcel) (data []byte, err error) {
	const keptFor = 30 * time.Second
	if p.Chunks == 0 {
		return from.get(ctx, p)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	data = s.fetched[p.Digest].data
	if data == nil {
		if data, err = from.get(ctx, p); err != nil {
			return nil, err
		}
	}
	s.fetched[p.Digest] = fetched{data, time.Now()}
	maps.DeleteFunc(s.fetched, func(_ string, f fetched) bool { return time.Since(f.used) > keptFor })
	return data, nil
}
