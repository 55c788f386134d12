package logstats

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/testenv"
)

// Most of the sample exports hold one of these two loads, as calls, mean length, busy hour, erlangs and trunks.
const (
	sixtyCalls      = "60 120.0 14:00 0.133 3"
	twoDaysOfCounts = "896 90.0 14:00 2.000 8"
)

func measure(t *testing.T, path string, options calllog.Options, talk time.Duration) *Report {
	t.Helper()
	log, err := calllog.ReadFiles([]string{path}, options, talk)
	if err != nil {
		t.Fatal(err)
	}
	report, err := Analyze(log, Options{Talk: talk, Blocking: 0.001})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func figures(s Summary) string {
	return fmt.Sprintf("%v %.1f %s %.3f %d", s.Calls, *s.MeanTalk, s.BusyHour.Start, *s.BusyHour.Erlangs,
		s.Table.Trunks)
}

func TestSampleExports(t *testing.T) {
	for _, c := range []struct {
		file          string
		options       calllog.Options
		talk          time.Duration
		want, warning string
	}{
		{file: "interval-presented", want: twoDaysOfCounts},
		{file: "interval-start-end", talk: 90 * time.Second, want: twoDaysOfCounts},
		{file: "cms-interval", want: twoDaysOfCounts, warning: `"Avg Speed Ans" (mean 5 s) is not used`},
		{file: "peg-overflow", want: twoDaysOfCounts},
		{file: "talk-sum", want: twoDaysOfCounts},
		{file: "hour-range", want: twoDaysOfCounts},
		{file: "hour-range", options: calllog.Options{Timezone: "America/Toronto"}, want: twoDaysOfCounts},
		{file: "interval-hhmm", want: twoDaysOfCounts},
		{file: "ecats-wide", talk: 90 * time.Second, want: twoDaysOfCounts},
		{file: "avaya-smdr", want: sixtyCalls},
		{file: "ring-talk-hold", want: sixtyCalls},
		{file: "cucm-ring", want: sixtyCalls, warning: "in UTC"},
		{file: "tenths", want: sixtyCalls},
		{file: "per-leg", want: sixtyCalls, warning: "30 rows are further legs"},
		{file: "solacom", want: sixtyCalls, warning: "left out 60 rows"},
		{file: "hhmmss-int", want: sixtyCalls},
		{file: "dot-time-dur", want: sixtyCalls},
		{file: "technion", want: sixtyCalls},
		{file: "asterisk-no-header", want: sixtyCalls},
		{file: "asterisk-no-header", options: calllog.Options{StartColumn: "10", EndColumn: "12"}, want: sixtyCalls},
		{
			file:    "technion-iso",
			options: calllog.Options{StartColumn: "vru_entry", EndColumn: "ser_exit"},
			want:    "48 120.0 14:00 0.100 3",
			warning: "an end of 0:00:00, which stands for a call that never got that far: 12",
		},
		{file: "12h-no-marker", want: "60 120.0 02:00 0.133 3", warning: "no call falls between 13:00 and 01:00"},
		{file: "day-twice", want: "2264 90.0 14:00 2.005 8", warning: "2024-05-15 were entered twice"},
		{file: "straddle", want: "608 180.0 14:00 3.200 15"},
		{file: "overflow", want: "36000 120.0 00:00 10.000 21"},
	} {
		t.Run(c.file, func(t *testing.T) {
			r := measure(t, testenv.Data(t, "logs", c.file+".csv"), c.options, c.talk)
			if got := figures(r.Summary); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			var warnings []string
			for _, warning := range r.Warnings {
				if !strings.Contains(warning, "less than five days") {
					warnings = append(warnings, warning)
				}
			}
			if all := strings.Join(warnings, "\n"); !strings.Contains(all, c.warning) || c.warning == "" && all != "" {
				t.Errorf("got the warnings %q, want %q", warnings, c.warning)
			}
		})
	}
}

func TestSixDigitDates(t *testing.T) {
	if r := analyzeFile(t, testenv.Data(t, "logs", "technion.csv")); r.FirstDay != "1999-05-13" {
		t.Errorf("the first day is %s", r.FirstDay)
	}
}

func TestAPeakAcrossTwoClockHoursIsKeptWhole(t *testing.T) {
	r := analyzeFile(t, testenv.Data(t, "logs", "straddle.csv"))
	if got := r.Busiest.String(); got != "14:30: 6.000 erlangs, 120 calls" {
		t.Errorf("the busiest 60 minutes are %s", got)
	}
	block, err := r.Block(BlockOptions{})
	if err != nil || !strings.Contains(string(block), "calls_per_hour: 120\n") {
		t.Errorf("got %s, %v", block, err)
	}
}

func TestTrunkGroupsAreReportedApart(t *testing.T) {
	r := analyzeFile(t, testenv.Data(t, "planning", "usage.csv"))
	var idle []string
	for _, g := range r.Groups {
		if g.Calls == 0 {
			idle = append(idle, g.Label)
		}
	}
	got := fmt.Sprint(len(r.Groups), idle, " ", r.SummaryOf, " ", r.Calls, r.Usage.Overflow)
	if want := "20 [AB000108 AB000116 AB000120] AB000105 13689 52"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	block, err := r.Block(BlockOptions{})
	if err != nil || strings.Count(string(block), "includes_setup: true") != 17 {
		t.Errorf("got %s, %v", block, err)
	}
	if _, err := r.Block(BlockOptions{Switch: "msc1"}); err == nil {
		t.Error("the groups were added up for one switch")
	}
}
