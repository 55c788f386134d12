package areas

import "github.com/paulmach/orb"

// Outlines returns the polygons of each area, indexed by ID. They share the map's rings, which must not be changed.
func (m *Map) Outlines() []orb.MultiPolygon {
	outlines := make([]orb.MultiPolygon, len(m.Names))
	for _, p := range m.parts {
		outlines[p.area] = append(outlines[p.area], p.polygon)
	}
	return outlines
}
