// Package signalling turns the events on a trunk into ISUP or SIP messages, and back.
package signalling

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/isup"
)

var messageTypes = map[event.Kind]isup.MessageType{
	event.Setup:     isup.IAM,
	event.Progress:  isup.ACM,
	event.Answer:    isup.ANM,
	event.Clear:     isup.REL,
	event.Cleared:   isup.RLC,
	event.Reset:     isup.RSC,
	event.Block:     isup.BLO,
	event.Blocked:   isup.BLA,
	event.Unblock:   isup.UBL,
	event.Unblocked: isup.UBA,
}

// links is how many signalling links the selector spreads circuits over.
const links = 32

// ISUP is the messages that carry an event. It is empty unless the event is a signal on an SS7 trunk.
func ISUP(net *network.Network, m *event.Message) []isup.Message {
	kind, isSignal := messageTypes[m.Kind]
	group := &net.Groups[m.Circuit.Group]
	if !isSignal || !group.Signalling.IsISUP() {
		return nil
	}
	label := isup.Message{
		Origin:      net.Nodes[m.From].PointCode,
		Destination: net.Nodes[m.To].PointCode,
		Circuit:     circuitCode(group, m.Circuit),
	}
	label.Link = uint8(label.Circuit % links)
	message := label
	message.Type = kind
	switch kind {
	case isup.IAM:
		message.Digits = m.Digits
		message.Continuity = group.Continuity
		if group.Continuity {
			label.Type = isup.COT
			label.Continuity = true
			return []isup.Message{message, label}
		}
	case isup.REL:
		message.Cause = ReleaseCause(group, m)
	}
	return []isup.Message{message}
}

func circuitCode(group *network.Group, circuit network.Circuit) isup.Circuit {
	return isup.Circuit((int(group.FirstCircuit) + int(circuit.Member)) % (int(isup.MaxCircuit) + 1))
}

// ReleaseCause is the cause that a release has in ISUP, and from which SIP's is mapped.
func ReleaseCause(group *network.Group, m *event.Message) isup.Cause {
	if m.Extra != nil && m.Extra.ISUPCause != 0 {
		return m.Extra.ISUPCause
	}
	switch m.Cause {
	case event.NoCause, event.NormalClearing, event.ForcedDisconnect, event.PSAPDisconnectTimer:
		return isup.CauseNormal
	case event.TrunksBusy, event.PSAPClosed:
		return isup.CauseBusy
	case event.DigitsRefused:
		// The category, which is the same in all of a group's calls, is checked before the numbers.
		var iam isup.Digits
		group.Fill(&iam, 0, 0, false)
		if group.ISUP.Read(&iam).Cause == isup.CauseRejected {
			return isup.CauseRejected
		}
		return isup.CauseBadNumber
	case event.NoRoute:
		return isup.CauseNoCircuit
	default:
		return isup.CauseTemporaryFailure
	}
}

// Read takes an event's kind and digits from its ISUP messages, which must be for its trunk.
func Read(net *network.Network, frames [][]byte, m *event.Message) error {
	group := &net.Groups[m.Circuit.Group]
	for _, frame := range frames {
		message, err := isup.Parse(frame)
		if err != nil {
			return err
		}
		if message.Circuit != circuitCode(group, m.Circuit) || message.Destination != net.Nodes[m.To].PointCode {
			return fmt.Errorf("%v for circuit %d at %v came on trunk %d of %s", message.Type, message.Circuit,
				message.Destination, m.Circuit.Member+1, group.ID)
		}
		for kind, known := range messageTypes {
			if known == message.Type {
				m.Kind = kind
				m.Digits = message.Digits
			}
		}
	}
	return nil
}
