//go:build linux

package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/loadtest/tally"
)

// In real time from midnight, these runs would wait for 10 and for 39 hours before their first calls.
const (
	lateLog = `start,duration_s
2026-03-02 10:00:00,20
2026-03-02 10:00:05,20
2026-03-03 14:59:50,30
2026-03-03 15:00:00,30
2026-03-03 15:00:10,30
2026-03-03 19:00:00,20
`
	lateNetwork = `
version: 1
tandems: [{id: t1}]
switches: [{id: msc1, routes: [first, second]}]
psaps: [{id: city, positions: 9}]
trunk_groups:
  - {id: first, from: msc1, to: t1, trunks: 9}
  - {id: second, from: msc1, to: t1, trunks: 9}
  - {id: t1-city, from: t1, to: city, trunks: 9}
traffic: [{switch: msc1, log: log.csv}]
faults:
  - {down: t1, at: 1h, for: 1h}
  - {down: first, at: 30h, for: 12h}
`
)

func newLateRig(t *testing.T) *rig {
	r := newRig(t, "")
	r.must(os.WriteFile(r.scenario, []byte(lateNetwork), 0o600))
	r.must(os.WriteFile(filepath.Join(filepath.Dir(r.scenario), "log.csv"), []byte(lateLog), 0o600))
	return r
}

func TestALiveReplayStartsAtTheFirstCall(t *testing.T) {
	r := newLateRig(t)
	result, status := r.finish(r.twin("run", "--live", "--speed=5", "--calls=2"))
	if status != 0 || result.Calls.Answered != 2 || result.Calls.Overflowed != 0 || len(result.Faults) != 0 {
		t.Errorf("exit status %d, calls %+v, faults %+v", status, result.Calls, result.Faults)
	}
	if result.Length.Interrupted {
		t.Error("it waited for the rest of the log")
	}
}

func TestALiveReplayOfThePeakHasItsCallsAndTheFaultsInForce(t *testing.T) {
	r := newLateRig(t)
	result, status := r.finish(r.twin("run", "--live", "--speed=5", "--from=peak", "--duration=30s"))
	if status != 0 || result.Calls.Answered != 3 || result.Calls.Overflowed != 3 || len(result.Faults) != 1 {
		t.Errorf("exit status %d, calls %+v, faults %+v", status, result.Calls, result.Faults)
	}
	if length := result.Length; length.From != "2026-03-03 14:59:50" || length.SpanS != 30 ||
		!strings.Contains(length.Missed, "only") || result.GradeOfService == tally.Meets {
		t.Errorf("length %+v, grade %+v", length, result.Grade)
	}
	// Three calls of 30 s are over within about 55 s, and not spread over the 39 hours since model time began.
	if carried := result.TrunkGroups[1].Erlangs; math.Abs(carried-1.7) > 0.5 {
		t.Errorf("the second route carried %v erlangs", carried)
	}
}
