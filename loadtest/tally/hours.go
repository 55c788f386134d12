package tally

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// ByHour reports whether the load or the staffing varies through the day, so that each clock hour is judged.
func ByHour(net *network.Network, plan *traffic.Plan) bool {
	return plan.Shape.Hourly || slices.ContainsFunc(net.Nodes, func(n network.Node) bool {
		return n.PSAP != nil && len(n.PSAP.Shifts) > 1
	})
}

// HourStart writes a clock hour as "17:00". It is empty for AllHours.
func HourStart(hour int) string {
	if hour == AllHours {
		return ""
	}
	return fmt.Sprintf("%02d:00", hour)
}

// day is what the scenario says of its 24 clock hours.
type day struct {
	// load is the traffic of all sources together.
	load traffic.Load
	// noWorse[h][g] is set if hour h has no more traffic from any source than hour g, and no fewer positions at any
	// PSAP. Blocking that is shown to be low in g is then low in h too, however few calls h has.
	noWorse [24][24]bool
}

func dayOf(net *network.Network, shape *traffic.Shape) *day {
	d := &day{}
	for h := range d.noWorse {
		for g := range d.noWorse[h] {
			d.noWorse[h][g] = true
		}
	}
	// Calls of the hour before are still in progress for the first few holding times of an hour.
	const holdsCarriedOver = 3
	carried := min(1, holdsCarriedOver*shape.Memory.Hours())
	for i := range net.Sources {
		source := &net.Sources[i]
		d.load.Add(source)
		if source.Window != nil {
			continue
		}
		var least, most [24]float64
		for hour, rate := range source.CallsPerHour {
			blended := rate + carried*(source.CallsPerHour[(hour+23)%24]-rate)
			least[hour] = min(rate, blended)
			most[hour] = max(rate, blended)
		}
		d.require(func(h, g int) bool { return most[h] <= least[g] })
	}
	for _, id := range net.NodesOf(network.RolePSAP) {
		psap := net.Nodes[id].PSAP
		if len(psap.Shifts) == 1 {
			continue
		}
		var least, most [24]int
		for hour := range least {
			least[hour], most[hour] = psap.PositionsIn(hour)
		}
		// A closed PSAP's calls take other trunks, so its closed hours say nothing of its open ones.
		d.require(func(h, g int) bool { return least[h] >= most[g] && (least[g] > 0 || most[h] == 0) })
	}
	return d
}

func (d *day) require(holds func(h, g int) bool) {
	for h := range d.noWorse {
		for g := range d.noWorse[h] {
			d.noWorse[h][g] = d.noWorse[h][g] && (h == g || holds(h, g))
		}
	}
}

// Missed says which of the hours that matter the run did not cover. It is empty if the run covered them all.
func (j *Judge) Missed() string {
	span := j.tally.Span
	switch days := j.shape.SampledDays; {
	case j.shape.Replays && j.tally.From > 0:
		return fmt.Sprintf("the run covered only %v from %s of a log of %v", span.Rough(),
			j.net.LocalTime(j.tally.From), j.shape.LastCall.Rough())
	case j.shape.Replays && span < j.shape.LastCall:
		return fmt.Sprintf("the run covered only the first %v of a log of %v", span.Rough(), j.shape.LastCall.Rough())
	case days > 0 && span < clock.Time(days)*clock.Day:
		return fmt.Sprintf("the run covered only %v, and its days are drawn from a log of %s",
			span.Rough(), textfmt.Plural(days, "day"))
	case j.tally.Groups[EndToEnd].Hours != nil && !j.shape.FromLog() && span < clock.Day:
		if missed := j.heaviestHourMissed(); missed != AllHours {
			return fmt.Sprintf("the run covered only %v from %s, and missed the hour from %s",
				span.Rough(), HourStart(j.net.HourOfDay(j.tally.From)), HourStart(missed))
		}
	}
	if !j.shape.Replays && j.shape.Endless.CallsPerDay() == 0 && j.tally.Counts.Offered >= j.shape.FiniteCalls {
		// Every call that the scenario has was run.
		return ""
	}
	for _, event := range j.tally.Events {
		if j.tally.From > 0 && event.From < j.tally.From {
			return fmt.Sprintf("the run started at %s, and missed some or all of %s", j.net.LocalTime(j.tally.From),
				event.Name)
		}
		if j.tally.From+span < event.Ends {
			return fmt.Sprintf("the run ended after %v, and missed some or all of %s", span.Rough(), event.Name)
		}
	}
	return ""
}

// heaviestHourMissed looks at the hours that have traffic and do not lie wholly within a run of less than a day.
// It returns AllHours if there is none.
func (j *Judge) heaviestHourMissed() int {
	heaviest := AllHours
	calls := 0.0
	for hour, expected := range j.day.load.Calls {
		begins := (clock.Time(hour)*clock.Hour - j.net.Start - j.tally.From).OfDay()
		if begins+clock.Hour > j.tally.Span && expected > calls {
			heaviest = hour
			calls = expected
		}
	}
	return heaviest
}
