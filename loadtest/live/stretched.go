package live

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// timeout is one of the scenario's time-outs, and how long it runs between the twin's own elements in a session.
type timeout struct {
	key          string
	given, taken clock.Time
}

// stretchedNotes names the time-outs that ran longer than the scenario says, if anything depended on them.
func (s *Session) stretchedNotes(t *tally.Tally) []string {
	if !s.neededTimeouts(t) {
		return nil
	}
	var stretched []string
	fastest := s.Speed
	for _, one := range timeoutsOf(s.World(s.network.Network, 0)) {
		text := fmt.Sprintf("%s from %v to %v", one.key, one.given, one.taken)
		if one.taken > one.given && !slices.Contains(stretched, text) {
			stretched = append(stretched, text)
			fastest = min(fastest, s.Speed*one.given.Seconds()/one.taken.Seconds())
		}
	}
	if stretched == nil {
		return nil
	}
	advice := "only the simulator keeps them"
	// The margin keeps rounding from taking a whole number down.
	if speed := math.Floor(fastest + 1e-6); speed >= 1 {
		advice = fmt.Sprintf("--speed %.0f or less keeps them", speed)
	}
	return []string{fmt.Sprintf("Time-outs between the twin's own elements were stretched (%s), so a fault may have "+
		"been found late, or a slow answer taken as in time; %s.", strings.Join(stretched, ", "), advice)}
}

// neededTimeouts reports whether the session had a fault that only time-outs can find, or an element found one.
func (s *Session) neededTimeouts(t *tally.Tally) bool {
	s.stage.Lock()
	defer s.stage.Unlock()
	return s.network.FoundByTimeouts() || len(s.stage.faults) > 0 || len(t.Notices) > 0
}

// timeoutsOf leaves out those that the network does not use, or uses only on outside equipment.
func timeoutsOf(world *event.World) []timeout {
	net := world.Net
	var all []timeout
	add := func(key string, given clock.Time) { all = append(all, timeout{key, given, world.TimeoutSpan(given)}) }
	if len(net.ALIHosts) > 0 && !world.AnyOutside(net.ALIHosts...) || len(net.LocationServers) > 0 {
		add("bid_timeout", net.Timers.BidTimeout)
	}
	if len(net.ALIHosts) > 0 {
		all = append(all, timeout{"heartbeat", net.Timers.Heartbeat, world.Heartbeat})
	}
	if slices.ContainsFunc(net.Groups, func(g network.Group) bool { return g.Signalling.IsSIP() }) {
		all = append(all, timeout{"sip.timeout", net.Timers.SIP.Timeout, world.SIPSpan(net.Timers.SIP.Timeout)})
	}
	hasOwnECRF := slices.ContainsFunc(net.ECRFs, func(id network.NodeID) bool { return !world.AnyOutside(id) })
	// An outside MPC gets the whole wait, on top of whatever a slow location server has taken.
	hasOutsideMPC := world.AnyOutside(net.NodesOf(network.RoleMPC)...)
	for _, node := range net.Nodes {
		if node.ByLocation == nil {
			continue
		}
		wait := node.ByLocation.Wait
		all = append(all, timeout{"location_wait", wait, world.Allow(wait, hasOutsideMPC)})
		if hasOwnECRF {
			add("ecrf_timeout", node.ByLocation.ECRFTimeout)
		}
	}
	return all
}
