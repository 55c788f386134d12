// Package replica is one element's copy of the records, which the data system keeps up to date.
package replica

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Replica is the network's opening directory with the revisions taken since.
type Replica struct {
	world *event.World
	base  *network.Directory
	// revised has nil for a record that was removed.
	revised map[nanp.Number]*network.Record
	epoch   clock.Time
	serial  int

	down, stale, emptied event.Outages
}

// New starts with the network's opening directory.
func New(world *event.World) Replica { return Replica{world: world, base: world.Net.Directory} }

// Lookup returns nil if there is no record.
func (r *Replica) Lookup(number nanp.Number) *network.Record {
	if r.emptied > 0 {
		return nil
	}
	if r.revised != nil {
		if record, is := r.revised[number]; is {
			return record
		}
	}
	return r.base.Lookup(number)
}

// Handle takes an Update, a Fail or a Restore.
func (r *Replica) Handle(m *event.Message) {
	r.down.CountIf(m, network.Effect.Crashes)
	r.stale.Count(m, network.Stale)
	r.emptied.Count(m, network.Emptied)
	switch {
	case r.down > 0 || r.stale > 0 || m.Group != 0:
	case m.Kind == event.Restore:
		// Whatever the fault was, updates may have been missed.
		r.report(m).Extra.Unsolicited = true
	case m.Kind == event.Update:
		r.update(m.Extra)
		r.report(m)
	}
}

func (r *Replica) report(to *event.Message) *event.Message {
	updated := r.world.Send(event.Updated, to.To, r.world.Net.DataSystem, 0)
	updated.Extra = &event.Extra{Epoch: r.epoch, Serial: r.serial}
	return updated
}

func (r *Replica) update(update *event.Extra) {
	if update.Epoch != r.epoch {
		r.epoch = update.Epoch
		r.serial = 0
	}
	if update.Serial != r.serial+1 {
		return
	}
	r.serial++
	if r.revised == nil {
		r.revised = map[nanp.Number]*network.Record{}
	}
	for _, number := range update.Revision.Removed {
		r.revised[number] = nil
	}
	for i := range update.Revision.Put {
		r.revised[update.Revision.Put[i].Number] = &update.Revision.Put[i]
	}
}
