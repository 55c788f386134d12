package logstats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/testenv"
)

func analyzeFile(t *testing.T, path string) *Report {
	t.Helper()
	log, err := calllog.Read(path, calllog.Options{})
	if err != nil {
		t.Fatal(err)
	}
	report, err := Analyze(log, Options{Blocking: 0.001})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func analyze(t *testing.T, content string) *Report {
	t.Helper()
	path := filepath.Join(t.TempDir(), "calls.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return analyzeFile(t, path)
}

func within(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

// batches is a log of Poisson batches, three times as frequent by day as by night, of exponential calls.
func batches(seed uint64, days, size int, perHour float64) string {
	random := rand.New(rand.NewPCG(seed, 911))
	var log strings.Builder
	log.WriteString("unix,duration\n")
	for at := 0.0; at < float64(days)*86400; at += random.ExpFloat64() * 3600 / perHour {
		if math.Mod(at, 86400) < 8*3600 && random.IntN(3) > 0 {
			continue
		}
		for range size {
			fmt.Fprintf(&log, "%.3f,%.2f\n", 1717200000+at, random.ExpFloat64()*120)
		}
	}
	return log.String()
}

// Batches of k exponential calls have a peakedness of (k+1)/2, and their counts a dispersion of k.
func TestPeakednessAgainstTheory(t *testing.T) {
	for _, size := range []int{1, 3} {
		r := analyze(t, batches(1, 30, size, 60))
		within(t, "peakedness", *r.Bursts.Peakedness, float64(size+1)/2, 0.04*float64(size))
		within(t, "dispersion", *r.Bursts.Dispersion, float64(size), 0.15*float64(size))
		within(t, "distance from exponential", r.Talk.ExponentialDistance, 0, 0.01)
		if r.Bursts.Burstier != (size > 1) {
			t.Errorf("batches of %d: burstier is %v", size, r.Bursts.Burstier)
		}
	}
}

func TestOneSurgeInAMonthIsFound(t *testing.T) {
	r := analyze(t, batches(1, 30, 1, 60)+strings.Repeat("1717250000,60\n", 20))
	if *r.Bursts.Peakedness > notablePeakedness || !r.Bursts.Burstier {
		t.Errorf("peakedness %v, burstier %v", *r.Bursts.Peakedness, r.Bursts.Burstier)
	}
}

func TestShortPoissonLogsAreNotCalledBursty(t *testing.T) {
	for seed := range uint64(100) {
		if r := analyze(t, batches(seed, 1+int(seed%3), 1, float64(2+seed%20))); r.Bursts.Burstier {
			t.Errorf("seed %d: peakedness %v", seed, *r.Bursts.Peakedness)
		}
	}
}

func TestBusyHourIsTimeConsistentAndPeakHourIsNot(t *testing.T) {
	r := analyze(t, `start,duration,psap
2024-06-03 09:59:00,3600,york
2024-06-03 17:00:00,2700,City
2024-06-04 17:30:00,900,city
2024-06-04 17:31:00,1800,city
`)
	got := fmt.Sprint(r.BusyHour, "; ", r.PeakHour, "; ", r.Groups[0].Label, " ", r.Groups[0].Calls, "; ",
		r.Groups[1].BusyHour)
	if want := "17:00: 0.750 erlangs, 1.5 calls; 2024-06-03 09:00: 1.000 erlangs, 1 calls; City 3; 09:00: 0.500 " +
		"erlangs, 0.5 calls"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestRepeatedHourIsNotTwiceAsBusy(t *testing.T) {
	r := analyze(t,
		"start,duration\n2024-11-03T01:10-04:00,600\n2024-11-03T01:10-05:00,600\n2024-11-03T15:00-05:00,900\n")
	if r.BusyHour.Start != "15:00" || r.PeakHour.Start != "15:00" || r.Profile[1].Calls != 1 {
		t.Errorf("busy %v, peak %v, %v", r.BusyHour, r.PeakHour, r.Profile[1])
	}
}

func interpolatedMean(points []float64) (mean float64) {
	for i := range points[1:] {
		mean += (points[i] + points[i+1]) / 2 / float64(len(points)-1)
	}
	return mean
}

func TestQuantilesKeepTheMean(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lengths := rapid.SliceOfN(rapid.Float64Range(0, 86400), rapid.IntRange(1, 500).Draw(t, "calls"), 500).
			Draw(t, "lengths")
		slices.Sort(lengths)
		sum := 0.0
		for _, length := range lengths {
			sum += length
		}
		if points := quantiles(lengths); !slices.IsSorted(points) ||
			math.Abs(interpolatedMean(points)-sum/float64(len(lengths))) > 1e-6 {
			t.Fatalf("got %v", points)
		}
	})
}

type parsedBlock struct {
	Traffic []struct {
		Switch  string
		Rate    float64 `yaml:"calls_per_hour"`
		Profile []float64
		Talk    struct{ Empirical []time.Duration }
	}
}

func parseBlock(t *testing.T, r *Report) (parsed parsedBlock) {
	t.Helper()
	block, err := r.Block(BlockOptions{})
	if err == nil {
		err = yaml.UnmarshalWithOptions(block, &parsed, yaml.Strict())
	}
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

func TestLabelsStayTextInTheBlock(t *testing.T) {
	r := analyze(t,
		"start,duration,switch\n"+`2024-06-03 09:00,60,"é"": [*a] #\"`+"\n"+`2024-06-03 10:00,90,"é"": [*a] #\"`)
	if got := parseBlock(t, r).Traffic[0].Switch; got != `é": [*a] #\` {
		t.Errorf("got %s", got)
	}
}

func TestSeattleAndItsBlock(t *testing.T) {
	r := analyzeFile(t, testenv.Shared(t, "data", "seattle-2020-09-calls.csv"))
	got := fmt.Sprintf("%v %s %.3f %d %.0f %v", r.Calls, r.BusyHour.Start, *r.BusyHour.Erlangs, r.Table.Trunks,
		r.Table.ExpectedBlocked, r.Bursts.Burstier)
	if want := "41217 17:00 4.239 13 4 true"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	entry := parseBlock(t, r).Traffic[0]
	var points []float64
	for _, point := range entry.Talk.Empirical {
		points = append(points, point.Seconds())
	}
	daily := 0.0
	for _, factor := range entry.Profile {
		daily += factor * entry.Rate
	}
	within(t, "busy-hour erlangs", entry.Rate*entry.Profile[17]*interpolatedMean(points)/3600, *r.BusyHour.Erlangs,
		1e-4)
	within(t, "calls in the month", 30*daily, 41217, 2)
}
