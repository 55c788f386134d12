package ali_test

import (
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/ali"
)

func TestAnMPCThatGivesTheKeyBackAsTheESRDIsNotAskedForEver(t *testing.T) {
	net, _, err := network.Build(scenario.Parse("keys.yaml", []byte(`
version: 1
timing: ideal
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc, mpcs: [mpc1]}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
psaps: [{id: city, positions: 2}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47}]
esrk_pools: [{id: keys, switch: msc1, esn: 47, first: 416-211-0000, keys: 2}]
trunk_groups: [{id: msc1-t1, from: msc1, to: t1, trunks: 2}, {id: t1-city, from: t1, to: city, trunks: 2}]`)))
	if err != nil {
		t.Fatal(err)
	}
	world := event.NewWorld(net, event.Settings{}, 0)
	key := nanp.New(416, 211, 0)
	host := ali.New(world, net.ALIHosts[0])
	host.Handle(&event.Message{
		Kind:    event.Query,
		Call:    event.FirstAttempt(1),
		Circuit: network.Circuit{Group: 2},
		PANI:    key,
	})
	echo := *world.NextMessage()
	if echo.Kind != event.Locate || echo.PANI != key {
		t.Fatalf("the host sent %+v", echo)
	}
	echo.Kind, echo.From, echo.To = event.Located, echo.To, echo.From
	host.Handle(&echo)
	if m := world.NextMessage(); m.Kind != event.Response || m.Shown != event.CarrierOnly ||
		m.Cause != event.MalformedAnswer {
		t.Errorf("the host then sent %+v", m)
	}
}
