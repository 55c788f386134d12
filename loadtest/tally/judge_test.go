package tally

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

const (
	peakHour  = 17
	otherHour = 20
)

// judgeDay judges a day whose hours have a tenth of the peak's calls and block none, but for the peak and one other.
// The other hour's load is in proportion to its calls.
func judgeDay(fromLog bool, peak, other *Series, otherPositions int) Judgement {
	hours := slices.Repeat([]Series{*evenly(0, peak.N/10)}, 24)
	hours[peakHour] = *peak
	hours[otherHour] = *other
	var all Series
	var source network.Source
	for hour := range hours {
		all.merge(&hours[hour])
		source.CallsPerHour[hour] = hours[hour].N
	}
	psap := &network.PSAP{Shifts: []network.Shift{
		{From: otherHour * clock.Hour, Positions: otherPositions}, {From: (otherHour + 1) * clock.Hour, Positions: 10},
	}}
	net := &network.Network{
		Sources: []network.Source{source},
		Nodes:   []network.Node{{Role: network.RolePSAP, PSAP: psap}},
	}
	shape := &traffic.Shape{Replays: fromLog}
	judge := Judge{
		Doubt: Doubt{Confidence: 0.95, RunLength: 2}, net: net, shape: shape, day: dayOf(net, shape),
		tally: &Tally{Groups: make([]Group, 1), Span: clock.Day},
	}
	return judge.AssessBlocking(&all, hours, peakHour, 0.001)
}

func TestWhichHourDecides(t *testing.T) {
	for name, c := range map[string]struct {
		fromLog        bool
		peak, other    *Series
		otherPositions int
		want           Verdict
		hour           int
	}{
		"the peak vouches for light hours":     {false, evenly(0, 2e4), evenly(0, 2000), 10, Meets, peakHour},
		"but not for one with fewer positions": {false, evenly(0, 2e4), evenly(0, 2000), 9, Undecided, otherHour},
		"nor for one that measures too high":   {false, evenly(0, 2e4), evenly(3, 2000), 10, Undecided, otherHour},
		"nor for one nearly as busy":           {false, evenly(0, 2e4), evenly(15, 19e3), 10, Undecided, otherHour},
		"a modelled hour fails at 95%":         {false, evenly(0, 2e4), evenly(7, 2000), 10, Fails, otherHour},
		"a log's hour does not":                {true, evenly(0, 2e4), evenly(7, 2000), 10, Meets, AllHours},
		"unless it fails at 24 looks":          {true, evenly(0, 2e4), evenly(20, 2000), 10, Fails, otherHour},
		"a log's busy hour fails at 95%":       {true, evenly(40, 2e4), evenly(0, 2000), 10, Fails, peakHour},
	} {
		if got := judgeDay(c.fromLog, c.peak, c.other, c.otherPositions); got.Verdict != c.want || got.Hour != c.hour {
			t.Errorf("%s: %+v, want %s in hour %d", name, got, c.want, c.hour)
		}
	}
}

func TestALogsShortStaffedShiftMustMeasureBelowTheTarget(t *testing.T) {
	for blocked, want := range map[float64]Verdict{1: Meets, 4: Undecided, 7: Undecided, 20: Fails} {
		got := judgeDay(true, evenly(0, 2e4), evenly(blocked, 2000), 3)
		if got.Verdict != want || want != Fails && !strings.Contains(got.Event, "the shift from 20:00") {
			t.Errorf("%v blocked: %+v, want %s", blocked, got, want)
		}
	}
}

func TestAnHourThatMeasuresHigherThanTheOneJudgedIsNamed(t *testing.T) {
	if got := judgeDay(true, evenly(0, 2e4), evenly(7, 2000), 10); got.HighestHour != otherHour {
		t.Errorf("%+v", got)
	}
	if got := judgeDay(true, evenly(40, 2e4), evenly(0, 2000), 10); got.HighestHour != AllHours {
		t.Errorf("%+v", got)
	}
}

func TestAQuantileIsOnTheRightSideOfItsBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// All these times fall in one or two buckets, and many are equal.
		times := rapid.Custom(func(t *rapid.T) clock.Time {
			return 15*clock.Second + clock.Time(rapid.IntRange(-5, 5).Draw(t, "step"))*10*clock.Millisecond
		})
		spans := rapid.SliceOfN(times, 1, 50).Draw(t, "spans")
		bound := times.Draw(t, "bound")
		halves := [2]Histogram{{Marks: []Mark{{At: bound}}}, {Marks: []Mark{{At: bound}}}}
		for i, span := range spans {
			halves[i%2].add(span)
		}
		halves[0].merge(&halves[1])
		slices.Sort(spans)
		rank := rapid.IntRange(1, len(spans)).Draw(t, "rank")
		got := halves[0].Quantile(float64(rank) / float64(len(spans)))
		if want := spans[rank-1]; got < want || (got < bound) != (want < bound) || (got > bound) != (want > bound) {
			t.Fatalf("got %v for %v, against a bound of %v", got, want, bound)
		}
	})
}
