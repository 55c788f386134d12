package cutover

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Patch is ground that a file of boundaries gives to another PSAP than the boundaries that it is compared with.
type Patch struct {
	// File is the name of that file, without its folder. It is empty for an outside ECRF.
	File string `json:"file,omitempty"`
	// The file gives the ground to To, and the other boundaries give it to From. Either is empty for no PSAP.
	From string `json:"from"`
	To   string `json:"to"`
	// Km2 is the size of all such ground, or zero if that is not known. Lat and Lon are a place in it.
	Km2 float64 `json:"km2,omitempty"`
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// PatchesBetween lists the ground that the second boundaries give to another PSAP, the largest first.
func PatchesBetween(first, second *network.Boundaries) (patches []Patch) {
	for _, d := range first.Differences(second) {
		patches = append(patches, Patch{
			File: fileName(second), From: d.Names[0], To: d.Names[1], Km2: d.SquareKM,
			Lat: d.At.Lat(), Lon: d.At.Lon(),
		})
	}
	return patches
}

func fileName(b *network.Boundaries) string { return filepath.Base(b.File) }

// String says how much ground goes from whom to whom, and where.
func (p Patch) String() string {
	const noPSAP = "no PSAP"
	size := "ground"
	if p.Km2 > 0 {
		size = AreaText(p.Km2)
	}
	return fmt.Sprintf("%s from %s to %s, around lat %.5f, lon %.5f", size, cmp.Or(p.From, noPSAP),
		cmp.Or(p.To, noPSAP), p.Lat, p.Lon)
}

// AreaText writes a small area in square metres.
func AreaText(km2 float64) string {
	if km2 < 0.1 {
		return textfmt.Count(int(km2*1e6+0.5)) + " m²"
	}
	return textfmt.Figure(km2) + " km²"
}

// Ground is the geometry of a cutover's boundaries, before the change and after it. It is worked out once, since every
// stage needs it.
type Ground struct {
	charts map[*areas.Map]*chart
}

// chart is the geometry of one set of boundaries.
type chart struct {
	// landmarks has a point inside each area, and one on each side of each border.
	landmarks  []orb.Point
	neighbours [][2]network.NodeID
	// patches has the differences of each map that an ECRF has at any time.
	patches map[*areas.Map][]Patch
	// shares is indexed by sector.
	shares [][]network.GroundShare
}

// NewGround takes the network that has both the old equipment and the new. It returns nil if that never has boundaries.
func NewGround(net *network.Network) *Ground {
	charts := map[*areas.Map]*chart{}
	for _, state := range []*network.Network{net, net.Later} {
		if b := state.Boundaries; b != nil && charts[b.Map] == nil {
			charts[b.Map] = newChart(net, state)
		}
	}
	if len(charts) == 0 {
		return nil
	}
	return &Ground{charts}
}

// newChart charts the boundaries that a network has in one state.
func newChart(net, state *network.Network) *chart {
	// A PSAP with less of a sector than one of these points stands for may be passed over.
	const pointsInSector = 256
	b := state.Boundaries
	c := &chart{patches: map[*areas.Map][]Patch{}}
	interiors := b.Map.Interiors()
	for id := range areas.ID(len(b.PSAPs)) {
		if point, exists := interiors[id]; exists {
			c.landmarks = append(c.landmarks, point)
		}
	}
	for _, border := range b.Map.Borders() {
		c.landmarks = append(c.landmarks, border.Sides[:]...)
		c.neighbours = append(c.neighbours, [2]network.NodeID{b.PSAPs[border.Areas[0]], b.PSAPs[border.Areas[1]]})
	}
	for _, ecrf := range net.ECRFs {
		for _, file := range slices.Concat(filesOf(net, ecrf), filesOf(net.Later, ecrf)) {
			if _, isKnown := c.patches[file.Map]; !isKnown {
				c.patches[file.Map] = PatchesBetween(b, file)
			}
		}
	}
	c.shares = make([][]network.GroundShare, len(net.Sectors))
	for id := range network.SectorID(len(net.Sectors)) {
		if net.Sectors[id].Site.Placed {
			c.shares[id] = state.MapGround(id, pointsInSector)
		}
	}
	return c
}

// filesOf lists the boundaries that an ECRF may answer from: those of its faults, and then its own.
func filesOf(net *network.Network, ecrf network.NodeID) (files []*network.Boundaries) {
	for _, change := range net.Changes {
		if change.Effect == network.StaleBoundaries && change.Node == ecrf && !change.Ends {
			files = append(files, change.Boundaries)
		}
	}
	if own := net.Nodes[ecrf].Boundaries; own != nil {
		files = append(files, own)
	}
	return files
}

// chartOf is empty if the network has no boundaries in this state. The receiver may be nil.
func (g *Ground) chartOf(state *network.Network) *chart {
	if g == nil || state.Boundaries == nil {
		return &chart{}
	}
	return g.charts[state.Boundaries.Map]
}

// SharesOf divides a sector's ground among the PSAPs, as the network's boundaries are in one state. It is empty if the
// sector's calls can have no position to be routed by. The receiver may be nil.
func (g *Ground) SharesOf(state *network.Network, sector network.SectorID) []network.GroundShare {
	shares := g.chartOf(state).shares
	if shares == nil || !state.HasRoutingFix(sector) {
		return nil
	}
	return shares[sector]
}
