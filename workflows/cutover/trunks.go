package cutover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// testTrunks seizes each new trunk in turn, and the tandem must answer on it (item 6 of Schedule D).
func (s *stageRun) testTrunks() error {
	for _, id := range s.step.carrier.New {
		group := &s.Net.Groups[id]
		var callers []lifecycle.Caller
		for member := range group.Trunks {
			captive := &lifecycle.Captive{Trunk: network.Circuit{Group: id, Member: member}, NoESRD: true}
			callers = append(callers, lifecycle.Caller{Sector: s.Net.Nodes[group.From].Sectors[0], Captive: captive})
		}
		var dead []*lifecycle.Record
		for batch := range slices.Chunk(callers, mostAtOnce) {
			if s.recalled() {
				return nil
			}
			records, err := s.place(batch)
			if err != nil {
				return err
			}
			dead = append(dead, slices.DeleteFunc(records, hasContinuity)...)
		}
		s.gate("every trunk of "+group.ID+" has continuity", len(dead) == 0,
			fmt.Sprintf("%d of %d trunks", len(callers)-len(dead), len(callers)))
		if len(dead) > 0 {
			s.find(s.step.Carrier, NoContinuity, group.ID,
				fmt.Sprintf("%s did not answer on %s (%v)", s.Net.Nodes[group.To].ID, trunkList(dead), dead[0].Cause))
		}
	}
	return nil
}

// hasContinuity counts a refusal of the digits as an answer: the trunk works, and the call-through finds the rest.
func hasContinuity(r *lifecycle.Record) bool {
	return len(r.Legs) > 0 && r.Legs[0].Circuit == r.Captive.Trunk &&
		(r.Legs[0].Cause == event.NoCause || r.Legs[0].Cause.Refuses())
}

func trunkList(records []*lifecycle.Record) string {
	var numbers []string
	for _, r := range records[:min(len(records), mostAtOnce)] {
		numbers = append(numbers, fmt.Sprint(r.Captive.Trunk.Member+1))
	}
	switch more := len(records) - len(numbers); {
	case len(records) == 1:
		return "trunk " + numbers[0]
	case more > 0:
		numbers = append(numbers, fmt.Sprintf("and %d more", more))
	}
	return "trunks " + strings.Join(numbers, ", ")
}
