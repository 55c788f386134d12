package shell

import (
	"errors"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/pidf"
)

var (
	errCivicOnly  = errors.New("it has an address and no shape")
	errNoPlace    = errors.New("it names no place")
	errNullIsland = errors.New("it is at latitude 0 and longitude 0, which equipment sends when it has no position")
)

// outsidePosition is the position in a location object from outside equipment, or else why it has none that is of use.
func outsidePosition(document *pidf.Document) (event.Position, error) {
	position := signalling.PositionIn(document)
	switch {
	case document == nil || len(document.Locations) == 0:
		return event.Position{}, errNoPlace
	case document.Geodetic() == nil:
		return event.Position{}, errCivicOnly
	case position.Lat == 0 && position.Lon == 0:
		return event.Position{}, errNullIsland
	default:
		return position, nil
	}
}

// flawOf is the cause for a location object that gave no position.
func flawOf(err error) event.Cause {
	if errors.Is(err, errCivicOnly) {
		return event.CivicOnly
	}
	return event.UnusablePosition
}

// blamesLocation reports whether an error is about a location object itself, and not the message that carried it.
func blamesLocation(err error) bool {
	return errors.Is(err, pidf.ErrLocation) || errors.Is(err, errCivicOnly) || errors.Is(err, errNoPlace) ||
		errors.Is(err, errNullIsland)
}
