package cutover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// testTrunks seizes each new trunk in turn, and its far end must answer (item 6 of Schedule D).
func (s *stageRun) testTrunks() error {
	for _, id := range s.step.part.New {
		group := &s.Net.Groups[id]
		test := s.seizeFromSwitch
		if s.Net.Nodes[group.From].Role == network.RoleTandem {
			test = s.seizeFromTandem
		}
		tried, err := test(id)
		if err != nil || s.outcome.Recalled {
			return err
		}
		s.judgeContinuity(group, tried)
	}
	return nil
}

// seizure is a continuity test that got as far as its trunk.
type seizure struct {
	member   int32
	answered bool
	cause    event.Cause
}

// TrunkGroup is the id of the group that a gate of the trunks' stage is about. A stored gate has it only in its name.
func (g Gate) TrunkGroup() string {
	_, rest, _ := strings.Cut(g.Name, " trunk of ")
	return strings.TrimSuffix(strings.TrimSuffix(rest, hasContinuitySuffix), foundDeadSuffix)
}

const (
	hasContinuitySuffix = " has continuity"
	foundDeadSuffix     = " is found dead"
)

func (s *stageRun) judgeContinuity(group *network.Group, tried []seizure) {
	dead := slices.DeleteFunc(slices.Clone(tried), func(one seizure) bool { return one.answered })
	measured := fmt.Sprintf("%d of %d trunks", len(tried)-len(dead), len(tried))
	name := "every trunk of " + group.ID + hasContinuitySuffix
	if untried := int(group.Trunks) - len(tried); untried > 0 {
		name = "no trunk of " + group.ID + foundDeadSuffix
		measured += fmt.Sprintf("; %d could not be tried, since no test call gets to %s", untried,
			s.Net.Nodes[group.From].ID)
	}
	s.gate(name, len(dead) == 0, measured)
	if len(dead) > 0 {
		s.find(s.step.Carrier, NoContinuity, group.ID,
			fmt.Sprintf("%s did not answer on %s (%v)", s.Net.Nodes[group.To].ID, trunkList(dead), dead[0].cause))
	}
}

func (s *stageRun) seizeFromSwitch(id network.GroupID) (tried []seizure, err error) {
	group := &s.Net.Groups[id]
	// The call sends no digits, so a switch with no sectors of its own can make it in the name of any.
	sector := network.SectorID(0)
	if sectors := s.Net.Nodes[group.From].Sectors; len(sectors) > 0 {
		sector = sectors[0]
	}
	var callers []lifecycle.Caller
	for member := range group.Trunks {
		captive := &lifecycle.Captive{Trunk: network.Circuit{Group: id, Member: member}, NoESRD: true}
		callers = append(callers, lifecycle.Caller{Sector: sector, Captive: captive})
	}
	for batch := range slices.Chunk(callers, mostAtOnce) {
		if s.recalled() {
			return nil, nil
		}
		records, err := s.place(batch)
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			trunk := r.Captive.Trunk
			tried = append(tried, seizure{trunk.Member, hasContinuity(r, 0, trunk), r.Cause})
		}
	}
	return tried, nil
}

// seizeFromTandem needs a call from a switch to get to the tandem first. It stops at a trunk to which none gets.
func (s *stageRun) seizeFromTandem(id network.GroupID) (tried []seizure, err error) {
	group := &s.Net.Groups[id]
	approaches := s.approachesTo(group.From, s.entryRoutes())
	for try := 0; try < mostTries && len(approaches) > 0 && len(tried) < int(group.Trunks) && !s.recalled(); {
		var trunks []network.Circuit
		for _, earlier := range approaches[try%len(approaches)] {
			trunks = append(trunks, s.trunkForTry(earlier, try))
		}
		trunk := network.Circuit{Group: id, Member: int32(len(tried))}
		r, err := s.callRealPSAP(s.sectorFor(group.To, s.Net.Groups[trunks[0].Group].From), trunks[0],
			lifecycle.RealDelivery{
				Trunks:       append(trunks[1:], trunk),
				EndsAtTandem: s.Net.Nodes[group.To].Role == network.RoleTandem,
			})
		if err != nil {
			return nil, err
		}
		leg := slices.IndexFunc(r.Legs, func(leg lifecycle.Leg) bool { return leg.First == id })
		if leg < 0 {
			try++
			continue
		}
		tried = append(tried, seizure{trunk.Member, hasContinuity(r, leg, trunk), r.Cause})
	}
	return tried, nil
}

// hasContinuity counts a refusal as an answer: the trunk works, and the call-through finds the rest.
func hasContinuity(r *lifecycle.Record, index int, trunk network.Circuit) bool {
	if index >= len(r.Legs) {
		return false
	}
	leg := &r.Legs[index]
	return leg.Circuit == trunk && (leg.Cause == event.NoCause || leg.Cause.Refuses() || leg.Cause == event.PSAPClosed)
}

func trunkList(dead []seizure) string {
	var numbers []string
	for _, one := range dead[:min(len(dead), mostAtOnce)] {
		numbers = append(numbers, fmt.Sprint(one.member+1))
	}
	switch more := len(dead) - len(numbers); {
	case len(dead) == 1:
		return "trunk " + numbers[0]
	case more > 0:
		numbers = append(numbers, fmt.Sprintf("and %d more", more))
	}
	return "trunks " + strings.Join(numbers, ", ")
}
