package remote

import (
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"go.temporal.io/api/enums/v1"
	"go.temporal.io/sdk/client"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/valuecodec"
)

// longestPoll is the longest that a live worker goes between polls of Temporal.
const longestPoll = 75 * time.Second

// Options say what a farm does while it has no worker.
type Options struct {
	// Patience is how long to wait for a worker.
	Patience time.Duration
	// Waiting is called each time that a wait begins.
	Waiting func(queue string)
}

// Farm is one command's handle on the remote workers. Any number of simulations may use it at once.
type Farm struct {
	depot
	queue   string
	options Options
	// ctx ends with Close, or when there has been no worker for too long.
	ctx          context.Context
	cancel       context.CancelCauseFunc
	cores, tasks atomic.Int64

	mu      sync.Mutex
	shipped map[string]parcel
}

// Open returns once there is a worker.
func Open(ctx context.Context, temporal client.Client, options Options) (*Farm, error) {
	queue, err := TaskQueue()
	if err != nil {
		return nil, err
	}
	job := "simulate-" + strings.ToLower(rand.Text()[:12])
	f := &Farm{depot: depot{temporal, job}, queue: queue, options: options, shipped: map[string]parcel{}}
	if err := f.awaitWorkers(ctx); err != nil {
		return nil, err
	}
	f.ctx, f.cancel = context.WithCancelCause(context.WithoutCancel(ctx))
	go func() {
		for bus.Pause(f.ctx, 2*time.Second) {
			if err := f.awaitWorkers(f.ctx); err != nil {
				f.cancel(err)
			}
		}
	}()
	return f, nil
}

// Cores returns the number of cores that the workers now have.
func (f *Farm) Cores() int { return int(f.cores.Load()) }

func (f *Farm) awaitWorkers(ctx context.Context) error {
	const lookEvery, looksBeforeTelling = 250 * time.Millisecond, 4
	waiting, cancel := context.WithTimeout(ctx, f.options.Patience)
	defer cancel()
	var failure error
	for looks := 1; ; looks++ {
		cores, err := f.countCores(waiting)
		if cores > 0 {
			f.cores.Store(int64(cores))
			return nil
		}
		if waiting.Err() == nil || looks == 1 {
			failure = err
		}
		if looks == looksBeforeTelling {
			f.options.Waiting(f.queue)
		}
		if !bus.Pause(waiting, lookEvery) {
			break
		}
	}
	switch {
	case ctx.Err() != nil:
		return fmt.Errorf("stopped while waiting for a worker: %w", ctx.Err())
	case failure != nil:
		return fmt.Errorf("cannot ask Temporal for its workers: %w", failure)
	default:
		return fmt.Errorf(
			"for %v no worker has been on the task queue %s; start 'e911twin worker' from the same build of e911twin",
			f.options.Patience, f.queue)
	}
}

// countCores looks at the workflow queue, which a worker polls even when all its cores are busy.
func (f *Farm) countCores(ctx context.Context) (cores int, err error) {
	queue, err := f.temporal.DescribeTaskQueue(ctx, f.queue, enums.TASK_QUEUE_TYPE_WORKFLOW)
	for _, poller := range queue.GetPollers() {
		if time.Since(poller.GetLastAccessTime().AsTime()) < longestPoll {
			cores += coresOf(poller.GetIdentity())
		}
	}
	return cores, err
}

// ship stores a value in Temporal, unless an equal one is there.
func ship[T any](ctx context.Context, f *Farm, value T) (parcel, error) {
	data, err := valuecodec.Encode(value)
	if err != nil {
		return parcel{}, err
	}
	digest := digestOf(data)
	f.mu.Lock()
	defer f.mu.Unlock()
	p, shipped := f.shipped[digest]
	if shipped {
		return p, nil
	}
	if p, err = f.put(ctx, data); err != nil {
		f.discard(ctx, p)
	} else if p.Chunks > 0 {
		f.shipped[digest] = p
	}
	return p, err
}

// Close releases the farm. Call it after the last simulation has returned.
func (f *Farm) Close() {
	f.cancel(nil)
	for _, p := range f.shipped {
		f.discard(f.ctx, p)
	}
}
