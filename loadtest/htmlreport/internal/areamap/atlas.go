// Package areamap draws the PSAPs' areas, the sectors and callers' places. Like package chart it writes no markup: the
// reports and the console each turn its shapes into SVG, and both use its style sheet.
package areamap

import (
	_ "embed"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
)

// StyleSheet has the classes of a map's shapes.
//
//go:embed areamap.css
var StyleSheet string

// Atlas is what maps must share if they are to be compared: the ground in view, and each PSAP's colour and mark.
//
// Its plane is Mercator's, which keeps local shapes, with Y growing to the north.
type Atlas struct {
	// meridian is the plane's origin. It is near the sectors, so that ground on both sides of 180° stays together.
	meridian float64
	view     orb.Bound
	pens     map[string]pen
}

// New makes an atlas for networks that all have boundaries. It shows their sectors, and the whole of their areas too
// unless those are far larger.
func New(nets ...*network.Network) *Atlas {
	const farLarger = 1.4
	a := &Atlas{meridian: meridianOf(nets[0])}
	var grounds []ground
	var allAreas, allSectors extent
	for _, net := range nets {
		for id, outline := range net.Boundaries.Map.Outlines() {
			area := ground{psap: net.Boundaries.Map.Names[id]}
			for _, polygon := range outline {
				area.add(project.Bound(polygon.Bound(), a.Project))
			}
			grounds = append(grounds, area)
			allAreas.add(area.Bound)
		}
	}
	for _, net := range nets {
		for _, s := range a.sectorsOf(net) {
			grounds = append(grounds, ground{s.psap, extent{s.bound(), true}})
			allSectors.add(s.bound())
		}
	}
	a.pens = choosePens(grounds)
	a.view = allAreas.Bound
	if allSectors.isSet {
		a.view = allAreas.Union(allSectors.Bound)
		if diagonal(a.view) > farLarger*diagonal(allSectors.Bound) {
			a.view = allSectors.Pad(diagonal(allSectors.Bound) / 20)
		}
	}
	return a
}

func meridianOf(net *network.Network) float64 {
	for i := range net.Sectors {
		if site := &net.Sectors[i].Site; site.Placed {
			return site.Lon
		}
	}
	return net.Boundaries.Map.Outlines()[0].Bound().Center().Lon()
}

// Around returns an atlas with the same colours and marks that shows some of a network's sectors, and a number of
// their radii beyond them. If none of them has a place, the view stays as it is.
func (a *Atlas) Around(net *network.Network, radii float64, chosen func(*network.Sector) bool) *Atlas {
	var view extent
	for _, s := range a.sectorsOf(net) {
		if chosen(s.Sector) {
			view.add(s.bound().Pad(radii * s.radius))
		}
	}
	closer := *a
	if view.isSet {
		closer.view = view.Bound
	}
	return &closer
}

// Near is like Around, for the ground within some metres of a longitude and a latitude.
func (a *Atlas) Near(place orb.Point, metres float64) *Atlas {
	closer := *a
	closer.view = a.Project(place).Bound().Pad(lengthAt(place.Lat(), metres))
	return &closer
}

// Including returns an atlas whose view is widened, if need be, to take in some flags.
func (a *Atlas) Including(flags []Flag) *Atlas {
	wider := *a
	for _, flag := range flags {
		wider.view = wider.view.Union(a.Project(flag.At).Bound().Pad(diagonal(a.view) / 20))
	}
	return &wider
}

// Project takes a longitude and a latitude to the atlas's plane.
func (a *Atlas) Project(p orb.Point) orb.Point {
	return project.WGS84.ToMercator(orb.Point{math.Remainder(p.Lon()-a.meridian, 360), p.Lat()})
}

func (a *Atlas) unproject(p orb.Point) orb.Point {
	relative := project.Mercator.ToWGS84(p)
	return orb.Point{math.Remainder(relative.Lon()+a.meridian, 360), relative.Lat()}
}

// lengthAt returns the length in the plane of a distance on the ground, which grows with the latitude.
func lengthAt(lat, metres float64) float64 {
	east := areas.Moved(orb.Point{0, lat}, 1, 90)
	return metres * project.WGS84.ToMercator(east).X()
}

// extent is a bound that starts empty.
type extent struct {
	orb.Bound
	isSet bool
}

func (e *extent) add(b orb.Bound) {
	if e.isSet {
		b = b.Union(e.Bound)
	}
	*e = extent{b, true}
}

func diagonal(b orb.Bound) float64 { return math.Hypot(b.Right()-b.Left(), b.Top()-b.Bottom()) }
