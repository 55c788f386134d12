package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// underLoad runs the baseline, a move (items 13 and 14 of Schedule D), the soak (item 16) or the removal. It backs out
// at the first call that takes a gate past its limit, with the other calls still in progress.
func (s *stageRun) underLoad() error {
	w := newWatch(s)
	t := newTimeline(s.whole.Net, s.field, s.step.from)
	t.admit = s.admit
	t.onRecord = w.count
	t.shouldStop = func() bool { return w.breached() || s.recalled() || s.hasFailed() }
	if err := s.makeChange(w, t); err != nil {
		return err
	}
	if err := t.runUntil(s.step.to); err != nil {
		return err
	}
	if s.step.Kind == Move && !t.shouldStop() {
		if err := s.finishMove(); err != nil {
			return err
		}
	}
	var reach Gate
	if !t.shouldStop() {
		var err error
		reach, err = w.checkReach()
		if err != nil {
			return err
		}
	}
	if !s.field.Busy() {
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
	if finished || reach.Name != "" && !reach.Passed {
		s.outcome.Gates = append(s.outcome.Gates, reach)
	}
	s.reportBackOut()
	return nil
}

// checkReach calls the PSAPs and then the switches, and returns the PSAPs' gate.
func (w *watch) checkReach() (Gate, error) {
	reach, err := w.checkPSAPs()
	if err != nil || !reach.Passed || w.hasFailed() {
		return reach, err
	}
	return reach, w.checkSwitches()
}

func (s *stageRun) hasFailed() bool { return slices.ContainsFunc(s.outcome.Gates, Gate.failed) }

// admit gives a caller the present translations, and reports whether its sector is in service.
func (s *stageRun) admit(caller *lifecycle.Caller) bool {
	caller.Translations = s.translationsFor(caller.Sector)
	return s.Net.Sectors[caller.Sector].Switch != 0
}

// changeTime is when a stage makes its change, on the scenario's timeline.
func (p *Plan) changeTime(s step) clock.Time {
	if s.Kind == Move {
		return s.from + p.Lead
	}
	return s.from
}

// makeChange plays the load up to the stage's change, if it has one, and makes it.
func (s *stageRun) makeChange(w *watch, t *timeline) error {
	if !s.step.moves() {
		return nil
	}
	if s.Change != nil && s.step.Kind == Move && !s.checkKnown("every sector keeps a way to its PSAP") {
		return nil
	}
	if s.step.Kind == Move {
		if err := t.play(s.changeTime(s.step)); err != nil {
			return err
		}
	}
	if t.shouldStop() {
		return nil
	}
	w.noteMoved(s.step.part, s.field.Now())
	s.translate(s.whole.translationsIn(s.step))
	if s.step.Kind == Move {
		s.notePreloaded(s.step.part)
		s.step.part.move(s.field)
		return nil
	}
	defer t.resume()
	return s.removeOld()
}

// removeOld takes away what the soak has drained, and tests the network without it before the load comes back. The
// records go first, because a tandem or a host that has been stopped can never confirm an update.
func (s *stageRun) removeOld() error {
	changes := s.step.part.Changes
	for _, change := range changes {
		if change.Revision != nil {
			s.field.Stage(change)
		}
	}
	if err := s.checkChangedRecords(); err != nil {
		return err
	}
	for _, change := range changes {
		if change.Revision == nil {
			s.field.Stage(change)
		}
	}
	s.step.part.withholdDrained(s.field)
	if err := pause(s.field, s.failoverTime()); err != nil {
		return err
	}
	return s.retest()
}

// failoverTime is long enough for the ALI hosts to notice that an element has gone or come back.
func (s *stageRun) failoverTime() clock.Time {
	timers := s.Net.Timers
	return clock.Time(timers.MissedHeartbeats+2)*timers.Heartbeat + s.field.Slack()
}

// finishMove withholds what the move has drained, and tests what it has changed. No call may be in progress.
func (s *stageRun) finishMove() error {
	s.step.part.withholdDrained(s.field)
	if err := s.checkChangedRecords(); err != nil {
		return err
	}
	return s.retest()
}

func (s *stageRun) checkChangedRecords() error {
	if !changesRecords(s.step.part.Changes) {
		return nil
	}
	return s.checkDistribution("all had them")
}

func (s *stageRun) retest() error {
	part := s.step.part
	err := s.callFromSectors(s.retestsOf(part))
	if err == nil && part.RetestsPSAPs {
		err = s.callDestinations()
	} else if err == nil && s.retestsAgencies() {
		err = s.transferToAgencies(nil)
	}
	if err == nil {
		err = s.testAreas()
	}
	for i := range s.outcome.Sheet {
		s.outcome.Sheet[i].Stage = s.step.Number
	}
	return err
}

// retestsAgencies reports whether every move is followed by the selective transfers. In a change that involves routing
// by location, each state has its own mix of moved and unmoved PSAPs.
func (p *Plan) retestsAgencies() bool { return p.Change != nil && p.Net.RoutesByLocation() }

func changesRecords(changes []network.Change) bool {
	return slices.ContainsFunc(changes, func(change network.Change) bool { return change.Revision != nil })
}
