package cutover

import "github.com/e911twin/e911twin/internal/model/clock"

// underLoad runs the baseline, a move (items 13 and 14 of Schedule D), or the soak (item 16). It backs out at the first
// call that takes a gate past its limit, with the other calls still in progress.
func (s *stageRun) underLoad() error {
	w := newWatch(s)
	t := newTimeline(s.Net, s.field, s.step.from)
	t.onRecord = w.count
	t.shouldStop = func() bool { return w.breached() || s.recalled() }
	if s.step.Kind == Move {
		if err := t.play(s.step.from + s.Lead); err != nil {
			return err
		}
		if !t.shouldStop() {
			w.move(s.step.carrier)
		}
	}
	if err := t.runUntil(s.step.to); err != nil {
		return err
	}
	var reach Gate
	if !t.shouldStop() {
		var err error
		reach, err = s.checkPSAPs()
		if err != nil {
			return err
		}
		t.resume()
	}
	finished := !t.shouldStop()
	if !finished || !reach.Passed || w.tooFew() {
		t.shouldStop = func() bool { return false }
		if err := s.backOut(w, t); err != nil {
			return err
		}
	}
	w.report(finished)
	if finished {
		s.outcome.Gates = append(s.outcome.Gates, reach)
	}
	s.reportBackOut()
	return nil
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
