package cutover

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// placesOf keeps the sample's order.
func placesOf(sample lifecycle.WrongCallers) (places []Place) {
	const sixDecimals = 1e6
	for _, caller := range sample {
		point := orb.Round(orb.Point{caller.Lon, caller.Lat}, sixDecimals).(orb.Point)
		places = append(places, Place{Lat: point.Lat(), Lon: point.Lon()})
	}
	return places
}
