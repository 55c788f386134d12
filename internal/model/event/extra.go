package event

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Extra is what only messages off the call path carry. It is never changed once sent.
type Extra struct {
	// Withdrawn is the request that a Withdraw or a ReturnKey gives up.
	Withdrawn Step
	// Fault is what a Fail starts or a Restore ends.
	Fault network.Impairment
	// Revision is in a Publish or an Update. Serial counts revisions since the data system began at Epoch; in a
	// Heartbeat it counts takeovers.
	Revision *network.Revision
	Epoch    clock.Time
	Serial   int
	// Unreachable counts the carriers that a Heartbeat's host has no link to.
	Unreachable int
	// Finding and Subject are a Notice's.
	Finding Finding
	Subject network.NodeID
}

// Withdrawn is the request that a message gives up, or zero.
func (m *Message) Withdrawn() Step {
	if m.Extra == nil {
		return 0
	}
	return m.Extra.Withdrawn
}

// Finding is something that an ALI host has worked out or decided for itself.
type Finding uint8

// The findings. Suspects and Trusts are about another host or an MPC.
const (
	NoFinding Finding = iota
	Suspects
	Trusts
	TookOver
	StoodDown
	// Findings counts them.
	Findings
)

func (f Finding) String() string {
	return [Findings]string{"", "suspects", "trusts", "took_over", "stood_down"}[f]
}

// Outages counts the faults of one kind that are in force.
type Outages int

// Count takes a Fail or a Restore, if it has the given effect.
func (o *Outages) Count(m *Message, effect network.Effect) {
	switch {
	case m.Extra == nil || m.Extra.Fault.Effect != effect || m.Group != 0:
	case m.Kind == Fail:
		*o++
	case m.Kind == Restore && *o > 0:
		*o--
	}
}

// Impairments is the faults in force whose measures matter.
type Impairments []network.Impairment

// Track takes a Fail or a Restore.
func (list *Impairments) Track(m *Message) {
	if m.Kind == Fail {
		*list = append(*list, m.Extra.Fault)
	} else if i := slices.Index(*list, m.Extra.Fault); i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
}
