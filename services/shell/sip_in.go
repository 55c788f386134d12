package shell

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/sipua"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

// sessionWait is how long whoever holds the session may take over a question about an outside call.
const sessionWait = 5 * time.Second

// sipPort is a switch's port for calls from outside. It plays the caller's handset: it starts a call, passes on what
// comes back along the trunks, and hangs up. The service's mu guards it.
type sipPort struct {
	service *Service
	calls   map[event.CallID]*sipua.Incoming
	trace   *sipTrace
}

func (s *Service) openSIPPort() error {
	settings := s.net.Nodes[s.id].SIP
	if settings == nil || s.conn == nil {
		return nil
	}
	port := &sipPort{service: s, calls: map[event.CallID]*sipua.Incoming{}, trace: newSIPTrace(s)}
	config := sipua.Config{
		Listen:         string(settings.Listen),
		MaxCalls:       *cmp.Or(settings.MaxCalls, new(0)),
		CallsPerSecond: *cmp.Or(settings.CallsPerSecond, new(0)),
		Mark:           s.net.Fingerprint,
		OnCall:         func(call *sipua.Incoming) { go port.admit(call) },
		Tap:            port.trace.tap,
	}
	for _, peer := range settings.Allow {
		config.Allow = append(config.Allow, peer.Prefix())
	}
	var err error
	if settings.TLS != nil {
		config.TLSListen = string(settings.TLS.Listen)
		config.ServerTLS, err = tlsFilesOf(settings.TLS).Server()
	}
	if err != nil {
		return s.sipError(err)
	}
	agent, err := sipua.Listen(config)
	if err != nil {
		return s.sipError(err)
	}
	s.adoptAgent(agent, port)
	s.turn(func() { s.status.Address = agent.Address().String() })
	_, err = bus.Serve(s.conn, bus.MediaAt(s.id), func(media bus.Media) (struct{}, error) {
		s.turn(func() {
			if call := port.calls[media.Call]; call != nil {
				call.UseMedia(media.Answer)
			}
		})
		return struct{}{}, nil
	})
	return err
}

// numbersOf finds the pANI where no header of its own has it: in the called number, or else as the calling number,
// which is how a wireline telephone or an ESRK arrives. Either must be a number that the scenario has.
func numbersOf(net *network.Network, received sipmsg.Received) (pANI, callback nanp.Number, isEmergency bool) {
	isKnown := func(number nanp.Number) bool {
		_, isSector := net.SectorOf(number)
		return isSector || number != 0 && net.Directory.Lookup(number) != nil
	}
	pANI = received.ESRD
	callback = received.Callback
	if isKnown(received.Called) {
		pANI = cmp.Or(pANI, received.Called)
	}
	if pANI == 0 && isKnown(callback) {
		pANI = callback
		callback = 0
	}
	sector, isSector := net.SectorOf(pANI)
	if isSector && net.Sectors[sector].Wireline {
		callback = cmp.Or(callback, pANI)
	}
	return pANI, callback, received.Emergency || isKnown(received.Called)
}

var errNoHTTPReference = errors.New("none of its references is an http or https URL")

// locationOf pays no heed to Geolocation-Routing, since an emergency call is always routed by its location (RFC 6881,
// section 9.3). The error says why a location that the INVITE has is of no use. Its references may still be.
func locationOf(received sipmsg.Received) (*event.Location, error) {
	var location event.Location
	err := received.LocationError
	switch {
	case err != nil:
	case received.Location != nil:
		location.Position, err = outsidePosition(received.Location)
	case len(received.LocationURIs) > 0 && len(received.References) == 0:
		err = errNoHTTPReference
	}
	for _, uri := range received.References {
		location.References = append(location.References, event.Reference{URI: uri})
	}
	if location.References == nil && !location.Position.IsKnown() {
		return nil, err
	}
	return &location, err
}

// admit has whoever holds the session start the call's workflow.
func (p *sipPort) admit(call *sipua.Incoming) {
	s := p.service
	location, flaw := locationOf(call.Received)
	outside := bus.OutsideCall{Switch: s.id, Offer: call.Received.SDP, Location: location}
	var isEmergency bool
	outside.PANI, outside.Callback, isEmergency = numbersOf(s.net, call.Received)
	if !isEmergency {
		call.Refuse(sipmsg.NotFound, "call 911, urn:service:sos or an ESRD of the scenario")
		return
	}
	if flaw != nil {
		outside.LocationFlaw = flawOf(flaw)
	}
	if flaw != nil && s.net.RoutesByLocation() {
		s.turn(func() { s.warnOnce("a call's location gives no position", "error", flaw.Error()) })
	} else if flaw != nil {
		s.log.Info("a call's location gives no position", "peer", call.Peer(), "error", flaw)
	}
	var run bus.RunID
	s.turn(func() { run = s.session.Run })
	var err error
	outside.ID, err = bus.Ask[struct{}, event.CallID](s.ctx, s.conn, run.NumberOutsideCall(), struct{}{}, sessionWait)
	if err != nil {
		call.Refuse(sipmsg.ServiceUnavailable, "no run has the network")
		return
	}
	s.turn(func() {
		p.calls[outside.ID] = call
		p.trace.bind(call.CallID(), outside.ID)
	})
	_, err = bus.Ask[bus.OutsideCall, struct{}](s.ctx, s.conn, run.DialOutsideCall(), outside, sessionWait)
	if err != nil {
		call.Refuse(sipmsg.ServiceUnavailable, err.Error())
		// If it was only the answer that did not come, the call has started.
		p.hangUp(run, outside.ID)
		return
	}
	call.OnHangUp(func() { go p.hangUp(run, outside.ID) })
}

func (p *sipPort) hangUp(run bus.RunID, id event.CallID) {
	s := p.service
	s.turn(func() { p.forget(id) })
	const tries = 6
	for range tries {
		_, err := bus.Ask[event.CallID, struct{}](s.ctx, s.conn, run.HangUpOutsideCall(), id, sessionWait)
		if !errors.Is(err, context.DeadlineExceeded) {
			return
		}
	}
	s.turn(func() { s.trouble("it could not report that an outside caller had hung up") })
}

func (p *sipPort) forget(id event.CallID) {
	if call := p.calls[id]; call != nil {
		delete(p.calls, id)
		p.trace.unbind(call.CallID())
	}
}

func (p *sipPort) carry(*event.Message) bool { return false }

func (p *sipPort) saw(m *event.Message) {
	call := p.calls[m.Call]
	if call == nil {
		return
	}
	switch m.Kind {
	case event.Progress:
		call.Ring()
	case event.Answer:
		call.Answer()
	case event.Disconnect:
		call.Release(signalling.ReleaseCause(&p.service.net.Groups[m.Circuit.Group], m))
		p.forget(m.Call)
	}
}

func (p *sipPort) releaseAll() {
	for id, call := range p.calls {
		call.Release(isup.CauseTemporaryFailure)
		p.forget(id)
	}
}
