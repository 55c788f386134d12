package network

import (
	"fmt"
	"math"
	"slices"
)

// checkSites warns of coordinates that cannot be a site's, which would show callers far from where they are.
func (b *builder) checkSites() {
	const maxExplained = 10
	centres := b.zoneCentres()
	doubtful := 0
	for i, from := range b.file.Sectors {
		if from.Lat == nil {
			continue
		}
		doubt := coordinateProblem(b.Sectors[i].Site, centres[b.Sectors[i].Zone])
		if doubt == "" {
			continue
		}
		doubtful++
		if doubtful <= maxExplained {
			b.problems.Warnf(from.Key("lat"), "%v is at lat %v, lon %v, %s", from.ESRD, *from.Lat, *from.Lon, doubt)
		}
	}
	if doubtful > maxExplained {
		b.problems.Warnf(b.file.Key("sectors"), "%d sectors in all have doubtful coordinates", doubtful)
	}
}

// coordinateProblem returns what is wrong with a site's coordinates, or "". The centre is nil if there is none.
func coordinateProblem(site Site, centre *Site) string {
	const (
		farthestKM  = 500
		kmPerDegree = 111.2
	)
	switch {
	case inNumberingPlan(site.Lat, site.Lon):
	case site.Lat == 0 || site.Lon == 0:
		return "which looks like a missing value"
	case inNumberingPlan(site.Lon, site.Lat), inNumberingPlan(site.Lon, -site.Lat):
		return "outside North America; lat and lon look swapped"
	case inNumberingPlan(site.Lat, -site.Lon):
		return "outside North America; lon seems to have lost its minus sign"
	default:
		return "outside North America"
	}
	if centre == nil {
		return ""
	}
	east := math.Remainder(site.Lon-centre.Lon, 360) * math.Cos(centre.Lat*math.Pi/180)
	if km := kmPerDegree * math.Hypot(site.Lat-centre.Lat, east); km > farthestKM {
		return fmt.Sprintf("%.0f km from most sectors of its ESN", km)
	}
	return ""
}

// inNumberingPlan reports whether a point is in one of the boxes that cover the North American Numbering Plan.
func inNumberingPlan(lat, lon float64) bool {
	type box struct{ south, north, west, east float64 }
	return slices.ContainsFunc([]box{
		{10, 84, -180, -52},    // the continent, Hawaii and the Caribbean
		{51, 54, 172, 180},     // the western Aleutians
		{13, 21, 144, 147},     // Guam and the Northern Marianas
		{-15, -11, -172, -168}, // American Samoa
	}, func(b box) bool { return b.south <= lat && lat <= b.north && b.west <= lon && lon <= b.east })
}

// zoneCentres gives the median site of each zone that has three or more plausible ones.
func (b *builder) zoneCentres() map[ZoneID]*Site {
	lats := map[ZoneID][]float64{}
	lons := map[ZoneID][]float64{}
	for _, sector := range b.Sectors {
		if inNumberingPlan(sector.Site.Lat, sector.Site.Lon) {
			lats[sector.Zone] = append(lats[sector.Zone], sector.Site.Lat)
			lons[sector.Zone] = append(lons[sector.Zone], sector.Site.Lon)
		}
	}
	centres := map[ZoneID]*Site{}
	for zone := range lats {
		if count := len(lats[zone]); count >= 3 {
			slices.Sort(lats[zone])
			slices.Sort(lons[zone])
			centres[zone] = &Site{Lat: lats[zone][count/2], Lon: lons[zone][count/2]}
		}
	}
	return centres
}
