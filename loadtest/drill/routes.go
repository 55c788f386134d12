package drill

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// A run of random calls may have none for a small PSAP, so whether its callers have a route is found by test calls.

// NoRoute is a PSAP some of whose callers can reach no PSAP at all, even when every trunk is idle.
type NoRoute struct {
	PSAP string `json:"psap"`
	// Switches are those whose callers are affected.
	Switches []string `json:"switches"`
	// ShareOfDay is less than one if there is no route only while some PSAP is closed.
	ShareOfDay float64 `json:"share_of_day"`
	// Reason is given where a rule of routing keeps callers from a group that is in service.
	Reason string `json:"reason,omitempty"`
}

func (n NoRoute) String() string {
	const mostNamed = 3
	text := fmt.Sprintf("no route for %s's callers on %s", n.PSAP, report.Listed(n.Switches, mostNamed))
	if n.ShareOfDay < 1 {
		text += fmt.Sprintf(" for %.3g h a day", 24*n.ShareOfDay)
	}
	if n.Reason != "" {
		text += " (" + n.Reason + ")"
	}
	return text
}

// findNoRoute tries every origin of calls in every period of the day. It also returns the share of the day in which
// any of them has no route.
func findNoRoute(ctx context.Context, net *network.Network, seed uint64) ([]NoRoute, float64, error) {
	rounds := append([][]probe{origins(net)}, locatedOrigins(net)...)
	switches := make([][]string, len(net.Nodes))
	without := make([]clock.Time, len(net.Nodes))
	var anyWithout clock.Time
	for _, period := range openingPeriods(net) {
		var unrouted []probe
		for _, probes := range rounds {
			failed, err := unroutedAt(ctx, net, probes, period.From, seed)
			if err != nil {
				return nil, 0, err
			}
			unrouted = append(unrouted, failed...)
		}
		affected := map[network.NodeID]bool{}
		for _, p := range unrouted {
			affected[p.psap] = true
			if name := net.Nodes[net.Sectors[p.sector].Switch].ID; !slices.Contains(switches[p.psap], name) {
				switches[p.psap] = append(switches[p.psap], name)
			}
		}
		for psap := range affected {
			without[psap] += period.To - period.From
		}
		if unrouted != nil {
			anyWithout += period.To - period.From
		}
	}
	var found []NoRoute
	for id, span := range without {
		if span > 0 {
			found = append(found, NoRoute{
				PSAP: net.Nodes[id].ID, Switches: switches[id], ShareOfDay: span.Hours() / 24,
				Reason: whyStranded(net, network.NodeID(id), switches[id]),
			})
		}
	}
	return found, anyWithout.Hours() / 24, nil
}

// whyStranded explains the lack of a route if it is the rule on home tandems that keeps all these switches' callers
// from the mate's trunks.
func whyStranded(net *network.Network, psap network.NodeID, switches []string) string {
	isDown := func(id network.GroupID) bool {
		return slices.ContainsFunc(net.Changes, func(c network.Change) bool {
			return c.At == network.Always && c.Group == id
		})
	}
	for _, found := range net.HomeGroups() {
		group := &net.Groups[found.Group]
		home := &net.Nodes[group.From]
		mate := &net.Nodes[home.Mate]
		if group.To != psap || !isDown(found.Group) || isDown(mate.Toward(psap)) {
			continue
		}
		others := slices.DeleteFunc(slices.Clone(switches), func(name string) bool {
			return slices.ContainsFunc(found.Stranded, func(id network.NodeID) bool { return net.Nodes[id].ID == name })
		})
		if len(others) == 0 {
			return fmt.Sprintf("%s hands them to their home tandem %s, which never sends a call back to use %s",
				mate.ID, home.ID, net.Groups[mate.Toward(psap)].ID)
		}
	}
	return ""
}

// eachSectorShare visits the sectors that a source's calls come from, each with its share of them.
func eachSectorShare(source *network.Source, visit func(id network.SectorID, share float64)) {
	below := 0.0
	for i, id := range source.Sectors {
		share := 1 / float64(len(source.Sectors))
		if source.Weights != nil {
			share = (source.Weights[i] - below) / source.Weights[len(source.Weights)-1]
			below = source.Weights[i]
		}
		if share > 0 {
			visit(id, share)
		}
	}
}

// probe is a test call from a sector, which is meant for a PSAP.
type probe struct {
	sector network.SectorID
	psap   network.NodeID
	// at is where the caller stands, or nil if the call has no position and goes by its sector.
	at *orb.Point
}

// eachDialling visits the sectors that the scenario's calls come from, some of them more than once.
func eachDialling(net *network.Network, visit func(network.SectorID)) {
	for i := range net.Sources {
		eachSectorShare(&net.Sources[i], func(id network.SectorID, _ float64) { visit(id) })
	}
	for i := range net.Scripts {
		visit(net.Scripts[i].Sector)
	}
}

// origins picks one sector for each way in which the scenario's calls can be routed by sector.
func origins(net *network.Network) (probes []probe) {
	type origin struct {
		from     network.NodeID
		zone     network.ZoneID
		wireline bool
	}
	seen := map[origin]bool{}
	eachDialling(net, func(id network.SectorID) {
		sector := &net.Sectors[id]
		key := origin{sector.Switch, sector.Zone, sector.Wireline}
		if !seen[key] {
			seen[key] = true
			probes = append(probes, probe{sector: id, psap: net.Zones[sector.Zone].PSAP})
		}
	})
	return probes
}

// locatedOrigins picks a place for each switch and each area that its sectors reach into, since a PSAP may get calls
// by location that no ESN sends it. A sector is in each round at most once.
func locatedOrigins(net *network.Network) (rounds [][]probe) {
	const pointsInSector = 64
	if !net.RoutesByLocation() || net.Boundaries == nil {
		return nil
	}
	seen := map[[2]network.NodeID]bool{}
	taken := map[network.SectorID]int{}
	eachDialling(net, func(id network.SectorID) {
		if !net.HasRoutingFix(id) {
			return
		}
		for _, share := range net.DivideGround(id, pointsInSector) {
			key := [2]network.NodeID{net.Sectors[id].Switch, share.PSAP}
			if share.PSAP == 0 || seen[key] {
				continue
			}
			seen[key] = true
			if taken[id] == len(rounds) {
				rounds = append(rounds, nil)
			}
			rounds[taken[id]] = append(rounds[taken[id]], probe{id, share.PSAP, &share.Point})
			taken[id]++
		}
	})
	return rounds
}

// placeCallers leaves nothing about a probe's position to chance: it has none, or an exact one at once.
func placeCallers(idle *network.Network, probes []probe) {
	idle.Sectors = slices.Clone(idle.Sectors)
	idle.Carriers = slices.Clone(idle.Carriers)
	for _, p := range probes {
		carrier := idle.CarrierOf(p.sector)
		carrier.FixFailure = 0
		carrier.RoutingFix = network.RoutingFix{Available: p.at != nil, Time: draw.Constant(0), UncertaintyM: new(0.0)}
		if p.at != nil {
			site := &idle.Sectors[p.sector].Site
			site.Lat = p.at.Lat()
			site.Lon = p.at.Lon()
			site.RadiusM = 0
		}
	}
}

// openingPeriods cuts the day wherever a PSAP opens or closes. The last period may run past midnight.
func openingPeriods(net *network.Network) (periods []network.Window) {
	var changes []clock.Time
	for _, id := range net.NodesOf(network.RolePSAP) {
		shifts := net.Nodes[id].PSAP.Shifts
		before := shifts[len(shifts)-1]
		for _, shift := range shifts {
			if (shift.Positions == 0) != (before.Positions == 0) {
				changes = append(changes, shift.From)
			}
			before = shift
		}
	}
	if changes == nil {
		return []network.Window{{To: clock.Day}}
	}
	slices.Sort(changes)
	changes = append(slices.Compact(changes), changes[0]+clock.Day)
	for i, to := range changes[1:] {
		periods = append(periods, network.Window{From: changes[i], To: to})
	}
	return periods
}

// unroutedAt makes test calls, one at a time, and returns the probes of which none rang.
func unroutedAt(
	ctx context.Context, net *network.Network, probes []probe, timeOfDay clock.Time, seed uint64,
) ([]probe, error) {
	// A link that loses some of its messages must not pass for one that is down.
	const tries = 5
	const apart = 5 * clock.Minute
	idle := frozenAt(net, timeOfDay)
	placeCallers(idle, probes)
	for i, p := range slices.Repeat(probes, tries) {
		idle.Scripts = append(idle.Scripts, network.Script{
			At: clock.Time(i+1) * apart, Talk: clock.Second, Sector: p.sector, Patience: new(clock.Minute),
		})
	}
	plan, err := traffic.NewPlan(idle, traffic.Length{})
	if err != nil {
		return nil, err
	}
	rang := map[network.SectorID]bool{}
	observer := tally.Observer{Record: func(r *lifecycle.Record) {
		rang[r.Sector] = rang[r.Sector] || len(r.Stays) > 0
	}}
	if _, err := sim.Simulate(ctx, idle, plan, sim.Options{Seed: seed, Workers: 1, Observer: observer}); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(slices.Clone(probes), func(p probe) bool { return rang[p.sector] }), ctx.Err()
}

// frozenAt is the network with no calls, with only the faults that always hold, and with each PSAP staying as open
// or closed as it is at a time of day.
func frozenAt(net *network.Network, timeOfDay clock.Time) *network.Network {
	idle := *net
	idle.Duration = 0
	idle.Sources = nil
	idle.Scripts = nil
	idle.Expectations = nil
	idle.Callers = network.Callers{}
	idle.Faults = slices.DeleteFunc(slices.Clone(net.Faults), func(f network.Fault) bool {
		return f.At != network.Always
	})
	idle.Changes = slices.DeleteFunc(slices.Clone(net.Changes), func(c network.Change) bool {
		return c.At != network.Always
	})
	idle.Nodes = slices.Clone(net.Nodes)
	for _, id := range net.NodesOf(network.RolePSAP) {
		psap := *net.Nodes[id].PSAP
		positions, _ := psap.ShiftAt(timeOfDay)
		psap.Shifts = []network.Shift{{Positions: positions}}
		psap.Transfers = nil
		psap.CallControl = nil
		psap.Callback = nil
		idle.Nodes[id].PSAP = &psap
	}
	return &idle
}

func (c *Case) noRouteFinding() string {
	const mostNamed = 2
	var findings []string
	for _, n := range c.NoRoute[:min(len(c.NoRoute), mostNamed)] {
		findings = append(findings, n.String())
	}
	if more := len(c.NoRoute) - mostNamed; more > 0 {
		findings = append(findings, fmt.Sprintf("none for %d more", more))
	}
	return strings.Join(findings, "; ")
}
