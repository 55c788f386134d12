package drill

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// A case's first run has the whole model, because its degraded calls are reported whatever the conditions are. The
// longer runs in this file only settle what that left in doubt about voice.

func isAboutVoice(key metric.Key) bool { return !key.Metric().NeedsALI && !key.IsDrill() }

func isEndToEndGrade(key metric.Key) bool { return key == metric.GradeOfService }

// inDoubt lists the metrics of the conditions that are in doubt.
func (c *Case) inDoubt(net *network.Network) (keys []metric.Key) {
	for i, e := range c.Expectations {
		if e.Doubtful {
			keys = append(keys, net.Expectations[i].Metric)
		}
	}
	return keys
}

// doubtsOnly reports whether every condition that is in doubt is of one kind.
func (c *Case) doubtsOnly(net *network.Network, is func(metric.Key) bool) bool {
	return len(slices.DeleteFunc(c.inDoubt(net), is)) == 0
}

// takeVerdicts replaces the grade of service, and the conditions of one kind, with those of a longer run.
func (c *Case) takeVerdicts(net *network.Network, longer *Case, is func(metric.Key) bool) {
	for i := range c.Expectations {
		if is(net.Expectations[i].Metric) {
			c.Expectations[i] = longer.Expectations[i]
		}
	}
	c.GradeOfService = longer.GradeOfService
	c.Judged = longer.Judged
	c.FailingGroups = longer.FailingGroups
	c.VoiceCalls = longer.Calls.Offered
}

// judgeVoice judges the conditions about voice again, on a longer run without ALI.
func (r *caseRunner) judgeVoice(ctx context.Context, net *network.Network, c *Case, stage stage) error {
	longer, err := r.runVoice(ctx, net, c.Down, stage)
	if err != nil {
		return err
	}
	c.takeVerdicts(net, &longer, isAboutVoice)
	c.takeLosses(&longer)
	c.longest = longer.longest
	return nil
}

// showBusyHours tries to pass a case that has blocked no call, and lacks only enough calls in its busy hours. The other
// hours have then measured below the target, which is all that the judge asks of them. Anything but a pass is left to
// a run of whole days.
func (r *caseRunner) showBusyHours(ctx context.Context, net *network.Network, c *Case, stage stage) error {
	if c.Calls.Blocked > 0 || !c.doubtsOnly(net, isEndToEndGrade) || tally.HoursToRun(net, stage.plan) == nil {
		return nil
	}
	longer, err := r.runVoice(ctx, net, c.Down, stage)
	if err != nil {
		return err
	}
	isShown := longer.GradeOfService == tally.Meets && !slices.Contains(longer.inDoubt(net), metric.GradeOfService)
	if isShown && !longer.Failed() {
		c.takeVerdicts(net, &longer, isEndToEndGrade)
	}
	return nil
}

type voiceRunKey struct {
	// down has the ids of the parts that matter to voice, joined with commas.
	down   string
	scope  scope
	length traffic.Length
}

// runVoice simulates a stage without ALI, unless another case has the same run.
func (r *caseRunner) runVoice(ctx context.Context, net *network.Network, down []string, stage stage) (Case, error) {
	net, down, err := r.withALIUp(net, down)
	if err != nil {
		return Case{}, err
	}
	key := voiceRunKey{strings.Join(down, ","), stage.scope, stage.plan.Length}
	r.mutex.Lock()
	result, isShared := r.voiceRuns[key]
	if !isShared {
		result = sync.OnceValues(func() (Case, error) { return r.simulateVoice(ctx, net, stage) })
		r.voiceRuns[key] = result
	}
	r.mutex.Unlock()
	return result()
}

// withALIUp puts a case's ALI hosts and MPCs back in service, if no call's route or outcome can depend on them.
// Routing by location depends on the MPCs.
func (r *caseRunner) withALIUp(net *network.Network, down []string) (*network.Network, []string, error) {
	rest := slices.DeleteFunc(slices.Clone(down), func(id string) bool {
		return slices.ContainsFunc(net.Nodes, func(n network.Node) bool {
			return n.ID == id && (n.Role == network.RoleALI || n.Role == network.RoleMPC && !net.RoutesByLocation())
		})
	})
	if len(rest) == len(down) {
		return net, down, nil
	}
	mended, err := r.build(rest)
	if err != nil || mended.WhyALIMatters() != "" {
		return net, down, err
	}
	return mended, rest, nil
}

func (r *caseRunner) simulateVoice(ctx context.Context, net *network.Network, stage stage) (Case, error) {
	net = net.ForVoiceOnly()
	if stage.scope != busyHours {
		return r.simulate(ctx, net, stage.plan)
	}
	net = withCallsOnlyIn(net, tally.HoursToRun(net, stage.plan))
	plan, err := traffic.NewPlan(net, stage.plan.Length)
	if err != nil {
		return Case{}, err
	}
	return r.simulate(ctx, net, plan)
}

func withCallsOnlyIn(net *network.Network, hours []int) *network.Network {
	narrow := *net
	narrow.Sources = slices.Clone(net.Sources)
	for i := range narrow.Sources {
		var rates [24]float64
		for _, hour := range hours {
			rates[hour] = net.Sources[i].CallsPerHour[hour]
		}
		narrow.Sources[i].CallsPerHour = rates
	}
	return &narrow
}
