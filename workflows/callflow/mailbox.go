package callflow

import (
	"slices"

	"github.com/e911twin/e911twin/proto/callevent"
)

// mailbox gives a workflow each event once, and each sender's in order, whether they come by an activity or
// by a signal and however often.
type mailbox struct {
	waiting []*callevent.Event
	// taken is the last sequence number taken from each stream.
	taken map[uint64]uint32
}

func (b *mailbox) put(events []*callevent.Event) {
	for _, e := range events {
		same := func(other *callevent.Event) bool { return other.Stream == e.Stream && other.Sequence == e.Sequence }
		if e.Sequence > b.taken[e.Stream] && !slices.ContainsFunc(b.waiting, same) {
			b.waiting = append(b.waiting, e)
		}
	}
}

// peek is the earliest event that is next in its stream, or nil.
func (b *mailbox) peek() (next *callevent.Event) {
	for _, e := range b.waiting {
		if e.Sequence == b.taken[e.Stream]+1 && (next == nil || e.AtUs < next.AtUs) {
			next = e
		}
	}
	return next
}

// take removes what peek gives, which must not be nil.
func (b *mailbox) take() *callevent.Event {
	next := b.peek()
	if b.taken == nil {
		b.taken = map[uint64]uint32{}
	}
	b.taken[next.Stream] = next.Sequence
	b.waiting = slices.DeleteFunc(b.waiting, func(e *callevent.Event) bool { return e == next })
	return next
}
