package traffic_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/logstats"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func build(t *testing.T, trunks int, block string) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("models.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t]}]
psaps: [{id: city, positions: 50}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47, weight: 3}, {esrd: 416-511-0002, switch: m, esn: 47}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: %d}, {id: t-city, from: t, to: city, trunks: 50}]
%s`, trunks, block)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func source(keys string) string { return "traffic: [{switch: m, " + keys + "}]" }

func plan(t *testing.T, net *network.Network, length traffic.Length) *traffic.Plan {
	t.Helper()
	plan, err := traffic.NewPlan(net, length)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// callers lists the measured ones of every segment.
func callers(t *testing.T, keys string, length traffic.Length) (all []lifecycle.Caller) {
	t.Helper()
	net := build(t, 10, source(keys))
	p := plan(t, net, length)
	for index := range p.Segments() {
		var caller lifecycle.Caller
		for stream := traffic.NewStream(net, 1, p.Segment(index)); stream.Next(&caller); {
			if traffic.Measured(caller.ID) {
				all = append(all, caller)
			}
		}
	}
	return all
}

func simulate(t *testing.T, net *network.Network, length traffic.Length) *report.Result {
	t.Helper()
	run, err := sim.Simulate(t.Context(), net, plan(t, net, length), sim.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return report.New(net, report.Simulator, run)
}

// counts has the callers in each step of a duration.
func counts(all []lifecycle.Caller, step, duration clock.Time) []float64 {
	counts := make([]float64, duration/step)
	for _, caller := range all {
		counts[caller.Dialled/step]++
	}
	return counts
}

// checkFit is Kolmogorov's test, at one in a thousand.
func checkFit(t *testing.T, what string, values []float64, cdf func(float64) float64) {
	t.Helper()
	slices.Sort(values)
	distance := 0.0
	n := float64(len(values))
	for i, value := range values {
		distance = max(distance, math.Abs(cdf(value)-(float64(i)+0.5)/n))
	}
	if distance*math.Sqrt(n) > 1.95 {
		t.Errorf("%s: the distance is %v over %v values", what, distance, n)
	}
}

func TestArrivalsArePoissonAtTheGrownRateAndSpreadByWeight(t *testing.T) {
	all := callers(t, "calls_per_hour: 500, growth: 1.2, talk: 1s", traffic.Length{Duration: 15 * clock.Day})
	var gaps []float64
	first := 0.0
	for i := 1; i < len(all); i++ {
		gaps = append(gaps, (all[i].Dialled - all[i-1].Dialled).Seconds())
		if all[i].Sector == 0 {
			first++
		}
	}
	checkFit(t, "gaps", gaps, distuv.Exponential{Rate: 600.0 / 3600}.CDF)
	if share := first / float64(len(gaps)); math.Abs(share-0.75) > 0.004 {
		t.Errorf("the sector of weight 3 has %v of the calls", share)
	}
}

func TestEachHourOfAProfileHasItsOwnRate(t *testing.T) {
	const days = 300
	factor := func(hour int) float64 { return float64(hour%5) / 2 }
	var profile []string
	for hour := range 24 {
		profile = append(profile, fmt.Sprint(factor(hour)))
	}
	keys := "calls_per_hour: 20, talk: 1s, profile: [" + strings.Join(profile, ",") + "]"
	var byHour [24]float64
	for i, count := range counts(callers(t, keys, traffic.Length{Duration: days * clock.Day}), clock.Hour,
		days*clock.Day) {
		byHour[i%24] += count
	}
	for hour, got := range byHour {
		if want := days * 20 * factor(hour); math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("hour %d has %v calls, want %v", hour, got, want)
		}
	}
}

func TestTalkTimesHaveTheirDistributionsAndErlangBHoldsForAll(t *testing.T) {
	for talk, cdf := range map[string]func(float64) float64{
		"{exponential: 120s}": distuv.Exponential{Rate: 1.0 / 120}.CDF,
		"{lognormal: {mean: 120s, sd: 240s}}": distuv.LogNormal{
			Mu:    math.Log(120 / math.Sqrt(5)),
			Sigma: math.Sqrt(math.Log(5)),
		}.CDF,
		"{uniform: [40s, 200s]}":       distuv.Uniform{Min: 40, Max: 200}.CDF,
		"{empirical: [0s, 40s, 400s]}": func(x float64) float64 { return min(x/80, 0.5+(x-40)/720) },
	} {
		keys := "calls_per_hour: 240, talk: " + talk
		var talks []float64
		for _, caller := range callers(t, keys, traffic.Length{Calls: 50_000}) {
			talks = append(talks, caller.Talk.Seconds())
		}
		checkFit(t, talk, talks, cdf)
		got := simulate(t, build(t, 10, source(keys)), traffic.Length{Calls: 100_000}).Blocking
		if want := erlang.B(8, 10); math.Abs(got.Estimate-want) > got.High-got.Low || got.High-got.Low > 0.1*want {
			t.Errorf("%s blocks %+v, want %v", talk, got, want)
		}
	}
}

func TestAnIncidentsCallersComeTogetherFromOneSector(t *testing.T) {
	once := callers(t, "talk: 30s, burst: {callers: 2000, over: 10m, at: 1h}", traffic.Length{})
	var offsets []float64
	for _, caller := range once {
		offsets = append(offsets, caller.Dialled.Seconds())
		if caller.Sector != once[0].Sector {
			t.Fatalf("a caller is in sector %d, and the first in %d", caller.Sector, once[0].Sector)
		}
	}
	checkFit(t, "dialling", offsets, distuv.Uniform{Min: 3600, Max: 4200}.CDF)
	if len(once) != 2000 {
		t.Errorf("%d callers", len(once))
	}
	// The counts of a compound Poisson process have the size of its batches for their variance over their mean.
	const span = 200 * clock.Day
	mean, variance := stat.MeanVariance(counts(callers(t,
		"calls_per_hour: 3, talk: 30s, burst: {callers: 12, over: 1s}", traffic.Length{Duration: span}), clock.Hour,
		span), nil)
	if math.Abs(mean-36) > 1 || math.Abs(variance/mean-12) > 0.8 {
		t.Errorf("an hour has %v calls, with variance %v", mean, variance)
	}
}

// threeDays writes a log whose days have 48, 96 and 240 calls, each as long in seconds as its day has calls.
func threeDays(t *testing.T) string {
	text := "start,duration\n"
	for day, calls := range []int{48, 96, 240} {
		for i := range calls {
			minute := i * 1440 / calls
			text += fmt.Sprintf("2024-06-%02d %02d:%02d:00,%d\n", day+3, minute/60, minute%60, calls)
		}
	}
	path := filepath.Join(t.TempDir(), "calls.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("log: %q", path)
}

func TestResamplingDrawsWholeDaysEvenlyAndGrowsThem(t *testing.T) {
	const span = 1500 * clock.Day
	keys := threeDays(t) + ", resample: true"
	all := callers(t, keys, traffic.Length{Duration: span})
	perDay := counts(all, clock.Day, span)
	drawn := map[float64]float64{}
	for _, caller := range all {
		if perDay[caller.Dialled/clock.Day] != caller.Talk.Seconds() {
			t.Fatalf("%+v is on a day of %v calls", caller, perDay[caller.Dialled/clock.Day])
		}
	}
	for _, calls := range perDay {
		drawn[calls]++
	}
	for _, calls := range []float64{48, 96, 240} {
		if math.Abs(drawn[calls]-500) > 65 {
			t.Errorf("the days were drawn %v times", drawn)
		}
	}
	for _, growth := range []float64{0.4, 2.5} {
		grown := callers(t, fmt.Sprint(keys, ", growth: ", growth), traffic.Length{Duration: span})
		if got := float64(len(grown)) / 1500 / 128; math.Abs(got/growth-1) > 0.06 {
			t.Errorf("growth %v gives %v times the calls", growth, got)
		}
	}
}

func TestResamplingARealMonthIsNoSurerThanTheMonth(t *testing.T) {
	keys := fmt.Sprintf("log: %q", testenv.Shared(t, "data", "seattle-2020-09-calls.csv"))
	replayed := simulate(t, build(t, 10, source(keys)), traffic.Length{}).Blocking
	drawn := simulate(t, build(t, 10, source(keys+", resample: true")),
		traffic.Length{Duration: 600 * clock.Day}).Blocking
	if ratio := (drawn.High - drawn.Low) / (replayed.High - replayed.Low); drawn.Estimate < replayed.Low ||
		drawn.Estimate > replayed.High || ratio < 0.6 || ratio > 1.6 {
		t.Errorf("replayed %+v, and resampled %+v", replayed, drawn)
	}
}

func TestTheBlockMeasuredFromALogRunsWithThatLogsTraffic(t *testing.T) {
	log, err := calllog.Read(testenv.Shared(t, "data", "seattle-2020-09-calls.csv"), calllog.Options{})
	if err != nil {
		t.Fatal(err)
	}
	measured, err := logstats.Analyze(log, logstats.Options{Blocking: 0.001})
	if err != nil {
		t.Fatal(err)
	}
	for _, model := range []logstats.TalkModel{logstats.Empirical, logstats.Exponential, logstats.Lognormal} {
		block, err := measured.Block(logstats.BlockOptions{Switch: "m", Talk: model})
		if err != nil {
			t.Fatal(err)
		}
		net := build(t, 50, string(block))
		if load := traffic.LoadOn(net, 1); load.BusyHour() != 17 || math.Abs(load.Erlangs[17]-4.239) > 0.002 {
			t.Errorf("%s: the busy hour is %d, with %v erlangs", model, load.BusyHour(), load.Erlangs[17])
		}
		r := simulate(t, net, traffic.Length{Duration: 90 * clock.Day})
		if want := 41_217 * *measured.MeanTalk / (30 * 86_400); math.Abs(float64(r.Calls.Offered)/3/41_217-1) > 0.01 ||
			math.Abs(r.TrunkGroups[0].Erlangs/want-1) > 0.02 {
			t.Errorf("%s: %d calls and %v erlangs, want %v", model, r.Calls.Offered, r.TrunkGroups[0].Erlangs, want)
		}
	}
}

func TestGrowthNeverLaysADayExactlyOverItself(t *testing.T) {
	all := callers(t, threeDays(t)+", resample: true, growth: 2", traffic.Length{Duration: 60 * clock.Day})
	for i, caller := range all[1:] {
		if caller.Dialled == all[i].Dialled && caller.Talk == all[i].Talk {
			t.Fatalf("%+v comes twice", caller)
		}
	}
}
