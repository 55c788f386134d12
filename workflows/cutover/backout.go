package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// backOut puts every moved carrier back, the latest first, and keeps the load on for a while to see what that does.
// The load may have no calls in that time, so a test call from each switch then proves the old trunks.
func (s *stageRun) backOut(w *watch, t *timeline) error {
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
	err := t.runUntil(t.at + s.Lead)
	if err != nil {
		return err
	}
	for _, carrier := range slices.Backward(w.moved) {
		for _, id := range carrier.Switches {
			test, err := s.callAfterBackOut(carrier, id)
			if err != nil {
				return err
			}
			back.Tests = append(back.Tests, test)
		}
	}
	back.Proved = countPassed(back.Tests) == len(back.Tests)
	return nil
}

// callAfterBackOut lets the switch hunt as it does for a real caller, which also shows that its routes were put back.
func (s *stageRun) callAfterBackOut(carrier *Carrier, from network.NodeID) (TestCall, error) {
	var test TestCall
	for try := 0; try < mostTries && !test.Passed; try++ {
		record, err := s.callRealPSAP(s.Net.Nodes[from].Sectors[0], network.Circuit{}, lifecycle.RealDelivery{})
		if err != nil {
			return test, err
		}
		test = s.judgeBackOutCall(record, carrier)
		test.Tries = try + 1
	}
	return test, nil
}

func (s *stageRun) judgeBackOutCall(r *lifecycle.Record, carrier *Carrier) TestCall {
	route := routeOf(s.Net, r)
	intendedRoute := route
	if !slices.Contains(carrier.Old, route) {
		intendedRoute = carrier.Old[0]
	}
	test := s.realCall(BackOutTest, r, s.Net.Zones[s.Net.Groups[intendedRoute].DefaultZone].PSAP)
	what := "after the back-out, a test call from " + s.Net.Nodes[s.Net.Sectors[r.Sector].Switch].ID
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
	s.gate("the line-side trunks carry calls after the back-out", back.Proved, measured)
	for _, test := range back.Tests {
		if !test.Passed {
			s.find(test.Carrier, BackOutFailed, test.Carrier, test.Detail)
		}
	}
}
