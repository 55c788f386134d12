package sim

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

type slot struct {
	lifecycle.Call
	next *slot
}

// callTable finds the calls in progress and recycles finished ones. Callers are numbered in sequence, so
// their low bits spread them better than a map's hash would, at a fraction of the cost.
type callTable struct {
	buckets []*slot
	count   int
	free    *slot
}

func (t *callTable) bucket(id event.CallID) **slot {
	return &t.buckets[id.Number()&uint64(len(t.buckets)-1)]
}

func (t *callTable) add(id event.CallID) *slot {
	t.count++
	if 4*t.count > len(t.buckets) {
		t.grow()
	}
	s := t.free
	if s == nil {
		s = &slot{}
	}
	t.free = s.next
	s.ID = id
	t.link(s)
	return s
}

func (t *callTable) link(s *slot) {
	head := t.bucket(s.ID)
	s.next = *head
	*head = s
}

func (t *callTable) grow() {
	calls := t.all()
	t.buckets = make([]*slot, max(256, 2*len(t.buckets)))
	for _, s := range calls {
		t.link(s)
	}
}

// find is nil for a call that has ended.
func (t *callTable) find(id event.CallID) *slot {
	s := *t.bucket(id)
	for s != nil && s.ID != id {
		s = s.next
	}
	return s
}

func (t *callTable) remove(s *slot) {
	link := t.bucket(s.ID)
	for *link != s {
		link = &(*link).next
	}
	*link = s.next
	s.next = t.free
	t.free = s
	t.count--
}

func (t *callTable) all() (calls []*slot) {
	for _, s := range t.buckets {
		for ; s != nil; s = s.next {
			calls = append(calls, s)
		}
	}
	return calls
}

// earliest is when the oldest call in progress was dialled, or now if that is earlier.
func (t *callTable) earliest(now clock.Time) clock.Time {
	for _, s := range t.all() {
		now = min(now, s.Dialled)
	}
	return now
}
