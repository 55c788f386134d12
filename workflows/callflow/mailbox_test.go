package callflow

import (
	"maps"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/callevent"
)

func TestEachEventIsTakenOnceAndInItsSendersOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var sent []*callevent.Event
		lengths := map[uint64]uint32{}
		for _, stream := range rapid.SliceOf(rapid.Uint64Range(1, 3)).Draw(t, "senders") {
			lengths[stream]++
			e := &callevent.Event{Stream: stream, Sequence: lengths[stream], AtUs: rapid.Int64Range(0, 9).Draw(t, "at")}
			for range rapid.IntRange(1, 3).Draw(t, "copies") {
				sent = append(sent, e)
			}
		}
		var box mailbox
		taken := map[uint64]uint32{}
		for _, e := range rapid.Permutation(sent).Draw(t, "arrivals") {
			for box.put([]*callevent.Event{e}); box.peek() != nil; {
				next := box.take()
				taken[next.Stream]++
				if next.Sequence != taken[next.Stream] {
					t.Fatalf("took %v after %d of its stream", next, taken[next.Stream]-1)
				}
			}
		}
		if !maps.Equal(taken, lengths) || len(box.waiting) > 0 {
			t.Fatalf("took %v of %v, and %d are left", taken, lengths, len(box.waiting))
		}
	})
}
