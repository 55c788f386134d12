package lifecycle

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// given is the location that came with an outside call, which may be none.
func (o *Outside) given() event.Location {
	if o.Location == nil {
		return event.Location{}
	}
	return event.Location{Position: o.Location.Position, References: o.Location.References}
}

// forRouting is the position in the INVITE, or else its references, or else why it has neither.
func (o *Outside) forRouting() (event.Location, event.Cause) {
	switch given := o.given(); {
	case given.Position.IsKnown():
		return event.Location{Position: given.Position}, event.NoCause
	case len(given.References) > 0:
		return given, event.NoCause
	default:
		return event.Location{}, cmp.Or(o.LocationFlaw, event.NoPosition)
	}
}

// referencesToFollow are those to hosts that the scenario names.
func (o *Outside) referencesToFollow(net *network.Network) (named []event.Reference) {
	for _, reference := range o.given().References {
		if net.MayFollow(reference.URI) {
			named = append(named, reference)
		}
	}
	return named
}

// outsidePosition is where an outside caller is taken to be: the position that a tandem had, or else the one in the
// INVITE. One that says less than a sector does counts as none, unless the tandem's own limit let it through.
func (c *Call) outsidePosition() event.Position {
	position := c.Outside.given().Position
	if c.Routing != nil && c.Routing.Position.IsKnown() {
		position = c.Routing.Position
		if c.Routing.Cause != event.TooCoarse {
			return position
		}
	}
	if float64(position.RadiusM) > c.sectorRadius() {
		return event.Position{}
	}
	return position
}
