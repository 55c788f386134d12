package event

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Location is the part of an Extra that is about a caller's position. It is never changed once sent.
type Location struct {
	// Position is the caller's position by value, and References are the ways to ask for it. A Seize has all that is
	// known, and its Setup what the group carries. A Dereference has the one reference that it follows.
	Position   Position    `json:",omitzero"`
	References []Reference `json:",omitzero"`
	// CallerReferences are an outside caller's own, in a Seize and its Register. No INVITE carries them on: the
	// location servers follow them for dispatch.
	CallerReferences []Reference `json:",omitzero"`
	// Renewable is set in the answer to a Dereference if asking ForDispatch would follow such references.
	Renewable bool `json:",omitzero"`

	// Wait, ECRFTimeout and MaxUncertaintyM are the settings for one RouteByLocation. In a Dereference or a Locate,
	// Wait is the real time that outside equipment has to give the position.
	Wait, ECRFTimeout clock.Time `json:",omitzero"`
	MaxUncertaintyM   float64    `json:",omitzero"`
	// ECRFs are those that it asks, in order, during a cutover. With none it asks all of the network's.
	ECRFs []network.NodeID `json:",omitzero"`
	// Deadline is set in a Register or a Locate that wants the position for routing. It is of no use after that.
	Deadline clock.Time `json:",omitzero"`
	// Purpose is that of a Dereference or a Locate.
	Purpose Purpose `json:",omitzero"`
	// Outline is a closed ring that takes the place of the Position in an outside client's FindService.
	Outline orb.Ring `json:",omitzero"`
}

// Reference is a way to ask for one call's location. The model knows one of the twin's by its Server and the
// message's Call. On the wire it is a URI that cannot be guessed from them.
type Reference struct {
	// Server is zero for a reference that an outside caller gave. Its Dereference is addressed to its own sender, whose
	// live service follows the URI.
	Server network.NodeID `json:",omitzero"`
	URI    string         `json:",omitzero"`
}

// Purpose is what a location is wanted for. It stands for HELD's responseTime (RFC 5985, section 6.1).
type Purpose uint8

// The purposes.
const (
	// AtOnce asks for the cell site or the line's address, without waiting for a position.
	AtOnce Purpose = iota
	// ForRouting asks for the early position, and waits for it until the Deadline with which the call was registered.
	ForRouting
	// ForDispatch asks for the Phase II position: the call's first, or for a rebid a new one.
	ForDispatch
)

// IsKnown is false for the zero value, which stands for no position.
func (p Position) IsKnown() bool { return p != Position{} }

// Point is the position without its uncertainty.
func (p Position) Point() orb.Point { return orb.Point{p.Lon, p.Lat} }

// Location is the zero value if the message has none.
func (m *Message) Location() Location {
	if m.Extra == nil || m.Extra.Location == nil {
		return Location{}
	}
	return *m.Extra.Location
}

// SetLocation gives the message an Extra that has only a location.
func (m *Message) SetLocation(location Location) { m.Extra = &Extra{Location: &location} }

// CarriedOn is the part of a Seize's location that goes in the INVITE on a SIP group.
func (l *Location) CarriedOn(group *network.Group) Location {
	if group.ByValue || len(l.References) == 0 {
		return Location{Position: l.Position}
	}
	return Location{References: l.References}
}

// InviteExtra is the Extra of the Setup that follows from a Seize on a SIP group, or nil if it has nothing to carry.
func (m *Message) InviteExtra(group *network.Group) *Extra {
	if m.Extra == nil || m.Extra.Location == nil {
		return nil
	}
	carried := m.Extra.Location.CarriedOn(group)
	if !carried.Position.IsKnown() && len(carried.References) == 0 {
		return nil
	}
	return &Extra{Location: &carried}
}
