package drill_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/study"
)

// The small network, with so little traffic that it blocks no call for want of a trunk.
const (
	lightTraffic = "traffic: [{switch: msc, calls_per_hour: 10, talk: 30s}]\nduration: 40d"
	callsPerYear = 10 * 8760
)

// down is MTTR / (MTBF + MTTR).
func down(perYear, repairHours float64) float64 { return repairHours / (8760/perYear + repairHours) }

func weighed(t *testing.T, net *network.Network, depth int) *drill.Availability {
	t.Helper()
	a, err := drill.Weigh(t.Context(), net, drill.Options{Depth: depth, Options: study.Options{Seed: 1}})
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6*want+1e-9) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func shareOf(a *drill.Availability, id string) drill.PartShare {
	for _, part := range a.Parts {
		if part.ID == id {
			return part
		}
	}
	return drill.PartShare{LostShare: math.NaN()}
}

func TestPartsInSeries(t *testing.T) {
	net := small(t, lightTraffic, "failure_rates: [{of: msc, per_year: 2, repair: 50h}, "+
		"{of: duct, per_year: 30, repair: 20h}]")
	msc := down(2, 50)
	duct := down(30, 20)
	up := (1 - msc) * (1 - duct)
	a := weighed(t, net, 2)
	near(t, "availability", a.Availability, up)
	near(t, "lost calls", a.LostCalls, callsPerYear*(1-up))
	near(t, "the time left out", a.LeftOut, 0)
	near(t, "the duct's share", a.Parts[0].LostShare, (duct-duct*msc/2)/(1-up))
	// What depth 1 leaves out is both being down, which is as bad as its bound takes it to be.
	a = weighed(t, net, 1)
	near(t, "the time left out", a.LeftOut, msc*duct)
	near(t, "the most calls lost", a.AtMost.LostCalls, callsPerYear*(1-up))
	near(t, "the least availability", a.AvailabilityAtLeast, up)
}

func TestPartsInParallel(t *testing.T) {
	net := small(t, lightTraffic, "failure_rates: [{of: t1, per_year: 40, repair: 10h}, "+
		"{of: tandem, per_year: 3, repair: 4h}, {of: ali, per_year: 12, repair: 8h}]")
	voice := down(40, 10) * down(3, 4)
	ali := down(12, 8) * down(12, 8)
	for depth := 1; depth <= 2; depth++ {
		a := weighed(t, net, depth)
		if want := callsPerYear * voice; a.LostCalls > want || a.AtMost.LostCalls < want {
			t.Errorf("depth %d: %v to %v calls are lost, which leaves out %v", depth, a.LostCalls, a.AtMost.LostCalls,
				want)
		}
	}
	// Only the time with all four down is left out.
	a := weighed(t, net, 3)
	near(t, "the time left out", a.LeftOut, voice*ali)
	near(t, "the most calls lost", a.AtMost.LostCalls, callsPerYear*voice)
	near(t, "degraded calls", a.DegradedCalls, callsPerYear*ali*(1-voice))
	near(t, "t1's share", shareOf(a, "t1").LostShare, 0.5)
	near(t, "ali1's share of lost calls", shareOf(a, "ali1").LostShare, 0)
	near(t, "ali1's share of degraded calls", shareOf(a, "ali1").DegradedShare, 0.5)
}

// With one tandem left, four trunks lose Erlang B's share of 2 erlangs: 2/21. With both, eight lose 2/2327.
func TestAFailureThatOverloadsWhatIsLeftLosesCallsButNoAvailability(t *testing.T) {
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 180, talk: 40s}]",
		"failure_rates: [{of: t1, per_year: 100, repair: 20h}]")
	a := weighed(t, net, 1)
	want := 180 * 8760 * (down(100, 20)*2/21 + (1-down(100, 20))*2/2327)
	if a.Availability != 1 || a.NothingDownCalls != 400_000 || math.Abs(a.LostCalls/want-1) > 0.1 {
		t.Errorf("%v calls are lost, want %v; availability is %v", a.LostCalls, want, a.Availability)
	}
}

func TestEachPSAPHasItsOwnYearInASweep(t *testing.T) {
	net := cityAndRural(t, 999_999, 4, "duration: 1d", "failure_rates: [{of: r, per_year: 2, repair: 5h}, "+
		"{of: c, per_year: 1, repair: 1h}, {of: t, per_year: 1, repair: 1h}]")
	s := sweep(t, net, drill.Options{Depth: 2, Except: []string{"msc", "tandem", "ali", "mpc", "psap", "g"}})
	a := s.Availability
	const calls = 600 * 8760
	near(t, "the city's availability", a.PSAPs[0].Availability, 1-down(1, 1))
	near(t, "the rural availability", a.PSAPs[1].Availability, 1-down(2, 5))
	near(t, "the rural calls lost", a.PSAPs[1].LostCalls, calls*1e-6*down(2, 5))
	near(t, "the network's availability", a.Availability, (1-down(1, 1))*(1-down(2, 5)))
	near(t, "all calls lost", a.LostCalls, a.PSAPs[0].LostCalls+a.PSAPs[1].LostCalls)
	for _, want := range []string{"Fix c first", "Left up by --except, and so not counted: t.", "taken never to fail"} {
		if !strings.Contains(textOf(t, s), want) {
			t.Errorf("%q is not in:\n%s", want, textOf(t, s))
		}
	}
	var document struct {
		Availability struct {
			Lost float64 `json:"lost_calls_per_year"`
		}
	}
	text, err := json.Marshal(s)
	if err != nil || json.Unmarshal(text, &document) != nil || document.Availability.Lost != a.LostCalls {
		t.Errorf("%v: %s", err, text)
	}
}

func TestFailureRatesAreCheckedAndLeaveTheFingerprintAlone(t *testing.T) {
	const rate = "{of: t1, per_year: 1, repair: 1h}"
	if small(t, "failure_rates: ["+rate+"]").Fingerprint != small(t).Fingerprint {
		t.Error("the fingerprint changed")
	}
	for rates, want := range map[string]string{
		"{of: tandems, per_year: 1, repair: 1h}": `did you mean "tandem"`,
		rate + ", " + rate:                       "already has a failure rate",
		"{of: t1, per_year: -1, repair: 1h}":     "per_year",
		"{of: t1, per_year: 1, repair: 0s}":      "more than zero",
		"{of: t1, per_year: 1}":                  "repair",
	} {
		text := fmt.Appendf(nil, "version: 1\nextends: small.yaml\nfailure_rates: [%s]", rates)
		_, _, err := network.Build(scenario.Parse("testdata/drill.yaml", text))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", rates, err, want)
		}
	}
}
