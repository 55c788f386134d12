package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// checkSwitches finds what a timed fault did to the moved switches, since the load may have had no call during a short
// one, and a call with no position passes the load's gates. Like replayOutages, it runs once the load has ended.
func (w *watch) checkSwitches() error {
	changes := w.faultChanges(w.affectsSwitches)
	if w.Change == nil || w.step.Kind == Baseline || len(changes) == 0 {
		return nil
	}
	test := func(when string) error {
		if err := w.checkLocationFaults(changes, when); err != nil {
			return err
		}
		return w.callFromMovedSwitches(when)
	}
	if err := test("at the end of the stage, "); err != nil || w.hasFailed() {
		return err
	}
	err := w.replay(changes, func(started []network.Change, until clock.Time) error {
		// A fault that was over before the stage's move did not meet the present routes.
		if len(started) == 0 || until <= w.changeTime(w.step) {
			return nil
		}
		return test(duringFault(started[0]))
	})
	if err != nil {
		return err
	}
	return pause(w.field, w.failoverTime())
}

// affectsSwitches leaves out the faults of ALI hosts and of records, which cannot be undone and applied again.
func (w *watch) affectsSwitches(change network.Change) bool {
	isHost := slices.Contains(w.Net.ALIHosts, change.Node) && change.Peer == 0
	isOfRecords := change.Effect == network.Stale || change.Effect == network.Emptied
	return !isHost && !isOfRecords && change.Node != w.Net.DataSystem && w.psapAffectedBy(change) == 0
}

func (w *watch) callFromMovedSwitches(when string) error {
	isMoved := func(id network.SectorID) bool { return slices.Contains(w.moved, w.partOf[id]) }
	hasPhase2 := func(id network.SectorID) bool { return isMoved(id) && w.Net.Sectors[id].Phase2 }
	for _, id := range w.Net.NodesOf(network.RoleSwitch) {
		if w.recalled() {
			return nil
		}
		sectors := w.Net.Nodes[id].Sectors
		// A plan that allows for lost calls may be rehearsing just such an outage.
		if index := slices.IndexFunc(sectors, isMoved); index >= 0 && w.Limits.Lost == 0 {
			if err := w.checkRoutes(sectors[index], when); err != nil {
				return err
			}
		}
		if index := slices.IndexFunc(sectors, hasPhase2); index >= 0 && !w.isVoiceOnly() {
			if err := w.checkPosition(sectors[index], when); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkRoutes fails the stage if a sector's switch gets no call through to a tandem.
func (w *watch) checkRoutes(sector network.SectorID, when string) error {
	owner := &w.Net.Nodes[w.Net.Sectors[sector].Switch]
	if w.hasFound(SwitchCutOff, owner.ID) {
		return nil
	}
	for range mostTries {
		record, err := w.callRealPSAP(sector, network.Circuit{}, lifecycle.RealDelivery{})
		if err != nil || routeOf(w.Net, record) != 0 {
			return err
		}
	}
	detail := fmt.Sprintf("%s%s got no call through on %s", when, owner.ID, w.groupNames(w.Net.Hunt(owner.FirstRoute)))
	w.find(w.Net.Carriers[owner.Carrier].ID, SwitchCutOff, owner.ID, detail)
	w.gate(owner.ID+" keeps a route", false, detail)
	return nil
}

// checkPosition fails the stage if a Phase II sector gets no position on any try, over the first route that works.
func (w *watch) checkPosition(sector network.SectorID, when string) error {
	for _, route := range w.Net.Hunt(w.Net.Nodes[w.Net.Sectors[sector].Switch].FirstRoute) {
		if w.Net.Groups[route].Trunks == 0 || IsLineSide(&w.Net.Groups[route]) {
			continue
		}
		test, subject, err := w.callUntilPositioned(route, sector)
		if err != nil || test.Passed || w.hasFound(NoPosition, subject) {
			return err
		}
		if test.Mistake == NoPosition {
			w.find(test.Carrier, NoPosition, subject, when+test.Detail)
			w.gate(subject+" keeps Phase II", false, when+test.Detail)
			return nil
		}
	}
	return nil
}

func (w *watch) callUntilPositioned(
	route network.GroupID, sector network.SectorID,
) (test TestCall, subject string, _ error) {
	for try := range w.triesForPosition() {
		records, err := w.place([]lifecycle.Caller{w.testCall(route, try, sector)})
		if err != nil {
			return test, "", err
		}
		test, subject = w.judge(records[0])
		if test.Mistake != NoPosition && !lackedTrunk(records[0]) {
			break
		}
	}
	return test, subject, nil
}
