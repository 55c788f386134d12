package network

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// NodeID is an element's index.
type NodeID int32

// Lifecycle is the address of a call's own lifecycle. Where an element is expected it means none.
const Lifecycle NodeID = 0

// Node is one element. Fields that belong to another role are zero.
type Node struct {
	ID   string
	Role Role
	// Mate is a tandem's partner.
	Mate NodeID
	// PSAPDisconnect is how long a tandem keeps a wireline call whose caller has hung up.
	PSAPDisconnect clock.Time
	// ByLocation is set for a tandem that routes by location.
	ByLocation *LocationRouting
	// Boundaries are what an ECRF answers from. They are nil for an outside ECRF in a scenario that has none.
	Boundaries *Boundaries
	// ReferenceLife is how long a location server's references work.
	ReferenceLife clock.Time
	// FirstRoute starts a switch's hunt.
	FirstRoute GroupID
	// Carrier owns a switch or an MPC.
	Carrier CarrierID
	// PSAP holds an answering point's staffing and call-handling settings.
	PSAP *PSAP
	// Listen is the port of an ALI host, an ECRF or a location server. URL is an outside MPC or ECRF that stands in for
	// this one. Both are for live runs.
	Listen, URL string
	// Address is an outside ALI host that stands in for this one in a live run.
	Address string
	// SIP is set for a switch that takes calls from outside equipment.
	SIP *SIPListener
	// Sectors lists a switch's sectors.
	Sectors   []SectorID
	PointCode isup.PointCode
	// Ports are the groups that start or end here.
	Ports []GroupID
	// Ends counts the trunks in them.
	Ends int32

	toward []GroupID
}

// Toward returns the first of a tandem's groups to another element, or zero.
func (n *Node) Toward(to NodeID) GroupID { return n.toward[to] }

// CarrierID is a carrier's index.
type CarrierID int32

// Carrier is a company with its location service.
type Carrier struct {
	ID, Name, LSPID string
	// CompanyID is shown with its records: the LSP ID, or under the bellsouth profile the NENA id.
	CompanyID string
	MPCs      []NodeID
	// RealTimeUpdate is set if its switches send the ALI hosts the callback numbers that their trunks cannot carry.
	RealTimeUpdate bool
	FixTime        draw.Span
	FixFailure     float64
	Positioning    scenario.Positioning
	RoutingFix     RoutingFix
	// Client and MSIDType go in the ALI hosts' requests.
	Client   mlp.Client
	MSIDType mlp.MSIDType
}

// ZoneID is an emergency service zone's index.
type ZoneID int32

// ESN is a zone's number.
type ESN int32

// Zone is the set of agencies that serve one ESN.
type Zone struct {
	ESN        ESN
	PSAP, Home NodeID
	// Agencies is indexed by scenario.Agency.
	Agencies     [3]NodeID
	NPA          int
	Municipality string
}

// SectorID is a sector's index.
type SectorID int32

// Sector is where calls come from: a cell sector, or a wireline telephone whose number stands in ESRD.
type Sector struct {
	ESRD   nanp.Number
	Switch NodeID
	// Zone is where its calls should go, whatever the databases say.
	Zone ZoneID
	// Pool gives its calls their ESRKs, in wireline compatibility mode.
	Pool     GroupID
	Wireline bool
	// Phase2 is set for class WL2.
	Phase2 bool
	// Implied is set on a sector that the scenario does not list. It stands for a switch's calls to one PSAP.
	Implied bool
	Weight  float64
	Site    Site
}

// Site is the ground that a sector covers.
type Site struct {
	// Placed is set if the scenario gives Lat and Lon.
	Placed   bool
	Lat, Lon float64
	// AzimuthDeg is the middle of a wedge BeamDeg wide.
	AzimuthDeg, BeamDeg float64
	RadiusM             float64
}

// PSAP holds an answering point's staffing and call-handling settings.
type PSAP struct {
	Name       string
	Alternate  NodeID
	AnswerTime draw.Span
	WrapUp     draw.Span
	// Shifts has one entry if the staffing never changes, and is in order of time of day.
	Shifts []Shift
	// PositionsUnknown is set if the scenario gives no staffing. Shifts then has a position for every trunk.
	PositionsUnknown bool
	Rebid            Rebid
	Transfers        []Transfer
	// CallControl is nil if the call takers release a call when the caller hangs up.
	CallControl *CallControl
	// Callback is nil if the PSAP calls nobody back.
	Callback *Callback
	Display  display.Format
	// CAD is nil if the PSAP has no dispatch system.
	CAD *CAD
	// Equipment is nil unless an outside system takes its calls in a live network.
	Equipment *Equipment
}

// CAD is a PSAP's spill to its dispatch system.
type CAD struct {
	Listen  string
	Display display.Format
	Spill   alilink.Spill
}

// CallControl is what call takers do when a caller hangs up first.
type CallControl struct {
	Hold, Talk draw.Span
	Ringback   float64
}

// Callback is how a PSAP calls back those whose calls were abandoned or cut off.
type Callback struct {
	Share float64
	// Talk is the position's time if someone answers, and Failed if the number cannot be dialled.
	Talk, Failed draw.Span
}

// Shift is a number of call takers from a time of day on.
type Shift struct {
	From      clock.Time
	Positions int
}

// ShiftAt gives the positions staffed at a time of day, and how long that lasts.
func (p *PSAP) ShiftAt(timeOfDay clock.Time) (positions int, lasts clock.Time) {
	if len(p.Shifts) == 1 {
		return p.Shifts[0].Positions, clock.Never
	}
	current := p.Shifts[len(p.Shifts)-1]
	for _, shift := range p.Shifts {
		if shift.From > timeOfDay {
			return current.Positions, shift.From - timeOfDay
		}
		current = shift
	}
	return current.Positions, p.Shifts[0].From + clock.Day - timeOfDay
}

// PositionsIn returns the minimum and maximum positions staffed during a clock hour.
func (p *PSAP) PositionsIn(hour int) (fewest, most int) {
	from := clock.Time(hour) * clock.Hour
	fewest, _ = p.ShiftAt(from)
	most = fewest
	for _, shift := range p.Shifts {
		if from < shift.From && shift.From < from+clock.Hour {
			fewest = min(fewest, shift.Positions)
			most = max(most, shift.Positions)
		}
	}
	return fewest, most
}

// MostPositions is the size of the largest shift.
func (p *PSAP) MostPositions() int {
	most := 0
	for _, shift := range p.Shifts {
		most = max(most, shift.Positions)
	}
	return most
}

// Rebid says when call takers ask for a fresh position. Every is zero for a single rebid.
type Rebid struct {
	Share        float64
	After, Every clock.Time
}

// Transfer is one way in which a PSAP sends calls on.
type Transfer struct {
	Share float64
	// Fixed is the destination of a fixed transfer, or zero for a selective transfer to Agency.
	Fixed  NodeID
	Agency scenario.Agency
	// After and Talk are nil if the call's own talk time is to be used.
	After, Talk *draw.Span
	Conference  draw.Span
}
