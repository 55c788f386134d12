package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// underLoad is the baseline, a move (items 13 and 14 of Schedule D), or the soak (item 16). It backs out at the
// first call that takes a gate past its limit, with the other calls still in progress.
func (s *performance) underLoad() error {
	w := newWatch(s)
	t := newTimeline(s.Net, s.field, s.step.from)
	t.hear = w.hear
	t.halts = func() bool { return w.breached() || s.recalled() }
	if s.step.Kind == Move {
		if err := t.play(s.step.from + s.Lead); err != nil {
			return err
		}
		if !t.halts() {
			w.move(s.step.carrier)
		}
	}
	if err := t.runUntil(s.step.to); err != nil {
		return err
	}
	ranItsCourse := !t.halts()
	if !ranItsCourse || w.tooFew() {
		t.halts = func() bool { return false }
		if err := s.backOut(w, t); err != nil {
			return err
		}
	}
	w.report(ranItsCourse)
	return nil
}

// backOut puts every moved carrier back, the latest first, and keeps the load on for a while to see what that does.
func (s *performance) backOut(w *watch, t *timeline) error {
	if len(w.moved) == 0 {
		return t.drain()
	}
	back := &BackOut{Stage: s.step.Number, AfterS: (s.field.Now() - s.began).Seconds()}
	for _, carrier := range slices.Backward(w.moved) {
		carrier.moveBack(s.field)
		back.Carriers = append(back.Carriers, carrier.ID)
	}
	s.outcome.BackOut = back
	w.backedOut = s.field.Now()
	return t.runUntil(t.at + s.Lead)
}

// move changes one carrier's routes now.
func (w *watch) move(carrier *Carrier) {
	now := w.field.Now()
	carrier.move(w.field)
	w.noteMoved(carrier, now)
}

func (w *watch) noteMoved(carrier *Carrier, at clock.Time) {
	w.moved = append(w.moved, carrier)
	w.firstMove = min(w.firstMove, at)
	for _, id := range carrier.Switches {
		w.movedAt[id] = at
	}
}
