package drill_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// cityAndRural has one rural call for so many of the city's, and the given trunks to the rural PSAP.
func cityAndRural(t *testing.T, cityWeight, ruralTrunks int, keys ...string) *network.Network {
	t.Helper()
	net, _, err := provision.Build(scenario.Parse("rural.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t}]
switches: [{id: m, routes: [g], serves: [{psap: city, weight: %d}, {psap: rural, weight: 1}]}]
psaps: [{id: city}, {id: rural}]
trunk_groups:
  - {id: g, from: m, to: t, trunks: 60}
  - {id: c, from: t, to: city, trunks: 60}
  - {id: r, from: t, to: rural, trunks: %d}
traffic: [{switch: m, calls_per_hour: 600, talk: {exponential: 120s}}]
%s`, cityWeight, ruralTrunks, strings.Join(keys, "\n"))))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

var allButRural = []string{"msc", "tandem", "ali", "mpc", "g", "c", "city"}

func textOf(t *testing.T, s *drill.Sweep) string {
	t.Helper()
	var text strings.Builder
	if err := s.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestAPSAPWithNoRouteFailsTheCaseHoweverFewItsCalls(t *testing.T) {
	s := sweep(t, cityAndRural(t, 1_000_000, 4), drill.Options{Depth: 1, Except: allButRural})
	if !slices.Equal(s.SinglePoints, []string{"rural", "r"}) || caseOf(t, s, "r").Calls.Blocked != 0 ||
		!strings.Contains(textOf(t, s), "no route for rural's callers on m") {
		t.Error(textOf(t, s))
	}
}

func TestAnAlternateThatClosesLeavesNoRouteForPartOfTheDay(t *testing.T) {
	net := small(t, callsAt(1, 0), `start: "12:00"`, `psaps:
  - {id: city, positions: 9, alternate: town}
  - {id: town, shifts: [{from: "06:00", positions: 2}, {from: "21:00", positions: 0}]}`, "expect: [lost = 0 calls]")
	c, err := drill.RunCase(t.Context(), *net.Scenario, []string{"city"}, study.Options{Seed: 1})
	if err != nil || c.Calls.Lost() != 0 || c.Finding() != "no route for city's callers on msc for 9 h a day" {
		t.Errorf("%v: %s", err, c.Finding())
	}
}

func TestAFewCallsDoNotClearACount(t *testing.T) {
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 1, talk: 1s}]", "expect: [lost <= 0 calls]")
	for length, want := range map[traffic.Length]tally.Verdict{
		{Calls: 30}: tally.Undecided, {Duration: 20 * clock.Hour}: tally.Undecided, {}: tally.Meets,
	} {
		c, err := drill.RunCase(t.Context(), *net.Scenario, []string{"t1"}, study.Options{Seed: 1, Length: length})
		if err != nil || c.Verdict != want || c.Passed != (want == tally.Meets) {
			t.Errorf("%+v: %s, want %s: %s %v", length, c.Verdict, want, c.Finding(), err)
		}
	}
}

// The rural group is offered 0.2 erlangs, of which two trunks block 16.4 in 1,000. End to end that is 0.164.
func TestASmallGroupThatFailsIsNamedAndCanBeGated(t *testing.T) {
	s := sweep(t, cityAndRural(t, 99, 2), drill.Options{Depth: 1, Except: allButRural})
	if !s.Baseline.Passed || !strings.Contains(s.GradeNote(), "NOT met on r with nothing down") {
		t.Error(textOf(t, s))
	}
	for _, c := range []struct {
		trunks   int
		expect   string
		accepted bool
		says     string
	}{
		{2, "grade_of_service", true, "P.001 is NOT met on r, but the exit status is 0"},
		{2, "group_grade_of_service", false, "group_grade_of_service  on r, "},
		{4, "group_grade_of_service < 0.02", true, "PASS"},
	} {
		net := cityAndRural(t, 99, c.trunks, "expect: ["+c.expect+"]")
		r := simulate(t, net, traffic.Length{Calls: 80_000}, tally.Observer{})
		var text strings.Builder
		if r.WriteText(&text) != nil || r.Accepted() != c.accepted || !strings.Contains(text.String(), c.says) {
			t.Errorf("%+v:\n%s", c, text.String())
		}
	}
}

func TestAGroupThatIsDownIsNotHeldToTheGrade(t *testing.T) {
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 1, talk: 1s}]", "expect: [group_grade_of_service]")
	c, err := drill.RunCase(t.Context(), *net.Scenario, []string{"msc-t1"}, study.Options{Seed: 1})
	if err != nil || !c.Passed {
		t.Errorf("%v: %s", err, c.Finding())
	}
}

func TestTheCauseIsTheGroupThatIsLeftWhenThatIsFull(t *testing.T) {
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 180, talk: 40s}]")
	causes := map[string]string{"t1": "blocked: trunks_busy on msc-t2", "duct": "blocked: out_of_service"}
	for down, want := range causes {
		options := study.Options{Seed: 1, Length: traffic.Length{Calls: 1000}}
		c, err := drill.RunCase(t.Context(), *net.Scenario, []string{down}, options)
		if err != nil || c.MainCause() != want {
			t.Errorf("%s: %s, want %s (%v)", down, c.MainCause(), want, err)
		}
	}
}

func TestARowHasOneFigureForItsLossAndACauseThatTheCaseBroughtAbout(t *testing.T) {
	// Without t1 the 4 trunks of msc-t2 block 1.58 calls in 1,000 of half an erlang. Far more displays than that are
	// degraded in every case, since no MPC answers.
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 45, talk: 40s}]", "faults: [{down: mpc1}, {down: mpc2}]")
	allButTandems := []string{"msc", "psap", "ali", "mpc", "facility", "trunk_group"}
	s := sweep(t, net, drill.Options{Depth: 1, Except: allButTandems})
	c := caseOf(t, s, "t1")
	if s.Baseline.Harm.Degraded < 0.5 || c.VoiceCalls == 0 || math.Abs(c.Harm.Lost-c.Judged.Blocking.Estimate) > 1e-9 ||
		c.MainCause() != "blocked: trunks_busy on msc-t2" {
		t.Errorf("%v lost, %s:\n%s", c.Harm.Lost, c.Judged.Text(), textOf(t, s))
	}
	standby := caseOf(t, s, "t2")
	if cause := standby.MainCause(); strings.Contains(cause, "display") {
		t.Errorf("the loss of t2 is blamed for %s", cause)
	}
}

func TestTheRuleOnHomeTandemsIsNamedWhereItLeavesNoRoute(t *testing.T) {
	net := small(t, "traffic: [{switch: msc, calls_per_hour: 1, talk: 1s}]")
	file := *net.Scenario
	file.Switches = slices.Clone(file.Switches)
	file.Switches[0].Routes = []scenario.ID{"msc-t2", "msc-t1"}
	file.PSAPs = slices.Clone(file.PSAPs)
	file.PSAPs[0].Alternate = ""
	for down, isRule := range map[string]bool{"t1-city": true, "t1-city t2-city": false, "duct": false} {
		options := study.Options{Seed: 1, Length: traffic.Length{Calls: 10}}
		c, err := drill.RunCase(t.Context(), file, strings.Fields(down), options)
		if err != nil || c.NoRoute == nil || strings.Contains(c.Finding(), "back to use t2-city") != isRule {
			t.Errorf("%s: %s (%v)", down, c.Finding(), err)
		}
	}
}
