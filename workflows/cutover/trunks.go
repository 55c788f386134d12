package cutover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// Test calls are numbered from firstTest, with room for each stage's, clear of the scenario's callers.
	firstTest, testsInStage = 9_000_000_000_000, 100_000_000
	// mostAtOnce is a T1's worth.
	mostAtOnce = 24
	// testLimit is how long a test call may wait for its answer, and then for its position.
	testLimit = 2 * network.LocationTimer
)

// tester makes a stage's test calls.
type tester struct {
	*performance
	made uint64
}

// place dials some test calls together, and returns their records in the same order.
func (t *tester) place(callers []lifecycle.Caller) ([]*lifecycle.Record, error) {
	f := t.field
	first := firstTest + uint64(t.step.Number)*testsInStage + t.made
	limit := testLimit + 3*f.Slack()
	records := make([]*lifecycle.Record, len(callers))
	for i, caller := range callers {
		caller.ID = event.FirstAttempt(first + uint64(i))
		caller.Dialled = f.Now()
		caller.Talk = limit
		// This stands for a call that the engine loses, which the engine itself reports.
		records[i] = &lifecycle.Record{Caller: caller, Outcome: lifecycle.Dropped, Cause: event.NoResponse}
		f.Dial(caller)
	}
	t.made += uint64(len(callers))
	for deadline := f.Now() + 3*limit; f.Busy(); {
		if f.Now() >= deadline {
			f.GiveUp()
			deadline += limit
		}
		record, err := f.Await(deadline)
		if err != nil {
			return nil, err
		}
		if record != nil {
			records[record.ID.Number()-first] = record
		}
	}
	// The trunks have to clear before they are seized again.
	return records, pause(f, max(clock.Second, f.Slack()/30))
}

// testTrunks is item 6 of Schedule D: each new trunk is seized in turn, and the tandem must answer on it.
func (s *performance) testTrunks() error {
	t := tester{performance: s}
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
			records, err := t.place(batch)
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

// hasContinuity takes a refusal of the digits for an answer: the trunk is whole, and the call-through finds the rest.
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
