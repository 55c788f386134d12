package network

import "slices"

// Role is the kind of an element. Each member has a row in roleTable. The zero value belongs to Lifecycle, which is
// an address and not an element.
type Role uint8

// The roles. Those of a legacy network are in the order in which a call meets them.
const (
	RoleSwitch Role = iota + 1
	RoleTandem
	RolePSAP
	RoleALI
	RoleMPC
	RoleData
	RoleECRF
	RoleLocationServer
	roleCount = iota + 1
)

// roleTraits is what the rest of the model needs to know about a role.
type roleTraits struct {
	// word names the role on the command line, and noun in a sentence.
	word, noun string
	// pointCode is set if the element has an SS7 address.
	pointCode bool
	// holdsRecords is set if the data system keeps a copy of the records there.
	holdsRecords bool
	// watched is set if the ALI hosts send it heartbeats.
	watched bool
	// ofCarrier is set if a carrier owns it.
	ofCarrier bool
	// paired is set if elements of the role back each other up, so that a drill must be able to stop one alone.
	paired bool
	// dataLinks lists the roles that it has data links to. A link is listed at one of its ends only.
	dataLinks []Role
}

var roleTable = [roleCount]roleTraits{
	0:          {word: "call", noun: "call"},
	RoleSwitch: {word: "msc", noun: "switch", pointCode: true, ofCarrier: true, dataLinks: []Role{RoleALI, RoleMPC}},
	RoleTandem: {
		word: "tandem", noun: "tandem", pointCode: true, holdsRecords: true, paired: true, dataLinks: []Role{RoleALI},
	},
	RolePSAP: {word: "psap", noun: "PSAP", dataLinks: []Role{RoleALI}},
	RoleALI: {
		word: "ali", noun: "ALI host", holdsRecords: true, watched: true, paired: true,
		dataLinks: []Role{RoleALI, RoleMPC},
	},
	RoleMPC:  {word: "mpc", noun: "MPC", watched: true, ofCarrier: true},
	RoleData: {word: "datasystem", noun: "data system", dataLinks: []Role{RoleTandem, RoleALI}},
	RoleECRF: {word: "ecrf", noun: "ECRF", paired: true, dataLinks: []Role{RoleTandem}},
	RoleLocationServer: {
		word: "lis", noun: "location server", holdsRecords: true, paired: true,
		dataLinks: []Role{RoleTandem, RolePSAP, RoleMPC, RoleData},
	},
}

// Roles lists every role.
var Roles = RolesWith(func(Role) bool { return true })

// RolesWith lists the roles that have a trait.
func RolesWith(trait func(Role) bool) []Role {
	var roles []Role
	for role := Role(1); role < roleCount; role++ {
		if trait(role) {
			roles = append(roles, role)
		}
	}
	return roles
}

// String is the role's word on the command line.
func (r Role) String() string { return roleTable[r].word }

// Noun is the role's name in a sentence.
func (r Role) Noun() string { return roleTable[r].noun }

// HasPointCode reports whether the element has an SS7 address.
func (r Role) HasPointCode() bool { return roleTable[r].pointCode }

// HoldsRecords reports whether the data system keeps a copy of the records at the element.
func (r Role) HoldsRecords() bool { return roleTable[r].holdsRecords }

// IsWatched reports whether the ALI hosts send the element heartbeats.
func (r Role) IsWatched() bool { return roleTable[r].watched }

// OfCarrier reports whether a carrier owns the element.
func (r Role) OfCarrier() bool { return roleTable[r].ofCarrier }

// IsPaired reports whether elements of the role back each other up.
func (r Role) IsPaired() bool { return roleTable[r].paired }

// Linked reports whether two elements exchange messages, over a data link or along a trunk group.
func (n *Network) Linked(a, b NodeID) bool {
	x := &n.Nodes[a]
	y := &n.Nodes[b]
	if a == b || x.Role.OfCarrier() && y.Role.OfCarrier() && x.Carrier != y.Carrier {
		return false
	}
	return slices.Contains(roleTable[x.Role].dataLinks, y.Role) ||
		slices.Contains(roleTable[y.Role].dataLinks, x.Role) ||
		slices.ContainsFunc(x.Ports, func(port GroupID) bool { return slices.Contains(y.Ports, port) })
}
