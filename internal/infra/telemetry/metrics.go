package telemetry

import (
	"context"
	"fmt"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/sdk/instrumentation"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

var (
	elementUp = instrument{
		"e911.element.up", "", "0 while the element's service does not answer, or a fault has hung it or stopped it.",
	}
	trunks   = instrument{"e911.trunks", "{trunk}", "A group's trunks in each state, at its near end."}
	seizures = instrument{"e911.trunk.seizures", "{call}", "Calls set up on a group."}
	hunts    = instrument{
		"e911.hunts", "{hunt}", "Hunts for a trunk or an ESRK, by the group at which they start.",
	}
	blockedHunts    = instrument{"e911.hunts.blocked", "{hunt}", "Hunts that found nothing in any of their groups."}
	queuedCalls     = instrument{"e911.psap.queued", "{call}", "Calls that wait for a position."}
	busyPositions   = instrument{"e911.psap.busy_positions", "{position}", "Positions that are taken."}
	aliDelay        = instrument{"e911.ali.delay", "s", "Model time from a PSAP's bid to each display."}
	pendingRequests = instrument{"e911.location.pending", "{request}", "Open requests at an ALI host or an MPC."}
	aliActive       = instrument{"e911.ali.active", "", "1 on an ALI host that answers bids."}
	takeovers       = instrument{
		"e911.ali.takeovers", "{takeover}", "Times that an ALI host made itself the active one.",
	}
	heartbeats = instrument{
		"e911.heartbeats", "{heartbeat}", "An ALI host's heartbeats to and from its mates and the MPCs.",
	}
	silence    = instrument{"e911.heartbeat.silence", "s", "Real time since an ALI host heard from a peer."}
	suspicions = instrument{
		"e911.heartbeat.failures", "{failure}", "Times that an ALI host took a peer for failed.",
	}
	lag = instrument{"e911.machinery.lag", "s", "Real time by which calls' events reached an element late."}
)

// The global meter passes this on to a provider that is set later, and fails only for a bad name.
var calls, _ = otel.Meter(scope).Int64Counter("e911.calls", metric.WithUnit("{call}"),
	metric.WithDescription("Attempts that have ended, by outcome."))

// CountCall counts a finished call. Only the process that dialled the call sees it end exactly once, so only that
// process may call this.
func CountCall(ctx context.Context, call event.CallID, outcome string) {
	addCalls(ctx, 1, outcome, call.Redials() > 0)
}

// ExpectCalls starts the counts at zero, since a rate misses the first count of a series that has none.
func ExpectCalls[Outcome fmt.Stringer](ctx context.Context, outcomes ...Outcome) {
	for _, outcome := range outcomes {
		addCalls(ctx, 0, outcome.String(), false)
		addCalls(ctx, 0, outcome.String(), true)
	}
}

func addCalls(ctx context.Context, count int64, outcome string, redial bool) {
	attempt := "first"
	if redial {
		attempt = "redial"
	}
	calls.Add(ctx, count,
		metric.WithAttributes(attribute.String("outcome", outcome), attribute.String("attempt", attempt)))
}

// Metrics converts elements' figures to named metrics. Their counts began at the given time.
func Metrics(net *network.Network, began time.Time, elements []Figures) metricdata.ScopeMetrics {
	s := newSheet(began)
	for _, f := range elements {
		node := &net.Nodes[f.Element]
		s.element = attribute.String("element", node.ID)
		s.gauge(elementUp, one(!f.Absent && !f.Census.Down && !f.Census.Hung), attribute.Stringer("role", node.Role))
		if f.Absent {
			continue
		}
		s.histogram(lag, f.Lag)
		s.addTrunks(net, f)
		switch node.Role {
		case network.RolePSAP:
			s.gauge(queuedCalls, float64(f.Census.Queued))
			s.gauge(busyPositions, float64(f.Census.BusyPositions))
			for shown := event.PhaseI; shown < event.Showns; shown++ {
				s.histogram(aliDelay, f.ALIDelay[shown], attribute.Stringer("shown", shown))
			}
		case network.RoleALI:
			s.addHeartbeats(net, f)
			fallthrough
		case network.RoleMPC, network.RoleECRF, network.RoleLocationServer:
			s.gauge(pendingRequests, float64(f.Census.Pending))
		case network.RoleSwitch, network.RoleTandem, network.RoleData:
			// They have only the figures that all elements share.
		}
	}
	return metricdata.ScopeMetrics{Scope: instrumentation.Scope{Name: scope}, Metrics: s.metrics()}
}

func (s *sheet) addTrunks(net *network.Network, f Figures) {
	for _, census := range f.Census.Groups {
		group := &net.Groups[census.Group]
		if group.From != f.Element {
			continue
		}
		name := attribute.String("group", group.ID)
		for state, count := range map[string]int{
			"busy": census.Busy, "clearing": census.Clearing, "out_of_service": census.OutOfService,
			"idle": int(group.Trunks) - census.Busy - census.Clearing - census.OutOfService,
		} {
			s.gauge(trunks, float64(count), name, attribute.String("state", state))
		}
		s.counter(seizures, f.Groups[census.Group].Seizures, name)
	}
	for id, counts := range f.Groups {
		name := attribute.String("group", net.Groups[id].ID)
		s.counter(hunts, counts.Hunts, name)
		s.counter(blockedHunts, counts.Busy, name, attribute.Stringer("cause", event.TrunksBusy))
		s.counter(blockedHunts, counts.OutOfService, name, attribute.Stringer("cause", event.OutOfService))
	}
}

func (s *sheet) addHeartbeats(net *network.Network, f Figures) {
	s.gauge(aliActive, one(f.Census.Active))
	s.counter(takeovers, f.Takeovers)
	for id, peer := range f.Peers {
		name := attribute.String("peer", net.Nodes[id].ID)
		s.counter(heartbeats, peer.Sent, name, attribute.String("direction", "sent"))
		s.counter(heartbeats, peer.Heard, name, attribute.String("direction", "heard"))
		s.counter(suspicions, peer.Suspicions, name)
		s.gauge(silence, peer.Silence.Seconds(), name)
	}
}

func one(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
