package console

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/services/msc"
)

func TestAPoolShowsItsKeysInUse(t *testing.T) {
	text := contents(t, "testdata/drill.yaml") +
		"esrk_pools: [{id: keys, switch: msc1, esn: 47, first: 416-211-0000, keys: 3}]\n"
	net, _, err := network.Build(scenario.ParseUntrusted("pool.yaml", []byte(text)))
	must(t, err)
	id, _ := net.NodeNamed("msc1")
	pool, _ := net.GroupNamed("keys")
	owner := msc.New(event.NewWorld(net, event.Settings{}, 0), id)
	for call := range uint64(2) {
		owner.Handle(&event.Message{Kind: event.AssignKey, To: id, Group: pool, Call: event.FirstAttempt(call + 1)})
	}
	services := make([]live.State, len(net.Nodes))
	services[id].Census = owner.Census()
	if groups := (&Console{net: net}).groupStates(services, make([]health, len(services))); !slices.Contains(groups,
		groupState{ID: "keys", Busy: 2}) {
		t.Errorf("the groups are %v", groups)
	}
}
