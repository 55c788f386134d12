package event_test

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/clock"
	"github.com/e911twin/e911twin/internal/event"
)

func TestTimersFireByTimeThenByOrderSet(t *testing.T) {
	type pending struct {
		due clock.Time
		ref uint64
	}
	rapid.Check(t, func(t *rapid.T) {
		var agenda event.Agenda
		var want []pending
		var handles []event.TimerID
		set := func(t *rapid.T) {
			span := clock.Time(rapid.IntRange(0, 9).Draw(t, "span")) << rapid.SampledFrom([]int{0, 20, 26}).Draw(t, "scale")
			ref := uint64(len(handles))
			handles = append(handles, agenda.After(span, event.Timer{Ref: ref}))
			want = append(want, pending{agenda.Now + span, ref})
			slices.SortStableFunc(want, func(a, b pending) int { return cmp.Compare(a.due, b.due) })
		}
		fire := func(t *rapid.T) {
			if len(want) == 0 {
				if agenda.NextDue() != clock.Never {
					t.Fatal("a timer is due, though none is set")
				}
				return
			}
			agenda.Now = agenda.NextDue()
			if got := (pending{agenda.Now, agenda.NextTimer().Ref}); got != want[0] {
				t.Fatalf("fired %v, want %v", got, want[0])
			}
			want = want[1:]
		}
		t.Repeat(map[string]func(*rapid.T){
			"set": set,
			"set many": func(t *rapid.T) {
				for range 20 {
					set(t)
				}
			},
			"fire": fire,
			"cancel, perhaps after firing": func(t *rapid.T) {
				if len(handles) == 0 {
					t.Skip()
				}
				ref := rapid.IntRange(0, len(handles)-1).Draw(t, "timer")
				handle := handles[ref]
				agenda.Cancel(&handle)
				want = slices.DeleteFunc(want, func(p pending) bool { return p.ref == uint64(ref) })
			},
		})
		for range len(want) + 1 {
			fire(t)
		}
	})
}
