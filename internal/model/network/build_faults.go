package network

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Facility is a set of parts that fail together.
type Facility struct {
	ID          string
	Impairments []Impairment
}

func (b *builder) facilities() {
	for _, from := range b.file.Facilities {
		facility := Facility{ID: string(from.ID)}
		for _, id := range from.Carries {
			facility.Impairments = append(facility.Impairments, b.takeDown(id, from.Place, "carries")...)
		}
		for _, link := range from.Links {
			facility.Impairments = append(facility.Impairments,
				b.link([]scenario.ID{link.From, link.To}, link.Place, "to", Impairment{Share: 1})...)
		}
		if len(from.Carries)+len(from.Links) == 0 {
			b.problems.Errorf(from.Key("carries"),
				"carries is missing; a facility carries elements, trunk groups or links")
		}
		if b.declare(from.ID, from.Key("id")) {
			b.Facilities = append(b.Facilities, facility)
		}
	}
}

func (b *builder) faults() {
	var changes []Change
	for _, from := range b.file.Faults {
		fault := b.fault(from)
		b.Faults = append(b.Faults, fault)
		for _, impairment := range fault.Impairments {
			changes = append(changes, Change{At: fault.At, Impairment: impairment})
			if fault.Until != clock.Never && !impairment.Effect.IsInstant() {
				changes = append(changes, Change{At: fault.Until, Ends: true, Impairment: impairment})
			}
		}
	}
	b.AddChanges(changes...)
}

// ParseFault reads one entry of a scenario's faults, such as "{down: ali1, for: 30s}".
func (n *Network) ParseFault(text string) (Fault, error) {
	whole := []byte("{version: 1, faults: [" + text + "]}")
	file, problems := scenario.ParseOffering("fault", whole, n.OtherBoundaryFiles())
	var fault Fault
	switch {
	case problems.Err() != nil:
	case len(file.Faults) != 1:
		problems.Errorf(file.Place, "give one fault, such as {down: ali1, for: 30s}")
	case file.Faults[0].IsTraffic():
		problems.Errorf(file.Place, "a surge or a redial storm is traffic, and belongs in a scenario")
	default:
		fault = (&builder{Network: n, file: n.Scenario, problems: problems}).fault(file.Faults[0])
	}
	if problems.Err() != nil {
		return fault, fmt.Errorf("%s", problems.Errors[0].Message)
	}
	return fault, nil
}

func (b *builder) fault(from scenario.Fault) Fault {
	fault := Fault{Text: faultText(from), Keys: from.Keys(), At: clock.Time(from.At), Until: clock.Never}
	if from.File != "" {
		fault.Keys += fmt.Sprintf(", file: %q", b.nameBesideScenario(from.File))
	}
	switch {
	case from.Switchover != "":
		fault.Until = fault.At
	case from.For == nil && fault.At == 0:
		fault.At = Always
	case from.For != nil && *from.For == 0:
		b.problems.Errorf(from.Key("for"),
			"for: a fault must last longer than 0s; leave it out for one that lasts to the end")
	case from.For != nil:
		fault.Until = fault.At + clock.Time(*from.For)
	}
	fault.Impairments = b.impairments(from, fault)
	return fault
}

func (b *builder) impairments(from scenario.Fault, when Fault) []Impairment {
	kind, names := from.Kind()
	key := string(kind)
	on := func(effect Effect, roles ...Role) []Impairment {
		return []Impairment{
			{Effect: effect, Node: b.node(names[0], from.Place, key, roles...), Delay: clock.Time(or(from.Delay, 0))},
		}
	}
	switch kind {
	case scenario.FaultDown:
		return b.takeDown(from.Down, from.Place, key)
	case scenario.FaultHung:
		return on(Hung, Roles...)
	case scenario.FaultSlow:
		return on(Slow, Roles...)
	case scenario.FaultCut:
		return b.cut(from, when)
	case scenario.FaultLink:
		return b.link(names, from.Place, key, Impairment{
			Share:     float64(or(from.Loss, 0)),
			Duplicate: float64(or(from.Duplicate, 0)),
			Delay:     clock.Time(or(from.Delay, 0)),
		})
	case scenario.FaultPartition:
		return b.link(names, from.Place, key, Impairment{Share: 1})
	case scenario.FaultPOI:
		return onEach(b.NodesOf(RoleMPC), Impairment{Effect: Link, Peer: on(Link, RoleALI)[0].Node, Share: 1})
	case scenario.FaultSS7:
		return b.loseSS7(from)
	case scenario.FaultStale:
		return on(Stale, RolesWith(Role.HoldsRecords)...)
	case scenario.FaultEmptied:
		return on(Emptied, RolesWith(Role.HoldsRecords)...)
	case scenario.FaultErrors:
		return onEach(b.mpcs(from.Errors, from.Place, key), Impairment{
			Effect: Erring,
			Share:  float64(or(from.Share, 1)),
		})
	case scenario.FaultMalformed:
		return onEach(b.mpcs(from.Malformed, from.Place, key), Impairment{
			Effect: Malformed,
			Share:  float64(or(from.Share, 1)),
		})
	case scenario.FaultEvacuate:
		return on(Evacuated, RolePSAP)
	case scenario.FaultSwitchover:
		if b.Profile == scenario.BellSouth {
			b.problems.Errorf(from.Key(key),
				"switchover: under the bellsouth profile the hosts alternate, and neither is a standby")
			return nil
		}
		return on(Switchover, RoleALI)
	case scenario.FaultStaleBoundaries:
		return b.staleBoundaries(from)
	case scenario.FaultSurge:
		b.surge(from, when)
	case scenario.FaultRedialStorm:
		b.redialStorm(from, when)
	}
	return nil
}

// loseSS7 stops the signalling of every ISUP group that starts or ends at an element.
func (b *builder) loseSS7(from scenario.Fault) (impairments []Impairment) {
	node := b.node(from.SS7, from.Place, "ss7", RolesWith(Role.HasPointCode)...)
	for _, id := range b.Nodes[node].Ports {
		if group := &b.Groups[id]; group.Signalling.IsISUP() {
			impairments = append(impairments,
				Impairment{Effect: SignallingLost, Node: group.From, Peer: group.To, Group: id, Share: 1})
		}
	}
	if node != 0 && impairments == nil {
		b.problems.Errorf(from.Key("ss7"), "ss7: %s has no ISUP trunk group, and so no SS7 links to lose", from.SS7)
	}
	return impairments
}

func onEach(nodes []NodeID, like Impairment) (impairments []Impairment) {
	for _, like.Node = range nodes {
		impairments = append(impairments, like)
	}
	return impairments
}

func (b *builder) takeDown(id scenario.ID, entry scenario.Place, key string) []Impairment {
	if node, is := b.NodeNamed(string(id)); is {
		return []Impairment{{Effect: Down, Node: node}}
	}
	if group, is := b.GroupNamed(string(id)); is && b.Groups[group].Pool == nil {
		return []Impairment{{Effect: Cut, Group: group, Trunks: b.Groups[group].Trunks}}
	}
	known := b.ids()
	for _, facility := range b.Facilities {
		known = append(known, facility.ID)
		if facility.ID == string(id) {
			return facility.Impairments
		}
	}
	b.unknown(entry.Key(key), key, id, "element, trunk group or facility", known)
	return nil
}

func (b *builder) link(ends []scenario.ID, entry scenario.Place, key string, like Impairment) []Impairment {
	if len(ends) != 2 {
		return nil
	}
	like.Effect = Link
	like.Node = b.node(ends[0], entry, key, Roles...)
	like.Peer = b.node(ends[1], entry, key, Roles...)
	if like.Node != 0 && like.Peer != 0 && !b.Linked(like.Node, like.Peer) {
		b.problems.Errorf(entry.Key(key), "%s: no messages pass between %s and %s", key, ends[0], ends[1])
	}
	return []Impairment{like}
}

func (b *builder) mpcs(id scenario.ID, entry scenario.Place, key string) []NodeID {
	if carrier, is := b.CarrierNamed(string(id)); is && len(b.Carriers[carrier].MPCs) > 0 {
		return b.Carriers[carrier].MPCs
	}
	return []NodeID{b.node(id, entry, key, RoleMPC)}
}
