// Package archive keeps what runs leave in the database: the ALI hosts' logs of bids with no record, and live
// runs' call records and results, and the console's studies.
package archive

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"strings"
	"sync"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// MostMisses is how many bids with no record one run logs.
	MostMisses = 10_000
	// maxWaiting is how many call records are kept in memory while the database is unreachable.
	maxWaiting = 100_000
)

// Run writes one run to the database.
type Run struct {
	store.Run
	Write
	net    *network.Network
	db     *store.DB
	system *datasystem.System
	live   bool
	wake   chan struct{}

	// mu also guards the error, until the run is finished.
	mu     sync.Mutex
	calls  []kept
	misses []datasystem.Miss
	// Misses counts the bids with no record, logged or not.
	Misses int
}

type kept struct {
	store.Call
	trace telemetry.Parent
}

// Open starts archiving a run. The run itself is stored only if it is live.
func Open(ctx context.Context, net *network.Network, db *store.DB, system *datasystem.System, live bool) (*Run, error) {
	now := time.Now().UTC()
	r := &Run{
		Run: store.Run{
			ID:       now.Format("20060102-150405-") + strings.ToLower(rand.Text()[:4]),
			Scenario: net.Name,
			Started:  now,
		},
		net: net, db: db, system: system, live: live, wake: make(chan struct{}, 1),
	}
	if live {
		opening, cancel := context.WithTimeoutCause(ctx, patience, errTooSlow())
		defer cancel()
		if err := db.SaveRun(opening, r.Run); err != nil {
			return nil, fmt.Errorf("the run could not be stored: %w", cmp.Or(context.Cause(opening), err))
		}
	}
	r.start(ctx, r.write)
	return r, nil
}

// Keep queues one attempt's record, and does not wait for the database. The context has the call's trace.
func (r *Run) Keep(ctx context.Context, record *lifecycle.Record) {
	r.mu.Lock()
	defer r.mu.Unlock()
	waiting := len(r.calls) + len(r.misses)
	for _, display := range record.Displays {
		if display.Shown != event.NoRecord || display.Rebids > 0 || display.PANI == 0 {
			continue
		}
		r.Misses++
		if r.Misses <= MostMisses {
			r.misses = append(r.misses, datasystem.Miss{
				Host: r.net.Nodes[display.Host].ID, Number: display.PANI, PSAP: r.net.Nodes[display.PSAP].ID,
				At: r.Started.Add(display.At.Duration()), Call: fmt.Sprint(r.ID, " ", record.ID),
			})
		}
	}
	if len(r.calls) == maxWaiting {
		r.giveUp(fmt.Errorf("%d call records were waiting for the database", maxWaiting))
	} else if r.live {
		detail := report.NewDetail(r.net, record)
		data, err := json.Marshal(detail)
		r.err = cmp.Or(r.err, err)
		r.calls = append(r.calls, kept{trace: telemetry.ParentOf(ctx), Call: store.Call{
			Number:  int64(record.ID),
			Started: r.Started.Add(record.Dialled.Duration()),
			Outcome: detail.Outcome,
			PSAP:    detail.PSAP,
			PANI:    record.PANI,
			Record:  data,
		}})
	}
	if len(r.calls)+len(r.misses) > waiting {
		select {
		case r.wake <- struct{}{}:
		default:
		}
	}
}

func (r *Run) write(ctx context.Context) {
	for open := true; open; {
		_, open = <-r.wake
		r.mu.Lock()
		calls := r.calls
		misses := r.misses
		failed := r.err != nil
		r.calls = nil
		r.misses = nil
		r.mu.Unlock()
		if failed {
			continue
		}
		err := persist(ctx, func() error { return r.save(ctx, calls, misses) })
		r.mu.Lock()
		r.err = cmp.Or(r.err, err)
		r.mu.Unlock()
	}
	if r.err == nil && r.Result != nil {
		r.err = persist(ctx, func() error { return r.db.SaveRun(ctx, r.Run) })
	}
}

// save is idempotent, so it can be retried.
func (r *Run) save(ctx context.Context, calls []kept, misses []datasystem.Miss) (err error) {
	if len(misses) > 0 {
		if err := r.system.LogMisses(ctx, misses...); err != nil {
			return err
		}
	}
	var rows []store.Call
	for _, call := range calls {
		_, span := call.trace.Start(ctx, "INSERT calls", trace.SpanKindClient,
			attribute.String("db.system.name", r.db.System()),
			attribute.String("db.collection.name", "calls"), attribute.Int("db.operation.batch.size", len(calls)),
			attribute.String("e911.run", r.ID))
		defer func() { telemetry.End(span, err) }()
		rows = append(rows, call.Call)
	}
	if len(rows) == 0 {
		return nil
	}
	return r.db.SaveCalls(ctx, r.ID, rows...)
}

// Finish starts to store a live run's result, which may be nil. Keep must not be called afterwards.
func (r *Run) Finish(result *report.Result) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.live && result != nil && r.err == nil {
		r.Finished = time.Now().UTC()
		r.Result, r.err = json.Marshal(result)
	}
	close(r.wake)
}

// Close is Finish and then Wait.
func (r *Run) Close(ctx context.Context, result *report.Result) error {
	r.Finish(result)
	return r.Wait(ctx)
}
