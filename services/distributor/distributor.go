// Package distributor is the data system as an element of the network: it gets each revision of the records to
// every tandem, ALI host and location server, in order.
package distributor

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
)

// An update with no answer is sent again after a pause that doubles. After the last retry, the replica has to report
// that it is back.
const (
	firstRetry  = 5 * clock.Second
	mostRetries = 8
)

type published struct {
	*network.Revision
	at clock.Time
	// key selects the revision's random delay. It counts the earlier revisions, apart from the opening ones, which only
	// the live engine sends.
	key uint64
}

type subscriber struct {
	// has counts the revisions that the replica is known to have.
	has, retries int
	timer        event.TimerID
}

// Distributor keeps every revision since it began.
type Distributor struct {
	world       *event.World
	self        network.NodeID
	log         []published
	timed       uint64
	order       []network.NodeID
	subscribers map[network.NodeID]*subscriber
	down        event.Outages
}

// New starts with no revision published.
func New(world *event.World, self network.NodeID) *Distributor {
	d := &Distributor{world: world, self: self, subscribers: map[network.NodeID]*subscriber{}}
	d.order = append(world.Net.NodesOf(network.RoleTandem), world.Net.ALIHosts...)
	d.order = append(d.order, world.Net.LocationServers...)
	for _, id := range d.order {
		d.subscribers[id] = &subscriber{}
	}
	return d
}

// Handle takes one message.
func (d *Distributor) Handle(m *event.Message) {
	d.down.CountIf(m, network.Effect.Crashes)
	if m.Kind == event.Updated {
		d.updated(m)
		return
	}
	if m.Kind == event.Publish {
		d.log = append(d.log, published{m.Extra.Revision, d.world.Now, d.timed})
		if !m.Extra.Revision.Opening {
			d.timed++
		}
	}
	for _, id := range d.order {
		// A replica that has an update on its way, and has not been missing them, is left to answer that.
		if s := d.subscribers[id]; s.timer == 0 || s.retries > 1 {
			s.retries = 0
			d.send(id)
		}
	}
}

func (d *Distributor) updated(m *event.Message) {
	s := d.subscribers[m.From]
	has := min(m.Extra.Serial, len(d.log))
	if m.Extra.Epoch != d.world.Began {
		has = 0
	}
	if s != nil && (has != s.has || m.Extra.Unsolicited) {
		s.has = has
		s.retries = 0
		d.send(m.From)
	}
}

// Wake sends an update that has become due, or sends it again.
func (d *Distributor) Wake(timer event.Timer) {
	d.subscribers[network.NodeID(timer.Ref)].timer = 0
	d.send(network.NodeID(timer.Ref))
}

func (d *Distributor) send(to network.NodeID) {
	s := d.subscribers[to]
	d.world.Cancel(&s.timer)
	if s.has == len(d.log) || d.down > 0 || s.retries == mostRetries {
		return
	}
	next := d.log[s.has]
	wait := next.at - d.world.Now
	if !next.Opening {
		wait += d.world.Net.UpdateDelay.Draw(draw.Seed(d.world.Seed).Named(d.world.Net.Nodes[to].ID).Nth(next.key),
			draw.Links)
	}
	if wait <= 0 {
		d.world.Send(event.Update, d.self, to, 0).Extra = &event.Extra{
			Revision: next.Revision,
			Epoch:    d.world.Began,
			Serial:   s.has + 1,
		}
		wait = d.world.TimeoutSpan(firstRetry) << s.retries
		s.retries++
	}
	s.timer = d.world.After(wait, event.Timer{Owner: d.self, Ref: uint64(to)})
}

// Census counts the revisions, and the replicas that lack some.
func (d *Distributor) Census() event.Census {
	census := event.Census{Down: d.down > 0, Revisions: len(d.log)}
	for _, s := range d.subscribers {
		if s.has < len(d.log) {
			census.Behind++
		}
	}
	return census
}
