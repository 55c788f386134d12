package event

import (
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Cause says why a call failed, was default routed or was released, or why a display lacks something.
type Cause uint8

// The causes. Workflow histories store their numbers, so add to the end only.
const (
	NoCause Cause = iota
	NormalClearing
	TrunksBusy
	OutOfService
	PSAPClosed
	NoRoute
	NoResponse
	MissingESRD
	UnknownESRD
	ALIUnavailable
	MPCUnreachable
	LocationTimeout
	PositionFailure
	UnknownSubscriber
	NeverAnswered
	DigitsRefused
	LineSide
	MPCError
	MalformedAnswer
	// WrongRecord is a routing record that names another zone than its sector's.
	WrongRecord
	// Maintenance is a group that is kept out of the hunt. A call's record has it as TrunksBusy.
	Maintenance
	// NoCallback is a wireless call's display with no callback number, because no trunk or data link brought one.
	NoCallback
	// AnotherCaller is a display with the number or position of another call on the same pANI.
	AnotherCaller
	// ForcedDisconnect releases a wireline call whose caller is still off-hook.
	ForcedDisconnect
	// PSAPDisconnectTimer releases a wireline call that has been held too long.
	PSAPDisconnectTimer
	// MPCUnauthorized is an MPC that refuses the ALI host's client id or password.
	MPCUnauthorized
	// WrongNPA is a display of another site's record, because a trunk delivered the pANI in the wrong area code.
	WrongNPA
	// AnotherSite is a display of another site's record for any other reason.
	AnotherSite
	// EquipmentRefused and EquipmentSilent are about the outside system that takes a PSAP's calls.
	EquipmentRefused
	EquipmentSilent
	// NoPosition is a call that cannot have a position for routing, and so does not wait for one.
	NoPosition
	// TooCoarse is a position whose uncertainty is more than the tandem routes on.
	TooCoarse
	// LocationServerFailed is a location server that is down or does not answer.
	LocationServerFailed
	// UnknownReference is a location reference that has expired, or that its server does not have.
	UnknownReference
	// ECRFFailed is an ECRF that is down, does not answer, or answers with an error of its own.
	ECRFFailed
	// NoArea is a position that is in none of an ECRF's areas.
	NoArea
	// UnknownPSAP is a mapping to a PSAP that the network does not have.
	UnknownPSAP
	// PositionDelayed is a position that the carrier had in time, and that the location servers, the MPCs or their
	// links did not bring in time.
	PositionDelayed
	// WrongBoundary is a mapping from an ECRF whose areas are not the scenario's.
	WrongBoundary
	// UnusablePosition is a location from outside equipment that cannot be read, or that cannot be a caller's.
	UnusablePosition
	// CivicOnly is a location from outside equipment that has an address and no shape.
	CivicOnly
	// Causes is the number of causes.
	Causes = iota
)

var causeNames = [Causes]string{
	NormalClearing:      "normal_clearing",
	TrunksBusy:          "trunks_busy",
	OutOfService:        "out_of_service",
	PSAPClosed:          "psap_closed",
	NoRoute:             "no_route",
	NoResponse:          "no_response",
	MissingESRD:         "missing_esrd",
	UnknownESRD:         "unknown_esrd",
	ALIUnavailable:      "ali_unavailable",
	MPCUnreachable:      "mpc_unreachable",
	LocationTimeout:     "location_timeout",
	PositionFailure:     "position_method_failure",
	UnknownSubscriber:   "unknown_subscriber",
	NeverAnswered:       "never_answered",
	DigitsRefused:       "digits_refused",
	LineSide:            "line_side",
	MPCError:            "mpc_error",
	MalformedAnswer:     "malformed_answer",
	WrongRecord:         "wrong_record",
	Maintenance:         "maintenance",
	NoCallback:          "no_callback",
	AnotherCaller:       "another_caller",
	ForcedDisconnect:    "forced_disconnect",
	PSAPDisconnectTimer: "psap_disconnect_timer",
	MPCUnauthorized:     "mpc_unauthorized",
	WrongNPA:            "wrong_npa",
	AnotherSite:         "another_site",
	EquipmentRefused:    "equipment_refused",
	EquipmentSilent:     "equipment_silent",

	NoPosition:           "no_position",
	TooCoarse:            "too_coarse",
	LocationServerFailed: "location_server_failed",
	UnknownReference:     "unknown_reference",
	ECRFFailed:           "ecrf_failed",
	NoArea:               "no_area",
	UnknownPSAP:          "unknown_psap",
	PositionDelayed:      "position_delayed",
	WrongBoundary:        "wrong_boundary",
	UnusablePosition:     "unusable_position",
	CivicOnly:            "civic_only",
}

func (c Cause) String() string { return causeNames[c] }

// NoRecordCause is why a pANI that has no record has none.
func NoRecordCause(pANI nanp.Number) Cause {
	if pANI == 0 || network.IsESCO(pANI) {
		return MissingESRD
	}
	return UnknownESRD
}

// Refuses reports whether this is a cause with which the far end of a trunk rejects a Setup.
func (c Cause) Refuses() bool { return c == PSAPClosed || c == DigitsRefused }

// BlamesEquipment reports whether a call had a trunk to a PSAP, whose outside equipment then did not take it.
func (c Cause) BlamesEquipment() bool {
	return c == EquipmentRefused || c == EquipmentSilent || c == NeverAnswered
}

// Misleads reports whether a display with this cause looks right to the call taker, and is wrong.
func (c Cause) Misleads() bool { return c == AnotherCaller || c == WrongNPA || c == AnotherSite }

// CallsForBackup reports whether a route that had no trunk for this cause lets a call use a backup route.
func (c Cause) CallsForBackup() bool { return c == OutOfService || c == Maintenance }

// Worse is the cause of a hunt that found no trunk in two places. An outage is blamed before a far end that does
// not respond, and that before load.
func (c Cause) Worse(other Cause) Cause {
	switch {
	case c == OutOfService || other == OutOfService:
		return OutOfService
	case c == NoResponse || other == NoResponse:
		return NoResponse
	default:
		return TrunksBusy
	}
}

// Shown is a kind of display.
type Shown uint8

// The kinds of display.
const (
	// PhaseI is the cell site.
	PhaseI Shown = iota + 1
	// PhaseII adds the caller's position.
	PhaseII
	// LocationError is the cell site with the Cause of there being no position.
	LocationError
	// NoRecord has only the numbers.
	NoRecord
	// NoALI is the PSAP's own screen when no host answers.
	NoALI
	// CarrierOnly names the carrier and no place: a line-side call, or an ESRK that no MPC knows.
	CarrierOnly
	// Showns is one more than the last kind.
	Showns = iota + 1
)

var shownNames = [...]string{
	PhaseI:        "phase1",
	PhaseII:       "phase2",
	LocationError: "location_error",
	NoRecord:      "no_record",
	NoALI:         "no_ali",
	CarrierOnly:   "carrier_only",
}

func (s Shown) String() string { return shownNames[s] }
