package sim

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Networks with a seed above firstLocated route by location. Those below it are as they were before any did.
const firstLocated = 1_000_000_000

func TestRandomNetworksThatRouteByLocation(t *testing.T) {
	tryNetworks(t, firstLocated, "routed by location", "cut off", "abandoned in the wait", "displays by HELD",
		"no_position", "location_timeout", "too_coarse", "location_server_failed", "ecrf_failed", "no_area",
		"unknown_psap", "no_route", "mpc_unreachable", "position_method_failure")
}

// writeStrips writes areas that are strips about 800 m wide, side by side under the sectors. The sectors reach beyond
// them on one side at least.
func writeStrips(t *testing.T, path string, names ...scenario.ID) scenario.Path {
	var features []string
	for i, name := range names {
		west := -79.415 + 0.01*float64(i)
		features = append(features, fmt.Sprintf(`{"type": "Feature", "properties": {"Agency_ID": %q}, "geometry": `+
			`{"type": "Polygon", "coordinates": [[[%[2]f, 43], [%[3]f, 43], [%[3]f, 44], [%[2]f, 44]]]}}`,
			name, west, west+0.01))
	}
	text := `{"type": "FeatureCollection", "features": [` + strings.Join(features, ",") + "]}"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return scenario.Path(path)
}

func (g *inventor) addLocationRouting(t *testing.T, dir string) {
	f := &g.file
	var psaps []scenario.ID
	for _, psap := range f.PSAPs {
		psaps = append(psaps, psap.ID)
	}
	f.Boundaries = &scenario.Boundaries{File: writeStrips(t, filepath.Join(dir, "areas.geojson"), psaps...)}
	g.olderAreas = writeStrips(t, filepath.Join(dir, "older.geojson"), g.anyPSAP(), "closed-long-ago", g.anyPSAP())
	for i := range f.Tandems {
		tandem := &f.Tandems[i]
		if i == 0 || !g.oneIn(3) {
			tandem.RoutesBy = scenario.ByLocation
			tandem.LocationWait = oneOf(g, nil, new(g.seconds(0, 15)))
			tandem.MaxUncertaintyM = oneOf(g, nil, nil, new(100.0))
		}
	}
	for i := range f.Carriers {
		f.Carriers[i].RoutingFix = &scenario.RoutingFix{
			Available:    new(!g.oneIn(6)),
			Time:         oneOf(g, nil, g.time(5), g.time(5)),
			UncertaintyM: oneOf(g, nil, new(0.0)),
		}
	}
	for i := range oneOf(g, 0, 0, 1, 3) {
		f.ECRFs = append(f.ECRFs, scenario.ECRF{ID: named("e", i)})
		f.LocationServers = append(f.LocationServers, scenario.LocationServer{
			ID:            named("l", i),
			ReferenceLife: oneOf(g, nil, new(g.seconds(1, 30))),
		})
	}
	for i := range f.TrunkGroups {
		group := &f.TrunkGroups[i]
		if g.oneIn(3) {
			group.Signalling = new(scenario.SIP)
			group.Location = new(oneOf(g, scenario.ByReference, scenario.ByReference, scenario.ByValue))
		}
	}
}

// checkRouting holds each call's routing to the network's settings, whatever has failed.
func (run *trial) checkRouting(seen map[string]uint64) error {
	for i := range run.records {
		r := &run.records[i]
		if r.Routing == nil {
			continue
		}
		if flaw := run.routingFlaw(r); flaw != "" {
			return fmt.Errorf("call %v %s: %+v in %+v", r.ID, flaw, *r.Routing, *r)
		}
		seen[r.Routing.Cause.String()]++
		if r.RoutedByLocation() {
			seen["routed by location"]++
		} else if r.Routing.Cause == event.NoCause && r.Outcome == lifecycle.Abandoned {
			seen["abandoned in the wait"]++
		}
		if len(r.Displays) > 0 && slices.Contains(run.net.LocationServers, r.Displays[0].Host) {
			seen["displays by HELD"]++
		}
	}
	return nil
}

func (run *trial) routingFlaw(r *lifecycle.Record) string {
	net := run.net
	routing := r.Routing
	settings := net.Nodes[routing.Tandem].ByLocation
	longest := settings.Wait + clock.Time(len(net.ECRFs))*settings.ECRFTimeout + clock.Millisecond
	heldAtSwitch := net.Groups[net.Nodes[r.Origin(net)].FirstRoute].ByValue
	isExact := routing.PSAP != 0 && routing.Position.RadiusM == 0
	switch {
	case routing.PSAP != 0 && routing.Cause != event.NoCause:
		return "was routed by location and fell back too"
	case routing.PSAP == 0 && routing.Cause == event.NoCause && len(r.Stays) > 0:
		return "rang without being routed"
	case routing.PSAP != 0 && len(r.Stays) > 0 && !r.Alternate && r.Stays[0].PSAP != routing.PSAP:
		return "did not ring where it was routed"
	case routing.PSAP != 0 && (r.Misrouted(net) || r.DefaultCause != event.NoCause):
		return "was routed by location, yet counts as misrouted or default routed"
	case isExact && r.Jurisdiction.Wrong && !routing.IsMismapped(net):
		return "had an exact position and a right mapping, yet went to the wrong PSAP"
	case routing.Cause == event.NoPosition && routing.Waited > 0 && !heldAtSwitch:
		return "waited for a position that it could not have"
	case routing.Waited > longest && !heldAtSwitch && !net.Impairs(routing.Tandem):
		return "waited longer than the tandem's timers allow"
	}
	return ""
}

// checkNoneCutOff holds that a failure of location costs time and accuracy, and never the call.
func (run *trial) checkNoneCutOff() error {
	if c := &run.tally.Counts; c.Dropped+c.CutOff > 0 {
		return errors.New("faults of the ECRFs, location servers and MPCs cut calls off")
	}
	return nil
}

// inventStaleBoundaries is none in a network that does not route by location.
func (g *inventor) inventStaleBoundaries(net *network.Network) []scenario.Fault {
	if g.olderAreas == "" || g.oneIn(2) {
		return nil
	}
	return []scenario.Fault{{
		StaleBoundaries: g.element(net, network.Roles, network.RoleECRF),
		File:            g.olderAreas,
		At:              g.seconds(0, 100),
		For:             new(g.seconds(20, 120)),
	}}
}
