package datasystem

import (
	"maps"
	"slices"
)

// batchSize is how many records are applied between reads of the store. It bounds the memory of a load.
const batchSize = 2000

// entryCache caches the entries of a batch of numbers, so that the rules need not query the store for each record.
type entryCache struct {
	scenarioEntries *scenarioEntries
	entries         map[string][]Entry
	stored          map[string]bool
	changed         map[string]bool
	// sublines lists, by main number, the numbers that are or were its sublines.
	sublines map[string][]string
}

// openEntryCache fetches the entries of the numbers, and the sublines of the main numbers.
func openEntryCache(tx Tx, scenarioEntries *scenarioEntries, numbers, mains []string) (*entryCache, error) {
	l := &entryCache{
		scenarioEntries: scenarioEntries,
		entries:         make(map[string][]Entry, len(numbers)),
		stored:          map[string]bool{},
		changed:         make(map[string]bool, len(numbers)),
		sublines:        map[string][]string{},
	}
	if len(mains) > 0 {
		sublines, err := tx.Sublines(mains)
		if err != nil {
			return nil, err
		}
		for _, e := range sublines {
			numbers = append(numbers, e.Number)
			l.sublines[e.Main] = append(l.sublines[e.Main], e.Number)
		}
	}
	found, err := tx.Entries(slices.Compact(slices.Sorted(slices.Values(numbers))))
	for _, e := range found {
		l.entries[e.Number] = append(l.entries[e.Number], e)
		l.stored[e.Number] = true
	}
	return l, err
}

// posted returns the record by which a number routes, which may be the scenario's own.
func (l *entryCache) posted(number string) (Entry, bool) {
	if e, ok := l.find(number, Posted, ""); ok {
		return e, true
	}
	return l.scenarioEntries.unlessOverridden(number, Posted, l.entries[number])
}

// find returns the oldest stored entry on a shelf. An empty company means any.
func (l *entryCache) find(number string, shelf Shelf, company string) (Entry, bool) {
	if found := l.all(number, shelf, company); len(found) > 0 {
		return found[0], true
	}
	return Entry{}, false
}

func (l *entryCache) all(number string, shelf Shelf, company string) (found []Entry) {
	for _, e := range l.entries[number] {
		if e.Shelf == shelf && (company == "" || e.Company == company) {
			found = append(found, e)
		}
	}
	slices.SortFunc(found, olderFirst)
	return found
}

// drop removes an entry, and reports whether there was one. An empty company matches any.
func (l *entryCache) drop(number string, shelf Shelf, company string) bool {
	before := l.entries[number]
	after := slices.DeleteFunc(before, func(e Entry) bool {
		return e.Shelf == shelf && (company == "" || e.Company == company)
	})
	if len(after) == len(before) {
		return false
	}
	l.entries[number] = after
	l.changed[number] = true
	return true
}

func (l *entryCache) put(e Entry) {
	l.drop(e.Number, e.Shelf, e.Company)
	l.entries[e.Number] = append(l.entries[e.Number], e)
	l.changed[e.Number] = true
	if e.Main != "" {
		l.sublines[e.Main] = append(l.sublines[e.Main], e.Number)
	}
}

func (l *entryCache) save(tx Tx) error {
	if len(l.changed) == 0 {
		return nil
	}
	if _, err := increment(tx, editionCounter); err != nil {
		return err
	}
	var cleared []string
	entries := make([]Entry, 0, len(l.changed))
	for _, number := range slices.Sorted(maps.Keys(l.changed)) {
		if l.stored[number] {
			cleared = append(cleared, number)
		}
		entries = append(entries, l.entries[number]...)
	}
	return tx.Replace(cleared, entries)
}
