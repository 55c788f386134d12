package drill_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Each fault here lasts from 10 s to 100 s. The last call of each case shows the recovery.
func TestEachFaultDoesWhatWasWorkedOutByHand(t *testing.T) {
	const noPosition = "answered msc-t1 t1-city 0/0/-/40 display:"
	for fault, c := range map[string]struct {
		calls string
		want  []string
	}{
		"down: t1": {callsAt(1, 0, 20, 100), []string{
			"answered msc-t1 t1-city 0/0/5/10 cut_off:out_of_service", "answered msc-t2 t2-city 0/0/5/40", usual,
		}},
		"down: msc-t1": {callsAt(1, 20, 100), []string{overflowed, usual}},
		"down: duct":   {callsAt(1, 20, 100), []string{"blocked -/-/-/0 blocked:out_of_service", usual}},
		"down: city":   {callsAt(1, 20, 100), []string{"answered msc-t1 t1-town 0/0/5/40", usual}},
		"down: mpc1":   {callsAt(1, 20), []string{usual}},
		"hung: mpc1":   {callsAt(1, 20), []string{usual}},
		// The switch waits 20 s for t1, and then so does t2.
		"hung: t1": {callsAt(1, 20, 120), []string{"answered msc-t2 t2-city 40/40/40/80", usual}},
		// The set-up and its withdrawal each wait 20 s.
		"hung: msc": {callsAt(1, 20, 100), []string{"dropped -/-/-/40 dropped:no_response", usual}},
		// It is a second late to take the call, and again to hunt.
		"slow: t1, delay: 1s":               {callsAt(1, 20, 100), []string{"answered msc-t1 t1-city 2/2/5/42", usual}},
		"slow: ali1, delay: 1s":             {callsAt(1, 20, 120), []string{"answered msc-t1 t1-city 0/1/6/40", usual}},
		"cut: msc-t1, trunks: 3":            {callsAt(1, 20, 21, 100, 101), []string{usual, overflowed, usual, usual}},
		"link: [msc, t1], delay: 2s":        {callsAt(1, 20, 100), []string{"answered msc-t1 t1-city 2/2/5/42", usual}},
		"link: [msc, t1], duplicate: 100%":  {callsAt(1, 20), []string{usual}},
		"link: [t1, city], duplicate: 100%": {callsAt(1, 20), []string{usual}},
		"partition: [msc, t1]": {callsAt(1, 20, 120), []string{
			"answered msc-t2 t2-t1 t1-city 20/20/20/60", usual,
		}},
		"partition: [city, ali1]": {callsAt(1, 20, 100), []string{
			"answered msc-t1 t1-city 0/-/-/40 display:ali_unavailable", usual,
		}},
		"emptied: t1": {callsAt(2, 20, 100), []string{
			"answered msc-t1 t1-city 0/0/-/40 default_routed:unknown_esrd", "answered msc-t1 t1-town 0/0/-/40",
		}},
		"emptied: ali1": {callsAt(1, 20, 100), []string{
			"answered msc-t1 t1-city 0/-/-/40 display:unknown_esrd", usual,
		}},
		"errors: abc":    {callsAt(1, 20, 100), []string{noPosition + "mpc_error", usual}},
		"errors: mpc1":   {callsAt(1, 20), []string{usual}},
		"malformed: abc": {callsAt(1, 20, 100), []string{noPosition + "malformed_answer", usual}},
		"evacuate: city": {callsAt(1, 0, 20, 100), []string{
			usual, "answered msc-t1 t1-town 0/0/5/40", usual,
		}},
	} {
		t.Run(fault, func(t *testing.T) {
			checkStories(t, small(t, "faults: [{"+fault+", at: 10s, for: 90s}]", c.calls), c.want)
		})
	}
}

func TestAFaultCountsTheCallsThatItCutsOffInProgress(t *testing.T) {
	result := simulate(t, small(t, "faults: [{down: duct, at: 50s, for: 10s}]", callsAt(1, 0, 20, 30, 55, 60)),
		traffic.Length{}, tally.Observer{})
	if f := result.Faults[0]; f.Severed != 2 || f.Calls.Offered != 1 || f.Calls.Blocked != 1 ||
		result.Calls.CutOff != 2 {
		t.Errorf("severed %d; in the fault %+v; in all %+v", f.Severed, f.Calls, result.Calls)
	}
}

func TestAFaultCountsTheDisplayOfACallThatWasStillBeingSetUp(t *testing.T) {
	net := small(t, "faults: [{down: ali1, at: 61s, for: 60s}, {slow: t1, delay: 1s}]", callsAt(1, 50, 60, 70))
	if f := simulate(t, net, traffic.Length{}, tally.Observer{}).Faults[0]; f.Caught != (tally.Caught{
		LateDisplay: 1,
	}) ||
		f.Calls.LateDisplay != 0 {
		t.Errorf("caught %+v; in the fault %+v", f.Caught, f.Calls)
	}
}

func TestCutsThatOverlapTakeDifferentTrunks(t *testing.T) {
	checkStories(t, small(t, callsAt(1, 5, 60, 170), `faults:
  - {cut: msc-t1, trunks: 2, at: 0s, for: 100s}
  - {cut: msc-t1, trunks: 2, at: 50s, for: 200s}
  - {cut: msc-t1, trunks: 2, at: 150s, for: 50s}`), []string{usual, overflowed, overflowed})
}

func TestTrunksThatAHungTandemHoldsAreNotCalledBusy(t *testing.T) {
	net := small(t, "switches: [{id: msc, carrier: abc, routes: [msc-t1]}]", "faults: [{hung: t1, at: 1s, for: 99s}]",
		callsAt(1, 2, 3, 4, 5, 60))
	checkStories(t, net, append(slices.Repeat([]string{"blocked -/-/-/20 blocked:no_response"}, 4),
		"blocked -/-/-/0 blocked:no_response"))
}

func TestAStaleTandemRoutesByTheOldRecordUntilItCatchesUp(t *testing.T) {
	net := small(t, "faults: [{stale: t1, at: 10s, for: 90s}]", callsAt(2, 5, 30, 100))
	// The sector's record is wrong from the start, and put right during the fault.
	right := *net.Directory.Lookup(net.Sectors[1].ESRD)
	wrong := right
	wrong.Zone = net.Sectors[0].Zone
	net.Open([]*network.Revision{{Put: []network.Record{wrong}}})
	net.AddChanges(network.Change{At: 20 * clock.Second, Revision: &network.Revision{Put: []network.Record{right}}})
	const misrouted = "answered msc-t1 t1-city 0/0/-/40 misrouted:wrong_record"
	result := checkStories(t, net, []string{misrouted, misrouted, "answered msc-t1 t1-town 0/0/-/40"})
	if want := []report.Cause{{Trouble: "misrouted", Cause: "wrong_record", Calls: 2}}; !slices.Equal(result.Causes,
		want) || result.Calls.Degraded != 2 {
		t.Errorf("causes %v, and %d degraded", result.Causes, result.Calls.Degraded)
	}
}

func TestTwoFullPSAPsGiveUpTransferringToEachOther(t *testing.T) {
	net := small(t, `psaps:
  - {id: city, positions: 1, transfers: [{fixed: town, after: 10s, talk: 5s}]}
  - {id: town, positions: 1, transfers: [{fixed: city, after: 10s, talk: 5s}]}
calls: [{at: 0s, sector: 416-511-0001, talk: 40s}, {at: 60s, sector: 416-511-0002, talk: 40s}, {at: 61s, sector: 416-511-0001, talk: 40s}]`)
	// The second gives up 3 minutes after 70 s, and relays for 5 s. The third gave up a second later.
	checkStories(t, net, []string{
		"answered msc-t1 t1-city t1-town 0/0/5/15",
		"answered msc-t1 t1-town t1-city 0/0/-/195 transfer_failed:never_answered",
		"answered msc-t1 t1-city t1-town 0/0/5/195 transfer_failed:never_answered",
	})
}

func TestALoopingHandsetDialsAgainAfterEachCall(t *testing.T) {
	// Each first dials within one cycle of 15 s, which leaves room for three more in the minute.
	result := simulate(t, small(t, "faults: [{redial_storm: msc, handsets: 3, every: 5s, talk: 10s, for: 60s}]"),
		traffic.Length{}, tally.Observer{})
	if result.Calls.Answered != 3 || result.Redials.Answered != 9 {
		t.Errorf("%d first calls and %d redials, want 3 and 9", result.Calls.Answered, result.Redials.Answered)
	}
}

func TestFaultsOfChanceAgreeWithTheory(t *testing.T) {
	const calls = 40_000
	// A bid and its answer must both get through, and under BellSouth's profile the PSAP is given five tries.
	missed := 1 - 0.7*0.7
	for condition, c := range map[string]struct {
		fault, rate, profile string
		want                 float64
	}{
		// Erlang B for 3 erlangs on 1 + 4 trunks: (3^5/5!) / (1 + 3 + 4.5 + 4.5 + 3.375 + 2.025).
		"blocking":      {"cut: msc-t1, trunks: 3", "270", "bell", 2.025 / 18.4},
		"late_displays": {"link: [city, ali1], loss: 30%", "90", "bellsouth", missed - math.Pow(missed, 5)},
		"no_display":    {"link: [city, ali1], loss: 30%", "90", "bellsouth", math.Pow(missed, 5)},
		// Either of two nodes will do.
		"phase2": {"errors: abc, share: 50%", "90", "bell", 0.75},
		// Under Bell's profile the pushed position brings the cell site too. One try is given, and the bid gets through
		// 70% of the time, and then one of its two answers 91%.
		"phase1": {"link: [city, ali1], loss: 30%", "90", "bell", 0.7 * 0.91},
	} {
		t.Run(condition, func(t *testing.T) {
			net := small(t, "faults: [{"+c.fault+"}]", "expect: ["+condition+" < 1]", "ali_hosts: [{id: ali1}]",
				"profile: "+c.profile,
				"ali: {heartbeat: 10m, bid_tries: "+map[string]string{"bell": "1", "bellsouth": "5"}[c.profile]+"}",
				"traffic: [{switch: msc, calls_per_hour: "+c.rate+", talk: 40s}]")
			got := *simulate(t, net, traffic.Length{Calls: calls}, tally.Observer{}).Expectations[0].Value
			if margin := 5 * math.Sqrt(c.want*(1-c.want)/calls); math.Abs(got-c.want) > margin {
				t.Errorf("measured %.4f, want %.4f within %.4f", got, c.want, margin)
			}
		})
	}
}

func TestASurgeMultipliesTheCallsWhileItLasts(t *testing.T) {
	net := small(t, "faults: [{surge: msc, factor: 5, at: 1h, for: 1h}]",
		"traffic: [{switch: msc, calls_per_hour: 2000, talk: 1s}]")
	result := simulate(t, net, traffic.Length{Duration: 3 * clock.Hour}, tally.Observer{})
	during := float64(result.Faults[0].Calls.Offered)
	if outside := float64(result.Calls.Offered) - during; math.Abs(during-10_000) > 4*100 ||
		math.Abs(outside-4000) > 4*63 {
		t.Errorf("%v calls in the surge and %v outside it, want about 10000 and 4000", during, outside)
	}
}

func TestABadFaultIsRefusedWithItsCause(t *testing.T) {
	net := small(t)
	for fault, want := range map[string]string{
		"{down: t3}":                    `no element, trunk group or facility has the id "t3"`,
		"{down: t1, hung: t2}":          "exactly one of",
		"{slow: t1}":                    "slow needs delay",
		"{cut: msc-t1, trunks: 5}":      "has only 4",
		"{partition: [msc, city]}":      "no messages pass",
		"{link: [ali1, ali2]}":          "link needs one or more of",
		"{evacuate: t1}":                "a PSAP is needed",
		"{switchover: ali2, for: 1m}":   "for does not go with switchover",
		"{down: t1, at: 10s, for: 0s}":  "longer than 0s",
		"{down: t1, at: 10, for: 10s}":  "needs a unit",
		"{errors: abc, share: 150%}":    "not a share",
		"{partition: [ali1, ali1]}":     "takes two elements",
		"{poi: mpc1, at: 1s, for: 10s}": "ALI host is needed",
	} {
		if _, err := net.ParseFault(fault); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", fault, err, want)
		}
	}
}
