// Package callflow hosts a call's lifecycle in a Temporal workflow, whose history reads as the story of the call.
package callflow

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// These names are in stored histories.
const (
	CallWorkflow  = "EmergencyCall"
	readyWorkflow = "WorkerReady"
	eventsSignal  = "NetworkEvents"
)

// step names one exchange with the network, as a local activity.
type step string

const (
	assignESRK     step = "AssignESRK"
	seizeToTandem  step = "SeizeTrunkToTandem"
	overflow       step = "OverflowToNextRoute"
	carryToTandem  step = "CarryToOtherTandem"
	selectiveRoute step = "SelectiveRoute"
	defaultRoute   step = "DefaultRoute"
	alternateRoute step = "AlternateRoute"
	transfer       step = "Transfer"
	withdraw       step = "WithdrawSetup"
	bidForALI      step = "BidForALI"
	rebid          step = "Rebid"
	pickUp         step = "PickUp"
	release        step = "Release"
	fileRecord     step = "FileCallRecord"
)

var exchanges = []step{
	assignESRK, seizeToTandem, overflow, carryToTandem, selectiveRoute, defaultRoute, alternateRoute, transfer,
	withdraw, bidForALI, rebid, pickUp, release,
}

// TaskQueue is shared by the workers that have the same network.
func TaskQueue(net *network.Network) string { return "e911twin-" + net.Fingerprint }

// WorkflowID names one attempt.
func WorkflowID(run bus.RunID, call event.CallID) string { return fmt.Sprintf("%s-call-%v", run, call) }

// stepFor names an exchange after its last request. Any requests before that are releases that prepare for it.
func stepFor(net *network.Network, call *lifecycle.Record, m *event.Message) step {
	switch m.Kind {
	case event.AssignKey:
		return assignESRK
	case event.Seize:
		return seizeStep(net, call, m.Group)
	case event.Withdraw:
		return withdraw
	case event.PickUp:
		return pickUp
	case event.BidALI:
		if m.Bid.Rebids > 0 {
			return rebid
		}
		return bidForALI
	default:
		return release
	}
}

func seizeStep(net *network.Network, call *lifecycle.Record, first network.GroupID) step {
	group := &net.Groups[first]
	switch from := &net.Nodes[group.From]; {
	case from.Role == network.RoleSwitch:
		if first == from.FirstRoute {
			return seizeToTandem
		}
		return overflow
	case net.Nodes[group.To].Role == network.RoleTandem:
		return carryToTandem
	case call.Outcome == lifecycle.Answered:
		return transfer
	case group.To != net.Zones[call.Zone].PSAP:
		return alternateRoute
	case call.DefaultCause != event.NoCause:
		return defaultRoute
	default:
		return selectiveRoute
	}
}
