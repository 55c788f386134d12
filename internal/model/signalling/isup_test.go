package signalling_test

import (
	"fmt"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/proto/isup"
)

func TestARefusalIsReleasedWithTheCauseThatDecodeGives(t *testing.T) {
	for keys, want := range map[string]isup.Cause{
		"dedicated: false, sends: D2":    21,
		"dedicated: false, category: 10": 21,
		"sends: I3":                      28,
		"dedicated: false, sends: I3":    28,
	} {
		net, _, err := network.Build(scenario.Parse("refused.yaml", fmt.Appendf(nil, `
version: 1
tandems: [{id: t1}]
carriers: [{id: abc}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
trunk_groups: [{id: msc1-t1, from: msc1, to: t1, trunks: 2, %s}]`, keys)))
		if err != nil {
			t.Fatal(err)
		}
		release := event.Message{Kind: event.Clear, Cause: event.DigitsRefused, Circuit: network.Circuit{Group: 1}}
		if got := signalling.ISUP(net, &release)[0].Cause; got != want {
			t.Errorf("with %s the REL has cause %d, want %d", keys, got, want)
		}
	}
}
