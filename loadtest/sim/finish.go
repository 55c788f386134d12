package sim

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/services"
)

// finish lets the calls in progress run their course, even in a run that was stopped, and gives up those that
// nothing will ever happen to.
func (e *engine) finish() {
	var standing []network.Change
	for _, fault := range e.world.Net.Faults {
		for _, impairment := range fault.Impairments {
			if fault.Until == clock.Never && (impairment.Effect.Delays() || impairment.IsRandom()) {
				standing = append(standing, network.Change{Ends: true, Impairment: impairment})
			}
		}
	}
	if standing == nil {
		e.advance(clock.Never - 1)
		e.giveUp()
		e.advance(clock.Never - 1)
		return
	}
	// Under such faults heartbeats and resets never stop, so time advances for as long as calls keep ending.
	for open := -1; open != e.calls.count && e.calls.count > 0; {
		open = e.calls.count
		until := max(e.world.Now, e.world.Net.LastChange())
		for _, call := range e.calls.all() {
			until = max(until, call.Dialled+4*call.Talk)
		}
		e.pass(until + clock.Hour)
	}
	e.pass(max(e.world.Now, e.world.Net.LastChange()) + clock.Minute)
	e.giveUp()
	// The faults are lifted only to show that everything then clears.
	notices := slices.Clone(e.tally.Notices)
	for _, change := range standing {
		services.Stage(e.world, change)
		e.deliver()
	}
	e.pass(e.world.Now + clock.Hour)
	e.tally.Notices = notices
}

func (e *engine) pass(until clock.Time) {
	e.advance(until)
	e.world.Now = until
}

func (e *engine) giveUp() {
	for _, call := range e.calls.all() {
		call.Loop = nil
		call.GiveUp()
		e.retire(call)
		e.deliver()
	}
}

func (e *engine) checkIdle() error {
	for id := 1; id < len(e.elements); id++ {
		if census := e.elements[id].Census(); census.Held() > 0 {
			return fmt.Errorf("a fault in the twin: %s is not idle after the last call: %+v", e.world.Net.Nodes[id].ID,
				census)
		}
	}
	return nil
}
