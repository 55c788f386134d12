package sipua

import (
	"fmt"
	"log/slog"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// receive takes each new request, on a goroutine of its own. The library has already absorbed repeats, and any
// CANCEL that matches an INVITE.
func (a *Agent) receive(request *sip.Request, tx *sip.ServerTx) {
	complete := request.From() != nil && request.To() != nil && request.CallID() != nil && request.CSeq() != nil
	var d *dialog
	if complete && request.To().Params.Has("tag") {
		d = a.find(request.CallID().Value())
	}
	inDialog := d != nil && request.To().Params.GetOr("tag", "") == d.tag
	isNewCall := complete && request.IsInvite() && !request.To().Params.Has("tag")
	switch {
	case request.IsAck():
		tx.Terminate()
		if inDialog {
			d.do(func() { d.acknowledged(request.CSeq().SeqNo) })
		}
	case !complete:
		a.respondAndForget(request, tx, sipmsg.BadRequest, "From, To, Call-ID and CSeq are required")
	case len(request.String()) > MaxMessageBytes:
		a.respondAndForget(request, tx, sipmsg.MessageTooLarge, fmt.Sprintf("the limit is %d bytes", MaxMessageBytes))
	case isNewCall && !a.calls.Allow():
		a.respondAndForget(request, tx, sipmsg.ServiceUnavailable,
			fmt.Sprintf("the limit is %d calls a second", a.config.CallsPerSecond))
	case isNewCall:
		a.receiveCall(request, tx)
	// A BYE ends its dialog, so it cannot come often, and refusing it would leave a call up.
	case (!inDialog || request.Method != sip.BYE) && !a.requests.Allow():
		a.respondAndForget(request, tx, sipmsg.ServiceUnavailable, "too many requests")
	case inDialog:
		d.do(func() { d.receive(request, tx) })
	case request.To().Params.Has("tag") || request.IsCancel() || request.Method == sip.BYE:
		a.respondAndForget(request, tx, sipmsg.NoSuchCall, "")
	case request.Method == sip.OPTIONS:
		a.respondAndForget(request, tx, sipmsg.OK, "")
	case request.Method == sip.REFER:
		a.respondAndForget(request, tx, sipmsg.Forbidden, "a REFER must be within a call")
	default:
		a.respondAndForget(request, tx, sipmsg.MethodNotAllowed, "")
	}
}

// respondAndForget keeps no transaction, so that a flood of requests takes no memory (RFC 3261, section 8.2.7).
func (a *Agent) respondAndForget(request *sip.Request, tx *sip.ServerTx, status sipmsg.Status, why string) {
	_ = tx.Respond(a.refusal(request, status, why)) // The peer repeats a request that has no response.
	tx.Terminate()
}

func (a *Agent) refusal(request *sip.Request, status sipmsg.Status, why string) *sip.Response {
	response := (&sipmsg.Dialog{Mark: a.config.Mark}).Response(request, status)
	if status == sipmsg.ServiceUnavailable {
		response.AppendHeader(sip.NewHeader("Retry-After", "1"))
	}
	if why != "" {
		sipmsg.AddWarning(response, why)
		slog.Debug("refused a SIP request", "peer", request.Source(), "status", int(status), "why", why)
	}
	return response
}

func (a *Agent) receiveCall(request *sip.Request, tx *sip.ServerTx) {
	refuse := func(status sipmsg.Status, why string) { _ = tx.Respond(a.refusal(request, status, why)) }
	received, err := sipmsg.ReadInvite(request)
	switch required := request.GetHeader("Require"); {
	case a.config.OnCall == nil:
		refuse(sipmsg.Forbidden, "this port takes no calls")
	case a.config.Mark != "" && sipmsg.MarkOf(request) == a.config.Mark:
		refuse(sipmsg.LoopDetected, "this call came from the same network")
	case err != nil:
		refuse(sipmsg.BadRequest, err.Error())
	case required != nil && !strings.EqualFold(required.Value(), "geolocation"):
		response := a.refusal(request, sipmsg.BadExtension, "")
		response.AppendHeader(sip.NewHeader("Unsupported", strings.Join(strings.Fields(required.Value()), " ")))
		_ = tx.Respond(response)
	default:
		call := a.newIncoming(request, tx, received)
		switch status := a.register(call.dialog); status {
		case 0:
			call.do(call.begin)
		case sipmsg.ServiceUnavailable:
			refuse(status, fmt.Sprintf("the limit is %d calls at once", a.config.MaxCalls))
		default:
			refuse(status, "a call with this Call-ID is in progress")
		}
	}
}
