package cutover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// backOut undoes every move, the latest first, and keeps the load on for a while to see what that does. The load may
// have no calls in that time, so a test call from each switch then proves the old routes.
func (s *stageRun) backOut(w *watch, t *timeline) error {
	if len(w.moved) == 0 {
		return t.drain()
	}
	back := &BackOut{Stage: s.step.Number, AfterS: (s.field.Now() - s.began).Seconds()}
	s.outcome.BackOut = back
	w.backedOut = s.field.Now()
	for i, part := range slices.Backward(w.moved) {
		if err := s.undo(part, w.moved[:i], t); err != nil {
			return err
		}
		back.Carriers = append(back.Carriers, cmp.Or(part.ID, "the removal"))
	}
	if err := t.runUntil(t.at + s.Lead); err != nil {
		return err
	}
	tested := map[network.NodeID]bool{}
	for _, part := range slices.Backward(w.moved) {
		if s.Change != nil {
			maintain(s.field, part.New, true)
		}
		for _, id := range part.Switches {
			if tested[id] {
				continue
			}
			tested[id] = true
			test, err := s.callAfterBackOut(part, id)
			if err != nil {
				return err
			}
			back.Tests = append(back.Tests, test)
		}
	}
	back.Proved = countPassed(back.Tests) == len(back.Tests)
	return nil
}

// undo takes back one part, and leaves the earlier ones in place. It returns when the next may be taken back.
func (s *stageRun) undo(part *Part, earlier []*Part, t *timeline) error {
	maintain(s.field, slices.Concat(part.retired(), part.Retranslation.Closed), false)
	for _, change := range part.Undo {
		s.field.Stage(change)
	}
	if s.Change == nil {
		// These calls carry no translations, so only maintenance keeps them off the new trunks.
		maintain(s.field, part.New, true)
		return nil
	}
	if part == s.Change.Removal {
		if err := t.play(t.at + s.failoverTime()); err != nil {
			return err
		}
	}
	s.notePreloaded(part)
	s.translate(s.whole.translationsAfter(earlier...))
	// The new routes must stay for as long as any tandem may still have a record that needs them.
	for limit := t.at + distributionLimit; changesRecords(part.Undo) && t.at < limit; {
		behind, err := s.field.Behind()
		if err != nil || behind == 0 {
			return err
		}
		if err := t.play(t.at + max(clock.Second, s.field.Slack()/50)); err != nil {
			return err
		}
	}
	return nil
}

// callAfterBackOut lets the switch hunt as it does for a real caller, which also shows that its routes were put back.
func (s *stageRun) callAfterBackOut(part *Part, from network.NodeID) (TestCall, error) {
	var test TestCall
	for try := 0; try < mostTries && !test.Passed; try++ {
		record, err := s.callRealPSAP(s.Net.Nodes[from].Sectors[0], network.Circuit{}, lifecycle.RealDelivery{})
		if err != nil {
			return test, err
		}
		test = s.judgeBackOutCall(record, part)
		test.Tries = try + 1
	}
	return test, nil
}

func (s *stageRun) judgeBackOutCall(r *lifecycle.Record, part *Part) TestCall {
	route := routeOf(s.Net, r)
	sector := &s.Net.Sectors[r.Sector]
	oldRoutes := part.Old
	if s.Change != nil {
		oldRoutes = s.Net.Hunt(s.Net.Nodes[sector.Switch].FirstRoute)
	}
	intendedRoute := route
	if !slices.Contains(oldRoutes, route) {
		intendedRoute = oldRoutes[0]
	}
	zone := sector.Zone
	if group := &s.Net.Groups[intendedRoute]; IsLineSide(group) {
		zone = group.DefaultZone
	}
	test := s.realCall(BackOutTest, r, s.Net.Zones[zone].PSAP)
	what := "after the back-out, a test call from " + s.Net.Nodes[sector.Switch].ID
	switch {
	case r.Outcome != lifecycle.Answered || r.CutOff:
		test.Detail = what + " " + s.whyFailed(r, 0)
	case route != intendedRoute:
		test.Detail = what + " still took " + test.Route
	default:
		test.Passed = true
		return test
	}
	test.Mistake = BackOutFailed
	return test
}

// reportBackOut comes after the stage's other gates, the first of which to fail is the reason for the verdict.
func (s *stageRun) reportBackOut() {
	back := s.outcome.BackOut
	if back == nil {
		return
	}
	measured := fmt.Sprintf("%d of %d test calls", countPassed(back.Tests), len(back.Tests))
	routes := "line-side trunks"
	if s.Change != nil {
		routes = "old routes"
	}
	s.gate("the "+routes+" carry calls after the back-out", back.Proved, measured)
	for _, test := range back.Tests {
		if !test.Passed {
			s.find(test.Carrier, BackOutFailed, test.Carrier, test.Detail)
		}
	}
}
