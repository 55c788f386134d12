package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// maxSurgeFactor bounds the product of the factors of surges that overlap.
const maxSurgeFactor = 1e6

// surgePart is a stretch of time in which a switch's traffic is multiplied by one factor.
type surgePart struct {
	Window
	factor float64
}

// surge adds calls to each of a switch's steady sources and logs. It applies to the traffic after the scenario's
// earlier surges, so the factors of overlapping surges multiply.
func (b *builder) surge(from scenario.Fault, when Fault) {
	origin := b.node(from.Surge, from.Place, "surge", RoleSwitch)
	factor := or(from.Factor, 1)
	before := b.multiplySurges(origin, Window{when.At, when.Until}, factor)
	if slices.ContainsFunc(before, func(part surgePart) bool { return part.factor*factor > maxSurgeFactor }) {
		b.problems.Errorf(from.Key("factor"),
			"factor: surges that overlap multiply, and those on %s exceed the limit of a million", from.Surge)
		return
	}
	found := false
	for _, source := range slices.Clone(b.Sources) {
		share := b.ShareOn(&source, origin)
		if share == 0 || source.Burst != nil || source.Window != nil {
			continue
		}
		found = true
		if source.Switch == 0 {
			source.Sectors, source.Weights = b.weigh(slices.DeleteFunc(slices.Clone(source.Sectors),
				func(id SectorID) bool { return b.Sectors[id].Switch != origin }))
		}
		for _, part := range before {
			extra := Source{
				Switch: origin, Sectors: source.Sectors, Weights: source.Weights, Growth: 1, Window: &part.Window,
			}
			extra.CallsPerHour, extra.Talk = source.asPoisson()
			for hour := range extra.CallsPerHour {
				extra.CallsPerHour[hour] *= share * part.factor * (factor - 1)
			}
			b.Sources = append(b.Sources, extra)
		}
	}
	if !found && origin != 0 {
		b.problems.Errorf(from.Key("surge"), "surge: %s has no traffic to multiply", from.Surge)
	}
}

// multiplySurges records a surge on a switch, and returns the parts of its window with the factors that they had
// before it.
func (b *builder) multiplySurges(origin NodeID, window Window, factor float64) (before []surgePart) {
	if b.surges == nil {
		b.surges = map[NodeID][]surgePart{}
	}
	parts := b.surges[origin]
	if parts == nil {
		parts = []surgePart{{Window{Always, clock.Never}, 1}}
	}
	var after []surgePart
	for _, part := range parts {
		shared := Window{max(part.From, window.From), min(part.To, window.To)}
		if shared.From >= shared.To {
			after = append(after, part)
			continue
		}
		before = append(before, surgePart{shared, part.factor})
		after = append(after,
			surgePart{Window{part.From, shared.From}, part.factor},
			surgePart{shared, part.factor * factor},
			surgePart{Window{shared.To, part.To}, part.factor})
	}
	b.surges[origin] = after
	return before
}

// asPoisson returns a Poisson source with a log's mean rate in each hour, and its mean talk time.
func (s *Source) asPoisson() (perHour [24]float64, talk draw.Span) {
	var total, calls clock.Time
	s.EachLogged(func(call LoggedCall, hour int, weight float64) {
		perHour[hour] += weight
		total += call.Talk
		calls++
	})
	if calls == 0 {
		return s.CallsPerHour, s.Talk
	}
	return perHour, draw.Exponential(total / calls)
}

func (b *builder) redialStorm(from scenario.Fault, when Fault) {
	every := b.atLeast(100*clock.Millisecond, from.Every, 5*clock.Second, from.Place, "every")
	talk := clock.Time(or(from.Talk, scenario.Span(10*clock.Second)))
	source := Source{
		Switch: b.node(from.RedialStorm, from.Place, "redial_storm", RoleSwitch), Growth: 1, Talk: draw.Constant(talk),
		Burst: &Burst{
			At:      when.At,
			Callers: or(from.Handsets, 1),
			Over:    min(every+talk, when.Until-when.At),
			Loop:    &Loop{every, when.Until},
		},
	}
	b.spread(scenario.Traffic{Place: from.Place, Switch: from.RedialStorm}, &source)
	b.Sources = append(b.Sources, source)
}
