package archive

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

const (
	// BriefWait is how long results are held back for the database before they are given without it.
	BriefWait = 3 * time.Second
	// interruptedWait is how long a run that has been interrupted still waits for the database.
	interruptedWait = 750 * time.Millisecond
)

// patience is how long the start or the end of a run waits for the database. Tests shorten it.
var patience = 30 * time.Second

var errInterrupted = errors.New("interrupted while waiting for the database")

func errTooSlow() error {
	return fmt.Errorf("the database did not take it within %v; another process may be writing to it", patience)
}

// Write stores a run in the background. It keeps trying until it succeeds, or until Wait gives up.
type Write struct {
	done chan struct{}
	// giveUp stops the writer, and records the reason.
	giveUp context.CancelCauseFunc
	err    error
}

func (w *Write) start(ctx context.Context, write func(context.Context)) {
	w.done = make(chan struct{})
	ctx, w.giveUp = context.WithCancelCause(context.WithoutCancel(ctx))
	go func() {
		defer close(w.done)
		write(ctx)
	}()
}

// SaveStudy starts to store a finished study.
func SaveStudy(ctx context.Context, db *store.DB, study store.Study) *Write {
	w := &Write{}
	w.start(ctx, func(ctx context.Context) {
		w.err = persist(ctx, func() error { return db.SaveStudy(ctx, study) })
	})
	return w
}

// persist retries a write until it succeeds or the context ends, so that a run survives a database that is unreachable
// or busy.
func persist(ctx context.Context, write func() error) error {
	var refusal error
	for {
		err := write()
		if err == nil {
			return nil
		}
		if ctx.Err() == nil {
			refusal = err
		}
		if !bus.Pause(ctx, time.Second) {
			return cmp.Or(refusal, context.Cause(ctx))
		}
	}
}

// IsStored reports whether a finished run is completely stored by now.
func (w *Write) IsStored() bool {
	select {
	case <-w.done:
		return w.err == nil
	default:
		return false
	}
}

// StoredWithin reports whether a finished run is completely stored within the given time. Once the context has ended it
// waits only briefly.
func (w *Write) StoredWithin(ctx context.Context, wait time.Duration) bool {
	select {
	case <-w.done:
		return w.err == nil
	case <-time.After(wait):
		return false
	case <-ctx.Done():
		return w.StoredWithin(context.Background(), min(wait, interruptedWait))
	}
}

// Wait returns once a finished run is stored. It gives up after 30 seconds, or shortly after the context ends.
func (w *Write) Wait(ctx context.Context) error {
	w.StoredWithin(ctx, patience)
	if ctx.Err() != nil {
		w.giveUp(errInterrupted)
	} else {
		w.giveUp(errTooSlow())
	}
	<-w.done
	if w.err != nil {
		return fmt.Errorf("the run could not be stored: %w", w.err)
	}
	return nil
}
