package lifecycle_test

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// callResult is what a fault can change about the plain call.
type callResult struct {
	outcome  lifecycle.Outcome
	rang     clock.Time
	displays []event.Shown
}

// plainCallUnder plays the plain call with an effect that starts at the given time, on the element and on the switch's
// trunk group, and ends after the call. A fault that delays messages adds one second.
func plainCallUnder(t *testing.T, effect network.Effect, element string, at clock.Time) (callResult, clock.Time) {
	t.Helper()
	var result callResult
	var ended clock.Time
	simulate(t, "testdata/calls/plain.yaml", nil, func(net *network.Network) tally.Observer {
		impairment := network.Impairment{Effect: effect, Delay: clock.Second}
		impairment.Node, _ = net.NodeNamed(element)
		switch effect.Target() {
		case network.TargetGroup, network.TargetNearEnd:
			impairment.Group, _ = net.GroupNamed("msc-tandem")
			impairment.Trunks = net.Groups[impairment.Group].Trunks
		case network.TargetLink:
			impairment.Peer, _ = net.NodeNamed("msc")
		case network.TargetElement, network.TargetElementAndTrunks, network.TargetDataSystem:
		}
		if effect != network.NoEffect {
			net.Later = net
			net.AddChanges(network.Change{At: at, Impairment: impairment},
				network.Change{At: 10 * clock.Minute, Ends: true, Impairment: impairment})
		}
		return tally.Observer{Record: func(r *lifecycle.Record) {
			result.outcome = r.Outcome
			ended = r.Ended
			if len(r.Stays) > 0 {
				result.rang = r.Stays[0].Rang
			}
			for _, display := range r.Displays {
				result.displays = append(result.displays, display.Shown)
			}
		}}
	})
	return result, ended
}

// Every effect is tried, so a new row of the table fails here until the elements do what its traits say.
func TestEffectTraitsMatchBehaviour(t *testing.T) {
	plain, plainEnd := plainCallUnder(t, network.NoEffect, "tandem", network.Always)
	if plain.outcome != lifecycle.Answered || !slices.Contains(plain.displays, event.PhaseII) {
		t.Fatalf("with no fault, the call is %+v", plain)
	}
	for effect := network.NoEffect + 1; effect < network.Effects; effect++ {
		t.Run(effect.String(), func(t *testing.T) {
			call, _ := plainCallUnder(t, effect, "tandem", network.Always)
			answered := call.outcome == lifecycle.Answered
			if effect.Stops() && answered {
				t.Error("the effect stops an element, but the tandem carried the call")
			}
			if !effect.Stops() && answered && (call.rang > plain.rang) != effect.Delays() {
				t.Errorf("Delays is %v, but the call rang at %v and not %v", effect.Delays(), call.rang, plain.rang)
			}

			_, end := plainCallUnder(t, effect, "tandem", 10*clock.Second)
			if (end < plainEnd) != effect.TakesTrunks() {
				t.Errorf("TakesTrunks is %v, but a call in progress ended at %v, against %v with no fault",
					effect.TakesTrunks(), end, plainEnd)
			}

			if effect.Stops() {
				call, _ = plainCallUnder(t, effect, "ali", network.Always)
				if call.outcome != lifecycle.Answered || slices.Contains(call.displays, event.PhaseI) {
					t.Errorf("with the ALI host stopped, the call is %+v", call)
				}
			}
		})
	}
}
