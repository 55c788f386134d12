package network

import (
	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

const kmhPerMPS = 3.6

func (b *builder) callers() {
	from := b.file.Callers
	b.Callers = Callers{
		Patience:        optionalSpan(from.Patience),
		Unsubscribed:    float64(from.Unsubscribed),
		MissingESRD:     float64(from.MissingESRD),
		MissingCallback: float64(from.MissingCallback),
		Moving:          float64(from.Moving),
		SpeedMPS:        or(from.SpeedKMH, 60) / kmhPerMPS,
	}
	if redial := from.Redial; redial != nil {
		b.Callers.Redial = Redial{
			Share: float64(or(redial.Share, 0.85)),
			After: or(optionalSpan(redial.After), draw.Constant(10*clock.Second)),
			Limit: or(redial.Limit, 5),
		}
	}
}

func (b *builder) sources() {
	logs := logReader{map[logName]*calllog.Log{}, map[int]logUse{}}
	for _, from := range b.file.Traffic {
		source := Source{Switch: b.node(from.Switch, from.Place, "switch", RoleSwitch), Growth: or(from.Growth, 1)}
		source.Growth *= float64(or(from.Share, 1))
		if source.Growth == 0 {
			b.problems.Errorf(from.Key("share"), "share: it must be more than 0; to offer no calls, remove the entry")
		}
		b.spread(from, &source)
		isUsage := false
		if from.Log != "" {
			isUsage = logs.read(b, from, &source)
		} else if !b.problems.Faulted(from.Key("log")) {
			b.poisson(from, &source)
		}
		if from.IncludesSetup || isUsage {
			b.includeSetup(&source)
		}
		b.Sources = append(b.Sources, source)
	}
	logs.align(b)
}

// slowestRate keeps the time between two calls well within the clock's range.
const slowestRate = 1e-6

func (b *builder) poisson(from scenario.Traffic, source *Source) {
	once := from.Burst != nil && from.Burst.At != nil
	switch {
	case once && (from.CallsPerHour != nil || from.Profile != nil):
		b.problems.Errorf(from.Key("calls_per_hour"),
			"a burst with at happens once, so it takes no calls_per_hour or profile")
	case !once && from.CallsPerHour == nil:
		b.problems.Errorf(from.Key("calls_per_hour"), "calls_per_hour is missing; give it with talk, or give a log")
	case from.Profile != nil && len(from.Profile) != len(source.CallsPerHour):
		b.problems.Errorf(from.Key("profile"),
			"profile: it needs 24 factors, one for each hour from midnight, and has %d", len(from.Profile))
		return
	case from.Resample || from.Where != "" || from.LogOptions != scenario.LogOptions{}:
		b.problems.Errorf(from.Key("log"), "log is missing, though there are keys that say how to read one")
	}
	if from.Talk == nil {
		b.problems.Errorf(from.Key("talk"), "talk is missing; give a time such as {exponential: 120s}")
		return
	}
	source.Talk = from.Talk.Distribution()
	for hour := range source.CallsPerHour {
		rate := or(from.CallsPerHour, 0) * source.Growth
		if from.Profile != nil {
			rate *= from.Profile[hour]
		}
		if rate > 0 && rate < slowestRate {
			b.problems.Errorf(from.Key("calls_per_hour"), "calls_per_hour: a rate must be zero or at least %g",
				slowestRate)
		}
		source.CallsPerHour[hour] = rate
	}
	if burst := from.Burst; burst != nil {
		source.Burst = &Burst{
			At:      clock.Time(or(burst.At, scenario.Span(clock.Never))),
			Callers: burst.Callers,
			Over:    clock.Time(burst.Over),
		}
	}
}

func (b *builder) scripts() {
	for _, from := range b.file.Calls {
		script := Script{
			At: clock.Time(from.At), Talk: clock.Time(from.Talk), Sector: b.sector(from.Sector, from.Place, "sector"),
			Callback: or(from.Callback, scenario.Number{}).Number, Handset: from.Handset, HangsUp: from.HangsUp,
			Patience: (*clock.Time)(from.Patience), Rebid: b.rebid(from.Rebid), Transfer: b.transfer(from.Transfer),
		}
		script.Ringback = (*clock.Time)(from.Ringback)
		if from.SpeedKMH != nil {
			script.SpeedMPS = new(*from.SpeedKMH / kmhPerMPS)
		}
		b.Scripts = append(b.Scripts, script)
	}
}
