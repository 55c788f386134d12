package htmlreport

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func clockAxis() chart.Axis {
	axis := chart.Axis{Label: "Time of day (hours)", High: 24}
	for hour := 0; hour <= 24; hour += 4 {
		axis.Ticks = append(axis.Ticks, chart.Tick{Value: float64(hour), Text: fmt.Sprintf("%02d:00", hour)})
	}
	return axis
}

// daySection charts the load by hour, and is empty if the load is steady. The hours, if any, are a run's measurements.
func daySection(net *network.Network, hours []report.Hour) section {
	s := section{ID: "day", Title: "The daily profile"}
	var load traffic.Load
	for i := range net.Sources {
		load.Add(&net.Sources[i])
	}
	busy := load.BusyHour()
	if slices.Min(load.Erlangs[:]) == load.Erlangs[busy] {
		return s
	}
	var points []measured
	for i, hour := range hours {
		if hour.Offered > 0 {
			points = append(points, measured{float64(i) + 0.5, hour.Blocking})
		}
	}
	width := float64(fullWidth)
	if len(points) > 1 {
		width = halfWidth
	}
	plot := chart.NewPlot(width, plotHeight, clockAxis(), chart.Linear("Talk traffic (erlangs)", 0, load.Erlangs[busy]))
	for hour, traffic := range load.Erlangs {
		style := chart.Style("pale")
		if hour == busy {
			style = "solid"
		}
		if traffic > 0 {
			plot.Bar(style, chart.Point{X: float64(hour) + 0.08}, chart.Point{X: float64(hour) + 0.92, Y: traffic})
			plot.Hint(fmt.Sprintf("%02d:00: %s erlangs, %s calls", hour, textfmt.Figure(traffic),
				textfmt.Figure(load.Calls[hour])))
		}
	}
	s.Figures = []figure{
		{"The scenario's average day.", fmt.Sprintf("The busy hour is from %02d:00, with %s calls and %s erlangs.",
			busy, textfmt.Figure(load.Calls[busy]), textfmt.Figure(load.Erlangs[busy])), plot.Drawing},
	}
	if len(points) > 1 {
		plot = blockingPlot(halfWidth, clockAxis(), net.GradeOfService, points)
		drawMeasured(plot, plot.Dot, plain, points)
		s.Key = blockingKey(net.GradeOfService)
		s.Figures = append(s.Figures, figure{
			"Blocking in each hour,", "end to end, over all days of the run.", plot.Drawing,
		})
	}
	return s
}
