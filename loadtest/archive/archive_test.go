//go:build unix

package archive

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// holdWriteLock stays in a transaction until release is called, as a long load in another process does.
func holdWriteLock(t *testing.T, db *store.DB) (release func()) {
	held := make(chan struct{})
	done := make(chan struct{})
	holding, stop := context.WithCancel(t.Context())
	go func() {
		defer close(done)
		_ = db.Update(context.Background(), func(datasystem.Tx) error {
			close(held)
			<-holding.Done()
			return nil
		})
	}()
	<-held
	return func() {
		stop()
		<-done
	}
}

func TestStoringGivesUpOnALockedDatabase(t *testing.T) {
	defer func(usual time.Duration) { patience = usual }(patience)
	address := testenv.StartPostgres(t).Database(t)
	dir := t.TempDir()
	for name, open := range map[string]func() (*store.DB, error){
		"postgres": func() (*store.DB, error) { return store.OpenPostgres(t.Context(), address) },
		"sqlite":   func() (*store.DB, error) { return store.OpenDirectory(t.Context(), dir) },
	} {
		t.Run(name, func(t *testing.T) {
			db := must(open())
			defer db.Close()
			other := must(open())
			defer other.Close()
			start := func() (*Run, error) { return Open(t.Context(), &network.Network{}, db, nil, true) }
			patience = time.Hour
			interrupted := must(start())
			timedOut := must(start())
			late := must(start())
			release := holdWriteLock(t, other)

			cancelled, cancel := context.WithCancel(t.Context())
			cancel()
			if err := interrupted.Close(cancelled, &report.Result{}); !errors.Is(err, errInterrupted) {
				t.Errorf("after Ctrl-C: %v", err)
			}

			patience = 200 * time.Millisecond
			_, openErr := start()
			for _, err := range []error{openErr, timedOut.Close(t.Context(), &report.Result{})} {
				if err == nil || !strings.Contains(err.Error(), "did not take it within") {
					t.Errorf("at the deadline: %v", err)
				}
			}

			patience = time.Hour
			late.Finish(&report.Result{})
			if late.StoredWithin(t.Context(), 100*time.Millisecond) {
				t.Error("a run counts as stored while the database is locked")
			}
			release()
			if err := late.Wait(t.Context()); err != nil || must(db.Run(t.Context(), late.ID)).Result == nil {
				t.Errorf("the run was not stored once the lock was free: %v", err)
			}
		})
	}
}
