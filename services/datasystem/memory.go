package datasystem

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"
)

// NewMemory returns a store that lasts as long as the process.
func NewMemory() Store {
	return &memory{entries: map[string][]Entry{}, counters: map[string]int64{}, returns: map[int64]memoryReturn{},
		misses: map[Miss]bool{}, inquiries: map[int]Inquiry{}}
}

type memory struct {
	lock       sync.RWMutex
	entries    map[string][]Entry
	counters   map[string]int64
	amendments []Amendment
	returns    map[int64]memoryReturn
	misses     map[Miss]bool
	inquiries  map[int]Inquiry
}

type memoryReturn struct {
	Return
	content []byte
}

type memoryTx struct {
	*memory
	undo []func()
}

func (m *memory) Update(_ context.Context, change func(Tx) error) error {
	m.lock.Lock()
	defer m.lock.Unlock()
	tx := &memoryTx{memory: m}
	err := change(tx)
	if err != nil {
		for _, undo := range slices.Backward(tx.undo) {
			undo()
		}
	}
	return err
}

func (m *memory) View(_ context.Context, read func(Tx) error) error {
	m.lock.RLock()
	defer m.lock.RUnlock()
	return read(&memoryTx{memory: m})
}

// set changes a map, and records how to undo the change if the transaction fails.
func set[K comparable, V any](tx *memoryTx, m map[K]V, key K, value V) {
	if old, had := m[key]; had {
		tx.undo = append(tx.undo, func() { m[key] = old })
	} else {
		tx.undo = append(tx.undo, func() { delete(m, key) })
	}
	m[key] = value
}

func (tx *memoryTx) Counter(name string) (int64, error) { return tx.counters[name], nil }

func (tx *memoryTx) SetCounter(name string, value int64) error {
	set(tx, tx.counters, name, value)
	return nil
}

func (tx *memoryTx) Entries(numbers []string) (found []Entry, _ error) {
	for _, number := range numbers {
		found = append(found, tx.entries[number]...)
	}
	return found, nil
}

func (tx *memoryTx) where(wanted func(Entry) bool) (found []Entry) {
	for _, entries := range tx.entries {
		for _, e := range entries {
			if wanted(e) {
				found = append(found, e)
			}
		}
	}
	slices.SortFunc(found, func(a, b Entry) int {
		return cmp.Or(cmp.Compare(a.Number, b.Number), cmp.Compare(a.Company, b.Company))
	})
	return found
}

func (tx *memoryTx) Sublines(mains []string) ([]Entry, error) {
	return tx.where(func(e Entry) bool { return e.Main != "" && slices.Contains(mains, e.Main) }), nil
}

func (tx *memoryTx) Replace(numbers []string, entries []Entry) error {
	for _, number := range numbers {
		set(tx, tx.entries, number, nil)
	}
	for _, e := range entries {
		set(tx, tx.entries, e.Number, append(slices.Clip(tx.entries[e.Number]), e))
	}
	return nil
}

func (tx *memoryTx) Scan(shelf Shelf, company string, visit func(Entry) error) error {
	for _, e := range tx.where(func(e Entry) bool {
		return e.Shelf == shelf && (company == "" || e.Company == company)
	}) {
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}

func (tx *memoryTx) Amendments() ([]Amendment, error) { return slices.Clone(tx.amendments), nil }

func (tx *memoryTx) SetAmendments(all []Amendment) error {
	old := tx.amendments
	tx.undo = append(tx.undo, func() { tx.amendments = old })
	tx.amendments = slices.Clone(all)
	return nil
}

func (tx *memoryTx) AddReturn(r Return, content func(io.Writer) error) (int64, error) {
	var buffer bytes.Buffer
	if err := content(&buffer); err != nil {
		return 0, err
	}
	r.Size = int64(buffer.Len())
	set(tx, tx.returns, r.ID, memoryReturn{r, buffer.Bytes()})
	return r.Size, nil
}

func (tx *memoryTx) Returns(company string) (found []Return, _ error) {
	for _, id := range slices.Sorted(maps.Keys(tx.returns)) {
		if r := tx.returns[id]; r.Company == company {
			found = append(found, r.Return)
		}
	}
	return found, nil
}

func (tx *memoryTx) CopyReturn(id int64, to io.Writer) error {
	r, ok := tx.returns[id]
	if !ok {
		return fmt.Errorf("there is no return file %d", id)
	}
	_, err := to.Write(r.content)
	return err
}

func (tx *memoryTx) MarkDelivered(id int64) error {
	if r, ok := tx.returns[id]; ok {
		r.Delivered = true
		set(tx, tx.returns, id, r)
	}
	return nil
}

func (tx *memoryTx) AddMisses(misses []Miss) error {
	for _, miss := range misses {
		set(tx, tx.misses, miss, true)
	}
	return nil
}

func (tx *memoryTx) Misses() ([]Miss, error) { return slices.Collect(maps.Keys(tx.misses)), nil }

func (tx *memoryTx) PutInquiry(inquiry Inquiry) error {
	set(tx, tx.inquiries, inquiry.Serial, inquiry)
	return nil
}

func (tx *memoryTx) Inquiries() ([]Inquiry, error) {
	return slices.SortedFunc(maps.Values(tx.inquiries), func(a, b Inquiry) int { return a.Serial - b.Serial }), nil
}
