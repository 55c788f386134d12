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
				s.findMissingALI(test, when)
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
	changes := s.faultChanges(func(change network.Change) bool { return s.psapAffectedBy(change) != 0 })
	err = s.replay(changes, func(started []network.Change, _ clock.Time) error {
		toCall := slices.DeleteFunc(slices.Clone(targets), func(target destination) bool {
			affectsIt := func(change network.Change) bool { return s.psapAffectedBy(change) == target.psap }
			return !slices.ContainsFunc(started, affectsIt) || slices.Contains(unreachable, s.Net.Nodes[target.psap].ID)
		})
		if len(toCall) == 0 {
			return nil
		}
		found, err := s.findAllUnreachable(toCall, duringFault(started[0]))
		unreachable = append(unreachable, found...)
		return err
	})
	return unreachable, err
}

func duringFault(start network.Change) string {
	return fmt.Sprintf("during the fault that starts at %v, ", start.At)
}

// faultChanges lists the chosen starts and ends of faults in the stage's part of the timeline.
func (s *stageRun) faultChanges(chosen func(network.Change) bool) (changes []network.Change) {
	for _, change := range s.Net.Changes {
		if s.step.from <= change.At && change.At < s.step.to && change.Revision == nil && chosen(change) {
			changes = append(changes, change)
		}
	}
	return changes
}

// replay undoes some changes and applies them again in order, unless none of them ends a fault. After each instant's
// changes it calls test with the faults that have just started, and the time of the next change.
func (s *stageRun) replay(changes []network.Change, test func(started []network.Change, until clock.Time) error) error {
	if !slices.ContainsFunc(changes, func(change network.Change) bool { return change.Ends }) {
		return nil
	}
	for _, change := range slices.Backward(changes) {
		change.Ends = !change.Ends
		s.field.Stage(change)
	}
	var started []network.Change
	for i, change := range changes {
		s.field.Stage(change)
		if !change.Ends {
			started = append(started, change)
		}
		until := s.step.to
		if i+1 < len(changes) {
			until = changes[i+1].At
		}
		if until == change.At {
			continue
		}
		if err := pause(s.field, max(clock.Second, s.field.Slack())); err != nil {
			return err
		}
		if err := test(started, until); err != nil {
			return err
		}
		started = nil
	}
	return nil
}

// psapAffectedBy returns the PSAP that a change impairs or restores, itself or in a trunk group or a link to it, or
// none.
func (p *Plan) psapAffectedBy(change network.Change) network.NodeID {
	for _, id := range []network.NodeID{change.Node, change.Peer, p.Net.Groups[change.Group].To} {
		if p.Net.Nodes[id].PSAP != nil {
			return id
		}
	}
	return 0
}

// findMissingALI fails the stage if a PSAP that answered got no ALI on any try, unless the plan allows for such calls.
func (s *stageRun) findMissingALI(test TestCall, when string) {
	psap := test.Intended.PSAP
	if test.Mistake != NoDisplay || s.step.Kind == Baseline || s.Limits.Unlocated > 0 || s.hasFound(NoDisplay, psap) {
		return
	}
	s.find("", NoDisplay, psap, when+test.Detail)
	s.gate(psap+" keeps its ALI", false, test.Detail)
}
