package sipua

import (
	"context"
	"crypto/rand"
	"net/netip"
	"sync"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

const (
	causeTemporaryFailure            = isup.CauseTemporaryFailure
	causeTimerExpiry      isup.Cause = 102
)

type state uint8

const (
	// early lasts until the first INVITE has its final response.
	early state = iota
	established
	// clearing waits for the response to a BYE.
	clearing
	over
)

// dialog is what calls in both directions have in common. Its work runs one function at a time, through do, so only
// the fields above the queue may be read elsewhere.
type dialog struct {
	agent       *Agent
	callID, tag string
	// peer is where every request goes.
	peer      netip.AddrPort
	transport sipmsg.Transport
	isToPeer  bool

	queueing sync.Mutex
	queue    []func()

	view     sipmsg.Dialog
	state    state
	sequence uint32
	// sdp is the last description that this end sent.
	sdp sipmsg.SDP
	// unacknowledged is a 200 that is being repeated until its ACK comes.
	unacknowledged *sip.Response
	// released is the cause for which this end wants the call over, or zero.
	released isup.Cause

	// releaseEarly ends a call that is not yet answered.
	releaseEarly func()
	// onHangUp hears, at most once, that the other end has ended the call or vanished.
	onHangUp func()
	// onRefer is nil where a REFER is not accepted.
	onRefer func(request *sip.Request, tx *sip.ServerTx)
}

func (a *Agent) newDialog(callID string, peer netip.AddrPort, transport sipmsg.Transport) *dialog {
	return &dialog{agent: a, callID: callID, tag: rand.Text(), peer: peer, transport: transport, view: sipmsg.Dialog{
		CallID: callID, Address: a.addressFor(peer, transport), Transport: transport, Mark: a.config.Mark,
	}}
}

// CallID is the dialog's Call-ID.
func (d *dialog) CallID() string { return d.callID }

// Contact is the host and port that the other end was given for this one.
func (d *dialog) Contact() string { return d.agent.addressFor(d.peer, d.transport).String() }

// do never blocks, and runs the functions that it is given in order.
func (d *dialog) do(work func()) {
	d.queueing.Lock()
	defer d.queueing.Unlock()
	d.queue = append(d.queue, work)
	if len(d.queue) == 1 {
		go d.work(work)
	}
}

func (d *dialog) work(next func()) {
	for next != nil {
		next()
		d.queueing.Lock()
		d.queue = d.queue[1:]
		next = nil
		if len(d.queue) > 0 {
			next = d.queue[0]
		}
		d.queueing.Unlock()
	}
}

func (d *dialog) after(span time.Duration, work func()) { time.AfterFunc(span, func() { d.do(work) }) }

// Release ends the call from this end, by a refusal, a CANCEL or a BYE as its state requires.
func (d *dialog) Release(cause isup.Cause) { d.do(func() { d.release(cause) }) }

func (d *dialog) release(cause isup.Cause) {
	if d.released != 0 || d.state >= clearing {
		return
	}
	d.released = cause
	if d.state == early {
		d.releaseEarly()
	} else {
		d.sendByeIfDue()
	}
}

// sendByeIfDue holds a BYE back until the answer has been acknowledged (RFC 3261, section 15).
func (d *dialog) sendByeIfDue() {
	if d.released == 0 || d.state != established || d.unacknowledged != nil {
		return
	}
	d.state = clearing
	bye := d.next(sip.BYE)
	sipmsg.AddReason(bye, d.released)
	d.send(bye, func(*sip.Response) { d.finish() })
}

func (d *dialog) finish() {
	d.state = over
	d.unacknowledged = nil
	d.agent.forget(d)
}

// hungUp finishes a call that the other end has ended.
func (d *dialog) hungUp() {
	wasUp := d.state < clearing && d.released == 0
	d.finish()
	if wasUp && d.onHangUp != nil {
		d.onHangUp()
	}
}

// next builds the dialog's next request.
func (d *dialog) next(method sip.RequestMethod) *sip.Request {
	d.sequence++
	return d.view.Request(method, d.sequence, rand.Text())
}

// route fixes where a request goes, and the socket that it leaves by.
func (d *dialog) route(request *sip.Request) error {
	request.SetDestination(d.peer.String())
	if d.view.Transport == sipmsg.UDP {
		own := d.agent.address
		request.Laddr = sip.Addr{IP: own.Addr().AsSlice(), Port: int(own.Port())}
	}
	if d.isToPeer {
		return d.agent.connectToPeer()
	}
	return nil
}

func (d *dialog) start(request *sip.Request) (*sip.ClientTx, error) {
	err := d.route(request)
	if err != nil {
		return nil, err
	}
	return d.agent.transactions.Request(context.Background(), request)
}

// send runs a transaction, and then gives its final response to done, or nil if none came.
func (d *dialog) send(request *sip.Request, done func(*sip.Response)) {
	tx, err := d.start(request)
	if err != nil {
		done(nil)
		return
	}
	go func() {
		response := finalResponse(tx)
		d.do(func() { done(response) })
	}()
}

func finalResponse(tx *sip.ClientTx) *sip.Response {
	for {
		select {
		case response := <-tx.Responses():
			if !response.IsProvisional() {
				return response
			}
		case <-tx.Done():
			return nil
		}
	}
}

// acknowledge sends the ACK of a 200. A lost one is sent again when the 200 is.
func (d *dialog) acknowledge(view sipmsg.Dialog, response *sip.Response) {
	ack := view.Request(sip.ACK, response.CSeq().SeqNo, rand.Text())
	if d.route(ack) == nil {
		_ = d.agent.transport.WriteMsg(ack)
	}
}
