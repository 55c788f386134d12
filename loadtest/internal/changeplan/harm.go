package changeplan

import (
	"context"
	"fmt"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/compare"
	"github.com/e911twin/e911twin/loadtest/study"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// The two networks are compared on callers of their own, so that the verdict does not depend on the rehearsal's seed.
const (
	harmSeed  = 911
	harmCalls = 20_000
)

// tolerableAbandoned is the rise in abandoned calls that is only a reservation. Any wait for a position costs some
// calls: the default one costs nearly this many if callers' patience is exponential, with a mean of a minute.
const tolerableAbandoned = 0.05

// WeighHarms simulates both networks on the same callers, and names each way in which the new one serves them worse.
// That is a mistake if it routes by location, unless the plan accepts it. Otherwise it is a reservation.
func (c *Change) WeighHarms(ctx context.Context, plan *cutover.Plan, accepted Waiver) error {
	defer accepted.warnOfUnused(c.problems)
	forecast := &plan.Change.Forecast
	before := c.inBusyHours(c.from)
	after := c.inBusyHours(c.to)
	if len(before.Sources) == 0 || len(after.Sources) == 0 {
		if after.RoutesByLocation() {
			forecast.Reservations = append(forecast.Reservations, "no daily traffic on which to compare the networks")
		}
		return nil
	}
	options := study.Options{Seed: harmSeed, Workers: 1, Length: traffic.Length{Calls: harmCalls}}
	harms, err := compare.Harms(ctx, before, after, options, max(after.GradeOfService, plan.Limits.Lost))
	if err != nil {
		return fmt.Errorf("comparing the networks before and after the change: %w", err)
	}
	for _, harm := range harms {
		rise := fmt.Sprintf("from %s to %s", textfmt.Percent(harm.A.Estimate), textfmt.Percent(harm.B.Estimate))
		isTolerable := harm.Name == string(metric.Abandoned) && harm.Difference.Low <= tolerableAbandoned
		if accepted.covers(harm.Name) || isTolerable || !after.RoutesByLocation() {
			forecast.Reservations = append(forecast.Reservations,
				fmt.Sprintf("%s up %s (mainly %s)", harm.What, rise, harm.Cause))
			continue
		}
		forecast.Harms = append(forecast.Harms, cutover.Finding{
			Mistake: cutover.ServesWorse, Subject: harm.Name,
			Detail: fmt.Sprintf("on the same callers in the busy hour, %s rise %s; the main cause is %s; mend that, "+
				"or list %s under %s", harm.What, rise, harm.Cause, harm.Name, accepted.Key),
		})
	}
	return nil
}
