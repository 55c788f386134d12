package network

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// surge lays more calls over each of a switch's steady sources and logs.
func (b *builder) surge(from scenario.Fault, when Fault) {
	origin := b.node(from.Surge, from.Place, "surge", RoleSwitch)
	found := false
	for _, source := range slices.Clone(b.Sources) {
		share := b.ShareOn(&source, origin)
		if share == 0 || source.Burst != nil || source.Window != nil {
			continue
		}
		extra := Source{
			Switch:  origin,
			Sectors: source.Sectors,
			Weights: source.Weights,
			Growth:  1,
			Window:  &Window{when.At, when.Until},
		}
		if source.Switch == 0 {
			extra.Sectors, extra.Weights = b.weigh(slices.DeleteFunc(slices.Clone(source.Sectors),
				func(id SectorID) bool { return b.Sectors[id].Switch != origin }))
		}
		extra.CallsPerHour, extra.Talk = source.asPoisson()
		for hour := range extra.CallsPerHour {
			extra.CallsPerHour[hour] *= share * (or(from.Factor, 1) - 1)
		}
		b.Sources = append(b.Sources, extra)
		found = true
	}
	if !found && origin != 0 {
		b.problems.Errorf(from.Key("surge"), "surge: %s has no traffic to multiply", from.Surge)
	}
}

// asPoisson has a log's mean rate in each hour, and its mean talk time.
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
