package calllog

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const toronto = "America/Toronto"

// steady writes a 90-second call at every interval.
func steady(t testing.TB, from string, length, interval time.Duration, layout string) string {
	t.Helper()
	zone, _ := time.LoadLocation(toronto)
	start, err := time.ParseInLocation("2006-01-02 15:04", from, zone)
	if err != nil {
		t.Fatal(err)
	}
	var rows strings.Builder
	for at := start; at.Sub(start) < length; at = at.Add(interval) {
		fmt.Fprintf(&rows, "%s,%s\n", at.Format(layout), at.Add(90*time.Second).Format(layout))
	}
	return rows.String()
}

func TestClockChangesKeepRealTime(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		hours := map[string]time.Duration{"2024-03-10 00:00": 23, "2024-11-03 00:00": 25}
		from := rapid.SampledFrom([]string{"2024-03-10 00:00", "2024-11-03 00:00"}).Draw(rt, "day")
		interval := time.Duration(rapid.IntRange(200, 800).Draw(rt, "interval")) * time.Second
		layout := time.RFC3339
		options := Options{}
		if rapid.Bool().Draw(rt, "zone in place of offsets") {
			layout = time.DateTime
			options = Options{Timezone: toronto}
		}
		log := read(t, "start,end\n"+steady(t, from, 30*time.Hour, interval, layout), options)
		for i, call := range log.Calls {
			if call.Start != time.Duration(i)*interval || call.Duration != 90*time.Second ||
				int(call.Hour) != log.Time(call.Start).Hour() {
				rt.Fatalf("call %d: %+v", i, call)
			}
		}
		if d := log.Days[0]; d.Length != hours[from]*time.Hour || len(d.Hours) != int(hours[from]) ||
			log.Skipped.Rows > 0 {
			rt.Fatalf("a day of %v, %d rows skipped", d.Length, log.Skipped.Rows)
		}
	})
}

func TestUnorderedRepeatedHourIsShared(t *testing.T) {
	rows := strings.SplitAfter(steady(t, "2024-11-03 00:00", 4*time.Hour, 5*time.Minute, time.DateTime), "\n")
	slices.Sort(rows)
	log := read(t, "start,end\n"+strings.Join(rows, ""), Options{Timezone: toronto})
	var perHour [4]int
	for _, call := range log.Calls {
		perHour[call.Start/time.Hour]++
	}
	if perHour != [4]int{12, 12, 12, 12} || !warned(log, "shared between the two") {
		t.Errorf("got %v, %q", perHour, log.Warnings)
	}
}

func TestClockChangeWithNoZone(t *testing.T) {
	for _, row := range []string{"2024-11-03 01:59:00,2024-11-03 01:01:00", "2024-03-10 01:59:00,2024-03-10 03:01:00"} {
		if log := read(t, "start,end\n"+row, Options{}); shown(log) != "1h59m0s+2m0s@1" || !warned(log, "--timezone") {
			t.Errorf("%s: got %s, %q", row, shown(log), log.Warnings)
		}
	}
}

func TestUnixTimeTakesTheZone(t *testing.T) {
	const content = "epoch,duration\n1600000000,60\n" // 12:26:40 UTC
	if log := read(t, content, Options{}); log.Calls[0].Hour != 12 || !warned(log, "in UTC") {
		t.Errorf("got %s, %q", shown(log), log.Warnings)
	}
	if got := shown(read(t, content, Options{Timezone: "America/St_Johns"})); got != "9h56m40s+1m0s@9" {
		t.Errorf("got %s", got)
	}
}

func TestCoverage(t *testing.T) {
	rows := func(from string, length, interval time.Duration) string {
		return steady(t, from, length, interval, time.DateTime)
	}
	for name, c := range map[string]struct {
		rows  string
		hours float64
		whole int
	}{
		"noon to noon":  {rows("2024-06-03 12:00", 2*day, 10*time.Minute), 48, 1},
		"from mid-hour": {rows("2024-06-03 12:30", 35*time.Hour+30*time.Minute, time.Minute), 35.5, 1},
		"a missing day": {rows("2024-06-03 00:00", day, time.Hour) + rows("2024-06-05 00:00", day, time.Hour), 48,
			2},
		"quiet rural days": {rows("2024-06-03 12:00", 10*day, 3*day), 240, 10},
		"a year typed wrong": {rows("2024-06-03 00:00", 2*day, 10*time.Minute) + rows("2042-06-03 00:00", 1, day), 48,
			2},
	} {
		log := read(t, "start,end\n"+c.rows, Options{})
		hours := 0.0
		whole := 0
		for _, hour := range log.Hours {
			hours += hour.Covered
		}
		for _, d := range log.Days {
			if d.Whole {
				whole++
			}
		}
		if hours != c.hours || whole != c.whole {
			t.Errorf("%s: %v hours and %d whole days, want %v and %d; %q", name, hours, whole, c.hours, c.whole,
				log.Warnings)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	const calls = 100_000
	path := save(b,
		"start,end\n"+steady(b, "2024-06-13 00:00", calls*20*time.Second, 20*time.Second, "1/2/2006 15:04:05"))
	for b.Loop() {
		if _, err := Read(path, Options{}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N*calls)/b.Elapsed().Seconds(), "rows/s")
}
