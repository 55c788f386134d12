package network

import (
	"github.com/e911twin/e911twin/proto/nanp"
)

// GroupID is a trunk group's index.
type GroupID int32

// Group is a one-way trunk group.
type Group struct {
	From, To NodeID
	// FromPort and ToPort are the group's indexes in the Ports of its two ends.
	FromPort, ToPort int32
	// FromEnd and ToEnd are the indexes of its first trunk among all the trunks at each end.
	FromEnd, ToEnd int32
	// Next is the group to try when this one has no free trunk.
	Next   GroupID
	Trunks int32
	// DefaultZone takes the calls that arrive on it with no known ESRD.
	DefaultZone ZoneID
	// ESCO is shown in place of digits that did not arrive (Ontario trial report, Appendix 4).
	ESCO nanp.Number
	// Backup is hunted only while an earlier route is out of service.
	Backup bool
	Translation
	// Pool is set on a pool of ESRKs. It is hunted, held and sized as a group is, but has no far end.
	Pool *Pool
	ID   string
}

// Pool is a range of ESRKs that route to one zone.
type Pool struct {
	First nanp.Number
	Zone  ZoneID
}

// Key is the ESRK of one member.
func (p *Pool) Key(member int32) nanp.Number { return p.First + nanp.Number(member) }

// Circuit is one trunk. The zero value means no trunk.
type Circuit struct {
	Group GroupID
	// Member counts from zero.
	Member int32
}

// Ref packs the circuit into a timer's reference.
func (c Circuit) Ref() uint64 { return uint64(c.Group)<<32 | uint64(c.Member) }

// CircuitOf undoes Ref.
func CircuitOf(ref uint64) Circuit { return Circuit{GroupID(ref >> 32), int32(uint32(ref))} }
