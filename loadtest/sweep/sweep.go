// Package sweep runs one design at a range of loads, for its blocking curve.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// A sweep's limits. Loads are factors on the scenario's traffic.
const (
	MostLoads    = 100
	LightestLoad = 0.01
	HeaviestLoad = 100
)

// leastCalls is the shortest run of steady traffic, which keeps the curve smooth where verdicts come easily.
const leastCalls = 400_000

// UsualLoads run from half the scenario's traffic to twice it.
var UsualLoads = []float64{0.5, 0.75, 1, 1.1, 1.25, 1.5, 1.75, 2}

// Result is a blocking curve. Its JSON is a released format.
type Result struct {
	Scenario string  `json:"scenario"`
	Seed     uint64  `json:"seed"`
	Target   float64 `json:"target"`
	// Resampled is set if a log's days were drawn at random, as a log must be to grow.
	Resampled bool    `json:"resampled"`
	Points    []Point `json:"points"`
	// Crossing is the load at which end-to-end blocking reaches the target, if two points lie either side of it.
	Crossing *float64 `json:"crossing_load,omitempty"`
}

// Point is one load.
type Point struct {
	Load float64 `json:"load"`
	// Erlangs is all switches' talk traffic in the busy hour.
	Erlangs float64 `json:"erlangs"`
	Offered uint64  `json:"offered"`
	Blocked uint64  `json:"blocked"`
	report.Grade
	TrunkGroups []report.Group `json:"trunk_groups"`
}

// Sweep multiplies every source's calls by each load in turn. The scenario's faults stay. An error is the
// scenario's unless it is a study.Failure.
func Sweep(ctx context.Context, net *network.Network, loads []float64, options study.Options) (*Result, error) {
	loads = slices.Compact(slices.Sorted(slices.Values(loads)))
	if len(loads) == 0 || len(loads) > MostLoads || !(loads[0] >= LightestLoad && loads[len(loads)-1] <= HeaviestLoad) {
		return nil, fmt.Errorf("a sweep takes 1 to %d loads, each from %g%% to %g%%", MostLoads, 100*LightestLoad,
			100.0*HeaviestLoad)
	}
	result := &Result{Scenario: net.Name, Seed: options.Seed, Target: net.GradeOfService}
	grown := net
	runner := study.Runner{Options: options}
	for i, load := range loads {
		var err error
		grown, err = grown.Variant(grow(*net.Scenario, load))
		if err != nil {
			return nil, fmt.Errorf("a log must be resampled to grow: %w", err)
		}
		plan, err := study.PlanUntilSettled(grown, options.Length, leastCalls)
		if err != nil {
			return nil, err
		}
		offered := &plan.Shape.Endless
		if offered.CallsPerDay() == 0 {
			return nil, errors.New("there is no traffic to grow; give a switch calls_per_hour or a log")
		}
		each := plan.ExpectedCalls()
		if plan.Basis == traffic.UntilSettled {
			each = leastCalls
		}
		runner.Expected = float64(runner.Calls) + each*float64(len(loads)-i)
		run, err := runner.Run(ctx, grown.ForVoiceOnly(), plan)
		if err != nil {
			return nil, err
		}
		r := report.New(grown, report.Simulator, run)
		result.Resampled = plan.Shape.SampledDays > 0
		result.Points = append(result.Points, Point{
			load, busyErlangs(offered), r.Calls.Offered, r.Calls.Blocked, r.Grade, r.TrunkGroups,
		})
	}
	result.findCrossing()
	return result, nil
}

func busyErlangs(load *traffic.Load) float64 {
	return math.Round(load.Erlangs[load.BusyHour()]*1e6) / 1e6
}

func grow(file scenario.File, load float64) *scenario.File {
	file.Expect = nil
	file.Traffic = slices.Clone(file.Traffic)
	for i := range file.Traffic {
		source := &file.Traffic[i]
		growth := load
		if source.Growth != nil {
			growth *= *source.Growth
		}
		source.Growth = &growth
		source.Resample = source.Log != ""
	}
	return &file
}

// worst is the blocking that was judged.
func (p *Point) worst() float64 { return p.JudgedFigure().Blocking.Estimate }

// measured reports whether the run had the hours and the calls to place its load on the curve.
func (p *Point) measured() bool {
	gap := p.JudgedFigure().Gap
	return gap == "" || gap == tally.TooClose
}

// findCrossing draws a straight line on logarithmic axes, on which blocking against load is nearly one. From a
// load that blocked nothing there is no such line.
func (r *Result) findCrossing() {
	above := slices.IndexFunc(r.Points, func(p Point) bool { return p.worst() >= r.Target })
	if above < 1 || r.Points[above-1].worst() == 0 {
		return
	}
	low := &r.Points[above-1]
	high := &r.Points[above]
	if !low.measured() || !high.measured() {
		return
	}
	along := math.Log(r.Target/low.worst()) / math.Log(high.worst()/low.worst())
	r.Crossing = new(math.Round(1000*low.Load*math.Pow(high.Load/low.Load, along)) / 1000)
}
