// Package network is a scenario made ready to run: every reference is an index and every default is filled in.
// A Network never changes once built, so all elements, calls and workers share one.
package network

import (
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Network is the modelled network with its callers and its load.
type Network struct {
	Name    string
	Profile scenario.Profile
	// GradeOfService is the blocking that each group must stay below.
	GradeOfService float64
	// Start is the time of day at model time zero.
	Start clock.Time
	// FirstDay is the date on which the replayed logs start, or zero.
	FirstDay time.Time
	// ClockChanges are those that a replayed log went through.
	ClockChanges ClockChanges
	// Duration is the scenario's own run length, or zero.
	Duration clock.Time

	// Nodes, Groups and Zones are indexed by their ids, whose zero values stand for none.
	Nodes      []Node
	Groups     []Group
	Zones      []Zone
	Sectors    []Sector
	Carriers   []Carrier
	ALIHosts   []NodeID
	Facilities []Facility
	// ECRFs and LocationServers are in the order in which they are asked.
	ECRFs, LocationServers []NodeID
	// routesByLocation repeats what the Scenario says, since remote workers are not sent that.
	routesByLocation bool
	// Boundaries is nil if the scenario gives none.
	Boundaries *Boundaries
	// DataSystem is the last element. Every network has it, and no scenario declares it.
	DataSystem NodeID
	// UpdateDelay is the time that a revision takes to reach each tandem and ALI host.
	UpdateDelay draw.Span
	// Unplaced is set if any sector has no coordinates.
	Unplaced bool
	// Hybrid is set if some group to a PSAP has no room for the callback number, so that the tandems must send
	// it to the ALI hosts.
	Hybrid bool
	// VoiceOnly is set by ForVoiceOnly.
	VoiceOnly bool
	// ManualSwitchover keeps a standby ALI host from taking over by itself.
	ManualSwitchover bool
	// Directory is what the tandems and ALI hosts hold at the start.
	Directory *Directory
	// LineSide has a record that names the carrier for the ESCO of each line-side group.
	LineSide *Directory
	Timers   Timers

	Callers Callers
	Sources []Source
	Scripts []Script
	Faults  []Fault
	// Changes are the starts and ends of the faults' impairments, and the loads of record files, in order of time.
	Changes      []Change
	Expectations []Expectation
	// FailureRates is keyed by the id of each part that has one, and is nil if the scenario gives none.
	FailureRates map[string]FailureRate

	// Later is set in the network of a cutover. It has the same ids, and the settings that Reconfigured gives.
	Later *Network
	// RemovesWatched is set if a cutover will stop an ALI host or an MPC, at a time that is not among the Changes.
	RemovesWatched bool

	// Fingerprint is equal for two networks whose services and workflows can work together.
	Fingerprint string
	// Scenario is the file that it was built from.
	Scenario *scenario.File

	nodeByID     map[string]NodeID
	groupByID    map[string]GroupID
	carrierByID  map[string]CarrierID
	zoneByESN    map[int]ZoneID
	sectorByESRD map[nanp.Number]SectorID
	logs         map[logUse]loggedCalls
}

// LocationTimer is how long an ALI host waits for a position (BID-0028, section 7.2.1).
const LocationTimer = 30 * clock.Second

// Timers are the network's delays and time-outs.
type Timers struct {
	Heartbeat        clock.Time
	MissedHeartbeats int
	BidTimeout       clock.Time
	BidTries         int
	// ALILookup is the time from a bid to its display.
	ALILookup clock.Time
	// ECRFLookup is the time that an ECRF takes to answer.
	ECRFLookup clock.Time
	SIP        SIPTimers
}

// NodeNamed finds an element by its id in the scenario.
func (n *Network) NodeNamed(id string) (NodeID, bool) {
	node, ok := n.nodeByID[id]
	return node, ok
}

// GroupNamed finds a trunk group or a pool by its id in the scenario.
func (n *Network) GroupNamed(id string) (GroupID, bool) {
	group, ok := n.groupByID[id]
	return group, ok
}

// CarrierNamed finds a carrier by its id in the scenario.
func (n *Network) CarrierNamed(id string) (CarrierID, bool) {
	carrier, ok := n.carrierByID[id]
	return carrier, ok
}

// ZoneOf finds a zone by its number.
func (n *Network) ZoneOf(esn ESN) (ZoneID, bool) {
	zone, ok := n.zoneByESN[int(esn)]
	return zone, ok
}

// SectorOf finds a sector by its ESRD, or a line by its number.
func (n *Network) SectorOf(number nanp.Number) (SectorID, bool) {
	sector, ok := n.sectorByESRD[number]
	return sector, ok
}

// Elements lists every element.
func (n *Network) Elements() (ids []NodeID) {
	for id := 1; id < len(n.Nodes); id++ {
		ids = append(ids, NodeID(id))
	}
	return ids
}

// NodesOf lists the elements of one role, in the scenario's order.
func (n *Network) NodesOf(role Role) []NodeID {
	var ids []NodeID
	for id := range n.Nodes {
		if n.Nodes[id].Role == role {
			ids = append(ids, NodeID(id))
		}
	}
	return ids
}
