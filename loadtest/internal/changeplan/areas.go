package changeplan

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// areaChange is what becomes of the boundaries, and of the ECRFs' copies of them.
type areaChange struct {
	// isRedrawn is set if the boundaries themselves change under load.
	isRedrawn bool
	handovers []cutover.Patch
	// reloaded has the ids of the ECRFs that stay and get other areas.
	reloaded []string
}

// joinAreas gives the joint network its boundaries, ECRFs and location servers, at first and later.
func (c *Change) joinAreas(file *scenario.File) {
	later := &scenario.LaterAreas{Boundaries: c.to.file.Boundaries}
	file.Boundaries = c.firstBoundaries()
	c.areas.isRedrawn = file.Boundaries != later.Boundaries
	file.ECRFs = nil
	for _, ecrf := range matchUp(c, "ecrfs", c.from.file.ECRFs, c.to.file.ECRFs,
		func(e *scenario.ECRF) string { return string(e.ID) }) {
		first := c.from.areasOf(ecrf.old)
		last := c.to.areasOf(ecrf.next)
		switch {
		case ecrf.next == nil:
			last = first
		case ecrf.old != nil && differ(c.from.nodeNamed(ecrf.id).Boundaries, c.to.nodeNamed(ecrf.id).Boundaries):
			c.areas.reloaded = append(c.areas.reloaded, ecrf.id)
		default:
			first = last
		}
		file.ECRFs = append(file.ECRFs, first.givenTo(ecrf.joint(), file.Boundaries))
		later.ECRFs = append(later.ECRFs, last.givenTo(ecrf.joint(), later.Boundaries))
	}
	if c.areas.isRedrawn || len(c.areas.reloaded) > 0 {
		file.Later.Areas = later
	}
	file.LocationServers = jointList(matchUp(c, "location_servers", c.from.file.LocationServers,
		c.to.file.LocationServers, func(e *scenario.LocationServer) string { return string(e.ID) }))
}

func differ(a, b *network.Boundaries) bool {
	if a == nil || b == nil {
		return a != b
	}
	return len(a.Differences(b))+len(b.Differences(a)) > 0
}

// firstBoundaries are the new ones if those suit the old network too. The baseline can then count its wrong calls,
// although the old scenario has no boundaries.
func (c *Change) firstBoundaries() *scenario.Boundaries {
	old := c.from.file.Boundaries
	next := c.to.file.Boundaries
	isNew := func(psap string) bool { return c.from.nodeNamed(psap).PSAP == nil }
	switch {
	case next == nil || old == nil && slices.ContainsFunc(c.to.net.Boundaries.Map.Names, isNew):
		return old
	case old == nil:
		c.add("Take the PSAPs' areas from "+baseName(next.File), "")
		return next
	}
	if !isSame(reflect.ValueOf(old.TransferAfter), reflect.ValueOf(next.TransferAfter)) {
		c.add("Set the transfer_after of the boundaries", "Restore the old value")
	}
	c.areas.handovers = cutover.PatchesBetween(c.from.net.Boundaries, c.to.net.Boundaries)
	if len(c.areas.handovers) == 0 {
		return next
	}
	first := *old
	first.TransferAfter = next.TransferAfter
	return &first
}

func baseName[T ~string](path T) string { return filepath.Base(string(path)) }

// areaFile says where some areas are read from. It is zero for none.
type areaFile struct {
	path     scenario.Path
	property string
}

func areaFileOf(b *scenario.Boundaries) areaFile {
	if b == nil {
		return areaFile{property: scenario.DefaultAreaProperty}
	}
	return areaFile{b.File, cmp.Or(b.Property, scenario.DefaultAreaProperty)}
}

// areasOf is the file that an ECRF has on this side, whether its own or the scenario's.
func (s *side) areasOf(ecrf *scenario.ECRF) areaFile {
	if ecrf == nil {
		return areaFile{}
	}
	usual := areaFileOf(s.file.Boundaries)
	return areaFile{cmp.Or(ecrf.File, usual.path), cmp.Or(ecrf.Property, usual.property)}
}

// givenTo leaves out a file that is the network's own, which is then read only once.
func (f areaFile) givenTo(ecrf scenario.ECRF, boundaries *scenario.Boundaries) scenario.ECRF {
	if f.path == "" || f == areaFileOf(boundaries) {
		f = areaFile{}
	}
	ecrf.File = f.path
	ecrf.Property = f.property
	return ecrf
}

// stepOfAreas changes the boundaries and the ECRFs at one instant, so that the two never disagree.
func (c *Change) stepOfAreas() {
	old, next := c.replaced(ecrfsOf)
	if !c.areas.isRedrawn && len(c.areas.reloaded)+len(next) == 0 {
		return
	}
	id := "ecrfs"
	if c.areas.isRedrawn {
		id = "boundaries"
	}
	s := c.stepFor(id, changesAreas, "")
	s.aliases = slices.Concat([]string{"ecrfs"}, c.areas.reloaded)
	if c.areas.isRedrawn {
		s.part.Retranslation.Redrawn = true
		c.describeRedrawing(s)
	}
	for _, name := range c.areas.reloaded {
		ecrf, _ := c.Joint.NodeNamed(name)
		s.part.Retranslation.Reconfigured = append(s.part.Retranslation.Reconfigured, ecrf)
		reconfigure(&s.part, ecrf)
		s.describe(fmt.Sprintf("Give %s %s", name, areasText(c.to.nodeNamed(name).Boundaries)),
			"Give it "+areasText(c.from.nodeNamed(name).Boundaries))
	}
	if len(next) > 0 {
		s.part.Retranslation.ECRFs = next
		s.describe("Have the tandems ask "+c.inOrder(next), "Have them ask "+c.inOrder(old))
	}
}

func (c *Change) describeRedrawing(s *step) {
	do := "Judge and transfer calls by " + areasText(c.to.net.Boundaries)
	var patches []string
	for _, patch := range c.areas.handovers {
		patches = append(patches, patch.String())
	}
	if len(patches) > 0 {
		do += ", which move " + strings.Join(patches, "; and ")
	}
	s.describe(do, "Go back to "+areasText(c.from.net.Boundaries))
}

func areasText(b *network.Boundaries) string {
	if b == nil {
		return "no areas"
	}
	return "the areas of " + baseName(b.File)
}

func (c *Change) stepOfLocationServers() {
	old, next := c.replaced(locationServersOf)
	if len(next) == 0 {
		return
	}
	s := c.stepFor("location_servers", makesRoom, sharedBatch)
	s.part.Retranslation.LocationServers = next
	s.describe("Have the tandems register calls with "+c.inOrder(next), "Have them register with "+c.inOrder(old))
}

func ecrfsOf(net *network.Network) []network.NodeID { return net.ECRFs }

func locationServersOf(net *network.Network) []network.NodeID { return net.LocationServers }

// replaced gives a list of elements before and after, or nothing unless both sides have one and the two differ.
func (c *Change) replaced(listOf func(*network.Network) []network.NodeID) (old, next []network.NodeID) {
	for _, id := range listOf(c.from.net) {
		old = append(old, c.from.node(id))
	}
	for _, id := range listOf(c.to.net) {
		next = append(next, c.to.node(id))
	}
	if len(old) == 0 || len(next) == 0 || slices.Equal(old, next) {
		return nil, nil
	}
	return old, next
}

func (c *Change) inOrder(nodes []network.NodeID) string {
	var names []string
	for _, id := range nodes {
		names = append(names, c.Joint.Nodes[id].ID)
	}
	return strings.Join(names, ", then ")
}

// missingAreas names each PSAP that would lose all of its callers to routing by location. The ECRFs would agree with
// the boundaries, so no test call could find this.
func (c *Change) missingAreas() (findings []cutover.Finding) {
	net := c.to.net
	if net.Boundaries == nil {
		return nil
	}
	named := slices.Clone(net.Boundaries.PSAPs)
	for id := range network.SectorID(len(net.Sectors)) {
		sector := &net.Sectors[id]
		psap := net.Zones[sector.Zone].PSAP
		tandem := net.LocatingTandem(id, net.Nodes[sector.Switch].FirstRoute)
		if tandem == 0 || !net.HasRoutingFix(id) || slices.Contains(named, psap) {
			continue
		}
		named = append(named, psap)
		findings = append(findings, cutover.Finding{
			Mistake: cutover.MissingArea,
			Subject: net.Nodes[psap].ID,
			Detail: fmt.Sprintf("%s has no area for %s, which takes the calls of %v by sector and would get none by "+
				"location", baseName(net.Boundaries.File), net.Nodes[psap].ID, sector.ESRD),
		})
	}
	return findings
}
