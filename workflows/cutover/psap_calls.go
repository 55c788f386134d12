package cutover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// turnedAway follows the name of a PSAP that passes a test without answering it.
const turnedAway = " was reached, and turned the call away because it is closed"

// callDestinations calls each real PSAP over each route into it, and then makes a selective transfer to each agency.
func (s *stageRun) callDestinations() error {
	first := len(s.outcome.Sheet)
	var unreachable []string
	for _, target := range s.destinations() {
		var tests []TestCall
		for _, route := range target.routes {
			if s.recalled() {
				return nil
			}
			test, err := s.callOver(route)
			if err != nil {
				return err
			}
			tests = append(tests, test)
		}
		s.outcome.Sheet = append(s.outcome.Sheet, tests...)
		if !slices.ContainsFunc(tests, TestCall.reachedPSAP) {
			unreachable = append(unreachable, s.findUnreachable(target, tests, ""))
			continue
		}
		s.findFailedRoutes(tests)
	}
	tests := s.outcome.Sheet[first:]
	passed := countPassed(tests)
	measured := fmt.Sprintf("%d of %d calls to PSAPs", passed, len(tests)) + turnedAwayNote(tests)
	measured += cannotBeReached(unreachable)
	s.gate("every PSAP takes a call over every route into it", passed == len(tests) && len(unreachable) == 0, measured)
	return s.transferToAgencies(unreachable)
}

// turnedAwayNote is a clause that counts the tests that passed without an answer, or is empty if there are none.
func turnedAwayNote(tests []TestCall) string {
	count := 0
	for _, test := range tests {
		count += oneIf(strings.HasSuffix(test.Detail, turnedAway))
	}
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (%d only reached a closed PSAP, whose answer and display were not tested)", count)
}

// cannotBeReached is a clause that names PSAPs, or is empty if there are none.
func cannotBeReached(psaps []string) string {
	const mostNamed = 10
	if len(psaps) == 0 {
		return ""
	}
	names := strings.Join(psaps[:min(len(psaps), mostNamed)], ", ")
	if len(psaps) > mostNamed {
		names += fmt.Sprintf(" and %d more", len(psaps)-mostNamed)
	}
	return "; " + names + " cannot be reached"
}

func (t TestCall) reachedPSAP() bool {
	return t.Passed || t.Mistake == NoDisplay || t.Mistake == WrongTrunkOption
}

func countPassed(tests []TestCall) (count int) {
	for _, test := range tests {
		count += oneIf(test.Passed)
	}
	return count
}

// findUnreachable records the finding, whose detail starts with when, and returns the PSAP's id.
func (s *stageRun) findUnreachable(target destination, tests []TestCall, when string) string {
	id := s.Net.Nodes[target.psap].ID
	detail := "no switch has a way to " + id
	if len(tests) > 0 {
		var details []string
		for _, test := range tests {
			details = append(details, test.Detail)
		}
		detail = "no route into " + id + " works: " + strings.Join(details, "; ")
	}
	s.find("", PSAPUnreachable, id, when+detail)
	return id
}

func (s *stageRun) findFailedRoutes(tests []TestCall) {
	// If the test PSAP had no display either, the ALI hosts are at fault, and that has been named.
	hostsFailed := s.hasFound(NoDisplay, s.Net.Nodes[s.TestPSAP].ID)
	for _, test := range tests {
		switch {
		case test.Mistake == RouteFailed && s.hasFound(WrongTrunkOption, test.Route):
			// The only way to this route is a switch's group that has been named already.
		case test.Mistake == RouteFailed || test.Mistake == WrongTrunkOption:
			s.find("", test.Mistake, test.Into, test.Detail)
		case test.Mistake == NoDisplay && !hostsFailed:
			s.find("", NoDisplay, test.Intended.PSAP, test.Detail)
		}
	}
}

// callOver calls a PSAP over one route into it. A call that fails is made again, by another approach and on other
// trunks, so that only a fault of the route or of the PSAP fails every try.
func (s *stageRun) callOver(route routeIn) (TestCall, error) {
	psap := s.Net.Groups[route.group].To
	var test TestCall
	for try := 0; try < mostTries && !test.Passed && test.Mistake != WrongTrunkOption; try++ {
		trunks := s.trunksOver(route, try)
		sector := s.sectorFor(psap, s.Net.Groups[trunks[0].Group].From)
		record, err := s.callRealPSAP(sector, trunks[0], lifecycle.RealDelivery{Trunks: trunks[1:]})
		if err != nil {
			return test, err
		}
		test = s.judgePSAPCall(record, route.group)
		test.Tries = try + 1
	}
	return test, nil
}

// trunksOver lists the trunks that one try takes from a switch into a PSAP.
func (s *stageRun) trunksOver(route routeIn, try int) (trunks []network.Circuit) {
	for _, group := range slices.Concat(route.approaches[try%len(route.approaches)], approach{route.group}) {
		trunks = append(trunks, s.trunkForTry(group, try))
	}
	return trunks
}

// trunkForTry spreads a test's tries over a group, from its last trunk down. A partial cut takes the first trunks.
func (s *stageRun) trunkForTry(group network.GroupID, try int) network.Circuit {
	trunks := s.Net.Groups[group].Trunks
	return network.Circuit{Group: group, Member: trunks - 1 - int32(try)*trunks/mostTries}
}

// sectorFor prefers a sector that the PSAP serves, whose digits its trunks are sure to carry.
func (s *stageRun) sectorFor(psap, from network.NodeID) network.SectorID {
	return s.servedAmong(s.Net.Nodes[from].Sectors, psap)
}

func (s *stageRun) servedAmong(sectors []network.SectorID, psap network.NodeID) network.SectorID {
	for _, sector := range sectors {
		if s.Net.Zones[s.Net.Sectors[sector].Zone].PSAP == psap {
			return sector
		}
	}
	return sectors[0]
}

// callRealPSAP makes one test call that is not diverted to the test PSAP.
func (s *stageRun) callRealPSAP(
	sector network.SectorID, trunk network.Circuit, delivery lifecycle.RealDelivery,
) (*lifecycle.Record, error) {
	records, err := s.place([]lifecycle.Caller{s.realCaller(sector, trunk, delivery)})
	if err != nil {
		return nil, err
	}
	return records[0], nil
}

func (s *stageRun) realCaller(
	sector network.SectorID, trunk network.Circuit, delivery lifecycle.RealDelivery,
) lifecycle.Caller {
	captive := &lifecycle.Captive{Trunk: trunk, Callback: testNumber(&s.Net.Sectors[sector], 0), Real: &delivery}
	return lifecycle.Caller{Sector: sector, Captive: captive}
}

// realCall starts the sheet's line for a call to a real PSAP.
func (s *stageRun) realCall(kind TestKind, r *lifecycle.Record, intended network.NodeID) TestCall {
	sector := &s.Net.Sectors[r.Sector]
	trunk := r.Captive.Trunk
	if trunk.Group == 0 {
		trunk = firstTrunk(s.Net, r)
	}
	test := TestCall{
		Kind:     kind,
		Carrier:  s.Net.Carriers[s.Net.Nodes[sector.Switch].Carrier].ID,
		ESRD:     sector.ESRD.String(),
		Route:    s.Net.Groups[trunk.Group].ID,
		Trunk:    int(trunk.Member) + 1,
		Intended: Delivery{PSAP: s.Net.Nodes[intended].ID},
	}
	if len(r.Stays) > 0 {
		test.SetupS = new((r.Stays[0].Rang - r.Dialled).Seconds())
		test.Observed.PSAP = s.Net.Nodes[r.Stays[len(r.Stays)-1].PSAP].ID
	}
	if len(r.Displays) > 0 {
		test.Observed.Display = r.Displays[len(r.Displays)-1].Shown.String()
	}
	return test
}

func (s *stageRun) judgePSAPCall(r *lifecycle.Record, into network.GroupID) TestCall {
	group := &s.Net.Groups[into]
	test := s.realCall(PSAPTest, r, group.To)
	test.Into = group.ID
	psap := test.Intended.PSAP
	switch {
	case s.closedByShifts(r, group.To):
		test.Passed = true
		test.Observed.PSAP = psap
		test.Detail = psap + turnedAway
	case r.Outcome != lifecycle.Answered || r.CutOff:
		test.Mistake = RouteFailed
		test.Detail = fmt.Sprintf("a test call to %s over %s %s", psap, group.ID, s.whyFailed(r, into))
	case r.FirstShown(event.NoALI) != nil && !s.isVoiceOnly():
		test.Mistake = NoDisplay
		test.Detail = "no " + serverAskedBy(s.Net, r) + " answered the bid of " + psap
	case s.garbledOn(group, r):
		test.Mistake = WrongTrunkOption
		test.Detail = fmt.Sprintf("%s did not deliver the number %v, so %s showed no record: it expects %v", group.ID,
			r.PANI, psap, group.Signalling)
	default:
		test.Passed = true
	}
	return test
}

// garbledOn reports whether a PSAP showed no record because its trunk changed a number that the tandem had. A group
// need not have room for the area code of a sector whose calls never take it.
func (s *stageRun) garbledOn(group *network.Group, r *lifecycle.Record) bool {
	screen := r.FirstShown(event.NoRecord)
	if screen == nil || r.PANI == 0 || screen.PANI == r.PANI || s.isVoiceOnly() {
		return false
	}
	zone := &s.Net.Zones[s.Net.Sectors[r.Sector].Zone]
	isServed := zone.PSAP == group.To || slices.Contains(zone.Agencies[:], group.To)
	return isServed && r.DefaultCause == event.NoCause || group.Outpulsed.Format != group.Expected.Format
}

// closedByShifts reports whether the PSAP itself turned the call away, at a time when it is meant to be closed. One
// that never opens and has no alternate is a mistake, if any call is meant for it.
func (s *stageRun) closedByShifts(r *lifecycle.Record, psap network.NodeID) bool {
	settings := s.Net.Nodes[psap].PSAP
	if settings.MostPositions() == 0 && settings.Alternate == 0 && TakesRealCalls(s.Net, psap) {
		return false
	}
	for _, leg := range r.Legs {
		if leg.Cause == event.PSAPClosed && s.Net.Groups[leg.First].To == psap {
			positions, _ := s.Net.Staffing(settings, leg.Released)
			return positions == 0
		}
	}
	return false
}

// whyFailed says what became of a test call, and where, if that was not on the group being tested.
func (s *stageRun) whyFailed(r *lifecycle.Record, tested network.GroupID) string {
	if len(r.Stays) > 0 && r.Outcome != lifecycle.Answered {
		return "rang and was not answered"
	}
	text := fmt.Sprintf("was %s (%v)", outcomeText(r), r.Cause)
	if len(r.Legs) > 0 && r.Legs[len(r.Legs)-1].First != tested {
		text += " on " + s.Net.Groups[r.Legs[len(r.Legs)-1].First].ID
	}
	return text
}
