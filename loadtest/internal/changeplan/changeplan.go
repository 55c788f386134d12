// Package changeplan works out a cutover from the network before and the network after.
//
// A running network cannot gain or lose equipment, so the two are built into one joint network that has all of both.
// Each difference then becomes a step that changes how calls are routed through it, and the steps are put in an order
// in which every call has a way to its PSAP.
package changeplan

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// Change is the differences between two networks.
type Change struct {
	// Joint has the equipment of both.
	Joint *network.Network

	from, to *side
	problems *scenario.Problems
	entries  entries
	// additions describe what is put in place before the tests.
	additions []cutover.Action
	// ahead is the records that are added before the tests, and late those that are removed last.
	ahead, late recordChange
	steps       []*step
	areas       areaChange
	locator     *locator
}

// Compare returns nil if the problems show a difference that cannot be rehearsed.
func Compare(from, to *network.Network, problems *scenario.Problems) *Change {
	c := &Change{problems: problems}
	c.from, c.to = sidesOf(from, to)
	known := len(problems.Errors)
	file := c.join()
	if len(problems.Errors) > known {
		return nil
	}
	// The warnings would be those of the two scenarios again, or about a network that never runs as a whole.
	joint, own, err := provision.Build(file, &scenario.Problems{})
	if err != nil {
		for _, problem := range own.Errors {
			problem.Message = "the two networks cannot be built side by side: " + problem.Message
			problems.Errors = append(problems.Errors, problem)
		}
		if len(own.Errors) == 0 {
			problems.Errorf(to.Scenario.Place, "the two networks cannot be built side by side: %v", err)
		}
		return nil
	}
	c.Joint = joint
	c.from.locate(joint)
	c.to.locate(joint)
	joint.RemovesWatched = c.from.activeHost() != c.to.activeHost() ||
		slices.ContainsFunc(c.nodesOnlyIn(c.from), func(id network.NodeID) bool {
			return joint.Nodes[id].Role.IsWatched()
		})
	c.locator = &locator{cutover.NewGround(joint), map[waitKey]wait{}}
	c.findSteps()
	return c
}

// IsEmpty reports whether the two networks are the same.
func (c *Change) IsEmpty() bool {
	return len(c.steps) == 0 && len(c.additions) == 0 && c.removal() == nil
}

// Wave is some steps that a plan wants made together.
type Wave struct {
	// At is where its steps are listed.
	At       scenario.Place
	Name     string
	Steps    []string
	Approval bool
}

// Fill gives a plan its network, its moves and its Change. The plan's test PSAP must be set already. Steps that no
// wave names are placed where they are safe.
func (c *Change) Fill(plan *cutover.Plan, waves []Wave) {
	plan.Net = c.Joint
	plan.Change = &cutover.Change{
		From:           c.from.net.Name,
		To:             c.to.net.Name,
		Opening:        c.opening(),
		OpeningRecords: c.openingRecords(),
		Losses:         c.losses(),
		Removal:        c.removal(),
		VoiceOnly:      len(c.Joint.ALIHosts) == 0,
		Handovers:      c.areas.handovers,
		Ground:         c.locator.ground,
	}
	plan.Change.Opening.RoutingFixes = c.holdCarriersBack(waves)
	order := c.newOrdering(plan.Change)
	plan.Change.Unfit = append(c.missingAreas(), order.outgrown()...)
	moves := order.arrange(c.group(waves))
	plan.Carriers = order.parts(moves, plan.TestPSAP)
	c.prepare(plan)
}

// prepare sets out what is added and tested before the first move.
func (c *Change) prepare(plan *cutover.Plan) {
	change := plan.Change
	part := cutover.Part{Added: c.ahead.revisions(), Actions: c.additions, Known: c.misrecorded()}
	for _, move := range plan.Carriers {
		part.New = append(part.New, move.New...)
		extend(&part.Retranslation, move.Retranslation)
	}
	if change.Removal != nil {
		extend(&part.Retranslation, change.Removal.Retranslation)
	}
	part.Retranslation.Intents = nil
	for _, id := range part.Retranslation.Reconfigured {
		reconfigure(&part, id)
	}
	change.Preparation = part
	tested := c.Joint.Translated(&network.Translations{Steps: []network.Retranslation{
		change.Opening, part.Retranslation,
	}})
	change.Untestable = c.untestable(tested)
	if change.Removal == nil && (c.rezones() || len(change.Untestable) > 0) {
		// The first transfers could be tested only from the old zones.
		plan.Carriers[len(plan.Carriers)-1].RetestsPSAPs = true
	}
}

// extend adds one retranslation to another. No two steps change the same thing, so their order does not matter.
func extend(to *network.Retranslation, more network.Retranslation) {
	to.Opened = append(to.Opened, more.Opened...)
	to.Closed = append(to.Closed, more.Closed...)
	to.Removed = append(to.Removed, more.Removed...)
	to.Reconfigured = append(to.Reconfigured, more.Reconfigured...)
	to.Hunts = append(to.Hunts, more.Hunts...)
	to.Pairings = append(to.Pairings, more.Pairings...)
	to.Zones = append(to.Zones, more.Zones...)
	to.Homes = append(to.Homes, more.Homes...)
	to.Intents = append(to.Intents, more.Intents...)
	to.Redrawn = to.Redrawn || more.Redrawn
	to.ECRFs = append(to.ECRFs, more.ECRFs...)
	to.LocationServers = append(to.LocationServers, more.LocationServers...)
	to.RoutingFixes = append(to.RoutingFixes, more.RoutingFixes...)
}
