package study_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/sweep"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// target is loose so that short runs can decide it.
const target = 0.02

// design is one trunk group to one PSAP. Its calls are so short that each hour is in its steady state, and so is
// exactly an M/M/c/K queue.
type design struct {
	trunks int
	// The PSAP has dayPositions from 08:00, and eveningPositions from 18:00.
	dayPositions, eveningPositions int
	erlangs                        [24]float64
}

// peaked has 8 erlangs at 17:00, 7 in the evening and 2 otherwise.
func peaked() [24]float64 {
	erlangs := [24]float64(slices.Repeat([]float64{2}, 24))
	erlangs[17] = 8
	erlangs[19] = 7
	return erlangs
}

func flat(erlangs float64) [24]float64 { return [24]float64(slices.Repeat([]float64{erlangs}, 24)) }

func (d design) network(t *testing.T) *network.Network {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("design.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
grade_of_service: %v
tandems: [{id: t}]
ali_hosts: [{id: ali}]
switches: [{id: m, routes: [m-t]}]
psaps: [{id: city, shifts: [{from: "08:00", positions: %d}, {from: "18:00", positions: %d}]}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: %d}, {id: t-city, from: t, to: city, trunks: 60}]
traffic: [{switch: m, calls_per_hour: 180, talk: {exponential: 20s}, profile: %s}]
expect: [grade_of_service]`,
		target, d.dayPositions, d.eveningPositions, d.trunks, strings.ReplaceAll(fmt.Sprint(d.erlangs), " ", ", "))))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// worstHour is the exact blocking of the hour that blocks the most.
func (d design) worstHour() (hour int, blocking float64) {
	for h, erlangs := range d.erlangs {
		positions := d.eveningPositions
		if 8 <= h && h < 18 {
			positions = d.dayPositions
		}
		full := 1.0
		sum := 1.0
		for calls := 1; calls <= d.trunks; calls++ {
			full *= erlangs / float64(min(calls, positions))
			sum += full
		}
		if full/sum > blocking {
			hour = h
			blocking = full / sum
		}
	}
	return hour, blocking
}

var designs = map[string]design{
	"ample":                          {17, 30, 30, peaked()},
	"short in the busy hour alone":   {12, 30, 30, peaked()},
	"short in a lighter evening":     {15, 30, 8, peaked()},
	"even load, short of staff":      {13, 30, 7, flat(6)},
	"even load, with enough of both": {14, 30, 12, flat(6)},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// grades asks each command for the end-to-end grade of one design.
func grades(t *testing.T, net *network.Network, length traffic.Length) map[string]report.Grade {
	t.Helper()
	options := study.Options{Seed: 1, Length: length}
	plan := must(traffic.NewPlan(net, length))
	run := report.New(net, report.Simulator, must(sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1})))
	if run.Passed() != (run.GradeOfService == tally.Meets) {
		t.Errorf("the run %s, and its expectation says %+v", run.GradeOfService, run.Expectations)
	}
	// The only part taken down is the ALI host, which no call waits for.
	drilled := must(drill.Run(t.Context(), net, drill.Options{
		Options: options, Depth: 1, Except: []string{"msc", "tandem", "psap", "trunk_group"},
	}))
	if drilled.Passed() != (drilled.Cases[0].Verdict == tally.Meets) {
		t.Errorf("the case %s, and the sweep says: %s", drilled.Cases[0].Verdict, drilled.Verdict())
	}
	return map[string]report.Grade{
		"run":         run.Grade,
		"sweep":       must(sweep.Sweep(t.Context(), net, []float64{1}, options)).Points[0].Grade,
		"drill sweep": {GradeOfService: drilled.Cases[0].Verdict, Judged: drilled.Cases[0].Judged},
		"compare":     must(compare.Compare(t.Context(), net, net, options)).B.Grade,
	}
}

func checkAgreement(t *testing.T, d design, length traffic.Length) {
	hour, exact := d.worstHour()
	want := tally.Meets
	if exact >= target {
		want = tally.Fails
	}
	for command, grade := range grades(t, d.network(t), length) {
		got := grade.Judged.Blocking
		if grade.GradeOfService != want || math.Abs(got.Estimate-exact) > got.High-got.Low {
			t.Errorf("%s says %s with %s; exactly, it is %.3g", command, grade.GradeOfService, grade.Judged.Text(),
				exact)
		}
		if want == tally.Fails && d.erlangs == peaked() && grade.Judged.Hour != tally.HourStart(hour) {
			t.Errorf("%s judged %s, and the worst hour is %d", command, grade.Judged.Hour, hour)
		}
	}
	checkSize(t, d, length)
}

// checkSize holds 'size' to the same verdict: it orders trunks for a design that fails, and none for one that meets.
func checkSize(t *testing.T, d design, length traffic.Length) {
	sized := must(sizing.Size(t.Context(), d.network(t), sizing.Options{
		Options: study.Options{Seed: 1, Length: length}, Staffing: sizing.KeepPositions,
	}))
	_, exact := d.worstHour()
	if needed := sized.TrunkGroups[0].Trunks; needed > d.trunks != (exact >= target) {
		t.Errorf("size asks for %d trunks, and exactly %.3g are blocked on %d", needed, exact, d.trunks)
	}
}

func TestEveryCommandGivesTheExactVerdict(t *testing.T) {
	testenv.Slow(t, "it simulates five designs with five commands")
	for name, d := range designs {
		t.Run(name, func(t *testing.T) { checkAgreement(t, d, traffic.Length{Duration: 10 * clock.Day}) })
	}
}

func TestEveryCommandChoosesALengthThatDecides(t *testing.T) {
	testenv.Slow(t, "compare runs two million calls")
	checkAgreement(t, designs["short in a lighter evening"], traffic.Length{})
}

func TestNoCommandPassesADesignOnPartOfADayOrOnFewCalls(t *testing.T) {
	rare := design{17, 30, 30, flat(0.01)}
	for want, c := range map[tally.Gap]struct {
		design
		length clock.Time
	}{
		// The night has calls enough to show the target, and blocks none.
		tally.MissedHours: {designs["short in the busy hour alone"], 16 * clock.Hour},
		tally.TooFewCalls: {rare, 2 * clock.Day},
	} {
		for command, grade := range grades(t, c.network(t), traffic.Length{Duration: c.length}) {
			if grade.GradeOfService != tally.Undecided || grade.Judged.Gap != want {
				t.Errorf("%s says %s with %+v, want %s", command, grade.GradeOfService, grade.Judged, want)
			}
		}
	}
}
