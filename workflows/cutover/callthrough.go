package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// testsOf lists a call from each sector over each route of its switch, and one with no ESRD over each new route.
// The calls on a route take its trunks in turn.
func (p *Plan) testsOf(carrier *Carrier) (callers []lifecycle.Caller) {
	for _, route := range carrier.routes() {
		group := &p.Net.Groups[route]
		sectors := p.Net.Nodes[group.From].Sectors
		add := func(turn int, sector network.SectorID, noESRD bool) {
			callers = append(callers, lifecycle.Caller{Sector: sector, Captive: &lifecycle.Captive{
				Trunk:    network.Circuit{Group: route, Member: int32(turn) % group.Trunks},
				PSAP:     p.TestPSAP,
				NoESRD:   noESRD,
				Callback: testNumber(&p.Net.Sectors[sector], turn),
			}})
		}
		for turn, sector := range sectors {
			add(turn, sector, false)
		}
		if !IsLineSide(group) {
			add(len(sectors), sectors[0], true)
		}
	}
	return callers
}

// callThrough makes the test calls of items 7 to 9 of Schedule D.
func (s *stageRun) callThrough() error {
	for callers := s.testsOf(s.step.carrier); len(callers) > 0; {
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
	for _, route := range s.step.carrier.routes() {
		made := 0
		passed := 0
		for _, test := range s.outcome.Sheet {
			if test.Route == s.Net.Groups[route].ID {
				made++
				passed += oneIf(test.Passed)
			}
		}
		s.gate("every test call over "+s.Net.Groups[route].ID+" is as intended", passed == made,
			fmt.Sprintf("%d of %d calls", passed, made))
	}
	// The PSAPs are the same for every carrier, so they are called once, after the last carrier's own tests.
	if s.step.carrier != &s.Carriers[len(s.Carriers)-1] {
		return nil
	}
	return s.callDestinations()
}

// firstBatch returns as many calls as the test PSAP can take at once, no two of them on one trunk.
func (s *stageRun) firstBatch(callers []lifecycle.Caller) []lifecycle.Caller {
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
	for ; try < mostTries && !test.Passed && (test.Mistake == NoPosition || lackedTrunk(r)); try++ {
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
	s.outcome.Sheet = append(s.outcome.Sheet, test)
	if !test.Passed {
		s.find(test.Carrier, test.Mistake, subject, test.Detail)
	}
	return nil
}

func lackedTrunk(r *lifecycle.Record) bool {
	return slices.ContainsFunc(r.Legs, func(leg lifecycle.Leg) bool {
		return leg.Cause == event.TrunksBusy || leg.Cause == event.OutOfService
	})
}
