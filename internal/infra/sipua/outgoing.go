package sipua

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// Progress hears what the peer does with a call. Its methods are called one at a time, and not after Release.
type Progress interface {
	// Proceeding gets each provisional response.
	Proceeding(sipmsg.Status)
	// Answered gets the peer's SDP, which is nil if it sent none that can be read.
	Answered(sipmsg.SDP)
	// Refused gets any other final response. A redirect is a refusal.
	Refused(sipmsg.Status, isup.Cause)
	// Unreachable means that the INVITE could not be sent, or that its connection or its transaction ended first.
	Unreachable(error)
	HungUp()
	// Referred reports whether a transfer to a URI has been started. Outgoing.EndTransfer then gives its result.
	Referred(target string) bool
}

// Outgoing is a call to the agent's peer. Its methods never block.
type Outgoing struct {
	*dialog
	progress Progress
	// first is the dialog as it was for the INVITE, which a CANCEL must match.
	first  sipmsg.Dialog
	branch string
	tx     *sip.ClientTx
	// proceeding is set by a provisional response, before which no CANCEL may be sent (RFC 3261, section 9.1).
	proceeding bool
	// referral is the sequence number of the REFER that is being carried out.
	referral     uint32
	transferring bool
}

var errTooManyCalls = errors.New("too many calls to it are still open")

// Call sends an INVITE to the agent's peer.
func (a *Agent) Call(invite sipmsg.Invite, progress Progress) *Outgoing {
	d := a.dialogToPeer()
	d.view.Local = invite.Caller(d.view.Address.Addr(), d.tag)
	d.view.Target = a.peer.RequestURI
	d.view.Remote.URI = a.peer.RequestURI
	if a.peer.RequestURI.Scheme == "urn" {
		d.view.Routes = []string{fmt.Sprintf("<%v;lr>", a.peer.Target)}
	}
	d.sequence = 1
	if invite.SDP == nil {
		invite.SDP = sipmsg.SilentOffer(d.view.Address.Addr())
	}
	d.sdp = invite.SDP
	c := &Outgoing{dialog: d, progress: progress, first: d.view, branch: rand.Text()}
	d.releaseEarly = c.cancel
	d.onHangUp = progress.HungUp
	d.onRefer = c.referred
	d.do(func() {
		err := c.begin(invite)
		if err != nil {
			c.unreachable(err)
		}
	})
	return c
}

func (c *Outgoing) begin(invite sipmsg.Invite) error {
	if c.agent.register(c.dialog) != 0 {
		return errTooManyCalls
	}
	request, err := c.view.Invite(invite, c.branch)
	if err != nil {
		return err
	}
	c.tx, err = c.start(request)
	if err != nil {
		return err
	}
	c.tx.OnRetransmission(func(response *sip.Response) { c.do(func() { c.answeredAgain(response) }) })
	go c.relayResponses(c.tx)
	return nil
}

func (c *Outgoing) relayResponses(tx *sip.ClientTx) {
	for {
		select {
		case response := <-tx.Responses():
			c.do(func() { c.responded(response) })
			if !response.IsProvisional() {
				return
			}
		case <-tx.Done():
			c.do(func() { c.unreachable(tx.Err()) })
			return
		}
	}
}

// isWanted is false once either end has let the call go.
func (c *Outgoing) isWanted() bool { return c.released == 0 && c.state < clearing }

func (c *Outgoing) unreachable(err error) {
	if c.isWanted() {
		c.progress.Unreachable(err)
	}
	c.finish()
}

func (c *Outgoing) responded(response *sip.Response) {
	status := sipmsg.Status(response.StatusCode)
	switch {
	case response.IsProvisional() && c.isWanted():
		c.proceeding = true
		c.progress.Proceeding(status)
	case response.IsProvisional() && !c.proceeding:
		c.proceeding = true
		c.cancel()
	case response.IsProvisional():
	case response.IsSuccess():
		c.answered(response)
	default:
		if c.isWanted() {
			c.progress.Refused(status, sipmsg.ReleaseCause(response))
		}
		c.finish()
	}
}

// viewAfter is the dialog that a 200 establishes (RFC 3261, section 12.1.2).
func (c *Outgoing) viewAfter(response *sip.Response) sipmsg.Dialog {
	view := c.first
	view.Target = c.agent.peer.Target.URI()
	if response.Contact() != nil {
		view.Target = response.Contact().Address
	}
	if response.To() != nil {
		view.Remote.Tag = response.To().Params.GetOr("tag", "")
	}
	view.Routes = nil
	for _, route := range slices.Backward(response.GetHeaders("Record-Route")) {
		view.Routes = append(view.Routes, route.Value())
	}
	return view
}

func (c *Outgoing) answered(response *sip.Response) {
	c.view = c.viewAfter(response)
	c.acknowledge(c.view, response)
	if c.state != early {
		return
	}
	c.state = established
	if c.isWanted() {
		sdp, _ := sipmsg.ReadSDP(response) // The call is answered all the same.
		c.progress.Answered(sdp)
	}
	c.sendByeIfDue()
}

// answeredAgain takes a repeated 200, or one from a second phone behind a proxy that forks, which is hung up on.
func (c *Outgoing) answeredAgain(response *sip.Response) {
	view := c.viewAfter(response)
	c.acknowledge(view, response)
	if c.state != early && view.Remote.Tag != c.view.Remote.Tag {
		c.send(view.Request(sip.BYE, 2, rand.Text()), func(*sip.Response) {})
	}
}

// cancel leaves the dialog open until the INVITE has its final response, since that may yet be an answer.
func (c *Outgoing) cancel() {
	if !c.proceeding {
		return
	}
	request := c.first.Request(sip.CANCEL, 1, c.branch)
	sipmsg.AddReason(request, c.released)
	c.send(request, func(*sip.Response) {})
	c.after(64*sip.T1, c.tx.Terminate)
}

func (c *Outgoing) referred(request *sip.Request, tx *sip.ServerTx) {
	switch {
	case c.transferring:
		c.respond(request, tx, sipmsg.RequestPending)
	case !c.isWanted() || !c.progress.Referred(sipmsg.ReferTarget(request)):
		_ = tx.Respond(c.agent.refusal(request, sipmsg.Forbidden, "Refer-To is no PSAP or agency of the scenario"))
	default:
		c.respond(request, tx, sipmsg.Accepted)
		c.transferring = true
		c.referral = request.CSeq().SeqNo
		c.notify(sipmsg.Trying, "active;expires=300")
	}
}

// EndTransfer tells the peer how the transfer that it asked for has ended.
func (c *Outgoing) EndTransfer(status sipmsg.Status) {
	c.do(func() {
		if c.transferring && c.state == established {
			c.transferring = false
			c.notify(status, "terminated;reason=noresource")
		}
	})
}

// notify reports on a transfer (RFC 3515, section 2.4.5).
func (c *Outgoing) notify(status sipmsg.Status, subscription string) {
	request := c.next(sip.NOTIFY)
	request.AppendHeader(sip.NewHeader("Event", fmt.Sprintf("refer;id=%d", c.referral)))
	request.AppendHeader(sip.NewHeader("Subscription-State", subscription))
	request.AppendHeader(new(sip.ContentTypeHeader("message/sipfrag;version=2.0")))
	request.SetBody(fmt.Appendf(nil, "SIP/2.0 %v\r\n", status))
	c.send(request, func(*sip.Response) {})
}
