package shell

import (
	"context"
	"crypto/rand"
	"errors"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/heldhttp"
	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/held"
	"github.com/e911twin/e911twin/proto/pidf"
)

// heldPort is a location server's HTTP server.
type heldPort struct{ *httpPort }

func (s *Service) openHELDPort() error {
	port := heldPort{newHTTPPort(s, event.Dereferenced)}
	return port.serve("HELD", heldhttp.Handler(port.dereference))
}

func (p heldPort) dereference(ctx context.Context, query heldhttp.Query) (pidf.Document, error) {
	s := p.service
	call := p.awaitRegistration(ctx, query.Token)
	request := p.noted(query.Header, event.Dereference)
	var answer *event.Message
	var err error
	if request == nil {
		answer, err = p.askForOutsider(ctx, call, query)
	} else {
		// Only the token says which call is meant.
		request.Call = call
		answer, err = p.ask(ctx, request, query.Header)
	}
	if err != nil {
		return pidf.Document{}, err
	}
	if request != nil {
		s.turn(func() {
			if e := s.envelope(answer); e != nil {
				query.ResponseHeader.Set(noteHeader, writeNote(e))
			}
		})
	}
	return documentOf(s.net, answer, rand.Text())
}

// awaitRegistration returns the call behind a token, or zero. A call is registered over NATS before its reference is
// given out, but HTTP may overtake that, so it waits until the service has taken all that NATS has for it.
func (p heldPort) awaitRegistration(ctx context.Context, token string) event.CallID {
	s := p.service
	var call event.CallID
	var run bus.RunID
	s.turn(func() {
		call = s.callBehind(token)
		run = s.session.Run
	})
	if call != 0 {
		_, _ = s.conn.Send(ctx, run.Element(s.id), nil, askWait) // If this fails, the call may still be known.
	}
	return call
}

// askForOutsider asks as one of the twin's PSAPs does: for the site, and then for a position if the sector has them.
// The site, or an outside caller's last position, is the answer if no position comes within the response time
// (RFC 5985, section 6.1).
func (p heldPort) askForOutsider(ctx context.Context, call event.CallID, query heldhttp.Query) (*event.Message, error) {
	began := time.Now()
	request := &event.Message{Kind: event.Dereference, To: p.service.id, Call: call}
	request.SetLocation(event.Location{Purpose: event.AtOnce})
	site, err := p.ask(ctx, request, query.Header)
	limit, isLimited := query.ResponseTime.Limit()
	if err != nil || !hasMore(site, query) || isLimited && limit == 0 {
		return site, err
	}
	if isLimited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(limit))
		defer cancel()
	}
	located, err := p.askForPosition(ctx, request, query)
	isOnlyPosition := err == nil && site.Shown == event.PhaseII && located.Shown == event.LocationError
	if errors.Is(err, context.DeadlineExceeded) || isOnlyPosition {
		return site, nil
	}
	return located, err
}

// hasMore reports whether the server may get a better location for a query than the one that it gave at once.
func hasMore(atOnce *event.Message, query heldhttp.Query) bool {
	if atOnce.Location().Renewable {
		return query.ResponseTime != held.EmergencyRouting
	}
	return atOnce.Shown == event.PhaseI && atOnce.Record.Class == scenario.WL2
}

// askForPosition takes each request for dispatch as a rebid, once an earlier one has been answered.
func (p heldPort) askForPosition(
	ctx context.Context, request *event.Message, query heldhttp.Query,
) (*event.Message, error) {
	s := p.service
	if query.ResponseTime == held.EmergencyRouting {
		request.SetLocation(event.Location{Purpose: event.ForRouting})
		return p.ask(ctx, request, query.Header)
	}
	request.SetLocation(event.Location{Purpose: event.ForDispatch})
	s.turn(func() { request.Bid.Rebids = s.remember(request.Call).dispatches })
	answer, err := p.ask(ctx, request, query.Header)
	if err == nil {
		s.turn(func() {
			memory := s.remember(request.Call)
			memory.dispatches++
			memory.keepUntil = s.session.Wall().Instant(s.world.Now + s.net.Nodes[s.id].ReferenceLife)
		})
	}
	return answer, err
}

// documentOf gives the position, or else the site. Its entity is a pseudonym (RFC 5985, section 6.6).
func documentOf(net *network.Network, answer *event.Message, pseudonym string) (pidf.Document, error) {
	var location *pidf.Location
	switch {
	case answer.Shown == 0 && answer.Cause == event.LocationServerFailed:
		return pidf.Document{}, httpserve.ErrDown
	case answer.Shown == 0 && answer.Cause == event.UnknownReference:
		return pidf.Document{}, heldhttp.ErrUnknown
	case answer.Shown == event.PhaseII:
		location = signalling.LocationAt(answer.Position)
	case answer.Record != nil:
		location = signalling.SiteOf(net, answer.PANI, answer.Record)
	}
	if location == nil {
		return pidf.Document{}, &held.Error{Code: held.LocationUnknown, Message: "the call has no position and no site"}
	}
	entity := "pres:" + pseudonym + "@e911twin.invalid"
	return pidf.Document{Entity: entity, Locations: []pidf.Location{*location}}, nil
}
