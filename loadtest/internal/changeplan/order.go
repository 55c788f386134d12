package changeplan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// wave is some steps that are made at one instant.
type wave struct {
	steps []*step
	// listed is set if the plan asks for it.
	listed *Wave
}

func (w wave) retranslation() (all network.Retranslation) {
	for _, s := range w.steps {
		extend(&all, s.part.Retranslation)
	}
	return all
}

// rank is that of its last step, so that what it needs can come before it.
func (w wave) rank() rank {
	return slices.MaxFunc(w.steps, func(a, b *step) int { return cmp.Compare(a.rank, b.rank) }).rank
}

// group makes the plan's waves, in its order, and the usual ones of the steps that it leaves out.
func (c *Change) group(asked []Wave) (listed, others []wave) {
	placed := map[*step]bool{}
	for i := range asked {
		w := wave{listed: &asked[i]}
		for _, id := range asked[i].Steps {
			named := c.stepsNamed(id)
			if len(named) == 0 {
				c.problems.Errorf(asked[i].At, "steps: the change has no step %q%s", id, c.hintFor(id))
			}
			for _, s := range named {
				switch {
				case slices.Contains(w.steps, s):
				case placed[s]:
					c.problems.Errorf(asked[i].At, "steps: %s is in an earlier wave too", s.id)
				default:
					placed[s] = true
					w.steps = append(w.steps, s)
				}
			}
		}
		if len(w.steps) > 0 {
			listed = append(listed, w)
		}
	}
	for _, s := range where(c.steps, func(s *step) bool { return !placed[s] }) {
		index := slices.IndexFunc(others, func(w wave) bool {
			return s.batch != "" && w.steps[0].batch == s.batch && w.steps[0].rank == s.rank
		})
		if index < 0 {
			index = len(others)
			others = append(others, wave{})
		}
		others[index].steps = append(others[index].steps, s)
	}
	return listed, others
}

// stepsNamed finds the step that a wave lists, or all the steps of a PSAP or a carrier.
func (c *Change) stepsNamed(id string) []*step {
	index := slices.IndexFunc(c.steps, func(s *step) bool { return s.id == id || slices.Contains(s.aliases, id) })
	if index >= 0 {
		return c.steps[index : index+1]
	}
	return where(c.steps, func(s *step) bool { return s.owner != "" && s.owner == id })
}

// ordering places waves so that no state between the two networks is weaker than it has to be.
type ordering struct {
	*Change
	// opening and last lead to the network before the change and the one after.
	opening, last *network.Translations
	removal       *cutover.Part
	// atEnds is the weaknesses of the two networks themselves, which no order can be blamed for.
	atEnds weaknesses
	load   demand
}

func (c *Change) newOrdering(change *cutover.Change) *ordering {
	o := &ordering{
		Change:  c,
		opening: &network.Translations{Steps: []network.Retranslation{change.Opening}},
		removal: change.Removal,
		load:    c.demandBetween(),
	}
	o.last = o.opening.Then(wave{steps: c.steps}.retranslation())
	if o.removal != nil {
		o.last = o.last.Then(o.removal.Retranslation)
	}
	o.atEnds = survey(c.Joint.Translated(o.opening), c.demandBefore(), c.locator)
	maps.Copy(o.atEnds, survey(c.Joint.Translated(o.last), c.demandAfter(), c.locator))
	return o
}

// weaknessesAfter lists those that neither end has.
func (o *ordering) weaknessesAfter(state *network.Translations, w wave) weaknesses {
	return survey(o.Joint.Translated(state.Then(w.retranslation())), o.load, o.locator).without(o.atEnds)
}

// arrange keeps the listed waves in their order, and fits the others in around them.
func (o *ordering) arrange(listed, others []wave) (moves []wave) {
	state := o.opening
	present := weaknesses{}
	for len(listed)+len(others) > 0 {
		candidates := slices.Concat(listed[:min(1, len(listed))], others)
		slices.SortStableFunc(candidates, func(a, b wave) int { return cmp.Compare(a.rank(), b.rank()) })
		next, after := o.safest(state, present, candidates)
		if len(listed) > 0 && next.rank() == takesRoom && len(after.without(present)) > 0 {
			// Taking room away can always wait for the plan's own waves, which may move the traffic that needs it.
			next = listed[0]
			after = o.weaknessesAfter(state, next)
		}
		if after.countStranded() > present.countStranded() {
			next, after = o.combine(state, listed, others)
		}
		isTaken := func(w wave) bool { return slices.Contains(next.steps, w.steps[0]) }
		listed = slices.DeleteFunc(listed, isTaken)
		others = slices.DeleteFunc(others, isTaken)
		moves = append(moves, next)
		state = state.Then(next.retranslation())
		present = after
	}
	return moves
}

// safest is the first wave that adds no weakness, or else the one that leaves fewest.
func (o *ordering) safest(state *network.Translations, present weaknesses, candidates []wave) (wave, weaknesses) {
	var best wave
	var fewest weaknesses
	for _, candidate := range candidates {
		after := o.weaknessesAfter(state, candidate)
		if len(after.without(present)) == 0 {
			return candidate, after
		}
		moreStranded := after.countStranded() - fewest.countStranded()
		if fewest == nil || cmp.Or(moreStranded, len(after)-len(fewest)) < 0 {
			best = candidate
			fewest = after
		}
	}
	return best, fewest
}

// combine is for when every single wave would strand some calls. It joins as few as it can of those that the plan
// leaves free. If even all of those are not enough, the plan's next wave goes ahead, and its stage names the mistake.
func (o *ordering) combine(state *network.Translations, listed, others []wave) (wave, weaknesses) {
	join := func(waves []wave) (all wave) {
		for _, w := range waves {
			all.steps = append(all.steps, w.steps...)
		}
		return all
	}
	isSafe := func(waves []wave) bool {
		return len(waves) > 0 && o.weaknessesAfter(state, join(waves)).countStranded() == 0
	}
	if len(listed) > 0 && !isSafe(others) {
		return listed[0], o.weaknessesAfter(state, listed[0])
	}
	needed := others
	for i := len(needed) - 1; i >= 0; i-- {
		if fewer := slices.Concat(needed[:i], needed[i+1:]); isSafe(fewer) {
			needed = fewer
		}
	}
	return join(needed), o.weaknessesAfter(state, join(needed))
}

// parts turns the waves into a plan's moves. A sector counts as moved once its switch and its record are as they will
// stay, because until then its calls may be as bad as the change is meant to cure.
func (o *ordering) parts(moves []wave, testPSAP network.NodeID) (parts []cutover.Part) {
	if len(moves) == 0 {
		s := &step{id: "nothing"}
		s.describe("No call takes another way; judge the calls from here on", "")
		moves = []wave{{steps: []*step{s}}}
	}
	movedIn := make([]int, len(o.Joint.Sectors))
	isConcerned := make([]bool, len(o.Joint.Sectors))
	altered := make([]bool, len(o.Joint.Sectors))
	for i, w := range moves {
		for _, s := range w.steps {
			for _, id := range s.sectors {
				if s.rank != movesZone || !isConcerned[id] {
					movedIn[id] = i
				}
				isConcerned[id] = true
			}
			for _, id := range s.altered {
				altered[id] = true
			}
		}
	}
	state := o.opening
	for i, w := range moves {
		part := w.part()
		part.Sectors = o.sectorsWhere(func(id network.SectorID) bool { return movedIn[id] == i })
		part.Switches = o.oldSwitches(w)
		part.Known = o.unsafeOrder(o.weaknessesAfter(state, w), part.ID)
		before := o.Joint.Translated(state)
		state = state.Then(part.Retranslation)
		o.preload(&part, before, o.Joint.Translated(state))
		proving := part.Sectors
		movedEarlier := func(id network.SectorID) bool { return movedIn[id] < i }
		for _, s := range w.steps {
			proving = slices.Concat(proving, where(s.sectors, movedEarlier))
		}
		part.Retested = retested(o.Joint.Translated(state), proving, altered, testPSAP)
		parts = append(parts, part)
	}
	if o.removal != nil {
		o.removal.Switches = o.oldSwitches(wave{})
	}
	return parts
}

func (w wave) part() cutover.Part {
	part := cutover.Part{Retranslation: w.retranslation()}
	var ids []string
	for _, s := range w.steps {
		ids = append(ids, s.id)
		part.New = append(part.New, s.part.New...)
		part.Changes = append(part.Changes, s.part.Changes...)
		part.Undo = append(part.Undo, s.part.Undo...)
		part.Actions = append(part.Actions, s.part.Actions...)
	}
	part.ID = strings.Replace(some(ids), "records:", "the records of ", len(ids))
	part.ID = strings.ReplaceAll(part.ID, "esn:", "ESN ")
	if w.listed != nil {
		part.ID = cmp.Or(w.listed.Name, part.ID)
		part.NeedsApproval = w.listed.Approval
	}
	return part
}

// oldSwitches lists the old network's switches whose calls a wave sends another way, or all of them if it names none.
func (o *ordering) oldSwitches(w wave) (switches []network.NodeID) {
	var sectors []network.SectorID
	for _, s := range w.steps {
		sectors = append(sectors, s.sectors...)
	}
	sectors = where(sectors, func(id network.SectorID) bool { return o.from.ownSector[id] != nil })
	if len(sectors) == 0 {
		sectors = o.from.sectors
	}
	for _, id := range sectors {
		switches = append(switches, o.from.home(id).Switch)
	}
	slices.Sort(switches)
	return slices.Compact(switches)
}

func (o *ordering) unsafeOrder(after weaknesses, move string) (findings []cutover.Finding) {
	for _, key := range after.keys() {
		if key.kind == stranded {
			findings = append(findings, cutover.Finding{
				Mistake: cutover.UnsafeOrder,
				Subject: after[key].subject,
				Detail: fmt.Sprintf("after the move of %s, %s; put the step that it needs first", move,
					after[key].detail),
			})
		}
	}
	return findings
}

// retested chooses the sectors that prove a move: each that is itself changed, and one for each switch and zone.
func retested(
	net *network.Network, moved []network.SectorID, altered []bool, testPSAP network.NodeID,
) (sectors []network.SectorID) {
	taken := map[origin]bool{}
	for _, id := range moved {
		sector := &net.Sectors[id]
		key := origin{sector.Switch, sector.Zone}
		if sector.Switch == 0 || taken[key] && !altered[id] {
			continue
		}
		// Part of the way through, the test PSAP may have no trunks from the tandems that are in use.
		target := network.Zone{PSAP: testPSAP, Home: net.Zones[sector.Zone].Home}
		if testPSAP == 0 || everyRouteDelivers(net, sector.Switch, target) {
			taken[key] = true
			sectors = append(sectors, id)
		}
	}
	return sectors
}
