// Package ecrf is an emergency call routing function, which maps a position to the PSAP that serves it.
package ecrf

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// query is a FindService that is being looked up.
type query struct {
	request event.Message
	timer   event.TimerID
}

// Function answers from the boundaries that it has been given, which need not be the true ones.
type Function struct {
	world   *event.World
	self    network.NodeID
	outages event.Outages
	own     *network.Boundaries
	// stale has the older boundaries of the faults in force. The latest fault's are used.
	stale []*network.Boundaries
	// queries all take the same time, so they end in order.
	queries []query
}

// New starts with the ECRF's own boundaries.
func New(world *event.World, self network.NodeID) *Function {
	return &Function{world: world, self: self, own: world.Net.Nodes[self].Boundaries}
}

// Handle takes one message.
func (f *Function) Handle(m *event.Message) {
	switch delay := f.world.Net.Timers.ECRFLookup; {
	case m.Kind == event.Fail || m.Kind == event.Restore:
		f.applyFault(m)
	case m.Kind != event.FindService:
	case f.outages > 0 || delay == 0:
		f.answer(m)
	default:
		f.queries = append(f.queries, query{*m, f.world.After(delay, event.Timer{Owner: f.self})})
	}
}

// Wake answers the oldest query.
func (f *Function) Wake(event.Timer) {
	f.answer(&f.queries[0].request)
	f.queries = slices.Delete(f.queries, 0, 1)
}

// Census counts the queries in hand.
func (f *Function) Census() event.Census {
	return event.Census{Pending: len(f.queries), Down: f.outages > 0}
}

func (f *Function) applyFault(m *event.Message) {
	f.outages.CountIf(m, network.Effect.Crashes)
	switch fault := m.Extra.Fault; {
	case fault.Effect == network.StaleBoundaries && fault.Boundaries != nil:
		f.trackStale(m.Kind, fault.Boundaries)
	case fault.Effect == network.Reconfigured && f.world.Net.Later != nil:
		f.reconfigure(m.Kind)
	case f.outages > 0:
		for i := range f.queries {
			f.world.Cancel(&f.queries[i].timer)
			f.answer(&f.queries[i].request)
		}
		f.queries = nil
	}
}

// reconfigure takes on the boundaries that a cutover gives it, or goes back to the first ones.
func (f *Function) reconfigure(kind event.Kind) {
	net := f.world.Net
	if kind == event.Fail {
		net = net.Later
	}
	f.own = net.Nodes[f.self].Boundaries
}

// trackStale matches a fault's end to its start by the file, because a live service reads it again for each.
func (f *Function) trackStale(kind event.Kind, older *network.Boundaries) {
	if kind == event.Fail {
		f.stale = append(f.stale, older)
		return
	}
	i := slices.IndexFunc(f.stale, func(b *network.Boundaries) bool { return b.File == older.File })
	if i >= 0 {
		f.stale = slices.Delete(f.stale, i, i+1)
	}
}

func (f *Function) answer(request *event.Message) {
	psap, cause := f.lookUp(request)
	mapping := f.world.Reply(event.Mapping, request)
	mapping.Cause = cause
	mapping.Extra = &event.Extra{Subject: psap}
}

func (f *Function) lookUp(request *event.Message) (network.NodeID, event.Cause) {
	boundaries := f.own
	if len(f.stale) > 0 {
		boundaries = f.stale[len(f.stale)-1]
	}
	area := areas.None
	switch outline := request.Location().Outline; {
	case f.outages > 0:
		// An ECRF that is down refuses the connection, which the tandem sees at once.
		return 0, event.ECRFFailed
	case boundaries == nil:
	case len(outline) > 0:
		area = boundaries.Map.MostOf(outline)
	default:
		area = boundaries.Map.At(request.Position.Point(), nil)
	}
	switch {
	case area == areas.None:
		return 0, event.NoArea
	case boundaries.PSAPs[area] == 0:
		return 0, event.UnknownPSAP
	default:
		return boundaries.PSAPs[area], event.NoCause
	}
}
