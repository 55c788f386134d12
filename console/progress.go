package console

import (
	"cmp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// stage is how far a call has come.
type stage string

const (
	dialling stage = "dialling"
	ringing  stage = "ringing"
	talking  stage = "talking"
	// transferring is ringing at a second PSAP, conference has both on the line, and transferred only the second.
	transferring stage = "transferring"
	conference   stage = "conference"
	transferred  stage = "transferred"
	ended        stage = "ended"
)

// progress is the state of a call's latest attempt, derived from its messages.
type progress struct {
	stage stage
	zone  network.ZoneID
	// psap is the first PSAP at which the call rang, and trunk the trunk that it came on. agency is the destination of
	// a transfer.
	psap, agency  network.NodeID
	trunk, onward network.Circuit
	// mapped is the PSAP that an ECRF gave, and fellBack why a tandem that routes by location had none.
	mapped    network.NodeID
	fellBack  event.Cause
	seat      int32
	defaulted event.Cause
	// transferFailure is why the latest transfer found no trunk.
	transferFailure event.Cause
}

func (t *trackedCall) progress(net *network.Network) progress {
	p := progress{stage: dialling}
	attempt := t.ID
	for i := range t.messages {
		m := &t.messages[i].Message
		if m.Call > attempt {
			p = progress{stage: dialling}
			attempt = m.Call
		}
		if m.Call == attempt {
			p.follow(net, m)
		}
	}
	return p
}

func (p *progress) follow(net *network.Network, m *event.Message) {
	lost := m.Kind == event.Clear || m.Kind == event.Bye || m.Kind == event.Failed
	switch {
	case m.Kind == event.Routed && p.stage == dialling && m.Zone != 0 && p.mapped == 0:
		p.zone = m.Zone
		p.defaulted = max(p.defaulted, m.Cause)
	case m.Kind == event.LocationRouted && p.stage == dialling:
		p.followMapping(net, m)
	case isBid(net, m) && p.stage == dialling:
		// The bid shows that the call's workflow is ready for an answer command. The ringing message does not.
		p.stage = ringing
		p.psap = m.From
		p.trunk = m.Circuit
	case m.Kind == event.Answered && (p.stage == dialling || p.stage == ringing):
		p.stage = talking
		p.psap = m.From
		p.trunk = m.Circuit
		p.seat = m.Bid.Seat
	case m.Kind == event.Refused && p.stage == ringing:
		p.stage = dialling
		p.psap = 0
	case m.Kind == event.Ringing && p.stage == talking:
		p.stage = transferring
		p.agency = m.From
		p.onward = m.Circuit
		p.transferFailure = event.NoCause
	case m.Kind == event.Answered && p.stage == transferring:
		p.stage = conference
	case (m.Kind == event.AllBusy || m.Kind == event.Failed) && p.stage == talking:
		p.transferFailure = m.Cause
	case lost && p.stage == transferring && m.Circuit == p.onward:
		p.stage = talking
		p.agency = 0
		p.transferFailure = m.Cause
	case lost && p.stage == conference && m.Circuit == p.trunk:
		p.stage = transferred
	}
}

// isBid reports whether a message is a PSAP's request to an ALI host or to a location server.
func isBid(net *network.Network, m *event.Message) bool {
	return m.Kind == event.Query || m.Kind == event.Dereference && net.Nodes[m.From].Role == network.RolePSAP
}

// followMapping takes a tandem's report of routing by location. The call falls back if it cannot go to that PSAP.
func (p *progress) followMapping(net *network.Network, m *event.Message) {
	p.fellBack = m.Cause
	if m.Cause != event.NoCause || m.Extra == nil {
		return
	}
	psap := m.Extra.Subject
	zone := net.ZoneAt(psap, p.zone)
	if net.WayTo(m.From, psap, zone) == 0 {
		p.fellBack = event.NoRoute
		return
	}
	p.mapped = psap
	p.zone = zone
	p.defaulted = event.NoCause
}

// wanted is the PSAP that the call was routed to, for which an alternate may have taken it.
func (p *progress) wanted(net *network.Network) network.NodeID {
	return cmp.Or(p.mapped, net.Zones[p.zone].PSAP)
}

// actions returns what a console user can do with a call in progress.
func (c *Console) actions(call *trackedCall, p progress) []event.Action {
	actions := []event.Action{event.HangUp}
	switch {
	case c.net.Nodes[p.psap].PSAP != nil && c.net.Nodes[p.psap].PSAP.Equipment != nil:
		// The call taker is at the outside equipment.
	case call.Outside != nil && p.stage == ringing:
		actions = append(actions, event.AnswerCall)
	case !call.Attended:
	case call.onHook && p.stage == ringing:
		return []event.Action{event.AnswerCall}
	case call.onHook:
		return []event.Action{event.Rebid, event.Ringback, event.ReleaseCall}
	case p.stage == ringing:
		actions = append(actions, event.AnswerCall)
	case p.stage == conference:
		actions = append(actions, event.ReleaseCall)
	case p.stage == talking:
		actions = append(actions, event.Rebid, event.ReleaseCall)
		if c.net.Sectors[call.Sector].Wireline {
			actions = append(actions, event.Ringback)
		}
		for agency, id := range c.net.Zones[p.zone].Agencies {
			if id != 0 && id != p.psap {
				actions = append(actions, event.TransferTo(scenario.Agency(agency)))
			}
		}
	}
	return actions
}

// chooseAction finds an action by name, or says why it cannot be taken now.
func (c *Console) chooseAction(call *trackedCall, name string) (event.Action, error) {
	var names []string
	for action := event.HangUp; action < event.Actions; action++ {
		names = append(names, action.String())
		if action.String() != name {
			continue
		}
		p := call.progress(c.net)
		agency, transfer := action.Agency()
		switch zone := &c.net.Zones[p.zone]; {
		case slices.Contains(c.actions(call, p), action):
			return action, nil
		case !call.Attended:
			return 0, conflict("call %v is handled by the PSAP's simulated call takers", call.ID)
		case call.onHook:
			return 0, conflict("the caller has hung up; ring back, or release the line")
		case transfer && p.stage == talking:
			return 0, conflict("ESN %d has no other PSAP for %v", zone.ESN,
				agency)
		default:
			return 0, conflict("call %v takes no %s while it is %s", call.ID, name, p.stage)
		}
	}
	return 0, badRequest("the action %q is not one of %s", name, strings.Join(names, ", "))
}
