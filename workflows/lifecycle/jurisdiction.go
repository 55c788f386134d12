package lifecycle

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Jurisdiction is where a caller stood, compared with where the call went.
type Jurisdiction struct {
	// Area is the PSAP whose area the caller was in, or none if the caller was in no area or has no known position.
	Area network.NodeID
	// Wrong is set if the call was neither routed to that PSAP nor rang there. An alternate acts for its PSAP.
	Wrong bool
	// Point is where the caller stood when dialling. For a call from outside it is the centre of its own position.
	Point orb.Point `json:",omitzero"`
}

// Point is where the caller with a key stands when dialling. Test calls, calls from outside equipment and those of a
// sector with no place have no modelled position.
func (c *Caller) Point(net *network.Network, key draw.Key) (point orb.Point, isModelled bool) {
	site := &net.Sectors[c.Sector].Site
	if !site.Placed || c.Captive != nil || c.Outside != nil {
		return orb.Point{}, false
	}
	return site.CallerPoint(key), true
}

// JudgeJurisdiction compares a caller's place with the PSAP that the call was routed to, and the one at which it rang.
func JudgeJurisdiction(areas *network.Boundaries, point orb.Point, wanted, rangAt network.NodeID) Jurisdiction {
	area := areas.PSAPAt(point, wanted)
	if area != wanted && rangAt != wanted {
		area = areas.PSAPAt(point, rangAt)
	}
	return Jurisdiction{Area: area, Wrong: area != 0 && area != wanted && area != rangAt, Point: point}
}

// findJurisdiction judges the call as it rings at its first PSAP.
func (c *Call) findJurisdiction(rangAt network.NodeID) {
	net := c.world.Net
	point, isKnown := c.Point(net, c.key)
	if c.Outside != nil {
		position := c.outsidePosition()
		point = position.Point()
		isKnown = position.IsKnown()
	}
	if isKnown {
		c.Jurisdiction = JudgeJurisdiction(net.Boundaries, point, c.route.wanted, rangAt)
	}
}

// transferToJurisdiction sends the caller on to the right PSAP, whose call taker then has the whole conversation.
func (c *Call) transferToJurisdiction() *network.Transfer {
	return c.ifPossible(&network.Transfer{Fixed: c.Jurisdiction.Area, After: &c.world.Net.Boundaries.TransferAfter})
}
