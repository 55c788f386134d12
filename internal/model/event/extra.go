package event

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// Extra has the fields that only rare messages need, which keeps Message small. It is never changed once sent.
type Extra struct {
	// Withdrawn is the request that a Withdraw or a ReturnKey cancels.
	Withdrawn Step
	// Fault is what a Fail starts or a Restore ends.
	Fault network.Impairment

	// Revision is the change to the records in a Publish or an Update.
	Revision *network.Revision
	// Epoch is when the data system started, and Serial counts revisions since then, in an Update or an Updated.
	Epoch  clock.Time
	Serial int
	// Unsolicited is set in an Updated that answers no Update. Its sender is back from a fault, and may be behind.
	Unsolicited bool

	// HostActive is set in the Heartbeat of an ALI host that answers bids.
	HostActive bool
	// Term counts the takeovers that a Heartbeat's host knows of.
	Term int
	// Unreachable counts the carriers that a Heartbeat's host has no link to.
	Unreachable int

	// Result is an outside MPC's own code, in a Located, a Response or a Displayed that has no position.
	Result mlp.Result

	// Finding is what a Notice reports, and Subject the element that it is about. In a Mapping or a
	// LocationRouted, Subject is the PSAP.
	Finding Finding
	Subject network.NodeID

	// ISUPCause is the exact cause of a refusal by outside equipment, and of the releases that follow from it.
	ISUPCause isup.Cause
	// OfferedAt is in the Ringing of a call that outside equipment answered without ringing.
	OfferedAt clock.Time
	Equipment EquipmentSignal
	Packet    *sipmsg.Packet

	// Location is set only in a network that routes by location.
	Location *Location
}

// Withdrawn is the request that a message cancels, or zero.
func (m *Message) Withdrawn() Step {
	if m.Extra == nil {
		return 0
	}
	return m.Extra.Withdrawn
}

// Result is the MPC's own code for there being no position, or zero if the Cause says all.
func (m *Message) Result() mlp.Result {
	if m.Extra == nil {
		return 0
	}
	return m.Extra.Result
}

// Finding is a conclusion or a decision of an element.
type Finding uint8

// The findings. Suspects and Trusts are about another host or an MPC.
const (
	NoFinding Finding = iota
	Suspects
	Trusts
	TookOver
	StoodDown
	// SIPDown and SIPUp come from the calling end of the Notice's Group, as it takes the group out of its hunt and puts
	// it back.
	SIPDown
	SIPUp
	// Findings is the number of findings.
	Findings = iota
)

func (f Finding) String() string {
	return [Findings]string{"", "suspects", "trusts", "took_over", "stood_down", "sip_down", "sip_up"}[f]
}

// IsAboutSIP is false for the findings of ALI hosts.
func (f Finding) IsAboutSIP() bool { return f == SIPDown || f == SIPUp }

// Outages counts the faults of one kind that are in force.
type Outages int

// Count adds one for a Fail of the element itself with the given effect, and takes one off for its Restore.
func (o *Outages) Count(m *Message, effect network.Effect) {
	o.CountIf(m, func(e network.Effect) bool { return e == effect })
}

// CountIf is Count for every effect that has a trait, such as network.Effect.Crashes.
func (o *Outages) CountIf(m *Message, has func(network.Effect) bool) {
	switch {
	case m.Extra == nil || !has(m.Extra.Fault.Effect) || m.Group != 0:
	case m.Kind == Fail:
		*o++
	case m.Kind == Restore && *o > 0:
		*o--
	}
}

// Impairments lists the faults in force, for an element that needs their delays or shares and not only their number.
type Impairments []network.Impairment

// Track adds the fault of a Fail, and removes that of a Restore.
func (list *Impairments) Track(m *Message) {
	if m.Kind == Fail {
		*list = append(*list, m.Extra.Fault)
	} else if i := slices.Index(*list, m.Extra.Fault); i >= 0 {
		*list = slices.Delete(*list, i, i+1)
	}
}
