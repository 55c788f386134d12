// Package shell runs one element as a live service. It gives the element the real clock, carries its messages over
// NATS, and opens the TCP and HTTP connections that real equipment would have (see wire).
package shell

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/sipua"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services"
)

// askWait is how long a question to another process may take.
const askWait = time.Second

// Options are a service's own settings.
type Options struct {
	// Listen is where the element takes bids, MLP, LoST or HELD. By default the scenario says, or else a free port on
	// loopback is taken.
	Listen string
	// Advertise is that address as other services reach it, if it differs.
	Advertise string
	// Opening, if set, gives the revisions that the data system starts each session with.
	Opening func(context.Context) ([]*network.Revision, error)
}

// wire is a connection of the element's own, such as an ALI link, that carries some of its messages in place of NATS.
type wire interface {
	// carry sends a message if it belongs on this wire, and reports whether it did. It must not block.
	carry(m *event.Message) bool
	// saw is told of each message that has come over NATS.
	saw(m *event.Message)
}

// Service hosts one element.
type Service struct {
	net     *network.Network
	id      network.NodeID
	conn    *bus.Conn
	options Options
	log     *slog.Logger
	ctx     context.Context
	// closing counts what must still be done once ctx has ended.
	closing sync.WaitGroup
	// addresses has where other elements were last known to listen.
	addresses addressBook

	// beginning keeps two sessions from starting at once, and guards subscriptions.
	beginning     sync.Mutex
	subscriptions []bus.Subscription

	// mu lets one message or timer at a time into the element, and guards all below it.
	mu      sync.Mutex
	session bus.Session
	world   *event.World
	element services.Element
	alarm   *time.Timer
	wires   []wire
	// agent and sip are nil unless the element speaks SIP with outside equipment.
	agent  *sipua.Agent
	sip    sipWire
	calls  map[event.CallID]*callMemory
	warned map[string]bool
	status bus.Status
	meter  meter
	// breaks is the number of breaks that the NATS connection had had when the session began. hangs counts the faults
	// that have the element hung.
	breaks int64
	hangs  int
	// woke is when the last of those ended.
	woke clock.Time
	// revisions counts those given to an ALI host that stands alone.
	revisions int
}

// Start opens an element's listeners and joins the session in progress, if there is one. The service runs until
// the context ends. With no connection it serves only those who come to its own port.
func Start(
	ctx context.Context, net *network.Network, id network.NodeID, conn *bus.Conn, options Options,
) (*Service, error) {
	s := &Service{net: net, id: id, conn: conn, options: options, ctx: ctx, log: slog.With("element", net.Nodes[id].ID)}
	s.status.Incarnation = rand.Text()
	s.meter = newMeter(net, id)
	s.alarm = time.AfterFunc(time.Hour, func() { s.turn(func() {}) })
	context.AfterFunc(ctx, s.stop)
	s.reset(bus.Session{Run: "idle", Epoch: time.Now(), Speed: 1, Seed: 1}, false)
	if err := s.openWires(); err != nil {
		return s, err
	}
	if conn == nil {
		if net.Nodes[id].Role.HoldsRecords() {
			go s.loadTimedRecords()
		}
		return s, nil
	}
	if session, err := bus.Ask[struct{}, bus.Session](ctx, conn, bus.CurrentSession, struct{}{}, askWait); err == nil {
		if err := s.begin(session, true); err != nil {
			return nil, err
		}
	}
	_, beginErr := bus.Serve(conn, bus.Begin(id), func(session bus.Session) (struct{}, error) {
		return struct{}{}, s.begin(session, false)
	})
	_, statusErr := bus.Serve(conn, bus.StatusOf(id), func(struct{}) (bus.Status, error) { return s.Status(), nil })
	_, figuresErr := bus.Serve(conn, bus.FiguresOf(id), func(struct{}) (telemetry.Figures, error) {
		return s.Figures(), nil
	})
	go s.forgetOldCalls()
	return s, errors.Join(beginErr, statusErr, figuresErr)
}

func (s *Service) openWires() error {
	switch s.net.Nodes[s.id].Role {
	case network.RolePSAP:
		s.addWire(newALILinks(s))
		s.addWire(heldLinks{s})
		return errors.Join(s.openSpill(), s.openEquipmentLink())
	case network.RoleALI:
		s.addWire(newALILinks(s))
		s.addWire(mlpLinks{s})
		return s.openBidPort()
	case network.RoleMPC:
		return s.openMLPPort()
	case network.RoleSwitch:
		return s.openSIPPort()
	case network.RoleTandem:
		s.addWire(heldLinks{s})
		s.addWire(lostLinks{s})
	case network.RoleECRF:
		return s.openLoSTPort()
	case network.RoleLocationServer:
		s.addWire(mlpLinks{s})
		s.addWire(heldLinks{s})
		return s.openHELDPort()
	case network.RoleData:
		// All its messages go over NATS.
	}
	return nil
}

func (s *Service) addWire(w wire) { s.turn(func() { s.wires = append(s.wires, w) }) }

func (s *Service) stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.alarm.Stop()
}

// begin resets the element for a new session. A service that joins late starts in the state of being down. If the
// session was only just starting, the service is then told to begin like the others, and so comes up.
func (s *Service) begin(session bus.Session, late bool) error {
	s.beginning.Lock()
	defer s.beginning.Unlock()
	for _, subscription := range s.subscriptions {
		subscription.Close()
	}
	s.reset(session, late)
	events, eventsErr := s.conn.Listen(session.Run.Element(s.id), s.receive)
	resends, resendsErr := s.conn.Listen(session.Run.Resend(), s.resend)
	s.subscriptions = []bus.Subscription{events, resends}
	return errors.Join(eventsErr, resendsErr, s.publishOpening())
}

func (s *Service) reset(session bus.Session, late bool) {
	s.mu.Lock()
	s.session = session
	if s.sip != nil {
		s.sip.releaseAll()
	}
	s.world = session.World(s.net, session.Wall().Now())
	s.calls = map[event.CallID]*callMemory{}
	s.warned = map[string]bool{}
	s.hangs = 0
	s.woke = s.world.Now
	s.element = services.NewImpairable(s.world, s.id)
	s.status = bus.Status{Run: session.Run, Incarnation: s.status.Incarnation, Address: s.status.Address}
	if s.conn != nil {
		s.breaks = s.conn.Breaks()
	}
	s.mu.Unlock()
	s.turn(func() {
		if late {
			services.Restart(s.world, s.element, s.id)
		}
	})
}

func (s *Service) publishOpening() error {
	if s.options.Opening == nil {
		return nil
	}
	revisions, err := s.options.Opening(s.ctx)
	for _, revision := range revisions {
		s.Publish(revision)
	}
	return err
}

// Publish makes the data system's element send a revision to the tandems and ALI hosts.
func (s *Service) Publish(revision *network.Revision) {
	s.deliver(&event.Message{Kind: event.Publish, To: s.id, Extra: &event.Extra{Revision: revision}})
}

// Status is the element's state now.
func (s *Service) Status() bus.Status {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.conn != nil && s.conn.Breaks() != s.breaks {
		s.trouble("its connection to NATS broke, so events may have been lost")
	}
	status := s.status
	status.Census = s.element.Census()
	if s.agent != nil {
		status.Dialogs = s.agent.Dialogs()
	}
	status.Troubles = slices.Clone(status.Troubles)
	return status
}

// trouble records a failure of the twin's own infrastructure, which makes the run invalid. The caller holds mu.
func (s *Service) trouble(text string) {
	const mostTroubles = 5
	if len(s.status.Troubles) < mostTroubles && !slices.Contains(s.status.Troubles, text) {
		s.status.Troubles = append(s.status.Troubles, text)
		s.log.Info("the machinery failed", "trouble", text)
	}
}

// turn locks the element, fires its due timers, calls act, and sends the messages that result.
func (s *Service) turn(act func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ctx.Err() != nil {
		return
	}
	wall := s.session.Wall()
	s.world.Now = max(s.world.Now, wall.Now())
	s.fireTimers()
	act()
	s.fireTimers()
	s.dispatch()
	s.alarm.Reset(time.Until(wall.Instant(min(s.world.NextDue(), s.world.Now+clock.Day))))
}

func (s *Service) fireTimers() {
	for s.world.NextDue() <= s.world.Now {
		s.element.Wake(s.world.NextTimer())
	}
}

func (s *Service) deliver(m *event.Message) { s.turn(func() { s.element.Handle(m) }) }
