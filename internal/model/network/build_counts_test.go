package network

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
)

func buildTraffic(t *testing.T, keys string) (*Network, error) {
	t.Helper()
	net, _, err := Build(scenario.Parse(testenv.Data(t, "logs", "scenario.yaml"), []byte(`
version: 1
tandems: [{id: t}]
switches: [{id: s, routes: [in]}]
psaps: [{id: p}]
trunk_groups: [{id: in, from: s, to: t, trunks: 9}, {id: out, from: t, to: p, trunks: 9, signalling: MF10}]
traffic: [{switch: s, `+keys+`}]
`)))
	return net, err
}

func TestAScenarioTakesEveryKindOfLog(t *testing.T) {
	for keys, want := range map[string]string{
		"log: hour-range.csv":                                           "896 calls, 80 at 14:00 of 90 s",
		"log: hour-range.csv, resample: true, growth: 2":                "896 calls, 160 at 14:00 of 90 s",
		"log: ecats-wide.csv, talk: {exponential: 90s}":                 "896 calls, 80 at 14:00 of 90 s",
		"log: [per-leg.csv, ring-talk-hold.csv]":                        "120 calls, 8 at 14:00 of 120 s",
		"log: solacom.csv, filter: solacom-callType=SR911":              "60 calls, 4 at 14:00 of 120 s",
		"log: tenths.csv, duration_column: none, talk: 45s":             "60 calls, 4 at 14:00 of 45 s",
		"log: asterisk-no-header.csv, start_column: 10, end_column: 11": "60 calls, 4 at 14:00 of 20 s",
	} {
		net, err := buildTraffic(t, keys)
		if err != nil {
			t.Fatalf("%s: %v", keys, err)
		}
		calls := 0
		net.Sources[0].EachLogged(func(LoggedCall, int, float64) { calls++ })
		perHour, talk := net.Sources[0].asPoisson()
		if got := fmt.Sprintf("%d calls, %.0f at 14:00 of %v s", calls, perHour[14],
			talk.Mean().Seconds()); got != want {
			t.Errorf("%s: got %s, want %s", keys, got, want)
		}
	}
}

func TestSetUpIsNotAddedToMeasuredUsage(t *testing.T) {
	net, err := buildTraffic(t, "log: peg-overflow.csv, resample: true")
	if err != nil {
		t.Fatal(err)
	}
	source := &net.Sources[0]
	if _, talk := source.asPoisson(); source.Setup == 0 || (talk.Mean()+source.Setup).Seconds() != 90 {
		t.Errorf("a talk of %v after a set-up of %v", talk.Mean(), source.Setup)
	}
}

func TestALogThatCannotBeOfferedSaysWhy(t *testing.T) {
	for keys, want := range map[string]string{
		"log: ecats-wide.csv":            "has no talk times; add talk",
		"log: hour-range.csv, talk: 90s": "has its own times",
		"log: ../planning/usage.csv":     "20 trunk groups",
	} {
		if _, err := buildTraffic(t, keys); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", keys, err, want)
		}
	}
}

func TestAnIdleGroupOffersNothing(t *testing.T) {
	for _, resample := range []bool{false, true} {
		net, err := buildTraffic(t, fmt.Sprint("log: ../planning/usage.csv, where: AB000108, resample: ", resample))
		if err != nil || net.Sources[0].Log != nil || net.Sources[0].Days != nil {
			t.Errorf("got %v", err)
		}
	}
}

// Messages name an option by its tag in calllog, so that must be the scenario's key.
func TestEveryOptionOfALogIsAKey(t *testing.T) {
	for field := range reflect.TypeFor[calllog.Options]().Fields() {
		key, _ := reflect.TypeFor[scenario.LogOptions]().FieldByName(field.Name)
		got := key.Tag.Get("key") + ",omitempty"
		want := field.Tag.Get("yaml")
		if got != want {
			t.Errorf("%s is %s in a scenario", want, got)
		}
	}
}
