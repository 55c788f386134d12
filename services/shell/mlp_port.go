package shell

import (
	"context"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/psap"
)

// mlpPort is an MPC's HTTP server. The service's mu guards it.
type mlpPort struct {
	service *Service
	// waiting has the open requests. Each is given a step of the port's own, by which its answer is known.
	waiting map[event.Step]chan event.Message
	steps   event.Step
	sectors map[nanp.Number]network.SectorID
}

type headerKey struct{}

func (s *Service) openMLPPort() error {
	listener, err := s.listen()
	if err != nil {
		return err
	}
	owner := s.net.Nodes[s.id].Carrier
	port := &mlpPort{
		service: s,
		waiting: map[event.Step]chan event.Message{},
		sectors: map[nanp.Number]network.SectorID{},
	}
	for id, sector := range s.net.Sectors {
		if sector.Phase2 && s.net.Nodes[sector.Switch].Carrier == owner {
			port.sectors[sector.ESRD] = network.SectorID(id)
		}
	}
	s.addWire(port)
	handler := mlphttp.Handler{Locate: port.locate}
	if client := s.net.Carriers[owner].Client; client.Password != "" {
		handler.Credentials = client
	}
	go func() {
		err := mlphttp.Serve(s.ctx, listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			handler.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), headerKey{}, r.Header)))
		}))
		if err != nil && s.ctx.Err() == nil {
			s.turn(func() { s.trouble("its MLP server stopped: " + err.Error()) })
		}
	}()
	return nil
}

func (p *mlpPort) saw(*event.Message) {}

func (p *mlpPort) carry(m *event.Message) bool {
	if m.Kind != event.Located && m.Kind != event.Probed {
		return false
	}
	if waiter := p.waiting[m.Step]; waiter != nil {
		delete(p.waiting, m.Step)
		waiter <- *m
	}
	return true
}

func (p *mlpPort) locate(ctx context.Context, r mlp.Request) (mlp.Answer, error) {
	s := p.service
	header, _ := ctx.Value(headerKey{}).(http.Header)
	waiter := make(chan event.Message, 1)
	var step event.Step
	var sector network.SectorID
	s.turn(func() {
		m, note := p.message(r, readNote(header.Get(noteHeader)))
		if m == nil {
			waiter <- event.Message{Cause: event.UnknownSubscriber}
			return
		}
		p.steps++
		step = p.steps
		sector = m.Bid.Handset.Sector
		m.Step = step
		p.waiting[step] = waiter
		note.Traceparent = header.Get("Traceparent")
		s.handle(m, note)
	})
	select {
	case m := <-waiter:
		return MLPAnswer(s.net, r, &m, sector, time.Now())
	case <-ctx.Done():
		s.turn(func() { delete(p.waiting, step) })
		if r.IsHeartbeat() {
			return mlp.Answer{}, mlphttp.ErrDown
		}
		return mlp.Answer{}, ctx.Err()
	}
}

// message is nil for an outside ALI's request about a sector that the carrier does not have.
func (p *mlpPort) message(r mlp.Request, note *callevent.Event) (*event.Message, *callevent.Event) {
	s := p.service
	var m *event.Message
	if note != nil {
		if decoded, err := bus.Decode(s.net, note); err == nil && decoded.To == s.id &&
			(decoded.Kind == event.Locate || decoded.Kind == event.Probe) {
			m = decoded
		}
	}
	if m == nil {
		sector, known := p.sectors[r.ESRD]
		if !known && !r.IsHeartbeat() && r.ESRK == 0 {
			return nil, nil
		}
		m = &event.Message{Kind: event.Probe, To: s.id}
		note = &callevent.Event{AtUs: int64(s.world.Now)}
		if !r.IsHeartbeat() {
			m.Kind = event.Locate
			m.Call = outsiderCall([]byte(r.MSID.Digits()))
			m.Bid.Handset = event.Handset{Sector: sector, Dialled: s.world.Now}
		}
	}
	m.PANI = r.ESRD
	m.Callback = r.MSID
	m.Bid.Identify = r.ESRK != 0
	if m.Bid.Identify {
		m.PANI = r.ESRK
	}
	return m, note
}

// MLPAnswer is what an MPC sends back for a Located or a Probed. The error says how a faulty one misbehaves.
func MLPAnswer(
	net *network.Network, r mlp.Request, m *event.Message, sector network.SectorID, now time.Time,
) (mlp.Answer, error) {
	switch {
	case m.Cause == event.MPCUnreachable:
		return mlp.Answer{}, mlphttp.ErrDown
	case m.Cause == event.MalformedAnswer:
		return r.Fail(mlp.SystemFailure, now), mlphttp.ErrGarble
	case m.Cause == event.MPCError:
		return mlp.Refuse(mlp.SystemFailure, ""), nil
	case m.Cause != event.NoCause:
		return r.Fail(psap.ResultOf(m.Cause), now), nil
	case m.Kind == event.Probed:
		return r.Fail(mlp.UnknownSubscriber, now), nil
	case m.Bid.Identify:
		// Until there is a fix, the cell site stands for the position.
		site := net.Sectors[sector].Site
		answer := r.Locate(mlp.Position{
			Latitude:          site.Lat,
			Longitude:         site.Lon,
			RadiusMetres:      int(site.RadiusM),
			ConfidencePercent: 100,
		}, now)
		answer.ESRD = m.PANI
		answer.MSID = m.Callback
		return answer, nil
	default:
		return r.Locate(psap.PositionOf(m.Position), now), nil
	}
}
