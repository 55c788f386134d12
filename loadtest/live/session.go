package live

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/heldhttp"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// These are the minimum real lengths of the time-outs between the twin's own elements. A drill has to wait for
// time-outs to expire, so it uses the shorter one and accepts more risk that lag triggers one.
const (
	calmTimeout  = 3 * time.Second
	drillTimeout = 600 * time.Millisecond
)

// ErrBusy means that a measured run is using the network.
var ErrBusy = errors.New("another run is using this network")

// Settings configure a session.
type Settings struct {
	Seed uint64
	// Speed is model seconds per real second.
	Speed float64
	// Start is the model time at which the session begins.
	Start clock.Time
	// Measured keeps other runs off the network. A session that is not measured ends when a measured one starts.
	Measured bool
	// Drill is set if faults are expected to trigger the network's time-outs.
	Drill bool
	// Observer is called from one goroutine at a time, and must not call the session. Its Message gets the
	// elements' notices whatever Trace is.
	Observer tally.Observer
	// Keep, if set, gets each record after the observer, within its call's trace.
	Keep func(context.Context, *lifecycle.Record)
	// Trace has the elements send a copy of every event about a call or a trunk.
	Trace   bool
	Outside OutsideCalls
}

// Session is one timeline on a live network, which starts idle.
type Session struct {
	bus.Session
	network *Network
	began   clock.Time
	ctx     context.Context
	end     context.CancelCauseFunc
	tasks   sync.WaitGroup
	closing sync.Once
	// subscriptions end with the session.
	subscriptions []bus.Subscription

	observing sync.Mutex
	observer  tally.Observer
	keep      func(context.Context, *lifecycle.Record)
	calls     calls
	stage     stage
	gate      gate

	troubling sync.Mutex
	troubles  []string
	breaks    int64
}

// Begin resets every element, and applies the scenario's initial records and the faults that are already in force.
func (n *Network) Begin(ctx context.Context, settings Settings) (*Session, error) {
	holder, held := n.Holder(ctx)
	if held && (holder.Measured || !settings.Measured) {
		return nil, ErrBusy
	}
	least := calmTimeout
	if settings.Drill {
		least = drillTimeout
	}
	s := &Session{
		network:  n,
		observer: settings.Observer,
		keep:     settings.Keep,
		breaks:   n.Bus.Breaks(),
		Session: bus.Session{
			Run:          bus.RunID(strings.ToLower(rand.Text()[:8])),
			Speed:        settings.Speed,
			Seed:         settings.Seed,
			Trace:        settings.Trace,
			Measured:     settings.Measured,
			ReferenceKey: heldhttp.NewKey(),
			LeastTimeout: clock.FromSeconds(least.Seconds() * settings.Speed),
			RealSecond:   clock.FromSeconds(settings.Speed),
			Epoch:        time.Now().Add(n.leadTime(held, settings.Start)).Round(0),
		},
	}
	s.Epoch = s.Epoch.Add(-s.Wall().Span(settings.Start))
	s.began = settings.Start
	s.gate.OutsideCalls = settings.Outside
	s.ctx, s.end = context.WithCancelCause(context.WithoutCancel(ctx))
	s.calls.open = map[event.CallID]*openCall{}
	s.stage.elements = make([]element, len(n.Nodes))
	s.stage.inForce = map[FaultID]bool{}
	s.stage.lifted = map[FaultID]bool{}
	telemetry.ExpectCalls(ctx, lifecycle.Answered, lifecycle.Blocked, lifecycle.Abandoned, lifecycle.Dropped)
	if err := s.start(ctx, held); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// leadTime is the real time allowed for everything that must be done before the first call.
func (n *Network) leadTime(held bool, start clock.Time) time.Duration {
	lead := 300*time.Millisecond + time.Duration(len(n.Nodes))*5*time.Millisecond
	for _, change := range inForceAt(n.Changes, start) {
		lead += 50 * time.Millisecond
		if change.Revision != nil {
			lead += time.Duration(len(change.Revision.Put)) * 50 * time.Microsecond
		}
	}
	if held {
		lead += time.Second
	}
	return lead
}

func (s *Session) start(ctx context.Context, held bool) error {
	conn := s.network.Bus
	var errs []error
	keep := func(subscription bus.Subscription, err error) {
		s.subscriptions = append(s.subscriptions, subscription)
		errs = append(errs, err)
	}
	keep(bus.Serve(conn, bus.CurrentSession, func(struct{}) (bus.Session, error) { return s.Session, nil }))
	if held {
		if _, err := bus.Ask[struct{}, struct{}](ctx, conn, bus.GiveWay, struct{}{}, time.Minute); err != nil {
			return fmt.Errorf("the running network did not release its session: %w", err)
		}
	}
	keep(bus.Serve(conn, s.Run.Records(), func(r *lifecycle.Record) (struct{}, error) {
		s.finish(r)
		return struct{}{}, nil
	}))
	keep(conn.Listen(s.Run.Trace(), s.traced))
	keep(bus.Serve(conn, bus.InjectFault, s.serveInjection))
	if !s.Measured {
		keep(bus.Serve(conn, bus.GiveWay, func(struct{}) (struct{}, error) { s.Close(); return struct{}{}, nil }))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	for _, id := range s.network.Elements() {
		if err := s.enrol(ctx, id); err != nil {
			return fmt.Errorf("%s did not start the run: %w", s.network.Nodes[id].ID, err)
		}
	}
	s.stageStanding(func(c network.Change) bool { return c.Revision != nil })
	s.awaitRecords(ctx)
	s.stageStanding(func(c network.Change) bool { return c.Revision == nil })
	for _, id := range s.network.Elements() {
		s.tasks.Go(func() { s.watch(id) })
	}
	s.tasks.Go(s.chaseRecords)
	s.serveOutsideCalls(keep)
	return errors.Join(errs...)
}

// stageStanding applies the selected changes that are in force when the session begins.
func (s *Session) stageStanding(chosen func(network.Change) bool) {
	for _, change := range inForceAt(s.network.Changes, s.began) {
		if chosen(change) {
			s.Stage(change)
		}
	}
}

// inForceAt lists the revisions and switchovers made before a time, and the faults that started before it and
// have not yet ended.
func inForceAt(changes []network.Change, at clock.Time) (inForce []network.Change) {
	for _, change := range changes {
		if change.At >= at {
			continue
		}
		if !change.Ends {
			inForce = append(inForce, change)
			continue
		}
		started := slices.IndexFunc(inForce, func(c network.Change) bool { return c.Impairment == change.Impairment })
		if started >= 0 {
			inForce = slices.Delete(inForce, started, started+1)
		}
	}
	return inForce
}

// awaitRecords waits until the opening records have reached every replica, so that no fault or call comes before them.
func (s *Session) awaitRecords(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	for {
		status, err := s.network.status(ctx, s.network.DataSystem)
		if err != nil || status.Census.Behind == 0 || !bus.Pause(ctx, quickPoll) {
			return
		}
	}
}

func (s *Session) traced(d bus.Delivery) {
	for _, e := range d.Events {
		if m, err := bus.DecodeAsSent(s.network.Network, e); err == nil && s.observer.Message != nil {
			s.observe(func() { s.observer.Message(clock.Time(e.AtUs), m) })
		}
	}
}

func (s *Session) observe(tell func()) {
	s.observing.Lock()
	defer s.observing.Unlock()
	if s.ctx.Err() == nil {
		tell()
	}
}

// Now is the model time.
func (s *Session) Now() clock.Time { return s.Wall().Now() }

// Until waits for a model time. It returns false if the context or the session ends first.
func (s *Session) Until(ctx context.Context, at clock.Time) bool {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.ctx, cancel)()
	return bus.Pause(ctx, time.Until(s.Wall().Instant(at))) && s.ctx.Err() == nil
}

// Done is closed when the session has ended, or a measured run has replaced it.
func (s *Session) Done() <-chan struct{} { return s.ctx.Done() }

// Close stops the calls in progress, and brings back the processes that faults have ended or frozen.
func (s *Session) Close() {
	s.closing.Do(func() {
		s.StopCalls()
		s.observe(func() { s.end(nil) })
		s.tasks.Wait()
		s.reviveProcesses()
		for _, subscription := range s.subscriptions {
			subscription.Close()
		}
	})
}

// Trouble records a failure of NATS, Temporal or a service, which makes the run invalid.
func (s *Session) Trouble(format string, args ...any) {
	const maxTroubles = 10
	s.troubling.Lock()
	defer s.troubling.Unlock()
	if text := fmt.Sprintf(format, args...); len(s.troubles) < maxTroubles && !slices.Contains(s.troubles, text) {
		s.troubles = append(s.troubles, text)
	}
}

// Troubles lists the failures recorded so far.
func (s *Session) Troubles() []string {
	s.troubling.Lock()
	defer s.troubling.Unlock()
	return slices.Clone(s.troubles)
}
