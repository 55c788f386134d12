package shell

import (
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/telemetry"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/callevent"
)

// memorySpan is how long a call is remembered. It is longer than Temporal's and NATS's retries.
const memorySpan = 3 * time.Minute

// request identifies one request of a workflow. The step is not enough, because a workflow task that is run again may
// decide differently.
type request struct {
	step    event.Step
	kind    event.Kind
	circuit network.Circuit
	group   network.GroupID
}

// callMemory lets a service drop a workflow's repeated requests, and send its answers again.
type callMemory struct {
	requests []request
	// told is every event sent to the workflow so far.
	told    []*callevent.Event
	stream  uint64
	trace   telemetry.Parent
	touched time.Time
	// bids has the time at which a PSAP was asked for each bid, for the metric of ALI delay.
	bids map[event.Step]clock.Time
	hunt openHunt
	// routingEnds is when outside MPCs' time to give the position for routing is over.
	routingEnds time.Time
	// token ends the location references that the element has issued for the call.
	token string
	// dispatches counts the positions that a location server has given to outside clients. It is needed until
	// keepUntil, when the call's reference has expired.
	dispatches uint16
	keepUntil  time.Time
}

func (s *Service) remember(call event.CallID) *callMemory {
	memory := s.calls[call]
	if memory == nil {
		memory = &callMemory{stream: rand.Uint64()}
		s.calls[call] = memory
	}
	memory.touched = time.Now()
	return memory
}

func (c *callMemory) isNew(m *event.Message) bool {
	r := request{m.Step, m.Kind, m.Circuit, m.Group}
	if slices.Contains(c.requests, r) {
		return false
	}
	c.requests = append(c.requests, r)
	return true
}

// number gives an event the next sequence number of the call's stream, and remembers it.
func (c *callMemory) number(e *callevent.Event) {
	c.told = append(c.told, e)
	e.Stream = c.stream
	e.Sequence = uint32(len(c.told))
}

func (s *Service) forgetOldCalls() {
	for bus.Pause(s.ctx, memorySpan/3) {
		s.turn(func() {
			maps.DeleteFunc(s.calls, func(_ event.CallID, c *callMemory) bool {
				return time.Since(c.touched) > memorySpan && time.Now().After(c.keepUntil)
			})
		})
	}
}
