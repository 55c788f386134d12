package compare_test

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestTheTradeIsFewerWrongPSAPsAgainstALaterRing(t *testing.T) {
	build := func(routesBy scenario.RoutesBy) *network.Network {
		file, problems := scenario.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "two-towns.yaml"))
		file.Tandems[0].RoutesBy = routesBy
		file.Carriers[0].RoutingFix = &scenario.RoutingFix{
			Time:         &scenario.Time{Constant: scenario.Span(3 * clock.Second)},
			UncertaintyM: new(0.0),
		}
		net, _, err := network.Build(file, problems)
		if err != nil {
			t.Fatal(err)
		}
		return net
	}
	trade := func(a, b scenario.RoutesBy) string {
		options := study.Options{Seed: 1, Length: traffic.Length{Calls: 5000}}
		result, err := compare.Compare(t.Context(), build(a), build(b), options)
		if err != nil {
			t.Fatal(err)
		}
		return result.Trade()
	}
	// The position comes 2.85 s after the IAM, and the mapping takes 0.05 s.
	got := trade(scenario.ByESRD, scenario.ByLocation)
	for _, want := range []string{
		"fewer judged calls in 1,000 to the wrong PSAP: 0 in B against 3", "ring 2.90 s later",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
	if got := trade(scenario.ByESRD, scenario.ByESRD); got != "" {
		t.Errorf("two designs that route by ESRD give %q", got)
	}
}

func TestALaterRingIsNotCreditedWithMorePositions(t *testing.T) {
	build := func(faults ...scenario.Fault) *network.Network {
		file, problems := scenario.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "by-location.yaml"))
		file.Faults = faults
		file.Carriers[0].RoutingFix = &scenario.RoutingFix{Time: &scenario.Time{Constant: scenario.Span(clock.Second)}}
		net, _, err := network.Build(file, problems)
		if err != nil {
			t.Fatal(err)
		}
		return net
	}
	hung := build(scenario.Fault{Hung: "ecrf1"}, scenario.Fault{Hung: "ecrf2"})
	options := study.Options{Seed: 1, Length: traffic.Length{Calls: 20_000}}
	result, err := compare.Compare(t.Context(), build(), hung, options)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := result.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	if !regexp.MustCompile(`(?s)Phase II[^\n]*higher\*\n.*\* This need not be a gain for B`).MatchString(text.String()) {
		t.Errorf("got\n%s", &text)
	}
}

func TestAGroupOnStandbyDoesNotDifferByAFewCalls(t *testing.T) {
	idle := report.Group{Trunks: 12}
	standby := report.Group{Trunks: 12, Offered: 3, Standby: true}
	standby.GradeOfService = tally.Undecided
	failing := standby
	failing.GradeOfService = tally.Fails
	if (compare.GroupPair{A: &standby, B: &idle}).Differs() || !(compare.GroupPair{A: &failing, B: &idle}).Differs() {
		t.Error("an idle group should differ from one that fails, and not from one on standby")
	}
}
