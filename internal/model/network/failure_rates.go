package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Part is something that can fail: an element, a trunk group or a facility.
type Part struct{ ID, Kind string }

const (
	trunkGroupKind = "trunk_group"
	facilityKind   = "facility"
)

// PartKinds lists the kinds of part.
var PartKinds = []string{"msc", "tandem", "psap", "ali", "mpc", "ecrf", "lis", trunkGroupKind, facilityKind}

// Parts lists the parts in the scenario's order. It leaves out the data system, which no call passes through.
func (n *Network) Parts() (parts []Part) {
	for _, id := range n.Elements() {
		if id != n.DataSystem {
			parts = append(parts, Part{n.Nodes[id].ID, n.Nodes[id].Role.String()})
		}
	}
	for _, group := range n.Groups[1:] {
		if group.Pool == nil {
			parts = append(parts, Part{group.ID, trunkGroupKind})
		}
	}
	for _, facility := range n.Facilities {
		parts = append(parts, Part{facility.ID, facilityKind})
	}
	return parts
}

// FailureYear is the year of failure rates, and of the figures made from them.
const FailureYear = 365 * clock.Day

// FailureRate is how often a part fails in a year of running, and its mean time to repair.
type FailureRate struct {
	PerYear float64
	Repair  clock.Time
}

// Unavailability is the share of the time that the part is down: MTTR / (MTBF + MTTR).
func (r FailureRate) Unavailability() float64 {
	downPerUp := r.PerYear * r.Repair.Seconds() / FailureYear.Seconds()
	return downPerUp / (1 + downPerUp)
}

// failureRates gives each part the rate that names it, or else the one for its kind.
func (b *builder) failureRates() {
	if len(b.file.FailureRates) == 0 {
		return
	}
	parts := b.Parts()
	known := slices.Clone(PartKinds)
	isID := map[string]bool{}
	for _, part := range parts {
		known = append(known, part.ID)
		isID[part.ID] = true
	}
	given := map[string]FailureRate{}
	for _, entry := range b.file.FailureRates {
		name := string(entry.Of)
		isKind := slices.Contains(PartKinds, name)
		_, repeated := given[name]
		others := func(p Part) bool { return p.Kind == name && p.ID != name }
		switch at := entry.Key("of"); {
		case !isID[name] && !isKind:
			b.unknownPart(at, name, known)
		case repeated:
			b.problems.Errorf(at, "of: %s already has a failure rate", name)
		case isID[name] && isKind && slices.ContainsFunc(parts, others):
			b.problems.Errorf(at, "of: %q is both an id and a kind of part; give that part another id", name)
		case !isID[name] && !slices.ContainsFunc(parts, others):
			b.problems.Warnf(at, "of: the network has no part of the kind %s, so this rate is not used", name)
		}
		if entry.Repair <= 0 {
			b.problems.Errorf(entry.Key("repair"), "repair: it must be more than zero, such as 5h")
		}
		given[name] = FailureRate{entry.PerYear, clock.Time(entry.Repair)}
	}
	b.FailureRates = map[string]FailureRate{}
	for _, part := range parts {
		rate, has := given[part.ID]
		if !has {
			rate, has = given[part.Kind]
		}
		if has {
			b.FailureRates[part.ID] = rate
		}
	}
}

func (b *builder) unknownPart(at scenario.Place, name string, known []string) {
	if len(b.problems.Errors) > maxSuggestions {
		known = nil
	}
	b.problems.Errorf(at, "of: %q is not the id of an element, a trunk group or a facility, nor one of the kinds %s%s",
		name, textfmt.And(PartKinds), scenario.Suggest(name, known))
}
