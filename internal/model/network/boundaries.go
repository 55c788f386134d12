package network

import (
	"bytes"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/draw"
)

// Boundaries are the PSAPs' areas.
type Boundaries struct {
	// File is where they were read from.
	File string
	Map  *areas.Map
	// PSAPs is indexed by area. In an ECRF's own or older areas, an entry is zero if the area's name is no PSAP's id.
	PSAPs []NodeID
	// TransferAfter is how long a call taker talks to a caller who is in another PSAP's area.
	TransferAfter draw.Span

	// digest is that of the file's content.
	digest []byte
}

// PSAPAt returns the PSAP whose area holds a point, or none. Where areas overlap, the preferred PSAP wins.
func (b *Boundaries) PSAPAt(point orb.Point, preferred NodeID) NodeID {
	area := b.Map.At(point, func(id areas.ID) bool { return b.PSAPs[id] == preferred })
	if area == areas.None {
		return 0
	}
	return b.PSAPs[area]
}

// CallerPoint is where the caller with a key stands when dialling. All of the sector's ground is equally likely.
func (s *Site) CallerPoint(call draw.Key) orb.Point {
	place := call.For(draw.Place)
	return s.point(place.Nth(0).Uniform(), place.Nth(1).Uniform())
}

// point maps the unit square onto the sector, keeping shares of area.
func (s *Site) point(outward, around float64) orb.Point {
	return areas.Moved(orb.Point{s.Lon, s.Lat}, s.RadiusM*math.Sqrt(outward), s.AzimuthDeg+s.BeamDeg*(around-0.5))
}

// spreadPoint is one of a number of points that are spread evenly over the sector, from the site outward.
func (s *Site) spreadPoint(index, points int) orb.Point {
	_, around := math.Modf((float64(index) + 0.5) * math.Phi)
	return s.point((float64(index)+0.5)/float64(points), around)
}

// Differences lists the ground that other boundaries give to another PSAP, or to none.
func (b *Boundaries) Differences(other *Boundaries) []areas.Difference {
	if bytes.Equal(b.digest, other.digest) && slices.Equal(b.Map.Names, other.Map.Names) {
		return nil
	}
	return areas.Differences(b.Map, other.Map)
}

// GroundShare is the part of a sector that is in one PSAP's area, or in none.
type GroundShare struct {
	PSAP  NodeID
	Share float64
	// Point is in that part.
	Point orb.Point
}

// DivideGround divides a placed sector's ground among the PSAPs, by a number of evenly spread points. The network must
// have Boundaries.
func (n *Network) DivideGround(id SectorID, points int) []GroundShare {
	return n.divideGround(id, points, n.Zones[n.Sectors[id].Zone].PSAP)
}

// MapGround is DivideGround as an ECRF would do it, which gives the sector's own PSAP no preference in an overlap.
func (n *Network) MapGround(id SectorID, points int) []GroundShare {
	return n.divideGround(id, points, 0)
}

func (n *Network) divideGround(id SectorID, points int, preferred NodeID) (shares []GroundShare) {
	sector := &n.Sectors[id]
	for i := range points {
		point := areas.Rounded(sector.Site.spreadPoint(i, points))
		psap := n.Boundaries.PSAPAt(point, preferred)
		index := slices.IndexFunc(shares, func(share GroundShare) bool { return share.PSAP == psap })
		if index < 0 {
			index = len(shares)
			shares = append(shares, GroundShare{PSAP: psap, Point: point})
		}
		shares[index].Share += 1 / float64(points)
	}
	return shares
}

// GroundShares is DivideGround by PSAP. The ground that is in no area has the key zero.
func (n *Network) GroundShares(id SectorID, points int) map[NodeID]float64 {
	shares := map[NodeID]float64{}
	for _, share := range n.DivideGround(id, points) {
		shares[share.PSAP] = share.Share
	}
	return shares
}
