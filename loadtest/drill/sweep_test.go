package drill_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func sweep(t testing.TB, net *network.Network, options drill.Options) *drill.Sweep {
	t.Helper()
	options.Seed = 1
	s, err := drill.Run(t.Context(), net, options)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func caseOf(t *testing.T, s *drill.Sweep, name string) drill.Case {
	t.Helper()
	i := slices.IndexFunc(s.Cases, func(c drill.Case) bool { return c.Name() == name })
	if i < 0 {
		t.Fatalf("no case is %s", name)
	}
	return s.Cases[i]
}

func TestASweepFindsTheCutSetsOfTheNetworksDrawing(t *testing.T) {
	net := small(t, callsAt(1, 20, 100), "expect: [lost = 0 calls, phase2 = 100%, failover_time < 1s]")
	s := sweep(t, net, drill.Options{Depth: 2})
	var pairs []string
	for _, pair := range s.MinimalPairs {
		pairs = append(pairs, pair[0]+"+"+pair[1])
	}
	slices.Sort(pairs)
	// Only t1 reaches the town, which stands in for the city, and t1 has no trunks to t2.
	want := strings.Fields("ali1+ali2 city+t1-town city+town mpc1+mpc2 msc-t1+msc-t2 t1+city t1+msc-t2 t1+t2 " +
		"t1+t2-city t1-city+t1-town t2+msc-t1 town+t1-city")
	if !slices.Equal(s.SinglePoints, []string{"msc", "duct"}) || !slices.Equal(pairs, want) {
		t.Errorf("single points %v and pairs %v, want msc, duct and %v", s.SinglePoints, pairs, want)
	}
	if len(s.Parts) != 16 || len(s.Cases) != 16+16*15/2 || s.Passed() || !s.Baseline.Passed {
		t.Errorf("%d parts and %d cases: %s", len(s.Parts), len(s.Cases), s.Verdict())
	}
	if !slices.IsSortedFunc(s.Cases, func(a, b drill.Case) int {
		return int(2*(b.Harm.Lost-a.Harm.Lost) + b.Harm.Degraded - a.Harm.Degraded)
	}) {
		t.Error("lost calls do not rank before degraded ones, and those before none")
	}
	if again := sweep(t, net, drill.Options{Depth: 2, Options: study.Options{Workers: 7}}); !reflect.DeepEqual(s,
		again) {
		t.Error("the number of workers changed the result")
	}
}

// With one group of four trunks left, 0.5 erlangs lose (0.5^4/4!) / (1 + 0.5 + 0.5^2/2 + 0.5^3/3! + 0.5^4/4!).
const (
	halfAnErlang = "traffic: [{switch: msc, calls_per_hour: 45, talk: 40s}]"
	onFourTrunks = 1.0 / 633
)

func TestADoubtfulCaseRunsLongerOrSaysSo(t *testing.T) {
	only := []string{"msc", "psap", "ali", "mpc", "trunk_group", "facility"}
	s := sweep(t, small(t, halfAnErlang), drill.Options{Depth: 1, Except: only})
	c := caseOf(t, s, "t1")
	if !s.Assumed || c.Passed || c.Doubtful || c.VoiceCalls <= s.Baseline.Calls.Offered ||
		c.Judged.Blocking.Low > onFourTrunks || c.Judged.Blocking.High < onFourTrunks {
		t.Errorf("against P.001: %+v", c)
	}
	s = sweep(t, small(t, halfAnErlang), drill.Options{
		Depth:   1,
		Except:  only,
		Options: study.Options{Length: traffic.Length{Calls: 1000}},
	})
	var text strings.Builder
	if err := s.WriteText(&text); err != nil || !caseOf(t, s, "t1").Doubtful ||
		!strings.Contains(text.String(), "Not shown") {
		t.Errorf("1,000 calls cannot settle it, but the sweep says:\n%s", text.String())
	}
}

func TestNoPartIsBlamedForANetworkThatFailsWhole(t *testing.T) {
	s := sweep(t, small(t, callsAt(1, 0), "expect: [phase2_delay max < 1s]"), drill.Options{Depth: 1})
	if len(s.SinglePoints) > 0 || !strings.Contains(s.Verdict(), "fails with nothing taken down") {
		t.Errorf("%v: %s", s.SinglePoints, s.Verdict())
	}
}

func TestASweepThatIsStoppedGivesNoAnswer(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options := drill.Options{Depth: 2, Options: study.Options{Progress: func(float64, float64) { stop() }}}
	if s, err := drill.Run(ctx, small(t, callsAt(1, 0)), options); err == nil {
		t.Errorf("it says: %s", s.Verdict())
	}
}

func TestTheSweepOfFalseDiversityNamesWhatIsShared(t *testing.T) {
	s := sweep(t, example(t, "drills/false-diversity.yaml"), drill.Options{Depth: 1, Except: []string{"msc", "psap"}})
	if want := []string{"river-bridge", "data-centre", "city-router"}; !slices.Equal(s.SinglePoints, want) {
		t.Errorf("single points %v, want %v", s.SinglePoints, want)
	}
	// Each carrier has half of the calls, and the city two thirds.
	lost := caseOf(t, s, "river-bridge").Harm.Lost
	blind := caseOf(t, s, "city-router").Harm.Degraded
	if math.Abs(lost-0.5) > 0.02 || math.Abs(blind-2.0/3) > 0.02 {
		t.Errorf("the bridge loses %.3f, and the router degrades %.3f", lost, blind)
	}
}

func BenchmarkOntarioInPairs(b *testing.B) {
	net := example(b, "ontario.yaml")
	for b.Loop() {
		b.ReportMetric(float64(len(sweep(b, net, drill.Options{Depth: 2}).Cases)), "cases")
	}
}
