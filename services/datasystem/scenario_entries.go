package datasystem

import (
	"context"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/proto/nanp"
)

// scenarioEntries holds the validated records that the scenario defines. They are never stored: a stored entry for the
// same number overrides them. An edit to the scenario therefore takes effect at once, and leaves nothing in the
// database.
type scenarioEntries struct {
	entries  map[string]Entry
	rejected []Rejection
}

// Rejection is a record of the scenario that failed validation.
type Rejection struct {
	Number nanp.Number
	Fault  string
}

func (s *System) validateListings() *scenarioEntries {
	// Suggestions are slow to compute, so only the faults that will be shown get them.
	const mostExplained = 50
	l := &scenarioEntries{entries: make(map[string]Entry, len(s.config.Listings))}
	for _, listing := range s.config.Listings {
		entry, fault := s.validateListing(listing, len(l.rejected) < mostExplained)
		if entry.Listed {
			l.entries[entry.Number] = entry
		}
		if fault != "" {
			l.rejected = append(l.rejected, Rejection{listing.Number, fault})
		}
	}
	return l
}

// Rejected lists the scenario's own records that break a rule, in the order written.
func (s *System) Rejected() []Rejection { return s.scenarioEntries().rejected }

// WithoutListings returns a copy of the system in which the given companies have no records from the scenario.
func (s *System) WithoutListings(companies ...string) *System {
	entries := maps.Clone(s.scenarioEntries().entries)
	maps.DeleteFunc(entries, func(_ string, e Entry) bool { return slices.Contains(companies, e.Company) })
	without := *s
	without.scenarioEntries = func() *scenarioEntries { return &scenarioEntries{entries: entries} }
	return &without
}

// unlessOverridden returns the scenario's entry for a number on a shelf, unless a stored entry has replaced or deleted
// it.
func (l *scenarioEntries) unlessOverridden(number string, shelf Shelf, stored []Entry) (Entry, bool) {
	e, ok := l.entries[number]
	for _, over := range stored {
		switch {
		case over.Shelf == Overruled && over.Unlocked:
			e.Unlocked = true
		case over.Shelf == Overruled, over.Shelf == Posted, over.Shelf == e.Shelf && over.Company == e.Company:
			return Entry{}, false
		}
	}
	return e, ok && e.Shelf == shelf
}

// scan is Tx.Scan with the scenario's entries merged in, in order of number.
func (l *scenarioEntries) scan(tx Tx, shelf Shelf, company string, visit func(Entry) error) error {
	waiting, err := l.inForce(tx, shelf, company)
	if err != nil {
		return err
	}
	visitUpTo := func(before func(Entry) bool) error {
		for ; len(waiting) > 0 && before(waiting[0]); waiting = waiting[1:] {
			if err := visit(waiting[0]); err != nil {
				return err
			}
		}
		return nil
	}
	err = tx.Scan(shelf, company, func(stored Entry) error {
		if err := visitUpTo(func(e Entry) bool { return e.Number < stored.Number }); err != nil {
			return err
		}
		return visit(stored)
	})
	if err != nil {
		return err
	}
	return visitUpTo(func(Entry) bool { return true })
}

func (l *scenarioEntries) inForce(tx Tx, shelf Shelf, company string) (found []Entry, err error) {
	var numbers []string
	for number, e := range l.entries {
		if e.Shelf == shelf && (company == "" || e.Company == company) {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	for batch := range slices.Chunk(numbers, batchSize) {
		entryCache, err := openEntryCache(tx, l, batch, nil)
		if err != nil {
			return nil, err
		}
		for _, number := range batch {
			if e, ok := l.unlessOverridden(number, shelf, entryCache.entries[number]); ok {
				found = append(found, e)
			}
		}
	}
	return found, nil
}

// editionCounter is incremented whenever stored entries change.
const editionCounter = "edition"

// Edition returns a version number that changes whenever any process changes a record.
func (s *System) Edition(ctx context.Context) (int64, error) {
	return view(ctx, s.store, func(tx Tx) (int64, error) { return tx.Counter(editionCounter) })
}

// Filed visits the differences that loaded files have made to the scenario's own records: the records that they posted,
// and those that they deleted. It returns the edition that it read.
func (s *System) Filed(ctx context.Context, visit func(Change)) (edition int64, err error) {
	return view(ctx, s.store, func(tx Tx) (int64, error) {
		err := tx.Scan(Overruled, "", func(over Entry) error {
			if e, ok := s.scenarioEntries().entries[over.Number]; ok && !over.Unlocked {
				visit(Change{s.config.recordOf(e, e.Record()), true})
			}
			return nil
		})
		if err == nil {
			err = tx.Scan(Posted, "", func(e Entry) error {
				visit(Change{Record: s.config.recordOf(e, e.Record())})
				return nil
			})
		}
		if err != nil {
			return 0, err
		}
		return tx.Counter(editionCounter)
	})
}
