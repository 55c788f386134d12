package sipua

import (
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// ringAgain keeps proxies from giving up on a call that rings for long (RFC 3261, section 13.3.1.1).
const ringAgain = time.Minute

// Incoming is a call from outside. Its methods never block, and do nothing once the call is past the state that they
// apply to.
type Incoming struct {
	*dialog
	Received sipmsg.Received

	invite  *sip.Request
	tx      *sip.ServerTx
	ringing bool
	// abandoned is set if the caller hung up before anyone asked to be told.
	abandoned bool
}

func (a *Agent) newIncoming(invite *sip.Request, tx *sip.ServerTx, received sipmsg.Received) *Incoming {
	d := a.newDialog(invite.CallID().Value(), parseAddress(invite.Source()), sipmsg.Transport(invite.Transport()))
	from := invite.From()
	d.view.Local = sipmsg.Party{URI: invite.To().Address, Tag: d.tag}
	d.view.Remote = sipmsg.Party{URI: from.Address, Tag: from.Params.GetOr("tag", "")}
	d.view.Target = sipmsg.URIAt("", d.peer)
	if invite.Contact() != nil {
		d.view.Target = invite.Contact().Address
	}
	for _, route := range invite.GetHeaders("Record-Route") {
		d.view.Routes = append(d.view.Routes, route.Value())
	}
	c := &Incoming{dialog: d, Received: received, invite: invite, tx: tx}
	d.releaseEarly = c.refuseForCause
	d.onHangUp = func() { c.abandoned = true }
	return c
}

func (c *Incoming) begin() {
	c.respond(c.invite, c.tx, sipmsg.Trying)
	// The library builds the 487 from this request, and that must have the same tag as the 180.
	c.invite.To().Params.Add("tag", c.tag)
	cancelled := func(*sip.Request) { c.do(c.hungUp) }
	terminated := func(string, error) {
		c.do(func() {
			if c.state == early {
				c.hungUp()
			}
		})
	}
	if !c.tx.OnCancel(cancelled) || !c.tx.OnTerminate(terminated) {
		c.finish()
		return
	}
	c.agent.config.OnCall(c)
}

// Peer is the address that the call came from.
func (c *Incoming) Peer() string { return c.peer.String() }

// OnHangUp has a function called once the caller has cancelled, hung up or vanished, even if that has happened
// already. It is not called for a call that this end has released.
func (c *Incoming) OnHangUp(hungUp func()) {
	c.do(func() {
		c.onHangUp = hungUp
		if c.abandoned {
			hungUp()
		}
	})
}

// Ring sends 180.
func (c *Incoming) Ring() {
	c.do(func() {
		if !c.ringing {
			c.ringing = true
			c.ring()
		}
	})
}

func (c *Incoming) ring() {
	if c.isPending() {
		c.respond(c.invite, c.tx, sipmsg.Ringing)
		c.after(ringAgain, c.ring)
	}
}

// isPending is false as soon as the library has answered a CANCEL, which may be before the dialog hears of it.
func (c *Incoming) isPending() bool { return c.state == early && c.tx.Err() == nil }

// UseMedia gives the SDP of whoever has answered. Before Answer it goes in the 200. After that, as in a transfer, it
// is offered to the caller in a new INVITE.
func (c *Incoming) UseMedia(sdp sipmsg.SDP) {
	c.do(func() {
		switch {
		case c.state == early:
			c.sdp = sdp
		case c.state == established && c.released == 0:
			c.sdp = sdp.Replacing(c.sdp)
			c.offerAgain()
		}
	})
}

func (c *Incoming) offerAgain() {
	invite := c.next(sip.INVITE)
	sipmsg.SetSDP(invite, c.sdp)
	tx, err := c.start(invite)
	if err != nil {
		return
	}
	view := c.view
	acknowledge := func(response *sip.Response) { c.acknowledge(view, response) }
	tx.OnRetransmission(acknowledge)
	go func() {
		// A refusal leaves the session as it was.
		response := finalResponse(tx)
		if response != nil && response.IsSuccess() {
			acknowledge(response)
		}
	}()
}

// Answer sends 200. Unless UseMedia came first, its SDP says that there is no audio.
func (c *Incoming) Answer() {
	c.do(func() {
		if !c.isPending() {
			return
		}
		if c.sdp == nil {
			c.sdp = sipmsg.SilentAnswer(c.Received.SDP, c.view.Address.Addr())
		}
		c.state = established
		c.accept(c.invite, c.tx)
	})
}

// Refuse turns down a call that has not entered the network, and says why in a Warning header.
func (c *Incoming) Refuse(status sipmsg.Status, why string) {
	c.do(func() {
		if c.isPending() {
			_ = c.tx.Respond(c.agent.refusal(c.invite, status, why))
			c.finish()
		}
	})
}

func (c *Incoming) refuseForCause() {
	cause := c.released
	status := sipmsg.StatusOf(cause)
	if cause == 0 {
		// The caller sent a BYE before the answer.
		cause = isup.CauseNormal
		status = sipmsg.RequestTerminated
	}
	if c.tx.Err() == nil {
		response := c.view.Response(c.invite, status)
		sipmsg.AddReason(response, cause)
		_ = c.tx.Respond(response) // The transaction repeats it until its ACK comes.
	}
	c.finish()
}
