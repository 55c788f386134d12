// Package datasystem is the 9-1-1 data system: it validates carriers' record files against the street guide,
// keeps the records from which tandems route and ALI hosts display, and answers with return files and reports.
// It knows nothing of SQL, HTTP or the clock.
package datasystem

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// ErrBadInput marks an error that the caller's data caused. Any other is a failure of the store or of reading.
var ErrBadInput = errors.New("bad input")

type inputError struct{ error }

func (inputError) Is(target error) bool { return target == ErrBadInput }

func badInput(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

// System applies the rules to a store. It is safe for concurrent use.
type System struct {
	config Config
	// configured is the scenario's MSAG, without the store's amendments. It is nil in a system with no configuration.
	configured      *msag
	scenarioEntries func() *scenarioEntries
	store           Store
	noHistory       bool
}

// New validates a configuration, and returns a system that uses the store.
func New(config Config, store Store) (*System, error) {
	if err := config.validate(); err != nil {
		return nil, err
	}
	config.Companies = slices.Clone(config.Companies)
	config.MSAG = slices.Clone(config.MSAG)
	for i, company := range config.Companies {
		config.Companies[i].foldedName = fixedwidth.Fold(company.Name)
	}
	for i, r := range config.MSAG {
		config.MSAG[i] = r.folded()
	}
	configured, err := newMSAG(config.Zones, config.MSAG)
	if err != nil {
		return nil, err
	}
	s := &System{config: config, configured: configured, store: store}
	s.scenarioEntries = sync.OnceValue(s.validateListings)
	return s, nil
}

// Over returns a system with the same configuration and another store.
func (s *System) Over(store Store) *System {
	over := *s
	over.store = store
	return &over
}

// NewChecker returns a system that checks files without a database, skipping the rules that need one. If the
// configuration is nil, it also skips the rules that need that.
func NewChecker(config *Config) (_ *System, err error) {
	s := &System{store: NewMemory()}
	if config != nil {
		if s, err = New(*config, s.store); err != nil {
			return nil, err
		}
	}
	// Files may have replaced or deleted the scenario's own records.
	s.noHistory = true
	s.scenarioEntries = func() *scenarioEntries { return &scenarioEntries{} }
	return s, nil
}

// Config is the system's configuration, not to be changed.
func (s *System) Config() *Config { return &s.config }

// Store is where the system keeps its state.
func (s *System) Store() Store { return s.store }

// Posted visits the posted records in order of number: a company's, or with no company all.
func (s *System) Posted(ctx context.Context, company string, visit func(Record) error) error {
	return s.Entries(ctx, Posted, company, func(e Entry) error { return visit(s.config.recordOf(e, e.Record())) })
}

// Entries visits a shelf in order of number. The visit function must not call the system.
func (s *System) Entries(ctx context.Context, shelf Shelf, company string, visit func(Entry) error) error {
	return s.store.View(ctx, func(tx Tx) error { return s.scenarioEntries().scan(tx, shelf, company, visit) })
}

// Returns lists a company's return files, oldest first.
func (s *System) Returns(ctx context.Context, company string) ([]Return, error) {
	return view(ctx, s.store, func(tx Tx) ([]Return, error) { return tx.Returns(company) })
}

// CopyReturn writes out a return file that Load or Returns listed.
func (s *System) CopyReturn(ctx context.Context, r Return, to io.Writer) error {
	return s.store.View(ctx, func(tx Tx) error { return tx.CopyReturn(r.ID, to) })
}

// MarkDelivered notes that the company's server has taken a return file.
func (s *System) MarkDelivered(ctx context.Context, r Return) error {
	return s.store.Update(ctx, func(tx Tx) error { return tx.MarkDelivered(r.ID) })
}

// NextSequence is the sequence number or cycle that a company's next file must have.
func (s *System) NextSequence(ctx context.Context, company string, layout *Layout) (int, error) {
	return view(ctx, s.store, func(tx Tx) (int, error) { return layout.nextSequence(tx, company) })
}

// SetNextSequence sets that number, for a company that has been sending files to another system.
func (s *System) SetNextSequence(ctx context.Context, company string, layout *Layout, next int) error {
	if err := layout.CheckSequence(next); err != nil {
		return err
	}
	counter, _ := layout.sequence(company)
	return s.store.Update(ctx, func(tx Tx) error { return tx.SetCounter(counter, int64(next-1)) })
}

func view[T any](ctx context.Context, store Store, read func(Tx) (T, error)) (result T, err error) {
	err = store.View(ctx, func(tx Tx) error {
		result, err = read(tx)
		return err
	})
	return result, err
}

// increment returns a counter's next value, from 1.
func increment(tx Tx, counter string) (int64, error) {
	value, err := tx.Counter(counter)
	if err != nil {
		return 0, err
	}
	return value + 1, tx.SetCounter(counter, value+1)
}

// instant rounds a time to the form in which every store keeps it.
func instant(t time.Time) time.Time { return time.UnixMicro(t.UnixMicro()).UTC() }
