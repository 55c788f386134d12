package console

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/loadtest/archive"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

const (
	// readWait is how long a request waits to read the database.
	readWait = 5 * time.Second
	// slowReadShown is how long a read that timed out stays among the troubles.
	slowReadShown = 30 * time.Second
	slowRead      = "the database did not answer in time; another process may have locked it"
)

// Unstored is a finished run or drill that the database had not taken when the console stopped.
type Unstored struct {
	ID, Kind string
	// Text is the summary, and Page the HTML report. JSON is what the API gives for the run.
	Text, Page string
	JSON       []byte
}

// storage is the console's unfinished business with the database.
type storage struct {
	sync.Mutex
	writes       []pendingWrite
	lastSlowRead time.Time
}

type pendingWrite struct {
	*archive.Write
	run   run
	began time.Time
}

// keep stores a finished run, if there is a database. It waits only briefly, and the write then goes on by itself.
func (c *Console) keep(ctx context.Context, r run) error {
	if c.Database == nil {
		return nil
	}
	found, err := json.Marshal(r.findings)
	if err != nil {
		return fmt.Errorf("the %s could not be stored: %w", r.Kind, err)
	}
	write := archive.SaveStudy(ctx, c.Database, store.Study{
		ID:       r.ID,
		Kind:     string(r.Kind),
		Scenario: r.Scenario,
		Started:  r.Started,
		Finished: r.Finished,
		Findings: found,
		Report:   r.page,
	})
	c.storage.Lock()
	c.storage.writes = append(c.storage.writes, pendingWrite{write, r, time.Now()})
	c.storage.Unlock()
	write.StoredWithin(ctx, archive.BriefWait)
	c.storage.pending()
	return nil
}

// pending forgets the writes that are done, and returns the rest.
func (s *storage) pending() []pendingWrite {
	s.Lock()
	defer s.Unlock()
	s.writes = slices.DeleteFunc(s.writes, pendingWrite.IsStored)
	return slices.Clone(s.writes)
}

func (s *storage) troubles() (troubles []string) {
	for _, write := range s.pending() {
		if time.Since(write.began) >= archive.BriefWait {
			troubles = append(troubles, fmt.Sprintf(
				"the database has not taken %s %s yet, and the console keeps trying", write.run.Kind, write.run.ID))
		}
	}
	s.Lock()
	defer s.Unlock()
	if time.Since(s.lastSlowRead) < slowReadShown {
		troubles = append(troubles, slowRead)
	}
	return troubles
}

// closeStorage hands over the runs that are not stored before it waits for them, as a second Ctrl-C would end the wait.
func (c *Console) closeStorage(ctx context.Context) error {
	pending := c.storage.pending()
	var errs []error
	for _, write := range pending {
		r := write.run
		if c.Rescue != nil {
			data, err := json.Marshal(r)
			errs = append(errs, err)
			c.Rescue(Unstored{ID: r.ID, Kind: string(r.Kind), Text: r.Text, Page: r.page, JSON: data})
		}
	}
	for _, write := range pending {
		if err := write.Wait(ctx); err != nil {
			errs = append(errs, fmt.Errorf("%s %s: %w", write.run.Kind, write.run.ID, err))
		}
	}
	return errors.Join(errs...)
}

// read gives a read of the database its deadline, and returns a refusal if that passes.
func (s *storage) read(ctx context.Context, read func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, readWait)
	defer cancel()
	err := read(ctx)
	if err == nil || !errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return err
	}
	s.Lock()
	defer s.Unlock()
	s.lastSlowRead = time.Now()
	return refuse(http.StatusServiceUnavailable, slowRead)
}

// reading gives that deadline to a handler that may read the database.
func (s *storage) reading(handle handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		return s.read(r.Context(), func(ctx context.Context) error { return handle(w, r.WithContext(ctx)) })
	}
}
