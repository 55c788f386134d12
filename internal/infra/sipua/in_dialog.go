package sipua

import (
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/sipmsg"
)

// receive answers a request within the dialog.
func (d *dialog) receive(request *sip.Request, tx *sip.ServerTx) {
	switch {
	case d.state == over || request.IsCancel():
		d.respond(request, tx, sipmsg.NoSuchCall)
	case request.Method == sip.BYE:
		d.respond(request, tx, sipmsg.OK)
		d.receiveBye()
	case request.Method == sip.OPTIONS || request.Method == sip.INFO:
		d.respond(request, tx, sipmsg.OK)
	case request.Method == sip.REFER && (d.onRefer == nil || d.state != established):
		d.respond(request, tx, sipmsg.Forbidden)
	case request.Method == sip.REFER:
		d.onRefer(request, tx)
	case request.Method != sip.INVITE && request.Method != sip.UPDATE:
		d.respond(request, tx, sipmsg.MethodNotAllowed)
	case d.state != established:
		d.respond(request, tx, sipmsg.RequestPending)
	case request.Method == sip.UPDATE:
		response := d.view.Response(request, sipmsg.OK)
		if len(request.Body()) > 0 {
			sipmsg.SetSDP(response, d.sdp)
		}
		_ = tx.Respond(response)
	default:
		// A refresh or a hold changes nothing here, so it is answered with the session as it stands.
		d.accept(request, tx)
	}
}

// receiveBye may come before the answer, and then the INVITE must still be given its final response.
func (d *dialog) receiveBye() {
	wasEarly := d.state == early
	d.hungUp()
	if wasEarly {
		d.releaseEarly()
	}
}

func (d *dialog) respond(request *sip.Request, tx *sip.ServerTx, status sipmsg.Status) {
	_ = tx.Respond(d.view.Response(request, status)) // A failure ends the transaction, which is noticed there.
}

// accept answers an INVITE with the dialog's SDP.
func (d *dialog) accept(invite *sip.Request, tx *sip.ServerTx) {
	response := d.view.Response(invite, sipmsg.OK)
	sipmsg.SetSDP(response, d.sdp)
	d.unacknowledged = response
	// An ACK should have a branch of its own. One that has the INVITE's goes to this transaction.
	go func() {
		select {
		case ack := <-tx.Acks():
			d.do(func() { d.acknowledged(ack.CSeq().SeqNo) })
		case <-tx.Done():
		}
	}()
	d.repeatAnswer(response, tx, sip.T1, time.Now().Add(64*sip.T1))
}

// repeatAnswer sends a 200 until its ACK comes, and ends the call if none does (RFC 3261, section 13.3.1.4).
func (d *dialog) repeatAnswer(response *sip.Response, tx *sip.ServerTx, wait time.Duration, deadline time.Time) {
	switch {
	case d.unacknowledged != response:
	case time.Now().Before(deadline):
		_ = tx.Respond(response)
		d.after(wait, func() { d.repeatAnswer(response, tx, min(2*wait, sip.T2), deadline) })
	case d.released == 0:
		d.unacknowledged = nil
		d.release(causeTimerExpiry)
		d.onHangUp()
	default:
		d.unacknowledged = nil
		d.sendByeIfDue()
	}
}

func (d *dialog) acknowledged(sequence uint32) {
	if d.unacknowledged != nil && d.unacknowledged.CSeq().SeqNo == sequence {
		d.unacknowledged = nil
		d.sendByeIfDue()
	}
}
