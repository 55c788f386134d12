package ladder

import (
	"fmt"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
	"github.com/e911twin/e911twin/services/psap"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func spaced(word fmt.Stringer) string {
	return strings.NewReplacer("_", " ", "esrd", "ESRD", "psap", "PSAP", "mpc", "MPC", "npa", "NPA", "ali_", "ALI ",
		"ecrf", "ECRF").
		Replace(word.String())
}

// describe is a message's line in a ladder. It is empty for the lifecycle's own requests, which a real network does not
// have.
func describe(net *network.Network, m *event.Message) string {
	switch m.Kind {
	case event.Setup, event.Progress, event.Answer, event.Clear, event.Cleared, event.Reset,
		event.Trying, event.Ack, event.Bye, event.ByeOK:
		return describeSignal(&net.Groups[m.Circuit.Group], m)
	case event.CallerOnHook:
		return "caller on-hook"
	case event.CallerOffHook:
		return "caller off-hook"
	case event.RingCaller:
		return "ringback"
	case event.CallingBack:
		return fmt.Sprintf("position %d calls back", m.Bid.Seat)
	case event.Routed:
		return describeRouting(net, m)
	case event.AllBusy:
		if net.Groups[m.Group].Pool != nil && m.Cause == event.TrunksBusy {
			return "every ESRK of " + net.Groups[m.Group].ID + " is in use"
		}
		return fmt.Sprintf("nothing free on %s: %s", hunted(net, m.Group), spaced(m.Cause))
	case event.Failed:
		return fmt.Sprintf("call fails on %s: %s", net.Groups[m.Circuit.Group].ID, spaced(m.Cause))
	case event.Refused:
		return "call not taken: " + spaced(m.Cause)
	case event.SIPPacket:
		return describePacket(m.Extra.Packet)
	case event.KeyAssigned:
		return fmt.Sprintf("ESRK %v assigned", m.PANI)
	case event.Answered:
		return fmt.Sprintf("position %d answers", m.Bid.Seat)
	case event.Displayed:
		text := "screen: " + describeDisplay(m)
		if m.Cause == event.AnotherCaller || m.Cause == event.NoCallback && m.Shown == event.PhaseI {
			text += " (" + spaced(m.Cause) + ")"
		}
		return text + describeRebid(psap.Screen(net, m, time.Time{}), m.Shown != event.PhaseII)
	case event.Query:
		name := "bid"
		if m.Bid.Rebids > 0 {
			name = "rebid"
		}
		return fmt.Sprintf("%s %v", name, m.PANI)
	case event.Response:
		return "ALI response"
	case event.Locate:
		return "MLP request"
	case event.Located:
		if m.Cause != event.NoCause {
			return "MLP error: " + describeFailure(m)
		}
		return "MLP answer"
	case event.Bind:
		return describeBind(net, m)
	default:
		return describeLocating(net, m)
	}
}

func describeBind(net *network.Network, m *event.Message) string {
	switch {
	case net.Nodes[m.To].Role == network.RoleMPC:
		return fmt.Sprintf("ESRK %v is %v", m.PANI, m.Callback)
	case net.Nodes[m.From].Role == network.RoleSwitch:
		return fmt.Sprintf("real-time update: %v is %v", m.PANI, m.Callback)
	case net.Hybrid:
		return fmt.Sprintf("hybrid link: %v is %v", m.PANI, m.Callback)
	default:
		// Only outside equipment could use it.
		return ""
	}
}

// hunted names the groups that an AllBusy is about. A switch answers for one route at a time.
func hunted(net *network.Network, first network.GroupID) string {
	if net.Nodes[net.Groups[first].From].Role == network.RoleSwitch {
		return net.Groups[first].ID
	}
	var ids []string
	for _, id := range net.Hunt(first) {
		ids = append(ids, net.Groups[id].ID)
	}
	return strings.Join(ids, ", ")
}

// signalNames has each signal's name on an SS7 trunk, and on a trunk that signals by hook state.
var signalNames = map[event.Kind]struct{ isup, hook string }{
	event.Setup:    {"IAM", "seize"},
	event.Progress: {"ACM", "ringing"},
	event.Answer:   {"ANM", "off-hook"},
	event.Clear:    {"REL", "on-hook"},
	event.Cleared:  {"RLC", "idle"},
	event.Reset:    {"RSC", "on-hook"},
}

func describeSignal(group *network.Group, m *event.Message) string {
	var name, numbers string
	switch group.Signalling.Family() {
	case scenario.FamilyISUP:
		name = signalNames[m.Kind].isup
		numbers = describeDigits(m.Digits)
	case scenario.FamilySIP:
		name = signalling.SIPName(group, m)
		numbers = describeInvite(m)
	case scenario.FamilyMF:
		name = signalNames[m.Kind].hook
		numbers = ", " + group.Outpulsed.Encode(m.PANI, m.Callback)
	case scenario.FamilyLineSide:
		name = signalNames[m.Kind].hook
	}
	switch {
	case m.Kind == event.Setup:
		return fmt.Sprintf("%s on %s #%d%s", name, group.ID, m.Circuit.Member+1, numbers)
	case (m.Kind == event.Clear || m.Kind == event.Bye) && m.Cause != event.NormalClearing:
		return name + ", " + spaced(m.Cause)
	default:
		return name
	}
}

func describePacket(packet *sipmsg.Packet) string {
	switch {
	case packet == nil:
		return ""
	case packet.Received:
		return fmt.Sprintf("%.80s, from %v", packet.Summary(), packet.From)
	default:
		return fmt.Sprintf("%.80s, to %v", packet.Summary(), packet.To)
	}
}

func describeInvite(m *event.Message) (text string) {
	if m.Callback != 0 {
		text += ", callback " + m.Callback.String()
	}
	if m.PANI != 0 {
		text += ", pANI " + m.PANI.String()
	}
	return text + describeConveyed(m.Location())
}

func describeDigits(d isup.Digits) (text string) {
	for i, number := range []fmt.Stringer{d.Called, d.Calling, d.Charge, d.Generic} {
		if number.String() != "" {
			text += fmt.Sprintf(", %s %v", []string{"called", "calling", "charge", "generic"}[i], number)
		}
	}
	return text
}

func describeRouting(net *network.Network, m *event.Message) string {
	zone := &net.Zones[m.Zone]
	switch {
	case m.Zone == 0:
		return spaced(m.Cause) + ", and no default ESN on " + net.Groups[m.Circuit.Group].ID
	case m.Cause != event.NoCause:
		return fmt.Sprintf("%s: default route to ESN %d, %s", spaced(m.Cause), zone.ESN, net.Nodes[zone.PSAP].ID)
	default:
		return fmt.Sprintf("%v is ESN %d, %s", m.PANI, zone.ESN, net.Nodes[zone.PSAP].ID)
	}
}

func describeDisplay(m *event.Message) string {
	numbers := m.PANI.String()
	if m.Callback != 0 && m.Callback != m.PANI {
		numbers += ", callback " + m.Callback.String()
	}
	switch m.Shown {
	case event.PhaseI:
		kind := "Phase I, "
		if m.Record.Class == scenario.Wireline {
			kind = "wireline, "
		}
		return strings.TrimSuffix(kind+numbers+", "+m.Record.Summary(), ", ")
	case event.PhaseII:
		return "Phase II, " + describePosition(m.Position)
	case event.LocationError:
		if m.Position.IsKnown() {
			return "no new position: " + describeFailure(m)
		}
		return "no position: " + describeFailure(m)
	case event.NoRecord:
		return "no record, " + numbers
	case event.CarrierOnly:
		return "the carrier's name alone, " + spaced(m.Cause)
	case event.NoALI:
		if m.Cause != event.ALIUnavailable && m.Cause != event.NoCause {
			return "no location, " + numbers + ": " + spaced(m.Cause)
		}
		return "no ALI host answers, " + numbers
	}
	return ""
}

// describeFailure says why there is no position, in the MPC's own words if it gave a result.
func describeFailure(m *event.Message) string {
	switch {
	case m.Result() > 0:
		return fmt.Sprintf("result %03d, %s", int(m.Result()), strings.ToLower(m.Result().String()))
	case m.Cause == event.NoCallback:
		return "the MPC cannot be asked without a callback number"
	default:
		return spaced(m.Cause)
	}
}

// describeRebid says what a screen has of a rebid. The position is old unless this very display brought it.
func describeRebid(screen display.Display, positionIsOld bool) (text string) {
	if screen.Pending {
		text += "; rebid pending"
	}
	if screen.Located && positionIsOld {
		text += "; the last position stays"
	}
	return text
}

// describeWait is the line for the screen that a PSAP shows until a host answers its bid.
func describeWait(screen display.Display) string {
	text := "screen: waiting for ALI, " + screen.PANI.String()
	if screen.Callback != 0 && screen.Callback != screen.PANI {
		text += ", callback " + screen.Callback.String()
	}
	return text + describeRebid(screen, true)
}

func ending(r *lifecycle.Record) string {
	if r.CalledBack != lifecycle.NoCallbackDue {
		return outcome(r) + "; callback: " + spaced(r.CalledBack)
	}
	return outcome(r)
}

func outcome(r *lifecycle.Record) string {
	switch {
	case r.CutOff:
		return "call cut off: " + spaced(r.Cause)
	case r.Cause != event.NoCause:
		return fmt.Sprintf("call %v: %s", r.Outcome, spaced(r.Cause))
	case r.Outcome == lifecycle.Answered:
		return "call over"
	default:
		return "call " + r.Outcome.String()
	}
}
