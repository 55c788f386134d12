package console

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/isupdecode"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/services/shell"
)

const (
	hiddenPassword = "(hidden)"
	noAnswer       = "The connection closes with no answer."
)

var opening = regexp.MustCompile(`^<\w[^<]*[^/]>\s*$`)

// wiretap renders a call's messages with the same encoders that put them on the wire. It must be given them in order.
type wiretap struct {
	net  *network.Network
	call *trackedCall
	// asked has the latest request on each link from an ALI host to an MPC.
	asked map[[2]network.NodeID]mlp.Request
	// findService is the latest request to an ECRF.
	findService *event.Message
}

func (t *wiretap) explain(at clock.Time, m *event.Message) string {
	switch {
	case m.Kind.IsSignal():
		return t.isup(m) + t.sip(m)
	case m.Kind == event.SIPPacket && m.Extra.Packet != nil:
		return strings.TrimSpace(lineEnds.Replace(string(m.Extra.Packet.Data)))
	case m.Kind == event.Locate:
		return t.request(m)
	case m.Kind == event.Located:
		return t.answer(at, m)
	case m.Kind == event.Response && t.net.Nodes[m.To].PSAP != nil:
		return screenText(t.net, m.To, m, t.call.sessionState.Wall().Instant(at))
	default:
		return t.location(at, m)
	}
}

// sip renders a SIP message. It returns "" for a group that is not SIP.
func (t *wiretap) sip(m *event.Message) string {
	packets, err := signalling.SIP(t.net, m)
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	for _, packet := range packets {
		text.WriteString(lineEnds.Replace(string(packet.Data)))
	}
	return strings.TrimSpace(text.String())
}

// isup renders an ISUP message. It returns "" for a trunk that is not SS7.
func (t *wiretap) isup(m *event.Message) string {
	var text strings.Builder
	for _, message := range signalling.ISUP(t.net, m) {
		frame, err := message.MarshalBinary()
		if err != nil {
			return err.Error()
		}
		octets := fmt.Sprintf("% x", frame)
		report, err := isupdecode.Read(context.Background(), strings.NewReader(octets), isupdecode.Settings{})
		if err != nil {
			return err.Error()
		}
		if iam := report.Messages[0].IAM; iam != nil {
			// How other trunk options would read the IAM is left out, because the next step shows how this one did.
			iam.Trunks = nil
		}
		var decoded strings.Builder
		_ = report.WriteText(&decoded) // A builder takes everything.
		fmt.Fprintf(&text, "%s\n%s\n\n", strings.TrimPrefix(decoded.String(), "1  "), octets)
	}
	return strings.TrimSpace(text.String())
}

func (t *wiretap) request(m *event.Message) string {
	request := shell.MLPRequest(t.net, m)
	if request.Client.Password != "" {
		request.Client.Password = hiddenPassword
	}
	if t.asked == nil {
		t.asked = map[[2]network.NodeID]mlp.Request{}
	}
	t.asked[[2]network.NodeID{m.From, m.To}] = request
	return documentText(request.Marshal())
}

func (t *wiretap) answer(at clock.Time, m *event.Message) string {
	request, asked := t.asked[[2]network.NodeID{m.To, m.From}]
	if !asked || t.net.Nodes[m.From].URL != "" {
		// Only the outcome of an outside MPC's answer is known here, and not its text.
		return ""
	}
	answer, err := shell.MLPAnswer(t.net, request, m, t.call.Sector, t.call.sessionState.Wall().Instant(at))
	switch {
	case errors.Is(err, mlphttp.ErrGarble):
		return "The answer is not well-formed XML."
	case err != nil:
		return noAnswer
	}
	return documentText(answer.Marshal())
}

// documentText indents a document, which has one tag or one value to a line.
func documentText(document []byte, err error) string {
	if err != nil {
		return err.Error()
	}
	var text strings.Builder
	depth := 0
	for line := range strings.Lines(lineEnds.Replace(string(document))) {
		if strings.HasPrefix(line, "</") {
			depth = max(0, depth-1)
		}
		text.WriteString(strings.Repeat("  ", depth) + line)
		if opening.MatchString(line) {
			depth++
		}
	}
	return strings.TrimSpace(text.String())
}
