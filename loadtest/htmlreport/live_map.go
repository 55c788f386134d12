package htmlreport

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/htmlreport/internal/areamap"
)

// MapStyleSheet returns the CSS for a map's shapes.
func MapStyleSheet() string { return areamap.StyleSheet }

// MapFrame says where the plane of a LiveMap is in one of its drawings.
type MapFrame = areamap.Frame

// LiveMap is the reports' map for a page that draws calls over it as they happen.
type LiveMap struct {
	net   *network.Network
	atlas *areamap.Atlas
}

// NewLiveMap takes a network that has boundaries.
func NewLiveMap(net *network.Network) *LiveMap { return &LiveMap{net, areamap.New(net)} }

// Project takes a longitude and a latitude to the plane that all of the map's drawings share.
func (m *LiveMap) Project(place orb.Point) orb.Point { return m.atlas.Project(place) }

// Draw shows the ground around one PSAP's sectors, or the whole network if the PSAP has none.
func (m *LiveMap) Draw(width float64, psap network.NodeID) (*chart.Drawing, MapFrame) {
	atlas := m.atlas.Around(m.net, 0.5, func(s *network.Sector) bool { return m.net.Zones[s.Zone].PSAP == psap })
	drawn := atlas.Draw(m.net, width, areamap.Overlay{Key: []areamap.Entry{
		{Text: "A call in progress", Dots: []chart.Style{areamap.CallDot, areamap.CoreDot}},
		{Text: "One sent to the wrong PSAP", Dots: []chart.Style{areamap.AstrayDot, areamap.CoreDot, areamap.WrongDot}},
		{Text: "A wrong call that has ended", Dots: []chart.Style{areamap.WrongDot}},
	}})
	return drawn.Drawing, drawn.Frame
}
