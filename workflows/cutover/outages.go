package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// checkPSAPs ends a stage under load with a call to each PSAP, since a quiet PSAP may have had none from the load.
// One working route is enough here, so that a plan can rehearse the loss of a route.
func (s *stageRun) checkPSAPs() (Gate, error) {
	targets := s.destinations()
	if s.Change != nil {
		// Part of the way through, a PSAP may have no routes yet, or none any more. The order allows for that.
		targets = slices.DeleteFunc(targets, func(target destination) bool { return len(target.routes) == 0 })
	}
	unreachable, err := s.findAllUnreachable(targets, "")
	if err == nil && len(unreachable) == 0 {
		unreachable, err = s.replayOutages(targets)
	}
	measured := fmt.Sprintf("%d of %s", len(targets)-len(unreachable), textfmt.Plural(len(targets), "PSAP"))
	return Gate{"every PSAP stays within reach", len(unreachable) == 0, measured + cannotBeReached(unreachable)}, err
}

// findAllUnreachable calls each PSAP until one of its routes works, and returns the ids of those with none.
func (s *stageRun) findAllUnreachable(targets []destination, when string) (unreachable []string, err error) {
	for _, target := range targets {
		var tests []TestCall
		for _, route := range target.routes {
			if s.recalled() {
				return nil, nil
			}
			test, err := s.callOver(route)
			if err != nil {
				return nil, err
			}
			tests = append(tests, test)
			if test.reachedPSAP() {
				break
			}
		}
		if !slices.ContainsFunc(tests, TestCall.reachedPSAP) {
			unreachable = append(unreachable, s.findUnreachable(target, tests, when))
		}
	}
	return unreachable, nil
}

// replayOutages finds a PSAP that was out of reach for only part of the stage. Test calls during the load would take
// trunks from it. So once the load has ended, this undoes the stage's faults of PSAPs and their trunks, applies them
// again in order, and calls each PSAP as its fault starts.
func (s *stageRun) replayOutages(targets []destination) (unreachable []string, err error) {
	var changes []network.Change
	for _, change := range s.Net.Changes {
		if s.step.from <= change.At && change.At < s.step.to && s.psapAffectedBy(change) != 0 {
			changes = append(changes, change)
		}
	}
	if !slices.ContainsFunc(changes, func(change network.Change) bool { return change.Ends }) {
		return nil, nil
	}
	for _, change := range slices.Backward(changes) {
		change.Ends = !change.Ends
		s.field.Stage(change)
	}
	affected := map[network.NodeID]bool{}
	for i, change := range changes {
		s.field.Stage(change)
		if !change.Ends {
			affected[s.psapAffectedBy(change)] = true
		}
		moreAtThisTime := i+1 < len(changes) && changes[i+1].At == change.At
		if moreAtThisTime {
			continue
		}
		toCall := slices.DeleteFunc(slices.Clone(targets), func(target destination) bool {
			return !affected[target.psap] || slices.Contains(unreachable, s.Net.Nodes[target.psap].ID)
		})
		clear(affected)
		if err := pause(s.field, max(clock.Second, s.field.Slack())); err != nil {
			return nil, err
		}
		found, err := s.findAllUnreachable(toCall, fmt.Sprintf("during the fault that starts at %v, ", change.At))
		if err != nil {
			return nil, err
		}
		unreachable = append(unreachable, found...)
	}
	return unreachable, nil
}

// psapAffectedBy returns the PSAP that a change impairs or restores, itself or in a trunk group into it, or none.
func (p *Plan) psapAffectedBy(change network.Change) network.NodeID {
	target := change.Node
	if change.Group != 0 {
		target = p.Net.Groups[change.Group].To
	}
	if change.Revision != nil || p.Net.Nodes[target].PSAP == nil {
		return 0
	}
	return target
}
