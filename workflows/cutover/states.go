package cutover

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
)

// partsInOrder lists the moves, and then the removal if there is one.
func (p *Plan) partsInOrder() (parts []*Part) {
	for _, step := range p.steps() {
		if step.moves() {
			parts = append(parts, step.part)
		}
	}
	return parts
}

// partsBefore lists the parts that are in place when a stage starts.
func (p *Plan) partsBefore(number int) (parts []*Part) {
	for _, step := range p.steps()[:number-1] {
		if step.moves() {
			parts = append(parts, step.part)
		}
	}
	return parts
}

// translationsAfter is what calls carry once the parts are in place. A plan that lists carriers needs none, because
// its switches hunt the new routes and the old, and maintenance alone decides between them.
func (p *Plan) translationsAfter(parts ...*Part) *network.Translations {
	if p.Change == nil {
		return nil
	}
	steps := []network.Retranslation{p.Change.Opening}
	for _, part := range parts {
		steps = append(steps, part.Retranslation)
	}
	return &network.Translations{Steps: steps}
}

// translationsIn is what a stage's test calls carry.
func (p *Plan) translationsIn(s step) *network.Translations {
	switch s.Kind {
	case TestTrunks, CallThrough:
		return p.translationsAfter(s.part)
	case Move, Remove:
		return p.translationsAfter(append(p.partsBefore(s.Number), s.part)...)
	case LoadRecords, Baseline, Soak:
	}
	return p.translationsAfter(p.partsBefore(s.Number)...)
}

// under is the plan with its network as the translations have it.
func (p *Plan) under(translations *network.Translations) *Plan {
	view := *p
	view.Net = p.Net.Translated(translations)
	return &view
}

// State is the network between two changes.
type State struct {
	// Net has only the groups that are in service.
	Net *network.Network
	// Stage is the one whose change leads to it, or zero for the network at the start.
	Stage int
	// FromS is when that change is made, on the scenario's timeline.
	FromS float64
	// AwaitedApproval is set if that stage waits for a person, which prolongs the state before this one.
	AwaitedApproval bool
}

// States lists the network at the start, and after each move and the removal.
func (p *Plan) States() []State {
	var opening network.Retranslation
	for _, part := range p.partsInOrder() {
		opening.Closed = slices.Concat(opening.Closed, part.New)
	}
	translations := p.translationsAfter().Then(opening)
	states := []State{{Net: p.Net.Translated(translations)}}
	for _, step := range p.steps() {
		if !step.moves() {
			continue
		}
		translations = translations.Then(step.part.Retranslation,
			network.Retranslation{Opened: step.part.New, Closed: step.part.retired()})
		states = append(states, State{
			Net:             p.Net.Translated(translations),
			Stage:           step.Number,
			FromS:           p.changeTime(step).Seconds(),
			AwaitedApproval: step.NeedsApproval,
		})
	}
	return states
}
