package lifecycle

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/network"
)

// Jurisdiction is where a caller stood, compared with where the call went.
type Jurisdiction struct {
	// Area is the PSAP whose area the caller was in, or none if the caller was in no area or has no known position.
	Area network.NodeID
	// Wrong is set if the call was neither routed to that PSAP nor rang there. An alternate acts for its PSAP.
	Wrong bool
	// Point is where the caller stood when dialling.
	Point orb.Point `json:",omitzero"`
}

// findJurisdiction judges the call as it rings at its first PSAP. Test calls and calls from outside equipment have no
// modelled position.
func (c *Call) findJurisdiction(rangAt network.NodeID) {
	net := c.world.Net
	site := &net.Sectors[c.Sector].Site
	if !site.Placed || c.Captive != nil || c.Outside != nil {
		return
	}
	point := site.CallerPoint(c.key)
	area := net.Boundaries.PSAPAt(point, c.route.wanted)
	if area != c.route.wanted && rangAt != c.route.wanted {
		area = net.Boundaries.PSAPAt(point, rangAt)
	}
	c.Jurisdiction = Jurisdiction{Area: area, Wrong: area != 0 && area != c.route.wanted && area != rangAt, Point: point}
}

// transferToJurisdiction sends the caller on to the right PSAP, whose call taker then has the whole conversation.
func (c *Call) transferToJurisdiction() *network.Transfer {
	return c.ifPossible(&network.Transfer{Fixed: c.Jurisdiction.Area, After: &c.world.Net.Boundaries.TransferAfter})
}
