package bus_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/proto/callevent"
)

func TestEveryWordOfTheModelHasAValueOnTheWire(t *testing.T) {
	for _, counts := range [][2]int{
		{int(event.Kinds), len(callevent.Kind_name)}, {int(event.Causes), len(callevent.Cause_name)},
		{int(event.Showns), len(callevent.Shown_name)}, {int(event.Actions), len(callevent.Action_name)},
	} {
		if counts[0] != counts[1] {
			t.Errorf("the model has %d words where callevent.proto has %d", counts[0], counts[1])
		}
	}
}

// everyMessage runs the scripted calls that go through every branch.
func everyMessage(t testing.TB, visit func(net *network.Network, m *event.Message, wire []byte)) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "loadtest/live/testdata/parity/*.yaml"))
	for _, path := range paths {
		net, _, err := provision.Build(scenario.Load(path))
		if err != nil {
			t.Fatal(err)
		}
		plan, _ := traffic.NewPlan(net, traffic.Length{})
		_, err = sim.Simulate(t.Context(), net, plan,
			sim.Options{Observer: tally.Observer{Message: func(at clock.Time, m *event.Message) {
				e, err := bus.Encode(net, at, m)
				wire, _ := proto.Marshal(e)
				if err != nil {
					t.Errorf("%v: %v", m.Kind, err)
				}
				visit(net, m, wire)
			}}})
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestMessagesCrossTheWireUnchanged(t *testing.T) {
	kinds := map[event.Kind]bool{}
	everyMessage(t, func(net *network.Network, sent *event.Message, wire []byte) {
		var e callevent.Event
		if err := proto.Unmarshal(wire, &e); err != nil {
			t.Error(err)
		}
		got, err := bus.Decode(net, &e)
		want := *sent
		if group := &net.Groups[sent.Circuit.Group]; sent.Kind == event.Setup && group.Signalling.IsMF() {
			// Real tones give what the simulator's rule says that they would.
			heard := group.Hear(sent.PANI, sent.Callback)
			want.PANI = heard.PANI
			want.Callback = heard.Callback
			want.Heard = group.Signalling.IsMF()
		}
		if sent.Kind == event.Restore && sent.Extra.Fault.Boundaries != nil {
			// The end of stale boundaries only names their file.
			want.Extra = new(*sent.Extra)
			want.Extra.Fault.Boundaries = &network.Boundaries{File: sent.Extra.Fault.Boundaries.File}
		}
		kinds[sent.Kind] = true
		if err != nil || !reflect.DeepEqual(*got, want) {
			t.Errorf("sent %+v\n got %+v, %v", want, got, err)
		}
	})
	if len(kinds) < 30 {
		t.Errorf("only these kinds were sent: %s", fmt.Sprint(kinds))
	}
}

func FuzzDecode(f *testing.F) {
	var last *network.Network
	seeded := map[event.Kind]bool{}
	everyMessage(f, func(net *network.Network, m *event.Message, wire []byte) {
		last = net
		if !seeded[m.Kind] && net.Name == "trunks" {
			seeded[m.Kind] = true
			f.Add(wire)
		}
	})
	f.Fuzz(func(t *testing.T, wire []byte) {
		var e callevent.Event
		if proto.Unmarshal(wire, &e) != nil {
			return
		}
		if m, err := bus.Decode(last, &e); err == nil && m.Circuit.Group != 0 &&
			m.Circuit.Member >= last.Groups[m.Circuit.Group].Trunks {
			t.Errorf("accepted a trunk that does not exist: %+v", m.Circuit)
		}
	})
}
