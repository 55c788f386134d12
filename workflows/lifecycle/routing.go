package lifecycle

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Routing is what a tandem that routes by location made of a call.
type Routing struct {
	Tandem network.NodeID
	// PSAP is where the call was routed by location. It is zero if the call fell back for a Cause, or ended first.
	PSAP  network.NodeID
	Cause event.Cause
	// BySector is where the sector, or else the default route, would have sent the call.
	BySector network.NodeID
	// ECRF is the one that answered, if any.
	ECRF network.NodeID
	// Mapped is the PSAP that it gave, even if no trunks lead there.
	Mapped network.NodeID `json:",omitzero"`
	// Position is the one that the tandem had, if any, even if it was too coarse.
	Position event.Position `json:",omitzero"`
	// Expected is the PSAP that the scenario's boundaries give for a Position that an ECRF answered about. Where it is
	// not the ECRF's answer, the ECRF has other boundaries.
	Expected network.NodeID
	// Waited is how long the call was held for its position and its mapping.
	Waited clock.Time
}

// RoutedByLocation reports whether the caller's position, and not the sector, chose the PSAP.
func (r *Record) RoutedByLocation() bool { return r.Routing != nil && r.Routing.PSAP != 0 }

// FallbackCause is why a call that should have been routed by location was not, or none. A call that could have had no
// position has none.
func (r *Record) FallbackCause() event.Cause {
	if r.Routing == nil || r.Routing.Cause == event.NoPosition {
		return event.NoCause
	}
	return r.Routing.Cause
}

// MismappingCause is WrongBoundary if an ECRF with other areas than the scenario's sent the call to the wrong PSAP.
func (r *Record) MismappingCause(net *network.Network) event.Cause {
	if r.Jurisdiction.Wrong && r.RoutedByLocation() && r.Routing.IsMismapped(net) {
		return event.WrongBoundary
	}
	return event.NoCause
}

// RoutingFailed reports whether a fault of the network kept location from choosing the right PSAP. The record must have
// a Routing.
func (r *Record) RoutingFailed(net *network.Network) bool {
	return r.Routing.Failed() || r.MismappingCause(net) != event.NoCause
}

// Failed reports whether the call fell back because some part of the network failed or was set up wrongly. A position
// that the carrier finds late, or that is coarse or in no area, is part of normal running.
func (r *Routing) Failed() bool {
	switch r.Cause {
	case event.NoCause, event.NoPosition, event.LocationTimeout, event.PositionFailure, event.TooCoarse,
		event.CivicOnly:
		return false
	case event.NoArea:
		return r.Expected != 0
	default:
		return true
	}
}

// IsMismapped reports whether the ECRF's answer is not what the scenario's boundaries give for the same position. An
// error in the position itself cannot cause that.
func (r *Routing) IsMismapped(net *network.Network) bool {
	if r.Cause == event.NoArea || r.Cause == event.UnknownPSAP {
		return r.Expected != 0
	}
	return net.Boundaries != nil && r.Mapped != 0 && r.Mapped != r.Expected
}
