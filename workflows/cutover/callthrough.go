package cutover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// testsOf lists a preparation's calls: one from each sector over each route of its switch, and one with no ESRD over
// each route that is new or has a default.
func (p *Plan) testsOf(part *Part) (callers []lifecycle.Caller) {
	routes := part.routes()
	if p.Change != nil {
		routes = p.switchRoutes()
	}
	for _, route := range routes {
		group := &p.Net.Groups[route]
		sectors := p.Net.Nodes[group.From].Sectors
		for turn, sector := range sectors {
			callers = append(callers, p.testCall(route, turn, sector))
		}
		if !IsLineSide(group) && (group.DefaultZone != 0 || slices.Contains(part.New, route)) {
			caller := p.testCall(route, len(sectors), sectors[0])
			caller.Captive.NoESRD = true
			p.aim(&caller)
			callers = append(callers, caller)
		}
	}
	return callers
}

// retestsOf lists the calls that follow a move: one from each sector to be retested, over each route of its switch.
func (p *Plan) retestsOf(part *Part) (callers []lifecycle.Caller) {
	retested := setOf(part.Retested)
	for _, route := range p.switchRoutes() {
		for turn, sector := range p.Net.Nodes[p.Net.Groups[route].From].Sectors {
			if retested[sector] {
				callers = append(callers, p.testCall(route, turn, sector))
			}
		}
	}
	return callers
}

func setOf(sectors []network.SectorID) map[network.SectorID]bool {
	set := map[network.SectorID]bool{}
	for _, sector := range sectors {
		set[sector] = true
	}
	return set
}

// testCall is a sector's call over one route. The calls on a route take its trunks in turn.
func (p *Plan) testCall(route network.GroupID, turn int, sector network.SectorID) lifecycle.Caller {
	caller := lifecycle.Caller{Sector: sector, Captive: &lifecycle.Captive{
		Trunk:    network.Circuit{Group: route, Member: int32(turn) % p.Net.Groups[route].Trunks},
		Callback: testNumber(&p.Net.Sectors[sector], turn),
	}}
	p.aim(&caller)
	return caller
}

// aim has a test call delivered to the test PSAP, or else to the one that should get it. A call that is routed wrongly
// is then found out by its ESN, and disturbs no other PSAP.
func (p *Plan) aim(caller *lifecycle.Caller) {
	zone := p.Net.Sectors[caller.Sector].Zone
	if group := &p.Net.Groups[caller.Captive.Trunk.Group]; caller.Captive.NoESRD || IsLineSide(group) {
		zone = cmp.Or(group.DefaultZone, zone)
	}
	caller.Captive.PSAP = cmp.Or(p.TestPSAP, p.Net.Zones[zone].PSAP)
}

// callThrough makes the test calls of items 7 to 9 of Schedule D.
func (s *stageRun) callThrough() error {
	err := s.callFromSectors(s.testsOf(s.step.part))
	if err != nil || s.outcome.Recalled || !s.callsPSAPsIn(s.step) {
		return err
	}
	if err := s.callDestinations(); err != nil {
		return err
	}
	s.checkForecast()
	return s.testAreas()
}

// callFromSectors makes test calls, and adds a gate for each route that they take.
func (s *stageRun) callFromSectors(callers []lifecycle.Caller) error {
	var routes []string
	for _, caller := range callers {
		routes = append(routes, s.Net.Groups[caller.Captive.Trunk.Group].ID)
	}
	for len(callers) > 0 {
		if s.recalled() {
			return nil
		}
		batch := s.firstBatch(callers)
		records, err := s.place(batch)
		if err != nil {
			return err
		}
		for _, record := range records {
			if err := s.addToSheet(record); err != nil {
				return err
			}
		}
		callers = callers[len(batch):]
	}
	for _, route := range slices.Compact(routes) {
		made := 0
		passed := 0
		for _, test := range s.outcome.Sheet {
			if test.Route == route {
				made++
				passed += oneIf(test.Passed)
			}
		}
		measured := fmt.Sprintf("%d of %d calls", passed, made)
		if s.Change != nil {
			measured += " over " + route
		}
		if made > 0 {
			s.gate("every test call over "+route+" is as intended", passed == made, measured)
		}
	}
	return nil
}

// firstBatch returns as many calls as the test PSAP can take at once, no two of them on one trunk. Real PSAPs get one
// at a time.
func (s *stageRun) firstBatch(callers []lifecycle.Caller) []lifecycle.Caller {
	if s.TestPSAP == 0 {
		return callers[:1]
	}
	psap := &s.Net.Nodes[s.TestPSAP]
	room := min(len(callers), mostAtOnce, psap.PSAP.MostPositions())
	for _, group := range psap.Ports {
		room = min(room, int(s.Net.Groups[group].Trunks))
	}
	size := 1
	for size < room && !slices.ContainsFunc(callers[:size], func(c lifecycle.Caller) bool {
		return c.Captive.Trunk == callers[size].Captive.Trunk
	}) {
		size++
	}
	return callers[:size]
}

// addToSheet judges a test call and lists it. A call that got no trunk or no position is made again, alone and on
// another trunk, because the continuity test reports dead trunks, and a position fix can fail by chance.
func (s *stageRun) addToSheet(r *lifecycle.Record) error {
	test, subject := s.judge(r)
	try := 1
	for ; !test.Passed && try < s.triesAfter(test, r); try++ {
		captive := *r.Captive
		captive.Trunk.Member = (captive.Trunk.Member + int32(try)) % s.Net.Groups[captive.Trunk.Group].Trunks
		records, err := s.place([]lifecycle.Caller{{Sector: r.Sector, Captive: &captive}})
		if err != nil {
			return err
		}
		r = records[0]
		test, subject = s.judge(r)
	}
	test.Tries = try
	if !test.Passed && test.Mistake != WrongTrunkOption && s.awaitsItsRecord(r) {
		return nil
	}
	s.outcome.Sheet = append(s.outcome.Sheet, test)
	if !test.Passed {
		s.find(test.Carrier, test.Mistake, subject, test.Detail)
	}
	return nil
}

// triesAfter is how many calls a test may take, by the way in which its last one failed.
func (s *stageRun) triesAfter(test TestCall, r *lifecycle.Record) int {
	switch {
	case test.Mistake == NoPosition:
		return s.triesForPosition()
	case lackedTrunk(r):
		return mostTries
	default:
		return 1
	}
}

// awaitsItsRecord reports whether a test call can show no more than that its trunk carries the digits. The rest is
// tested once the sector's record has been changed.
func (s *stageRun) awaitsItsRecord(r *lifecycle.Record) bool {
	return s.Change != nil && s.step.Kind == CallThrough && !r.Captive.NoESRD &&
		slices.Contains(s.Change.Untestable, r.Sector)
}

func lackedTrunk(r *lifecycle.Record) bool {
	return slices.ContainsFunc(r.Legs, func(leg lifecycle.Leg) bool {
		return leg.Cause == event.TrunksBusy || leg.Cause == event.OutOfService
	})
}
