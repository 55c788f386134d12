package report_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// runTwoRoutes offers 10 erlangs to a first route and a standby for a day. The network has no ALI hosts.
func runTwoRoutes(t *testing.T, first, standby int, more string) (*report.Result, string) {
	t.Helper()
	net, _, err := network.Build(scenario.Parse("two.yaml", fmt.Appendf(nil, `
version: 1
tandems: [{id: t1, mate: t2}, {id: t2, mate: t1}]
switches: [{id: m, routes: [first, standby]}]
psaps: [{id: city, positions: 60}]
trunk_groups:
  - {id: first, from: m, to: t1, trunks: %d}
  - {id: standby, from: m, to: t2, trunks: %d}
  - {id: t1-city, from: t1, to: city, trunks: 60}
  - {id: t2-city, from: t2, to: city, trunks: 60}
traffic: [{switch: m, calls_per_hour: 360, talk: {exponential: 100s}}]
%s`, first, standby, more)))
	if err != nil {
		t.Fatal(err)
	}
	result := simulate(t, net, traffic.Length{Duration: clock.Day}, 1)
	var text strings.Builder
	if err := result.WriteText(&text); err != nil {
		t.Fatal(err)
	}
	return result, text.String()
}

func TestAGroupFailsOnlyByTheCallsThatCameWhileItWasInService(t *testing.T) {
	const outage = "faults: [{down: t1, at: 5h, for: 1h}]\n"
	for name, c := range map[string]struct {
		first, standby int
		faults         string
		label          string
		failing        []string
		says           string
	}{
		"large enough":    {40, 40, outage, "out of service", nil, "not graded for that time: first."},
		"short outage":    {40, 40, "faults: [{down: first, at: 5h, for: 5m}]\n", "out of service", nil, ": first."},
		"too small too":   {12, 40, outage, "fails", []string{"first"}, "Groups that fail P.001: first."},
		"tiny standby":    {40, 5, outage, "out of service", []string{"standby"}, "NOT met"},
		"smaller standby": {40, 18, outage, "out of service", nil, "cannot grade them: standby ("},
	} {
		t.Run(name, func(t *testing.T) {
			r, text := runTwoRoutes(t, c.first, c.standby, c.faults+"expect: [group_grade_of_service]")
			first := r.TrunkGroups[0]
			if first.GradeLabel() != c.label || !slices.Equal(r.FailingGroups(), c.failing) ||
				!strings.Contains(text, c.says) || r.Expectations[0].Failed() != (c.failing != nil) {
				t.Errorf("want %q, %v failing and %q in\n%s", c.label, c.failing, c.says, text)
			}
			if first.Blocked < 20 || first.GradeOfService == tally.Meets {
				t.Errorf("the released fields no longer count the outage: %+v", first)
			}
		})
	}
}

func TestANetworkWithNoALIHostsHasNoALIOutage(t *testing.T) {
	const expect = "expect: [no_display = 0]\n"
	r, text := runTwoRoutes(t, 40, 40, expect)
	if r.Calls.Degraded+r.Calls.NoDisplay > 0 || len(r.Causes) > 0 || !strings.Contains(text, "not modelled") {
		t.Errorf("it reports an outage:\n%s", text)
	}
	if r.Passed() || !strings.Contains(text, "there were no ALI hosts") {
		t.Errorf("a condition on displays passed with nothing to measure:\n%s", text)
	}
	data, err := json.Marshal(r)
	for _, field := range []string{`"no_ali":true`, `"no_display":0`, `"degraded":0`, `"dial_to_display":{`} {
		if !strings.Contains(string(data), field) {
			t.Errorf("the JSON lacks %s: %v", field, err)
		}
	}

	r, text = runTwoRoutes(t, 40, 40, expect+"ali_hosts: [{id: a}, {id: b}]\nfaults: [{down: a}, {down: b}]")
	if r.NoALI || r.Calls.NoDisplay < r.Calls.Delivered*9/10 || r.Calls.Degraded < r.Calls.NoDisplay {
		t.Errorf("hosts that are down are not an outage:\n%s", text)
	}
}
