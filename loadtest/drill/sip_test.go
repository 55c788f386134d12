package drill_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/e911twin/e911twin/loadtest/drill"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// groupsOf replaces the small network's groups with a set that all have one kind of signalling where they can.
func groupsOf(toTandem, toPSAP string) string {
	return fmt.Sprintf(`trunk_groups:
  - {id: msc-t1, from: msc, to: t1, trunks: 3, default_esn: 1, signalling: %[1]s}
  - {id: msc-t2, from: msc, to: t2, trunks: 3, default_esn: 1, signalling: %[1]s}
  - {id: t2-t1, from: t2, to: t1, trunks: 2, signalling: %[1]s}
  - {id: t1-city, from: t1, to: city, trunks: 3, signalling: %[2]s}
  - {id: t2-city, from: t2, to: city, trunks: 1, signalling: %[2]s}`, toTandem, toPSAP)
}

func TestSessionsBlockExactlyAsTrunksDo(t *testing.T) {
	const load = "traffic: [{switch: msc, calls_per_hour: 200, talk: {exponential: 90s}}]"
	length := traffic.Length{Calls: 5000}
	circuits := simulate(t, small(t, groupsOf("WRLS_STD", "MF20"), load), length, tally.Observer{})
	sessions := simulate(t, small(t, groupsOf("SIP", "SIP"), load), length, tally.Observer{})
	if circuits.Calls.Blocked == 0 || !reflect.DeepEqual(circuits.Calls, sessions.Calls) {
		t.Errorf("trunks give %+v, and sessions %+v", circuits.Calls, sessions.Calls)
	}
}

func TestSIPGroupsAreSweptLikeAnyOthers(t *testing.T) {
	const load = "traffic: [{switch: msc, calls_per_hour: 2, talk: 10s}]"
	verdicts := func(toTandem, toPSAP string) map[string]string {
		options := drill.Options{Depth: 1}
		options.Length = traffic.Length{Calls: 500}
		byCase := map[string]string{}
		for _, c := range sweep(t, small(t, groupsOf(toTandem, toPSAP), load), options).Cases {
			byCase[c.Name()] = fmt.Sprint(c.Verdict, ", callers with no route: ", len(c.NoRoute) > 0)
		}
		return byCase
	}
	circuits := verdicts("WRLS_STD", "MF20")
	sessions := verdicts("SIP", "SIP")
	if circuits["t1"] == "" || circuits["t1"] == circuits["city"] || !reflect.DeepEqual(circuits, sessions) {
		t.Errorf("trunks give %v, and sessions %v", circuits, sessions)
	}
}

// OPTIONS go every 10 s, a request times out after 4 s, and three time-outs take a group out of the hunt.
func TestAFailedSIPGroupIsFoundByTimeouts(t *testing.T) {
	const (
		direct = "answered msc-t1 t1-city 0/0/5/40"
		// One time-out is on the way to t1, and one on the way from t2 to t1, which is the home tandem.
		timedOut = "answered msc-t2 t2-city 8/8/8/48"
		diverted = "answered msc-t2 t2-city 0/0/5/40"
	)
	for _, c := range []struct {
		name, fault string
		calls       []float64
		want        []string
		// times are those to detect and to recover.
		times string
	}{
		{"by OPTIONS at 110, 120 and 130", "down: t1", []float64{0, 140, 215}, []string{direct, diverted, direct},
			"29/5"},
		{"by an INVITE and two OPTIONS", "down: t1", []float64{106, 160}, []string{timedOut, diverted}, "19/5"},
		{"a hung tandem", "hung: t1", []float64{140, 215}, []string{diverted, direct}, "29/5"},
		{"a partial cut only lowers the limit", "cut: msc-t1, trunks: 2", []float64{110, 215}, []string{direct, direct},
			"-/-"},
	} {
		t.Run(c.name, func(t *testing.T) {
			net := small(t, groupsOf("SIP", "SIP"), "faults: [{"+c.fault+", at: 105s, for: 100s}]",
				callsAt(1, c.calls...))
			fault := checkStories(t, net, c.want).Faults[0]
			if figures(fault.DetectS, fault.RecoverS) != c.times {
				t.Errorf("detection and recovery took %s, want %s", figures(fault.DetectS, fault.RecoverS), c.times)
			}
		})
	}
}
