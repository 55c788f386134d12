// Package callflow hosts a call's lifecycle in a Temporal workflow, whose history reads as the story of the call.
package callflow

import (
	"cmp"
	"fmt"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/version"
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
	assignESRK       step = "AssignESRK"
	seizeToTandem    step = "SeizeTrunkToTandem"
	overflow         step = "OverflowToNextRoute"
	carryToTandem    step = "CarryToOtherTandem"
	selectiveRoute   step = "SelectiveRoute"
	defaultRoute     step = "DefaultRoute"
	alternateRoute   step = "AlternateRoute"
	transfer         step = "Transfer"
	withdraw         step = "WithdrawSetup"
	bidForALI        step = "BidForALI"
	rebid            step = "Rebid"
	pickUp           step = "PickUp"
	release          step = "Release"
	callerOnHook     step = "CallerOnHook"
	ringback         step = "Ringback"
	forcedDisconnect step = "ForcedDisconnect"
	disconnectTimer  step = "PSAPDisconnectTimer"
	callBack         step = "CallBack"
	endCallBack      step = "EndCallBack"
	fileRecord       step = "FileCallRecord"
	endTransfer      step = "ReportTransferResult"
	findPSAP         step = "FindPSAPByLocation"
	locationRoute    step = "LocationRoute"
)

// displaySteps mark in the history that a display has reached the screen. They send nothing.
var displaySteps = [event.Showns]step{
	event.PhaseI:        "PhaseIDisplay",
	event.PhaseII:       "PhaseIIDisplay",
	event.LocationError: "LocationErrorDisplay",
	event.NoRecord:      "NoRecordDisplay",
	event.NoALI:         "NoALIDisplay",
	event.CarrierOnly:   "CarrierOnlyDisplay",
}

var exchanges = []step{
	assignESRK, seizeToTandem, overflow, carryToTandem, selectiveRoute, defaultRoute, alternateRoute, transfer,
	withdraw, bidForALI, rebid, pickUp, release, callerOnHook, ringback, forcedDisconnect, disconnectTimer, callBack,
	endCallBack, endTransfer, findPSAP, locationRoute,
}

// TaskQueue is shared by the workers that have the same network and release.
func TaskQueue(net *network.Network) string {
	return "e911twin-" + net.Fingerprint + "-" + version.Tag()
}

// WorkflowID names one attempt.
func WorkflowID(run bus.RunID, call event.CallID) string { return fmt.Sprintf("%s-call-%v", run, call) }

// stepFor names an exchange after its last request. Any requests before that are releases that prepare for it.
func stepFor(world *event.World, call *lifecycle.Record, m *event.Message) step {
	switch m.Kind {
	case event.AssignKey:
		return assignESRK
	case event.Seize:
		if m.Circuit.Group != 0 && m.Upstream.Group == 0 && !world.Version1 {
			// A test call is put on its trunk, whichever route that is in.
			return seizeToTandem
		}
		return seizeStep(world.Net, call, m.Group)
	case event.RouteByLocation:
		return findPSAP
	case event.Withdraw:
		return withdraw
	case event.TransferEnded:
		return endTransfer
	case event.PickUp:
		return pickUp
	case event.BidALI:
		if m.Bid.Rebids > 0 {
			return rebid
		}
		return bidForALI
	case event.SendSignal:
		if m.Action == event.HangUp {
			return callerOnHook
		}
		return ringback
	case event.CallBack:
		return callBack
	case event.EndCallBack:
		return endCallBack
	}
	switch m.Cause {
	case event.ForcedDisconnect:
		return forcedDisconnect
	case event.PSAPDisconnectTimer:
		return disconnectTimer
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
	case call.RoutedByLocation() && group.To == call.Routing.PSAP:
		return locationRoute
	case group.To != net.Zones[call.Zone].PSAP:
		return alternateRoute
	case call.DefaultCause != event.NoCause:
		return defaultRoute
	default:
		return selectiveRoute
	}
}

// summaryFor is the line that Temporal shows beside an exchange's name.
func summaryFor(net *network.Network, m *event.Message) string {
	group := cmp.Or(net.Groups[m.Group].ID, net.Groups[m.Circuit.Group].ID)
	if m.Bid.Rebids > 0 {
		return fmt.Sprintf("%s, rebid %d", group, m.Bid.Rebids)
	}
	return group
}
