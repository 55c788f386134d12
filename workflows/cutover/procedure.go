package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Action is one line of the method of procedure.
type Action struct {
	// Step is the id by which a plan's waves name it. It is empty for an action whose place is fixed.
	Step string `json:"step,omitempty"`
	Do   string `json:"do"`
	// BackOut is empty if the action leaves nothing to undo.
	BackOut string `json:"back_out,omitempty"`
}

// Weakness is a kind of exposure.
type Weakness string

// The weaknesses.
const (
	// Undersized is a route with too few trunks for the grade of service, or a PSAP with too few positions.
	Undersized Weakness = "undersized"
	// SinglePoint is a part whose failure would leave some calls with no way to a PSAP.
	SinglePoint Weakness = "single_point_of_failure"
	// Stranded is a switch with calls that have no way to their PSAP. The stage that would cause it fails.
	Stranded Weakness = "stranded"
)

// Exposure is a weakness that the network has part of the way through a cutover, and at neither end. A single
// point of failure, or a weakness that routing by location causes, may also stay for good.
type Exposure struct {
	Weakness Weakness `json:"weakness"`
	// Subject is the trunk group, tandem or facility.
	Subject string `json:"subject"`
	Detail  string `json:"detail"`
	// The change in FromStage starts it, and that in UntilStage ends it. UntilStage is zero if it stays.
	FromStage  int `json:"from_stage"`
	UntilStage int `json:"until_stage"`
	// LastsS is the planned time between the two. Approvals counts the waits for a person, which add to it.
	LastsS    float64 `json:"lasts_s"`
	Approvals int     `json:"approvals"`
	// LosesRedundancy marks a new single point of failure on which some calls depend, where before they depended on no
	// one part of its kind. Accepted is set if the plan lists it.
	LosesRedundancy bool `json:"loses_redundancy,omitzero"`
	Accepted        bool `json:"accepted,omitzero"`
}

// IsNewSinglePoint reports whether it is a single point of failure that the change leaves for good.
func (e Exposure) IsNewSinglePoint() bool { return e.Weakness == SinglePoint && e.UntilStage == 0 }

// actionsOf describes a stage.
func (p *Plan) actionsOf(s step) []Action {
	view := p.under(p.translationsIn(s))
	switch s.Kind {
	case LoadRecords:
		actions := append([]Action{}, s.part.Actions...)
		for _, file := range s.part.Files {
			if p.Change == nil {
				actions = append(actions, Action{Do: "Load " + file.Name, BackOut: "Leave the records in place"})
			}
		}
		return append(actions, Action{Do: "Check the records, and that every tandem and ALI host has them"})
	case TestTrunks:
		return []Action{{Do: "Seize each trunk of " + p.groupNames(s.part.New)}}
	case CallThrough:
		return append(view.testActions(len(view.testsOf(s.part)), p.callsPSAPsIn(s)), p.areaActions(s)...)
	case Baseline:
		return []Action{{Do: "Watch the unchanged network for " + p.Baseline.Rough()}}
	case Move, Remove:
		actions := append(p.changeActions(s.part), Action{Do: "Watch for " + p.Watch.Rough()})
		tests := view.testActions(len(view.retestsOf(s.part)), p.callsPSAPsIn(s))
		return slices.Concat(actions, tests, p.areaActions(s))
	case Soak:
		return []Action{{Do: "Watch for " + p.Soak.Rough() + ", with the old equipment still in place"}}
	}
	return nil
}

func (p *Plan) changeActions(part *Part) []Action {
	if p.Change != nil {
		var actions []Action
		for _, finding := range part.Known {
			actions = append(actions, Action{Do: "STOP, this order is unsafe: " + finding.Detail})
		}
		return append(actions, part.Actions...)
	}
	added := p.groupNames(part.New)
	actions := []Action{{Do: "Put " + added + " in service", BackOut: "Withhold " + added}}
	if old := p.groupNames(part.retired()); old != "" {
		actions = append(actions, Action{Do: "Withhold " + old, BackOut: "Put " + old + " back in service"})
	}
	return actions
}

func (p *Plan) testActions(sectorCalls int, callsPSAPs bool) (actions []Action) {
	if sectorCalls > 0 {
		target := "their own PSAPs"
		if p.TestPSAP != 0 {
			target = p.Net.Nodes[p.TestPSAP].ID
		}
		actions = append(actions, Action{
			Do: fmt.Sprintf("Make %s from sectors to %s", textfmt.Plural(sectorCalls, "test call"), target),
		})
	}
	if callsPSAPs {
		actions = append(actions, Action{Do: "Call every PSAP over every route, and transfer to every agency"})
	}
	return actions
}

// areaActions describes each series before any traffic moves, and after a move only counts their calls.
func (p *Plan) areaActions(s step) (actions []Action) {
	calls := 0
	for _, one := range p.areaSeriesIn(s) {
		calls += len(one.trials)
		if s.Kind == CallThrough && len(one.trials) > 0 {
			actions = append(actions, Action{
				Do: fmt.Sprintf("Make %s %s", textfmt.Plural(len(one.trials), "test call"), one.action),
			})
		}
	}
	if s.Kind != CallThrough && calls > 0 {
		actions = append(actions, Action{
			Do: fmt.Sprintf("Repeat the %s of areas, displays and transfers that apply by now",
				textfmt.Plural(calls, "test call")),
		})
	}
	return actions
}

func (p *Plan) groupNames(groups []network.GroupID) string {
	if len(groups) == 0 {
		return ""
	}
	var names []string
	for _, id := range groups {
		names = append(names, p.Net.Groups[id].ID)
	}
	return textfmt.And(names)
}
