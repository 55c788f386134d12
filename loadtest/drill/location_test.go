package drill_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// locatedTowns has one sector, half of which is in east's area. East has no ESN, so it gets calls by location alone.
const locatedTowns = `version: 1
boundaries: {file: areas.geojson}
tandems: [{id: t1, routes_by: location}]
ali_hosts: [{id: ali1}]
carriers: [{id: mobile, mpcs: [mpc], fix_time: 2s, routing_fix: {time: 2s, uncertainty_m: 0}}]
switches: [{id: msc, carrier: mobile, routes: [msc-t1]}]
psaps: [{id: west}, {id: east}]
esns: [{esn: 1, psap: west}]
sectors: [{esrd: 613-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -75}]
trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 20}
  - {id: t1-west, from: t1, to: west, trunks: 20}
  - {id: t1-east, from: t1, to: east, trunks: 20}
traffic: [{switch: msc, calls_per_hour: 60, talk: 60s}]
expect: [lost < 0.01]
`

func sweepTowns(t *testing.T, more string, depth int, except ...string) *drill.Sweep {
	t.Helper()
	path := filepath.Join(testenv.Root(t), "examples", "boundaries", "sweep.yaml")
	net, _, err := provision.Build(scenario.Parse(path, []byte(locatedTowns+more)))
	if err != nil {
		t.Fatal(err)
	}
	options := study.Options{Seed: 1, Length: traffic.Length{Calls: 2000}}
	s, err := drill.Run(t.Context(), net, drill.Options{Options: options, Depth: depth, Except: except})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func caseNamed(s *drill.Sweep, name string) *drill.Case {
	return &s.Cases[slices.IndexFunc(s.Cases, func(c drill.Case) bool { return c.Name() == name })]
}

func TestASweepSaysWhatFallingBackCosts(t *testing.T) {
	const rates = "failure_rates: [{of: ecrf, per_year: 10, repair: 100h}, {of: lis1, per_year: 1, repair: 1h}]\n"
	s := sweepTowns(t, rates, 2, "msc", "tandem", "psap", "ali", "mpc", "trunk_group")
	notes := s.LocationNotes()
	for _, pair := range []string{"ecrf1 + ecrf2", "lis1 + lis2"} {
		c := caseNamed(s, pair)
		isHalfWrong := math.Abs(*c.Routing.WrongJurisdiction-0.5) < 0.04
		if c.Harm != (drill.Harm{Degraded: 1}) || c.Routing.FellBack != 1 || !isHalfWrong {
			t.Errorf("with %s down, got %+v and %+v", pair, c.Harm, c.Routing)
		}
		want := "With " + pair + " down, 100% (usually 0%) of calls fall back to their sectors"
		if !slices.ContainsFunc(notes, func(note string) bool { return strings.HasPrefix(note, want) }) {
			t.Errorf("no note starts with %q: %q", want, notes)
		}
	}
	if len(notes) != 3 || !s.Passed() {
		t.Errorf("the sweep passed: %v, with the notes %q", s.Passed(), notes)
	}
	// Each ECRF is down for 1,000 hours in 9,760, and every call is degraded while both are.
	const down = 1000.0 / 9760
	want := 60 * 8760 * down * down
	if a := s.Availability; a.LostCalls != 0 || math.Abs(a.DegradedCalls/want-1) > 0.001 {
		t.Errorf("a year has %+v, want %.0f degraded and none lost", a.Yearly, want)
	}
}

func TestASweepFindsOldBoundariesInTheSecondECRF(t *testing.T) {
	old := filepath.Join(testenv.Root(t), "examples", "cutover", "ng911", "areas-old.geojson")
	s := sweepTowns(t, "ecrfs: [{id: ecrf1}, {id: ecrf2, file: "+old+"}]\n", 1, "msc", "tandem", "psap", "ali", "mpc",
		"trunk_group")
	if notes := s.LocationNotes(); !strings.HasPrefix(notes[0], "With ecrf1 down, 100% (usually 0%)") {
		t.Errorf("got %q", notes)
	}
}

func TestAPSAPThatGetsCallsByLocationAloneNeedsItsRoute(t *testing.T) {
	s := sweepTowns(t, "", 1, "msc", "tandem", "psap", "ali", "mpc", "ecrf", "lis")
	for group, psap := range map[string]string{"t1-east": "east", "t1-west": "west"} {
		if found := caseNamed(s, group).NoRoute; len(found) != 1 || found[0].PSAP != psap {
			t.Errorf("with %s down, got %v, want no route for %s", group, found, psap)
		}
	}
}

func TestASweepCountsTheCallsThatASecondECRFSendsWrongAsDegraded(t *testing.T) {
	const allWest = `{"type": "Feature", "properties": {"Agency_ID": "west"},
		"geometry": {"type": "Polygon", "coordinates": [[[-76, 44], [-74, 44], [-74, 46], [-76, 46]]]}}`
	old := filepath.Join(t.TempDir(), "old.geojson")
	if err := os.WriteFile(old, []byte(allWest), 0o600); err != nil {
		t.Fatal(err)
	}
	s := sweepTowns(t, "ecrfs: [{id: ecrf1}, {id: ecrf2, file: "+old+"}]\n", 1, "msc", "tandem", "psap", "ali", "mpc",
		"trunk_group")
	if c := caseNamed(s, "ecrf1"); math.Abs(c.Harm.Degraded-0.5) > 0.04 || caseNamed(s, "ecrf2").Harm.Degraded != 0 {
		t.Errorf("with ecrf1 down, the harm is %+v", c.Harm)
	}
}

func TestASweepSaysThatPSAPsOnSIPLoseTheirDisplaysWithTheLocationServers(t *testing.T) {
	net, _, err := provision.Build(scenario.Load(
		filepath.Join(testenv.Root(t), "examples", "cutover", "ng911", "after.yaml")))
	if err != nil {
		t.Fatal(err)
	}
	s, err := drill.Run(t.Context(), net, drill.Options{
		Options: study.Options{Seed: 1, Length: traffic.Length{Calls: 2000}},
		Depth:   2, Except: []string{"msc", "tandem", "psap", "ali", "mpc", "trunk_group"},
	})
	if err != nil {
		t.Fatal(err)
	}
	for pair, want := range map[string]bool{"lis1 + lis2": true, "ecrf1 + ecrf2": false} {
		saysSo := slices.ContainsFunc(s.LocationNotes(), func(note string) bool {
			return strings.HasPrefix(note, "With "+pair) && strings.Contains(note, "(usually 0%) have no display")
		})
		if saysSo != want {
			t.Errorf("with %s down, no display: %v, want %v, in %q", pair, saysSo, want, s.LocationNotes())
		}
	}
	// A tenth of the calls fall back whatever is down, which one ECRF's failure does not add to.
	if cause := caseNamed(s, "ecrf2").MainCause(); cause != "-" {
		t.Errorf("with ecrf2 down, the main cause is %q", cause)
	}
}
