package lifecycle_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// locatedCall plays the one call of by-location.yaml, whose sector is psap's and whose caller is in the area of east.
func locatedCall(t *testing.T, edit func(*scenario.File)) (*network.Network, *lifecycle.Record) {
	t.Helper()
	var record *lifecycle.Record
	net := simulate(t, "testdata/calls/by-location.yaml", edit, func(*network.Network) tally.Observer {
		return tally.Observer{Record: func(r *lifecycle.Record) { record = r.Clone() }}
	})
	return net, record
}

// eastGroup is the index of tandem-east.
const eastGroup = 2

func TestAPSAPIsShownTheSamePositionsByHELDAsByALI(t *testing.T) {
	positions := func(signalling scenario.Signalling, host string) (shown []event.Position) {
		net, r := locatedCall(t, func(f *scenario.File) {
			f.TrunkGroups[eastGroup].Signalling = &signalling
			f.Calls[0].Talk = scenario.Span(clock.Minute)
			f.Calls[0].Rebid = &scenario.Rebid{After: scenario.Span(20 * clock.Second)}
		})
		for _, d := range r.Displays {
			if d.Shown == event.PhaseII && net.Nodes[d.Host].ID == host {
				shown = append(shown, d.Position)
			}
		}
		return shown
	}
	byHELD := positions(scenario.SIP, "lis")
	byALI := positions(scenario.TwentyDigit, "ali")
	if len(byHELD) != 2 || byHELD[0] == byHELD[1] || !slices.Equal(byHELD, byALI) {
		t.Errorf("HELD gives %v, and ALI %v", byHELD, byALI)
	}
}

func TestAPositionByValueIsOnTheScreenAsTheCallRings(t *testing.T) {
	_, r := locatedCall(t, func(f *scenario.File) { f.TrunkGroups[eastGroup].Location = new(scenario.ByValue) })
	first := r.Displays[0]
	if first.Shown != event.PhaseII || first.At != r.Stays[0].Rang || first.Position != r.Routing.Position {
		t.Errorf("the call rang at %v with %+v, and was shown %+v", r.Stays[0].Rang, r.Routing, first)
	}
}

func TestTheWaitUsesUpTheCallersPatience(t *testing.T) {
	_, r := locatedCall(t, func(f *scenario.File) { f.Calls[0].Patience = new(scenario.Span(4 * clock.Second)) })
	// The two trunks take 200 ms to set up, which patience does not count.
	if r.Outcome != lifecycle.Abandoned || len(r.Stays) != 1 || r.Ended != 4200*clock.Millisecond {
		t.Errorf("the call is %v at %v", r.Outcome, r.Ended)
	}
}

func TestACallReachesAMappedPSAPThroughOtherTandems(t *testing.T) {
	group := func(from, to scenario.ID) scenario.TrunkGroup {
		return scenario.TrunkGroup{ID: from + "-" + to, From: from, To: to, Trunks: 2}
	}
	// moveEast leaves east with trunks from a second tandem alone.
	moveEast := func(f *scenario.File) {
		f.Tandems = append(f.Tandems, scenario.Tandem{ID: "far"})
		f.TrunkGroups[eastGroup] = group("far", "east")
		f.TrunkGroups = append(f.TrunkGroups, group("tandem", "far"), group("far", "tandem"))
	}
	for want, edit := range map[string]func(*scenario.File){
		"home: tandem-far far-east": func(f *scenario.File) {
			moveEast(f)
			f.ESNs[1].Tandem = "far"
		},
		"mate: tandem-far far-east": func(f *scenario.File) {
			moveEast(f)
			f.Tandems[1].Mate = "tandem"
		},
		"no ESN: tandem-far far-east": func(f *scenario.File) {
			moveEast(f)
			f.ESNs = f.ESNs[:1]
		},
		"only the sector's home routes by location: tandem-far far-tandem tandem-east": func(f *scenario.File) {
			f.Tandems = []scenario.Tandem{{ID: "tandem"}, {ID: "far", RoutesBy: scenario.ByLocation}}
			f.TrunkGroups = append(f.TrunkGroups, group("tandem", "far"), group("far", "tandem"))
			f.ESNs[0].Tandem = "far"
		},
		"alternate: tandem-fire": func(f *scenario.File) {
			f.PSAPs[1].Alternate = "fire"
			f.TrunkGroups[eastGroup].Trunks = 0
		},
		"no trunks: tandem-psap no_route": func(f *scenario.File) {
			f.TrunkGroups = slices.Delete(f.TrunkGroups, eastGroup, eastGroup+1)
		},
	} {
		net, r := locatedCall(t, edit)
		var path []string
		for _, leg := range r.Legs[1 : r.Stays[0].Leg+1] {
			if leg.Circuit.Group != 0 {
				path = append(path, net.Groups[leg.Circuit.Group].ID)
			}
		}
		got := strings.TrimSpace(fmt.Sprintf(": %s %v", strings.Join(path, " "), r.FallbackCause()))
		if !strings.HasSuffix(want, got) || r.Misrouted(net) || r.Jurisdiction.Wrong == r.RoutedByLocation() {
			t.Errorf("%s, but the call went%s, with %+v", want, got, r.Jurisdiction)
		}
	}
}

func TestATandemThatHangsDuringTheWaitDoesNotHoldTheCallForEver(t *testing.T) {
	_, r := locatedCall(t, func(f *scenario.File) {
		f.Faults = []scenario.Fault{
			{Hung: "tandem", At: scenario.Span(clock.Second), For: new(scenario.Span(10 * clock.Minute))},
		}
	})
	// The wait, two ECRFs' time-outs and a set-up's are followed by the 40 s in which any call finds a hung tandem.
	const want = 150*clock.Millisecond + (5+2+20+40)*clock.Second
	if r.Outcome != lifecycle.Dropped || r.FallbackCause() != event.NoResponse || r.Ended != want {
		t.Errorf("the call is %v at %v, with %+v", r.Outcome, r.Ended, r.Routing)
	}
}
