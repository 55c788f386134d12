package inventory

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// role is what an office is. The roles are in the order in which a call meets them.
type role uint8

const (
	unknownRole role = iota
	switchRole
	tandemRole
	psapRole
)

func (r role) String() string { return [...]string{"office", "switch", "tandem", "PSAP"}[r] }

// roleInWords is the role that a text such as "Selective Router" or "MSC 2" names.
func roleInWords(text string) role {
	words := table.Words(text)
	has := func(choices ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(choices, word) })
	}
	switch {
	case has("psap", "ecc", "answering"):
		return psapRole
	case has("tandem", "router", "sr"):
		return tandemRole
	case has("switch", "msc", "mtso", "eo", "wireless", "wireline", "clec", "voip"):
		return switchRole
	case has("911", "e911", "sheriff", "sheriffs", "police", "fire", "county", "dispatch", "emergency"),
		countyAbbreviation.MatchString(text):
		// Here "Co" is a county and "Office" a sheriff's, and neither is a central office.
	case has("office", "co"):
		return switchRole
	}
	return unknownRole
}

var countyAbbreviation = regexp.MustCompile(` Co\b`)

// clli matches a Common Language location code, and captures the three characters that say what equipment it is.
var clli = regexp.MustCompile(`^[A-Z -]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})$`)

// roleInName is the role that an office's name suggests. It is only a hint: a tandem may be part of an end office.
func roleInName(name string) role {
	parts := clli.FindStringSubmatch(name)
	if parts == nil || !strings.ContainsAny(parts[1], "0123456789") {
		return roleInWords(name)
	}
	switch entity := parts[1]; {
	case entity == "911":
		return psapRole
	case entity[2] == 'T':
		return tandemRole
	case slices.Contains([]string{"CM", "DS", "CG", "RS"}, entity[:2]):
		return switchRole
	}
	return unknownRole
}

// findRoles takes calls to run from each group's first end to its second. Some inventories put the ends in
// alphabetical order instead, so stated roles come first, and the names are a check.
func (n *Network) findRoles() error {
	doubt := n.assignRoles(n.rolesByDirection())
	if doubt == "" {
		doubt = n.contradictingName()
	}
	if doubt != "" {
		if n.assignRoles(func(o *office) role { return cmp.Or(o.statedRole, roleInName(o.name)) }) != "" {
			return n.errorf("%s. Calls must run from a switch through a tandem to a PSAP: put each group's ends in "+
				"that order, or add the columns %q and %q, with switch, tandem or PSAP", doubt,
				columnNames[fromRoleColumn], columnNames[toRoleColumn])
		}
		n.warn("Switches, tandems and PSAPs were told by their names, because the order of the ends does not fit: "+
			"%s.", doubt)
	}
	for _, g := range n.groups {
		if g.from.role > g.to.role {
			g.from, g.to = g.to, g.from
		}
		g.from.outgoing = append(g.from.outgoing, g)
		g.to.incoming = append(g.to.incoming, g)
		if g.isTwoWay && g.from.role == g.to.role {
			n.warn("%s is two-way, and is taken to carry calls only from %s to %s.", g.name, g.from.name, g.to.name)
		}
	}
	return nil
}

func (n *Network) rolesByDirection() func(*office) role {
	sends := map[*office]bool{}
	receives := map[*office]bool{}
	for _, g := range n.groups {
		sends[g.from] = true
		receives[g.to] = true
	}
	return func(o *office) role {
		switch {
		case o.statedRole != unknownRole:
			return o.statedRole
		case !receives[o]:
			return switchRole
		case !sends[o]:
			return psapRole
		}
		return tandemRole
	}
}

// assignRoles gives every office a role, and says why the result is no 9-1-1 network, if it is not.
func (n *Network) assignRoles(roleOf func(*office) role) (doubt string) {
	for _, o := range n.offices {
		o.role = roleOf(o)
		if o.role == unknownRole {
			return "nothing says what " + o.name + " is"
		}
	}
	for _, g := range n.groups {
		if g.from.role != tandemRole && g.to.role != tandemRole {
			return fmt.Sprintf("%s on line %d would join the %v %s to the %v %s, with no tandem", g.name, g.line,
				g.from.role, g.from.name, g.to.role, g.to.name)
		}
	}
	for _, needed := range []role{switchRole, psapRole} {
		if len(n.withRole(needed)) == 0 {
			return fmt.Sprintf("no office would be a %v", needed)
		}
	}
	return ""
}

// contradictingName describes an office whose name says that it is something else, if there is one.
func (n *Network) contradictingName() string {
	for _, o := range n.offices {
		named := roleInName(o.name)
		// An end office may well serve as a tandem, and a mobile switch may not.
		mayBeTandem := named == switchRole && o.role == tandemRole && !mobileSwitch.MatchString(o.name)
		if o.statedRole == unknownRole && named != unknownRole && named != o.role && !mayBeTandem {
			return fmt.Sprintf("%s is named like a %v, and its groups would make it a %v", o.name, named, o.role)
		}
	}
	return ""
}

var mobileSwitch = regexp.MustCompile(`(?i)CM\d$|\b(MSC|MTSO)\b`)
