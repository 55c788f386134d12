package chart

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAxesReachTheirValuesAndTicksSayWhereTheyAre(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		high := math.Pow(10, rapid.Float64Range(-4, 9).Draw(t, "power"))
		low := high * rapid.Float64Range(0.001, 0.9).Draw(t, "part")
		for _, axis := range []Axis{
			Linear("", low, high), Linear("", -low, high), Whole("", low, high), Log("", low, high),
		} {
			if axis.Low > low*(1+1e-6) || axis.High < high*(1-1e-6) || len(axis.Ticks) < 2 ||
				len(axis.Ticks) > mostSteps+2 {
				t.Fatalf("%+v", axis)
			}
			for _, tick := range axis.Ticks {
				if said, err := strconv.ParseFloat(strings.ReplaceAll(tick.Text, ",", ""), 64); err != nil ||
					math.Abs(said-tick.Value) > 1e-9*high {
					t.Fatalf("%+v", tick)
				}
			}
		}
	})
}

func TestCurveIsCutWhereItLeavesTheAxis(t *testing.T) {
	p := &Plot{&Drawing{}, Linear("", 0, 4), Log("", 1, 100), 0, 400, 0, 200}
	p.Curve("", []Point{{0, 1000}, {2, 10}, {4, 0.1}})
	if want := "M100 0L200 100L300 200"; len(p.Shapes) != 1 || p.Shapes[0].Path != want {
		t.Errorf("got %+v, want %s", p.Shapes, want)
	}
}
