package provision

import (
	"context"
	"hash/maphash"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

// lookEvery is the interval at which the database is polled. A poll that finds no change reads one row.
const lookEvery = time.Second

// Follower keeps a running network in step with a database that any process may change.
type Follower struct {
	net    *network.Network
	system *datasystem.System
	seed   maphash.Seed
	wake   chan struct{}

	// mu keeps revisions in the order of their editions.
	mu      sync.Mutex
	edition int64
	// sent has a hash for each record, since there may be a million.
	sent map[nanp.Number]uint64
}

// Follow returns a follower that assumes that the network has the database's current records.
func Follow(ctx context.Context, net *network.Network, database datasystem.Store) (*Follower, error) {
	system, err := datasystem.New(datasystem.ConfigOf(net.Scenario), database)
	if err != nil {
		return nil, err
	}
	f := &Follower{net: net, system: system, seed: maphash.MakeSeed(), wake: make(chan struct{}, 1)}
	return f, f.read(ctx, nil, func(datasystem.Change) {})
}

// read visits what differs from the records that the network has.
func (f *Follower) read(ctx context.Context, has map[nanp.Number]uint64, visit func(datasystem.Change)) error {
	now := make(map[nanp.Number]uint64, len(f.sent))
	edition, err := f.system.Filed(ctx, func(change datasystem.Change) {
		change.Unlocked = false // which changes neither route nor display
		now[change.Number] = maphash.Comparable(f.seed, change)
		if now[change.Number] != has[change.Number] {
			visit(change)
		}
	})
	if err != nil {
		return err
	}
	for _, number := range slices.Sorted(maps.Keys(has)) {
		if _, kept := now[number]; !kept {
			visit(datasystem.Change{Record: datasystem.Record{Number: number}, Removed: true})
		}
	}
	f.edition = edition
	f.sent = now
	return nil
}

func (f *Follower) revisionsFrom(ctx context.Context, has map[nanp.Number]uint64) ([]*network.Revision, error) {
	var changes []datasystem.Change
	if err := f.read(ctx, has, func(change datasystem.Change) { changes = append(changes, change) }); err != nil {
		return nil, err
	}
	return Revisions(f.net, changes), nil
}

// Opening returns the revisions that bring a restarted network, which has only its scenario's records, up to date.
func (f *Follower) Opening(ctx context.Context) ([]*network.Revision, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	revisions, err := f.revisionsFrom(ctx, nil)
	for _, revision := range revisions {
		revision.Opening = true
	}
	return revisions, err
}

// CatchUp publishes what has changed since the last poll, which may be nothing.
func (f *Follower) CatchUp(ctx context.Context, publish func([]*network.Revision)) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	var revisions []*network.Revision
	edition, err := f.system.Edition(ctx)
	if err == nil && edition != f.edition {
		revisions, err = f.revisionsFrom(ctx, f.sent)
	}
	if err == nil {
		publish(revisions)
	}
	return err
}

// Wake makes Run poll at once.
func (f *Follower) Wake() {
	select {
	case f.wake <- struct{}{}:
	default:
	}
}

// Run publishes changes until the context ends. If the database is unreachable, it keeps trying.
func (f *Follower) Run(ctx context.Context, publish func([]*network.Revision)) {
	for failing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-f.wake:
		case <-time.After(lookEvery):
		}
		err := f.CatchUp(ctx, func(revisions []*network.Revision) {
			if len(revisions) > 0 {
				publish(revisions)
			}
		})
		if err != nil && !failing && ctx.Err() == nil {
			slog.Warn("new records cannot reach the network until the database can be read", "error", err)
		}
		failing = err != nil
	}
}
