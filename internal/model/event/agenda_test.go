package event_test

import (
	"cmp"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
)

type receiver struct {
	handle func(*event.Message)
	wake   func(event.Timer)
}

func (r receiver) Handle(m *event.Message) { r.handle(m) }
func (r receiver) Wake(timer event.Timer)  { r.wake(timer) }

func TestMessagesStartBlankAndArriveInOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		agenda := &event.NewWorld(nil, event.Settings{}, 0).Agenda
		var sent, taken event.CallID
		send := func(most int) {
			for range rapid.IntRange(0, most).Draw(t, "count") {
				sent++
				m := agenda.Send(event.Setup, 0, 0, sent)
				if *m != (event.Message{Kind: event.Setup, Call: sent}) {
					t.Fatalf("a new message has %+v", *m)
				}
				m.Step = event.Step(sent)
				m.Position.RadiusM = 1
			}
		}
		take := func(m *event.Message) {
			send(1)
			taken++
			if m.Call != taken || m.Step != event.Step(taken) {
				t.Fatalf("message %d is %+v", taken, *m)
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"send": func(*rapid.T) { send(9) },
			"take one": func(t *rapid.T) {
				if m := agenda.NextMessage(); m != nil {
					take(m)
				} else if taken != sent {
					t.Fatalf("took %d of %d", taken, sent)
				}
			},
			"deliver all": func(t *rapid.T) {
				agenda.Deliver([]event.Receiver{receiver{handle: take}})
				if taken != sent {
					t.Fatalf("delivered %d of %d", taken, sent)
				}
			},
		})
	})
}

func TestATimeoutFiresUnlessCancelledAtOnceOrLater(t *testing.T) {
	agenda := &event.NewWorld(nil, event.Settings{}, 0).Agenda
	var atOnce, later, again, kept event.TimerID
	agenda.Timeout(&atOnce, 1, event.Timer{Ref: 1})
	agenda.Timeout(&later, 2, event.Timer{Ref: 2})
	agenda.Timeout(&again, 3, event.Timer{Ref: 3})
	agenda.Timeout(&kept, 4, event.Timer{Ref: 4})
	agenda.Cancel(&atOnce)
	agenda.Cancel(&again)
	agenda.Timeout(&again, 5, event.Timer{Ref: 5})
	if due := agenda.NextDue(); due != 2 {
		t.Fatalf("the first is due at %d", due)
	}
	agenda.Cancel(&later)
	var fired []uint64
	for agenda.NextDue() != clock.Never {
		fired = append(fired, agenda.NextTimer().Ref)
	}
	if !slices.Equal(fired, []uint64{4, 5}) {
		t.Errorf("fired %v", fired)
	}
}

func TestTimersFireByTimeThenByOrderSet(t *testing.T) {
	type pending struct {
		due clock.Time
		ref uint64
	}
	rapid.Check(t, func(t *rapid.T) {
		start := rapid.SampledFrom([]clock.Time{0, -clock.Minute, clock.Year}).Draw(t, "start")
		agenda := &event.NewWorld(nil, event.Settings{}, start).Agenda
		var want []pending
		var handles []event.TimerID
		set := func(t *rapid.T) {
			span := clock.Time(rapid.IntRange(0, 9).Draw(t, "span")) <<
				rapid.SampledFrom([]int{0, 5, 20, 26, 45}).Draw(t, "scale")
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
			"play": func(t *rapid.T) {
				until := agenda.Now + clock.Time(rapid.IntRange(0, 9).Draw(t, "span"))<<24
				agenda.Play([]event.Receiver{receiver{wake: func(timer event.Timer) {
					if got := (pending{agenda.Now, timer.Ref}); len(want) == 0 || got != want[0] || got.due > until {
						t.Fatalf("fired %v by %v, with %v set", got, until, want)
					}
					want = want[1:]
				}}}, until)
				agenda.Now = until
				if len(want) > 0 && want[0].due <= until {
					t.Fatalf("%v did not fire by %v", want[0], until)
				}
			},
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
