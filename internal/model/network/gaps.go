package network

import (
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
)

// ShareInGaps is the share of all calls whose callers stand in a gap between areas or within one. Ground beyond the
// outer edge of the areas is no gap, and nor is a hairline.
func (n *Network) ShareInGaps(callsOf func(SectorID) float64) float64 {
	const fewestPoints, mostPoints, pointsInAll = 16, 4096, 200_000
	widestM := 0.0
	for _, flaw := range n.Boundaries.Map.Flaws() {
		if !flaw.Overlap {
			widestM = max(widestM, flaw.WidthM)
		}
	}
	if widestM < hairlineM {
		return 0
	}
	points := min(max(fewestPoints, pointsInAll/max(1, len(n.Sectors))), mostPoints)
	var all, inGaps float64
	for id := range SectorID(len(n.Sectors)) {
		all += callsOf(id)
		site := &n.Sectors[id].Site
		for i := 0; site.Placed && i < points; i++ {
			if n.Boundaries.isInGap(site.spreadPoint(i, points), widestM) {
				inGaps += callsOf(id) / float64(points)
			}
		}
	}
	return inGaps / max(all, FewCalls)
}

// isInGap reports whether a point is in no area, and has one on two opposite sides within a gap's width.
func (b *Boundaries) isInGap(point orb.Point, widthM float64) bool {
	reachesArea := func(bearing float64) bool {
		return slices.ContainsFunc([]float64{0.25, 0.5, 1.1}, func(widths float64) bool {
			return b.PSAPAt(areas.Moved(point, widths*widthM, bearing), 0) != 0
		})
	}
	return b.PSAPAt(point, 0) == 0 && slices.ContainsFunc([]float64{0, 45, 90, 135}, func(bearing float64) bool {
		return reachesArea(bearing) && reachesArea(bearing+180)
	})
}
