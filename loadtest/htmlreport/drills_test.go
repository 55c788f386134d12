package htmlreport_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func testDrill(browser context.Context, t *testing.T) {
	s, r := viewRun(browser, t, load(t, "testdata/drill.yaml"), traffic.Length{}, nil)
	if want := "The network missed 1 of 2 expectations: blocking < 0.001."; s.Verdict != want {
		t.Errorf("the verdict is %q", s.Verdict)
	}
	s.draws("timeline", "t1 down", "ali1 down", "Time from the start (minutes)")
	s.draws("network", "✗ t1 down", "✗ ali1 down", "ali2 took over at 40m", "mpc1")
	if redials := fmt.Sprintf("Of %d redials besides, %d got", r.Redials.Offered,
		r.Redials.Answered); !strings.Contains(s.Text, redials) {
		t.Errorf("the verdict does not say %q", redials)
	}
	tandem := r.Faults[0]
	if tandem.Severed == 0 {
		t.Error("the tandem's failure cut off no call in progress")
	}
	s.equal(s.row("timeline", "Fault", "t1 down"), "Lost",
		float64(tandem.Calls.Blocked+tandem.Calls.Dropped+tandem.Calls.CutOff+tandem.Severed))
	s.equal(s.row("timeline", "Fault", "ali1 down"), "Failed over in", *r.Faults[1].FailoverS)
	if !strings.Contains(s.Text, "extends: network.yaml") || !strings.Contains(s.Text, "trunk_groups:") {
		t.Error("the report lacks the scenario, or the one that it extends")
	}
}

func testFaultsAreDrawn(browser context.Context, t *testing.T) {
	s, r := viewRun(browser, t, parse(t, string(must(os.ReadFile("testdata/network.yaml")))+`
ali: {switchover: manual}
faults:
  - {hung: ali1, at: 1m, for: 1m}
  - {cut: msc1-t1, trunks: 2, at: 1m}
  - {cut: t1-t2, at: 1m}
  - {link: [t2, city], loss: 10%, at: 1m, for: 1m}
  - {poi: ali1, at: 3m, for: 20m}
  - {link: [ali1, ali2], delay: 1s, at: 5m, for: 1m}
  - {link: [msc1, mpc1], delay: 1s, at: 5m, for: 1m}
  - {down: datasystem, at: 5m, for: 1m}
`), traffic.Length{}, nil)
	s.draws("network", "✗ ali1 hung", "trunks cut", "↓ cut", "✗ msc1 link impaired", "✗ mpc1: link impaired link cut",
		"link impaired ✗ ali1", "✗ datasystem: down")
	s.draws("ladders", "screen: no position")
	if !strings.Contains(s.Text, fmt.Sprint(r.Calls.LocationErrors, " calls showed an error in place of a position")) {
		t.Errorf("the verdict does not tell of %d calls with no position", r.Calls.LocationErrors)
	}
	if failover := s.row("timeline", "Fault", "ali1 hung")["Failed over in"]; failover != "no, resumed" {
		t.Errorf("a host that was hung for a minute, and then answered again, failed over: %s", failover)
	}
}

func testExpectedOutage(browser context.Context, t *testing.T) {
	s, r := viewRun(browser, t, load(t, "testdata/drill.yaml"), traffic.Length{}, func(r *report.Result) {
		r.Expectations = r.Expectations[1:]
	})
	if !r.Passed() || r.Calls.Blocked == 0 ||
		!strings.Contains(s.Text, "!The drill met every expectation, but calls were lost") {
		t.Errorf("a drill that blocked %d calls, as it was meant to, has no warning mark on %q", r.Calls.Blocked,
			s.Verdict)
	}
}
