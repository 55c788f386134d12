package datasystem

import (
	"context"
	"maps"
	"slices"

	"github.com/e911twin/e911twin/proto/nanp"
)

// listed is what the rules made of the scenario's listings. Its entries lie beneath the store's, as the scenario's
// MSAG lies beneath its amendments, so an edit to the scenario takes effect and leaves nothing behind.
type listed struct {
	entries  map[string]Entry
	rejected []Rejection
}

// Rejection is a listing that has no record.
type Rejection struct {
	Number nanp.Number
	Fault  string
}

func (s *System) judgeListings() *listed {
	// Suggestions are too slow to make for faults that nobody will read.
	const mostExplained = 50
	l := &listed{entries: make(map[string]Entry, len(s.config.Listings))}
	for _, listing := range s.config.Listings {
		entry, fault := s.judge(listing, len(l.rejected) < mostExplained)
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
func (s *System) Rejected() []Rejection { return s.listed().rejected }

// WithoutListings is the system as it was before some companies had any records of the scenario's.
func (s *System) WithoutListings(companies ...string) *System {
	entries := maps.Clone(s.listed().entries)
	maps.DeleteFunc(entries, func(_ string, e Entry) bool { return slices.Contains(companies, e.Company) })
	without := *s
	without.listed = func() *listed { return &listed{entries: entries} }
	return &without
}

// beneath is a number's listed entry on a shelf, unless its stored entries have replaced or deleted that.
func (l *listed) beneath(number string, shelf Shelf, stored []Entry) (Entry, bool) {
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

// scan is Tx.Scan with the listed entries in their places.
func (l *listed) scan(tx Tx, shelf Shelf, company string, visit func(Entry) error) error {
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

func (l *listed) inForce(tx Tx, shelf Shelf, company string) (found []Entry, err error) {
	var numbers []string
	for number, e := range l.entries {
		if e.Shelf == shelf && (company == "" || e.Company == company) {
			numbers = append(numbers, number)
		}
	}
	slices.Sort(numbers)
	for batch := range slices.Chunk(numbers, batchSize) {
		ledger, err := openLedger(tx, l, batch, nil)
		if err != nil {
			return nil, err
		}
		for _, number := range batch {
			if e, ok := l.beneath(number, shelf, ledger.entries[number]); ok {
				found = append(found, e)
			}
		}
	}
	return found, nil
}

// editionCounter goes up whenever stored entries change.
const editionCounter = "edition"

// Edition is the same for as long as no record changes, whichever process writes to the store.
func (s *System) Edition(ctx context.Context) (int64, error) {
	return view(ctx, s.store, func(tx Tx) (int64, error) { return tx.Counter(editionCounter) })
}

// Filed visits what files have made of the scenario's own records: those that they posted, and the listed ones that
// they deleted. It returns the edition that it read.
func (s *System) Filed(ctx context.Context, visit func(Change)) (edition int64, err error) {
	return view(ctx, s.store, func(tx Tx) (int64, error) {
		err := tx.Scan(Overruled, "", func(over Entry) error {
			if e, ok := s.listed().entries[over.Number]; ok && !over.Unlocked {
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
