package changeplan

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// losses names each route on which a sector's calls would show less than they do today. Test calls cannot find these,
// because they are judged by what the new network is meant to do.
func (c *Change) losses() (findings []cutover.Finding) {
	if len(c.Joint.ALIHosts) == 0 {
		return nil
	}
	named := map[*network.Group]bool{}
	for _, id := range c.sectorsWhere(c.isKept) {
		for place, route := range c.to.routesOf(id) {
			loss := c.lossOn(id, route, place == 0)
			if loss == "" || named[route] {
				continue
			}
			named[route] = true
			findings = append(findings, cutover.Finding{
				Carrier: c.Joint.Carriers[c.Joint.Nodes[c.to.home(id).Switch].Carrier].ID,
				Mistake: cutover.ServiceLost,
				Subject: route.ID,
				Detail: fmt.Sprintf("calls over %s, such as those from %v, %s", route.ID,
					c.Joint.Sectors[id].ESRD, loss),
			})
		}
	}
	return findings
}

// routesOf lists the routes with trunks that a sector's switch hunts on this side.
func (s *side) routesOf(id network.SectorID) (routes []*network.Group) {
	for _, route := range s.net.Hunt(s.net.Nodes[s.ownSector[id].Switch].FirstRoute) {
		if s.net.Groups[route].Trunks > 0 {
			routes = append(routes, &s.net.Groups[route])
		}
	}
	return routes
}

// lossOn compares a first route with the old first route, and a later one with the worst of the old ones. A later
// route that is line-side is a last resort, whose calls the gates count.
func (c *Change) lossOn(id network.SectorID, route *network.Group, isFirst bool) string {
	old := c.from.routesOf(id)
	if len(old) == 0 || !isFirst && cutover.IsLineSide(route) {
		return ""
	}
	if isFirst {
		old = old[:1]
	}
	lackedCallback := slices.ContainsFunc(old, func(group *network.Group) bool {
		return !cutover.DeliversCallback(c.from.net, c.from.ownSector[id], group)
	})
	sector := c.to.ownSector[id]
	switch {
	case cutover.IsLineSide(route) && !cutover.IsLineSide(old[0]):
		return "would lose their location and selective routing, since its trunks are line-side"
	case !sector.Wireline && !lackedCallback && !cutover.DeliversCallback(c.to.net, sector, route):
		return fmt.Sprintf("would lose their callback number: %v has no room for it, and no real-time update sends it",
			route.Signalling)
	}
	return ""
}
