package drill_test

import (
	"slices"
	"testing"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Heartbeats fall on even seconds, ali1's just before ali2's. After a fault at 61 s, ali2 has missed three at 66 s.
// A host counts its own probe of an MPC as missed only at its next beat, so it has missed three at 68 s.
func TestFailoverTimesAreThoseWorkedOutByHand(t *testing.T) {
	const late = " late_display:no_response"
	for name, c := range map[string]struct {
		keys, calls string
		// times are the first fault's: to detect, to fail over and to recover.
		times     string
		twoActive []report.Spell
		want      []string
	}{
		"the active host crashes": {
			keys: "faults: [{down: ali1, at: 61s, for: 60s}]", times: "5/5/1", calls: callsAt(1, 60, 62, 67, 130),
			// The first call's position is lost with the host. The second is bid at 62 s, 65 s and 68 s.
			want: []string{
				"answered msc-t1 t1-city 0/0/-/40 display:ali_unavailable", "answered msc-t1 t1-city 0/6/6/40" + late,
				usual, usual,
			},
		},
		"the standby crashes": {
			keys:  "faults: [{down: ali2, at: 61s, for: 60s}]",
			times: "7/-/1",
			calls: callsAt(1, 62),
			want:  []string{usual},
		},
		"a brief crash leaves two standbys, and the first takes over at its fourth beat": {
			keys:  "faults: [{down: ali1, at: 61s, for: 1s}]",
			times: "-/9/-",
			calls: callsAt(1, 63),
			want:  []string{"answered msc-t1 t1-city 0/9/9/40" + late},
		},
		"a host that wakes from a hang thinks that it is active until the next heartbeat": {
			keys:      "faults: [{hung: ali1, at: 61s, for: 31s}]",
			times:     "5/5/0",
			twoActive: []report.Spell{{FromS: 92, ToS: 94}},
			calls:     callsAt(1, 93, 100),
			want:      []string{usual, usual},
		},
		"hosts that cannot hear each other are both active, and the screen shows one answer": {
			keys:      "faults: [{partition: [ali1, ali2], at: 61s, for: 60s}]",
			times:     "5/-/1",
			twoActive: []report.Spell{{FromS: 66, ToS: 122}},
			calls:     callsAt(1, 70, 130),
			want:      []string{usual, usual},
		},
		"manual switchover waits for the operator": {
			keys:  "ali: {switchover: manual}\nfaults: [{down: ali1, at: 61s, for: 60s}, {switchover: ali2, at: 91s}]",
			times: "5/30/1",
			calls: callsAt(1, 62, 92),
			want:  []string{"answered msc-t1 t1-city 0/-/-/40 display:ali_unavailable", usual},
		},
		"a planned switchover loses nothing": {
			keys:  "faults: [{switchover: ali2, at: 61s}]",
			times: "-/0/-",
			calls: callsAt(1, 60, 61),
			want:  []string{usual, usual},
		},
		"the standby takes over at the third heartbeat that tells of a lost POI": {
			keys:  "faults: [{poi: ali1, at: 61s, for: 60s}]",
			times: "7/11/1",
			calls: callsAt(1, 62, 73),
			want:  []string{"answered msc-t1 t1-city 0/0/-/40 display:location_timeout", usual},
		},
		"one link of four is not missed": {
			keys:  "faults: [{partition: [ali1, mpc1], at: 61s, for: 60s}]",
			times: "7/-/1",
			calls: callsAt(1, 62, 80),
			want:  []string{usual, usual},
		},
		"one link of four is enough": {
			keys: "faults: [{partition: [ali1, mpc1], at: 61s, for: 60s}, {partition: [mpc2, ali1], at: 1s}, " +
				"{partition: [ali2, mpc1], at: 1s}]",
			times: "7/11/1", calls: callsAt(1, 80), want: []string{usual},
		},
		"hosts that both lose a carrier stay as they are": {
			keys:  "faults: [{down: mpc1, at: 61s, for: 60s}, {down: mpc2, at: 61s, for: 60s}]",
			times: "7/-/1",
			calls: callsAt(1, 80, 130),
			want:  []string{"answered msc-t1 t1-city 0/0/-/40 display:mpc_unreachable", usual},
		},
		"of an alternating pair, every other bid is repeated until the failure is found": {
			keys:  "profile: bellsouth\nfaults: [{down: ali1, at: 61s, for: 60s}]",
			times: "5/5/1",
			calls: callsAt(1, 61.5, 62, 67, 68),
			want: []string{
				"answered msc-t1 t1-city 0/0/-/40", "answered msc-t1 t1-city 0/3/-/40" + late,
				"answered msc-t1 t1-city 0/0/-/40", "answered msc-t1 t1-city 0/0/-/40",
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			result := checkStories(t, small(t, c.keys, c.calls, "duration: 5m"), c.want)
			if f := result.Faults[0]; figures(f.DetectS, f.FailoverS, f.RecoverS) != c.times {
				t.Errorf("times %s, want %s; notices %v", figures(f.DetectS, f.FailoverS, f.RecoverS), c.times,
					result.Notices)
			}
			if !slices.Equal(result.TwoActive, c.twoActive) {
				t.Errorf("two were active %v, want %v", result.TwoActive, c.twoActive)
			}
		})
	}
}

func TestExpectationsJudgeTheirOwnWindows(t *testing.T) {
	const (
		crash  = "faults: [{down: ali1, at: 61s, for: 60s}]"
		manual = "ali: {switchover: manual}\n"
	)
	for _, c := range []struct {
		keys, condition, finding string
		passes                   bool
	}{
		{crash, "failover_time <= 5s", "measured 5.00 s", true},
		{crash, "failover_time < 5s", "measured 5.00 s", false},
		{crash, "failover_time < 1m from 2m", "no fault called for it", false},
		{manual + crash, "failover_time < 1h", "it never happened", false},
		{manual + crash, "detection_time <= 5s", "measured 5.00 s", true},
		{"faults: [{hung: ali1, at: 61s, for: 2s}]", "failover_time <= 5s", "measured 2.00 s", true},
		{manual + "faults: [{hung: ali1, at: 61s, for: 60s}]", "failover_time <= 5s", "measured 60.0 s", false},
		{"faults: [{partition: [ali1, ali2], at: 61s, for: 60s}]", "two_active_time = 0s from 70s to 100s",
			"measured 30.0 s", false},
		{"faults: [{link: [ali1, ali2], loss: 70%, at: 1s, for: 2d}]\nduration: 2d", "two_active_time < 3d",
			"the ALI hosts changed state too often to time; shorten the run", false},
		{crash, "late_displays = 1 call", "measured 1 call", true},
		{crash, "degraded = 0 calls from 63s", "measured 0 calls", true},
		{crash, "display_delay max <= 1s from 1m to 2m", "measured 6.00 s", false},
		{crash, "display_delay mean <= 2s", "measured 2.00 s", true},
		{crash, "phase2 = 100%", "measured 100%", true},
		{crash, "phase1 >= 99%", "measured 100%, but the run is too short to be sure", true},
		{crash, "lost = 0 calls from 4m", "no calls to judge by", false},
	} {
		t.Run(c.condition, func(t *testing.T) {
			result := simulate(t, small(t, c.keys, callsAt(1, 0, 62, 130), "expect: ["+c.condition+"]"),
				traffic.Length{}, tally.Observer{})
			if e := result.Expectations[0]; e.Finding() != c.finding || e.Passed != c.passes ||
				result.Passed() != c.passes {
				t.Errorf("%s, passed %v; want %s, %v", e.Finding(), e.Passed, c.finding, c.passes)
			}
		})
	}
}
