package trunk_test

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/services/trunk"
)

// rig is the two ends of one trunk. The test carries each message, so it can cross, delay, repeat or lose any of them.
type rig struct {
	*testing.T
	world     *event.World
	near, far network.NodeID
	boards    map[network.NodeID]*trunk.Board
	circuit   network.Circuit
	// freed counts the calls that have left the far end.
	freed int
}

func newRig(t *testing.T) *rig {
	net, _, err := network.Build(scenario.Parse("trunk.yaml", []byte(`
version: 1
timing: ideal
tandems: [{id: t1}]
carriers: [{id: abc}]
switches: [{id: msc, carrier: abc, routes: [msc-t1]}]
psaps: [{id: city, positions: 1}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc, esn: 47}]
trunk_groups: [{id: msc-t1, from: msc, to: t1, trunks: 1}, {id: t1-city, from: t1, to: city, trunks: 2}]`)))
	if err != nil {
		t.Fatal(err)
	}
	group, _ := net.GroupNamed("msc-t1")
	r := &rig{
		T: t, world: event.NewWorld(net, event.Settings{}, 0), circuit: network.Circuit{Group: group},
		near: net.Groups[group].From, far: net.Groups[group].To,
	}
	r.boards = map[network.NodeID]*trunk.Board{
		r.near: new(trunk.NewBoard(r.world, r.near, nil)),
		r.far:  new(trunk.NewBoard(r.world, r.far, func(network.Circuit) { r.freed++ })),
	}
	return r
}

// sent takes the queued messages, which must be of exactly the given kinds.
func (r *rig) sent(want ...event.Kind) []event.Message {
	r.Helper()
	var messages []event.Message
	var kinds []event.Kind
	for m := r.world.NextMessage(); m != nil; m = r.world.NextMessage() {
		messages = append(messages, *m)
		kinds = append(kinds, m.Kind)
	}
	if !slices.Equal(kinds, want) {
		r.Fatalf("the boards sent %v, want %v", kinds, want)
	}
	return messages
}

// deliver hands a message to its board, and returns the answers.
func (r *rig) deliver(m event.Message, answers ...event.Kind) []event.Message {
	r.Helper()
	r.boards[m.To].Handle(&m)
	return r.sent(answers...)
}

func (r *rig) seize(caller uint64, answer event.Kind) event.Message {
	r.Helper()
	request := event.Message{Kind: event.Seize, To: r.near, Call: event.FirstAttempt(caller), Step: 1}
	request.Group = r.circuit.Group
	return r.deliver(request, answer)[0]
}

// connect sets a call up, and returns its Setup.
func (r *rig) connect(caller uint64) event.Message {
	r.Helper()
	setup := r.seize(caller, event.Setup)
	if !r.boards[r.far].Accept(&setup) {
		r.Fatalf("the far end refused call %d", caller)
	}
	r.sent()
	return setup
}

// release returns the Clear that one end sends.
func (r *rig) release(at network.NodeID, caller uint64) event.Message {
	r.Helper()
	r.boards[at].Release(r.circuit, event.FirstAttempt(caller), event.NormalClearing)
	return r.sent(event.Clear)[0]
}

// audit waits for an unconfirmed release to time out, and returns the Reset.
func (r *rig) audit() event.Message {
	r.Helper()
	if due := r.world.NextDue(); due != r.world.Now+15*clock.Second {
		r.Fatalf("at %v the next timer is due at %v, want 15 s later", r.world.Now, due)
	}
	r.world.Now = r.world.NextDue()
	timer := r.world.NextTimer()
	r.boards[timer.Owner].Wake(timer)
	return r.sent(event.Reset)[0]
}

// wantIdle checks that both ends are idle, that no timer is left, and that the trunk can be seized exactly once.
func (r *rig) wantIdle(callsFreed int) {
	r.Helper()
	for id, board := range r.boards {
		if census := board.Census(); census.Held() != 0 {
			r.Errorf("%s is not idle: %+v", r.world.Net.Nodes[id].ID, census)
		}
	}
	if r.freed != callsFreed || r.world.NextDue() != clock.Never {
		r.Errorf("%d calls were freed, want %d; a timer is due at %v", r.freed, callsFreed, r.world.NextDue())
	}
	r.connect(98)
	r.seize(99, event.AllBusy)
}

func TestATrunkIsIdleOnlyOnceItsReleaseIsConfirmed(t *testing.T) {
	r := newRig(t)
	r.connect(1)
	rlc := r.deliver(r.release(r.near, 1), event.Cleared)[0]
	r.seize(2, event.AllBusy)
	r.deliver(rlc)
	r.wantIdle(1)
}

func TestCrossedReleasesAreEachConfirmedAndFreeTheTrunkOnce(t *testing.T) {
	r := newRig(t)
	r.connect(1)
	forward := r.release(r.near, 1)
	backward := r.release(r.far, 1)
	toNear := r.deliver(forward, event.Cleared)[0]
	toFar := r.deliver(backward, event.Cleared)[0]
	// The far end's REL does not stand in for its RLC.
	r.seize(2, event.AllBusy)
	r.deliver(toNear)
	r.deliver(toFar)
	r.wantIdle(1)
}

func TestALateRLCDoesNotConfirmTheNextCallsRelease(t *testing.T) {
	r := newRig(t)
	r.connect(1)
	late := r.deliver(r.release(r.near, 1), event.Cleared)[0]
	r.deliver(r.deliver(r.audit(), event.Cleared)[0])
	r.connect(2)
	rel := r.release(r.near, 2)
	r.deliver(late)
	r.seize(3, event.AllBusy)
	r.deliver(r.deliver(rel, event.Cleared)[0])
	r.wantIdle(2)
}

func TestALostReleaseIsResetUntilTheFarEndConfirms(t *testing.T) {
	r := newRig(t)
	r.connect(1)
	r.release(r.near, 1)
	r.audit()
	if busy := r.seize(2, event.AllBusy); busy.Cause != event.NoResponse {
		t.Errorf("a trunk that waits for a silent far end was refused as %v", busy.Cause)
	}
	r.deliver(r.deliver(r.audit(), event.Cleared)[0])
	r.wantIdle(1)
}

func TestARepeatedSetupOrReleaseChangesNothing(t *testing.T) {
	r := newRig(t)
	setup := r.connect(1)
	if r.boards[r.far].Accept(&setup) {
		t.Error("the far end took the same call twice")
	}
	rel := r.release(r.near, 1)
	r.deliver(r.deliver(rel, event.Cleared)[0])
	r.connect(2)
	r.deliver(r.deliver(rel, event.Cleared)[0])
	if r.freed != 1 {
		t.Fatal("the first call's REL released the second call")
	}
	r.deliver(r.deliver(r.release(r.far, 2), event.Cleared)[0])
	r.wantIdle(2)
}

func TestARefusedSetupIsReportedToTheLifecycle(t *testing.T) {
	r := newRig(t)
	setup := r.connect(1)
	r.boards[r.far].Release(r.circuit, setup.Call, event.DigitsRefused)
	answers := r.deliver(r.sent(event.Clear)[0], event.Cleared, event.Failed)
	if failed := answers[1]; failed.To != network.Lifecycle || failed.Cause != event.DigitsRefused {
		t.Errorf("the near end reported %+v", failed)
	}
	r.deliver(answers[0])
	r.wantIdle(1)
}

func TestATestCallTakesTheTrunkThatItNamesAndNoOther(t *testing.T) {
	r := newRig(t)
	group, _ := r.world.Net.GroupNamed("t1-city")
	named := network.Circuit{Group: group, Member: 1}
	request := event.Message{Kind: event.Seize, To: r.far, Call: event.FirstAttempt(1), Group: group, Circuit: named}
	if setup := r.deliver(request, event.Setup)[0]; setup.Circuit != named {
		t.Errorf("the call took %+v", setup.Circuit)
	}
	request.Call = event.FirstAttempt(2)
	r.deliver(request, event.AllBusy)
}
