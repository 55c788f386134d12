package report

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// SIPNotice is an element finding that the far end of a SIP group has fallen silent, or is back.
type SIPNotice struct {
	AtS     float64 `json:"at_s"`
	Element string  `json:"element"`
	// Finding is sip_down or sip_up.
	Finding string `json:"finding"`
	// Group is empty for a PSAP's finding about its outside equipment.
	Group string `json:"group,omitempty"`
	// Subject is the far end, in words.
	Subject string `json:"subject"`
}

func newSIPNotice(net *network.Network, n tally.Notice) SIPNotice {
	return SIPNotice{
		AtS:     n.At.Seconds(),
		Element: net.Nodes[n.Host].ID,
		Finding: n.Finding.String(),
		Group:   net.Groups[n.Group].ID,
		Subject: net.SIPSubject(n.Subject, n.Group),
	}
}

// explainsSIP reports whether a notice is the loss of a SIP group that a fault could have caused.
func (d drill) explainsSIP(fault network.Fault, n tally.Notice) bool {
	// A request that was lost just before the fault's end times out after it.
	until := min(fault.Until+d.net.Timers.SIP.Timeout, clock.Never)
	silences := func(i network.Impairment) bool { return d.net.CanSilence(i, n.Group) }
	return n.Finding == event.SIPDown && n.Group != 0 && n.At >= fault.At && n.At <= until &&
		slices.ContainsFunc(fault.Impairments, silences)
}

func (r *Result) sipNoticesText() (text string) {
	const mostLines = 12
	for _, n := range r.SIPNotices[:min(len(r.SIPNotices), mostLines)] {
		switch down := n.Finding == event.SIPDown.String(); {
		case down && n.Group == "":
			text += fmt.Sprintf("At %s the call-handling system of %s was found silent over SIP.\n", Moment(n.AtS),
				n.Element)
		case down:
			text += fmt.Sprintf("At %s %s gave up on %s, which did not answer over SIP.\n", Moment(n.AtS), n.Element,
				n.Subject)
		default:
			text += fmt.Sprintf("At %s %s heard %s again.\n", Moment(n.AtS), n.Element, n.Subject)
		}
	}
	if len(r.SIPNotices) > mostLines {
		text += fmt.Sprintf("--json lists %d more findings about SIP.\n", len(r.SIPNotices)-mostLines)
	}
	return text
}
