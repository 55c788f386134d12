package shell

import (
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

// receive takes a batch from NATS. A workflow's request that has come before is not carried out again.
func (s *Service) receive(d bus.Delivery) {
	isRepeat := false
	s.turn(func() {
		if d.Run() != s.session.Run {
			return
		}
		for _, e := range d.Events {
			m, err := bus.Decode(s.net, e)
			switch {
			case err != nil:
				s.trouble("it could not read an event: " + err.Error())
			case m.To != s.id:
				s.trouble("it was sent an event for " + e.To)
			case m.From == network.Lifecycle && m.Call != 0 && !s.remember(m.Call).isNew(m):
				isRepeat = true
			default:
				s.handle(m, e)
				for _, w := range s.wires {
					w.saw(m)
				}
			}
		}
	})
	d.Acknowledge(isRepeat)
}

// handle gives the element a message from another process, of which e is the envelope. The caller holds mu.
func (s *Service) handle(m *event.Message, e *callevent.Event) {
	if m.Call != 0 {
		s.noteLag(m, clock.Time(e.AtUs))
		ctx, span := telemetry.Parent(e.Traceparent).Start(s.ctx, s.net.Nodes[s.id].Role.String()+" "+m.Kind.String(),
			trace.SpanKindConsumer,
			attribute.String("e911.element", s.net.Nodes[s.id].ID))
		defer span.End()
		if e.Traceparent != "" {
			s.remember(m.Call).trace = telemetry.ParentOf(ctx)
		}
		s.log.DebugContext(ctx, "event", "call", m.Call, "kind", m.Kind, "from", e.From)
	} else if m.Extra != nil && m.Extra.Fault.Effect.Hangs() {
		s.hangs = countFault(s.hangs, m.Kind)
		s.woke = s.world.Now
	}
	s.take(m)
}

// noteLag measures how late a message is. It skips those that waited because a drill had frozen the process.
func (s *Service) noteLag(m *event.Message, sent clock.Time) {
	if s.hangs > 0 || sent < s.woke {
		return
	}
	late := max(0, time.Since(s.session.Wall().Instant(sent)))
	s.meter.Lag.Add(late.Seconds())
	lag := &s.status.Hops
	if m.From == network.Lifecycle {
		lag = &s.status.Requests
	}
	lag.Add(bus.Lag{Count: 1, Total: late, Worst: late})
}

// resend repeats every event sent to a workflow, because Temporal has lost the results of its activities.
func (s *Service) resend(d bus.Delivery) {
	s.turn(func() {
		for _, e := range d.Events {
			if memory := s.calls[bus.CallOf(e)]; memory != nil && len(memory.told) > 0 {
				s.tell(memory.told)
			}
		}
	})
}
