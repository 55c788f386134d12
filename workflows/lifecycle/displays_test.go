package lifecycle_test

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// play simulates a scenario's scripted calls, and returns their records in order of call.
func play(t *testing.T, path string, edit func(*scenario.File)) (*network.Network, []lifecycle.Record) {
	t.Helper()
	var records []lifecycle.Record
	net := simulate(t, path, edit, func(*network.Network) tally.Observer {
		return tally.Observer{Record: func(r *lifecycle.Record) {
			records = append(records, *r.Clone())
		}}
	})
	slices.SortFunc(records, func(a, b lifecycle.Record) int { return cmp.Compare(a.ID, b.ID) })
	return net, records
}

func TestWithTheHybridLinkCutAnEightDigitPSAPGetsNoCallbackNumber(t *testing.T) {
	const path = "../../testdata/displays/hybrid-link.yaml"
	_, calls := play(t, path, func(file *scenario.File) { file.Faults = nil })
	if d := calls[0].Displays; len(d) != 2 || d[0].Callback != calls[0].Callback || d[1].Shown != event.PhaseII {
		t.Errorf("with the link whole, the displays are %+v", d)
	}
	_, calls = play(t, path, nil)
	d := calls[0].Displays
	if calls[0].Outcome != lifecycle.Answered || len(d) != 2 || d[0].Shown != event.PhaseI || d[0].Callback != 0 ||
		d[0].Cause != event.NoCallback || d[1].Shown != event.LocationError {
		t.Errorf("with the link cut, the call is %v and its displays are %+v", calls[0].Outcome, d)
	}
}

// BellSouth Wireless E9-1-1 guide, 3.2.2, 3.3.2 and A.6.2. Call 1 is on CAMA, and calls 4 and 5 have ESRKs.
func TestTheRealTimeUpdateFillsTheALIWithNoMPC(t *testing.T) {
	for _, updates := range []bool{true, false} {
		net, calls := play(t, "../../testdata/displays/ncas-phase1.yaml", func(file *scenario.File) {
			file.Carriers[0].RealTimeUpdate = &updates
		})
		for _, i := range []int{0, 3, 4} {
			d := calls[i].Displays[0]
			filled := d.Shown == event.PhaseI && d.Record.Number == net.Sectors[calls[i].Sector].ESRD &&
				d.Callback.NXX() == 555
			if filled != updates || (d.Cause == event.NoCause) != updates {
				t.Errorf("with updates %v, call %d shows %+v", updates, i+1, d)
			}
		}
	}
}

// BellSouth Wireless E9-1-1 guide, 5.1.
func TestASecondCallOnAnESRDOverwritesTheFirstCallersNumberAndPosition(t *testing.T) {
	_, calls := play(t, "../../loadtest/live/testdata/parity/callbacks.yaml", nil)
	first := calls[0].Displays
	second := calls[5].Displays
	if first[1].Callback != calls[0].Callback || first[1].Cause != event.NoCause || second[1].Cause != event.NoCause {
		t.Fatalf("before the rebid, the calls show %+v and %+v", first[1], second[1])
	}
	rebid := first[3]
	distance := func(to event.Position) float64 {
		return math.Hypot(rebid.Position.Lat-to.Lat, rebid.Position.Lon-to.Lon)
	}
	if rebid.Callback != calls[5].Callback || rebid.Cause != event.AnotherCaller ||
		distance(second[1].Position) > distance(first[1].Position)/4 {
		t.Errorf("the rebid shows %+v, and the second caller is at %+v", rebid, second[1].Position)
	}
}

func TestCallsASecondApartOnOneESRDAreEachShownTheirOwnNumberAtFirst(t *testing.T) {
	_, calls := play(t, "../../testdata/displays/hybrid-link.yaml", func(file *scenario.File) {
		file.Faults = nil
		for range 3 {
			next := file.Calls[len(file.Calls)-1]
			next.At += scenario.Span(clock.Second)
			file.Calls = append(file.Calls, next)
		}
	})
	for _, call := range calls {
		if d := call.Displays[0]; d.Callback != call.Callback || d.Cause != event.NoCause {
			t.Errorf("call %v from %v shows %+v", call.ID, call.Callback, d)
		}
	}
}

func TestTheNumberFollowsATransferAndOutlastsTheFirstPSAPsTrunk(t *testing.T) {
	_, calls := play(t, "../../testdata/displays/hybrid-link.yaml", func(file *scenario.File) {
		file.Faults = nil
		file.TrunkGroups[4].Signalling = new(scenario.EightDigit)
		file.PSAPs[2].Rebid = &scenario.Rebid{After: scenario.Span(5 * clock.Second)}
		file.Calls[0].Transfer = &scenario.Transfer{Selective: new(scenario.Fire)}
	})
	call := calls[0]
	last := call.Displays[len(call.Displays)-1]
	if last.Rebids != 1 || last.At < call.Stays[0].Left || last.Callback != call.Callback ||
		last.Shown != event.PhaseII {
		t.Errorf("the second PSAP's rebid shows %+v", last)
	}
}
