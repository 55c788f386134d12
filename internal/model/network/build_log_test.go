package network

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// saveLog has twenty calls of three minutes from 17:00 on each of the days, which count from 1 March 2024.
func saveLog(t *testing.T, days ...int) string {
	t.Helper()
	text := "start,duration\n"
	for _, day := range days {
		for minute := range 20 {
			text += time.Date(2024, time.March, day, 17, minute, 1, 0, time.UTC).Format(time.DateTime) + ",180\n"
		}
	}
	path := filepath.Join(t.TempDir(), "calls.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func replaying(t *testing.T, logs ...string) (*Network, string) {
	t.Helper()
	text := `
version: 1
tandems: [{id: t}]
carriers: [{id: abc}]
switches: [{id: m, carrier: abc, routes: [m-t]}]
psaps: [{id: city, shifts: [{from: "00:00", positions: 1}, {from: "17:00", positions: 9}]}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: m, esn: 47}]
trunk_groups: [{id: m-t, from: m, to: t, trunks: 9}, {id: t-city, from: t, to: city, trunks: 9}]
traffic:
`
	for _, log := range logs {
		text += fmt.Sprintf("  - {switch: m, log: %q, timezone: America/Toronto}\n", log)
	}
	net, problems, err := Build(scenario.Parse("logs.yaml", []byte(text)))
	if err != nil {
		t.Fatal(err)
	}
	return net, fmt.Sprint(problems.Warnings)
}

func checkTwentyCallsAtFive(t *testing.T, source *Source) {
	t.Helper()
	if perHour, _ := source.asPoisson(); fmt.Sprintf("%.6f", perHour[17]) != "20.000000" {
		t.Errorf("an average day has %v", perHour)
	}
}

func TestDaysMissingFromAReplayDoNotThinItsBusyHour(t *testing.T) {
	net, _ := replaying(t, saveLog(t, 1, 2, 7, 8))
	checkTwentyCallsAtFive(t, &net.Sources[0])
}

// Toronto's clocks went forward on 10 March.
func TestAReplayKeepsClockHoursAndShiftsAcrossAClockChange(t *testing.T) {
	net, _ := replaying(t, saveLog(t, 8, 9, 10, 11), saveLog(t, 11, 12))
	city, _ := net.NodeNamed("city")
	for i := range net.Sources {
		checkTwentyCallsAtFive(t, &net.Sources[i])
		for _, call := range net.Sources[i].Log {
			if positions, _ := net.Staffing(net.Nodes[city].PSAP, call.At); positions != 9 ||
				net.HourOfDay(call.At) != 17 {
				t.Fatalf("the call at %v is in hour %d, with %d positions", call.At, net.HourOfDay(call.At), positions)
			}
		}
	}
	if _, lasts := net.Staffing(net.Nodes[city].PSAP, 2*clock.Day); lasts != 2*clock.Hour {
		t.Errorf("the night shift is taken to last %v, past the change", lasts)
	}
}

func TestLogsOfDifferentDaysAreWarnedOf(t *testing.T) {
	early := saveLog(t, 1, 2, 3)
	late := saveLog(t, 4, 5, 6)
	if _, warnings := replaying(t, early, late); strings.Count(warnings, "only 3 of the 6 days") != 2 {
		t.Errorf("got %s", warnings)
	}
	if _, warnings := replaying(t, early, early); strings.Contains(warnings, "days replayed") {
		t.Errorf("got %s", warnings)
	}
}

func TestAVariantDoesNotReadItsLogsAgain(t *testing.T) {
	early := saveLog(t, 1, 2)
	late := saveLog(t, 2, 3)
	net, _ := replaying(t, early, late)
	if err := os.Remove(late); err != nil {
		t.Fatal(err)
	}
	variant, err := net.Variant(net.Scenario)
	if err != nil || &variant.Sources[1].Log[0] != &net.Sources[1].Log[0] {
		t.Errorf("the calls are not shared: %v", err)
	}
}
