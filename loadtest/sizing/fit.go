package sizing

import (
	"context"
	"math"
	"strings"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// CheckImport simulates an imported network with today's trunks, and sets each group's figures beside the measured
// ones. The run has a length of its own, whatever the options say. net is the import's own Build.
func CheckImport(
	ctx context.Context, imported *inventory.Network, net *network.Network, options study.Options,
) (*inventory.Report, error) {
	const (
		// With this many calls the run's own chance is small beside that of a few weeks' measurement.
		calls = 300_000
		// A large network has that many in a day or two, and needs more days to show each group's hours.
		leastDays = 100
		mostCalls = 3_000_000
	)
	shape := traffic.ShapeOf(net)
	perDay := shape.Endless.CallsPerDay()
	days := max(calls/perDay, min(leastDays, mostCalls/perDay))
	days = math.Ceil(min(days, calls))
	plan, err := traffic.NewPlan(net, traffic.Length{Duration: clock.Time(days) * clock.Day})
	if err != nil {
		return nil, err
	}
	runner := study.Runner{Options: options}
	run, err := runner.Run(ctx, net.ForVoiceOnly(), plan)
	if err != nil {
		return nil, err
	}
	return imported.Report(func(name string) inventory.Simulated {
		id, _ := net.GroupNamed(name)
		group := &run.Tally.Groups[id]
		simulated := inventory.Simulated{Days: days, OverflowShare: group.Blocking.Ratio()}
		for hour := range simulated.Erlangs {
			simulated.Erlangs[hour] = run.Tally.Erlangs(id)
			if group.Hours != nil {
				simulated.Erlangs[hour] = group.Hours[hour].HeldSeconds / (days * clock.Hour.Seconds())
			}
		}
		return simulated
	}), nil
}

// addImport checks the import, if there was one. A group that does not fit is also a warning, since its order is in
// doubt.
func (r *Result) addImport(ctx context.Context, net *network.Network, options Options) error {
	if options.Imported == nil {
		return nil
	}
	options.Progress = nil
	report, err := CheckImport(ctx, options.Imported, net, options.Options)
	if err != nil {
		return err
	}
	r.Import = report
	if len(report.Misfits) > 0 {
		r.Warnings = append(r.Warnings, report.Verdict())
	}
	return nil
}

func (r *Result) importText() string {
	var text strings.Builder
	if r.Import != nil {
		_ = r.Import.WriteText(&text) // A Builder takes every write.
	}
	return text.String()
}
