package traffic_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// The busiest hour is from 14:40 on the second day, and lies across two clock hours.
// The clocks go forward on the third.
const windowLog = `start,duration_s
2026-03-06T10:00:00-05:00,60
2026-03-06T10:30:00-05:00,400
2026-03-06T17:10:00-05:00,60
2026-03-07T14:40:00-05:00,200
2026-03-07T15:10:00-05:00,200
2026-03-07T15:30:00-05:00,200
2026-03-07T15:50:00-05:00,60
2026-03-08T01:30:00-05:00,60
2026-03-08T03:30:00-04:00,60
2026-03-08T09:00:00-04:00,60
`

func withWindowLog(t *testing.T, more string) *network.Network {
	path := filepath.Join(t.TempDir(), "log.csv")
	if err := os.WriteFile(path, []byte(windowLog), 0o600); err != nil {
		t.Fatal(err)
	}
	return build(t, 9, source("log: "+path)+more)
}

func liveCallers(net *network.Network, p *traffic.Plan) (all []lifecycle.Caller) {
	var caller lifecycle.Caller
	for stream := p.LiveStream(net, 1); !stream.Over() && stream.Next(&caller); {
		all = append(all, caller)
	}
	return all
}

func TestAWindowHasTheWholeRunsCallersBetweenItsEnds(t *testing.T) {
	net := withWindowLog(t, "")
	whole := liveCallers(net, plan(t, net, traffic.Length{}))
	for _, c := range []struct {
		from        string
		length      traffic.Length
		starts      string
		first, last int
	}{
		{"peak", traffic.Length{}, "2026-03-07 14:40:00", 4, 6},
		{"Peak", traffic.Length{Duration: 10 * clock.Minute}, "2026-03-06 10:30:00", 2, 2},
		{"peak", traffic.Length{Calls: 4}, "2026-03-07 14:40:00", 4, 7},
		{"first", traffic.Length{Duration: clock.Hour}, "2026-03-06 10:00:00", 1, 2},
		{"17:00", traffic.Length{}, "2026-03-06 17:00:00", 3, 10},
		{"2026-03-07", traffic.Length{Duration: clock.Day}, "2026-03-07 00:00:00", 4, 7},
		{"2026-03-08T09:00", traffic.Length{}, "2026-03-08 09:00:00", 10, 10},
		{"39h", traffic.Length{Calls: 1}, "2026-03-07 15:00:00", 5, 5},
	} {
		p, err := traffic.NewWindowPlan(net, c.from, c.length)
		if err != nil {
			t.Fatal(err)
		}
		want := whole[c.first-1 : c.last]
		if got := liveCallers(net, p); !slices.Equal(got, want) || net.LocalTime(p.From) != c.starts {
			t.Errorf("%+v starts at %s with %+v", c, net.LocalTime(p.From), got)
		}
		if p.ExpectedCalls() != float64(len(want)) || p.LiveStart(net, 1) != want[0].Dialled {
			t.Errorf("%+v expects %v calls from %v", c, p.ExpectedCalls(), p.LiveStart(net, 1))
		}
	}
}

func TestAWindowThatCannotBePlayedIsRefused(t *testing.T) {
	logged := withWindowLog(t, "")
	steady := build(t, 9, source("calls_per_hour: 600, talk: 1m"))
	for _, c := range []struct {
		net           *network.Network
		from, refusal string
	}{
		{logged, "noon", "is not peak, first"},
		{logged, "25:00", "is not peak, first"},
		{logged, "03:00", "none of the log's calls, which run from 2026-03-06 10:00:00 to 2026-03-08 09:00:00"},
		{logged, "2026-04-01", "none of the log's calls"},
		{logged, "2025-04-01", "starts later, on 2026-03-06"},
		{steady, "2026-03-06", "only a replayed log"},
		{steady, "9000d", "choose an earlier time"},
	} {
		_, err := traffic.NewWindowPlan(c.net, c.from, traffic.Length{Duration: clock.Hour})
		if err == nil || !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%s: %v", c.from, err)
		}
	}
}

func TestALiveReplayStartsAtTheFirstCallOrAFaultJustBefore(t *testing.T) {
	for faults, want := range map[string]clock.Time{
		"":                                       10 * clock.Hour,
		"\nfaults: [{down: t, at: 2h, for: 9h}]": 10 * clock.Hour,
		"\nfaults: [{down: t, at: 9h58m}]":       9*clock.Hour + 58*clock.Minute,
	} {
		net := withWindowLog(t, faults)
		if got := plan(t, net, traffic.Length{}).LiveStart(net, 1); got != want {
			t.Errorf("with %q it starts at %v", faults, got)
		}
	}
}
