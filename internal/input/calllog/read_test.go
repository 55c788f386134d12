package calllog

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "calls.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(t testing.TB, content string, options Options) *Log {
	t.Helper()
	log, err := Read(save(t, content), options)
	if err != nil {
		t.Fatalf("%.80q: %v", content, err)
	}
	return log
}

// shown gives each call as start+duration@hour.
func shown(log *Log) string {
	var calls []string
	for _, call := range log.Calls {
		calls = append(calls, fmt.Sprintf("%v+%v@%d", call.Start, call.Duration, call.Hour))
	}
	return strings.Join(calls, " ")
}

func warned(log *Log, text string) bool {
	return slices.ContainsFunc(log.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

func TestExportsReadAlike(t *testing.T) {
	for _, content := range []string{
		"start,duration\n2020-09-13 00:05:00,90\n2020-09-13 23:59:00,150\n",
		"STARTTIME,DURATIONMS\n2020-09-13T23:59:00,150000\n2020-09-13T00:05:00.000,90000\n",
		"Call Time,Ring Duration,Call Duration\n9/13/2020 12:05 AM,4,00:01:30\n9/13/20 11:59:00 p.m.,4,2:30\n",
		"Date;Heure;Durée (min)\n13/09/2020;0h05;1,5\n13/09/2020;23h59;2,5\n",
		"date,time,length\n2020-09-13 00:00:00,00:05:00,1m30s\n2020-09-13 00:00:00,23:59:00,PT2M30S\n",
		"date,time,AM/PM,duration\n9/13/2020,12:05,AM,90\n9/13/2020,11:59,p.m.,150\n",
		"timestamp,secs\n1599955500,90\n1600041540000,150\n",
		"received,duration\n44087.00347,90 s\n20200913235900,2.5 min\n",
		"start,duration\n,min\n\"Sun, Sep 13, 2020 at 12:05 AM\",1.5\n13-SEP-20 11.59.00.000 PM,2.5\n",
		"start,talk,end\n2020-09-13T00:05:00-07:00,1,2020-09-13T07:06:30Z\n" +
			"2020-09-13 23:59:00 PDT,1,2020-09-14 00:01:30 -0700\n",
		"Date,Start Time,End Time\n13.09.2020,00:05:00,00:06:30\n13.09.2020,23:59:00,00:01:30\n",
		"End Date,End Time,Start Date,Start Time\n20200913,0:06:30,20200913,0:05\n20200914,0:01:30,20200913,23:59\n",
		"Start date,9/1/2020,End date,9/30/2020\n\nstart,duration,count\n9/13/2020 0:05,90,1\n9/13/2020 23:59,150,1\n" +
			"Total,240,2\n",
	} {
		got := shown(read(t, content, Options{}))
		want := "5m0s+1m30s@0 23h59m0s+2m30s@23"
		if got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}

func TestOptionsOverride(t *testing.T) {
	log := read(t, "a,b,c,duration\n02/01/2020 10:00,2,x,9\n03/01/2020 10:00,3,y,9\n04/01/2020 10:00,4,y,9\n",
		Options{
			StartColumn:    "A",
			DurationColumn: "b",
			LabelColumn:    "c",
			DurationUnit:   "min",
			DateOrder:      "dmy",
			To:             "2020-01-03",
		})
	if got := shown(log); got != "10h0m0s+2m0s@10 34h0m0s+3m0s@10" {
		t.Errorf("got %s", got)
	}
	part, err := log.Where("Y")
	if err != nil || shown(part) != "34h0m0s+3m0s@10" || len(part.Days[0].Calls) != 0 || len(log.Days[0].Calls) != 1 {
		t.Errorf("got %+v, %v", part, err)
	}
	if _, err := log.Where("z"); err == nil || !strings.Contains(err.Error(), `["x" "y"]`) {
		t.Errorf("got %v", err)
	}
}

func TestAmbiguitiesNameTheirOption(t *testing.T) {
	for content, key := range map[string]string{
		"start,duration\n1/2/2020 10:00,5\n":                                           "date_order",
		"start,duration\n1/13/2020 10:00,5\n13/1/2020 10:00,5\n":                       "date_order",
		"start,duration\n20/09/13 1:00,5\n20/09/14 1:00,5\n20/09/15 1:00,5\n":          "date_order",
		"start,duration\n2020-01-01 10:00Z,5\n2020-01-01 11:00,5\n":                    "timezone",
		"date,duration\n2020-01-01,5\n":                                                "start_column",
		"time,duration\n10:01,5\n":                                                     "date_column",
		"start,duration\n1990-01-01 1:00,5\n2020-01-01 1:00,5\n":                       "from",
		"start,end\n2020-01-01 10:00,north\n":                                          "duration_column",
		"start,duration\n2020-01-01 1:00Z,5\n2020-01-01 1:00-01,5\n2020-01-01 3:00Z,5": "timezone",
	} {
		var problem *OptionError
		_, err := Read(save(t, content), Options{})
		if !errors.As(err, &problem) || problem.Key != key ||
			!strings.Contains(err.Error(), "--"+strings.ReplaceAll(key, "_", "-")) {
			t.Errorf("%q: got %v, want the option %s", content, err, key)
		}
	}
}

func TestOneLateDateSettlesTheOrder(t *testing.T) {
	log := read(t,
		"start,duration\n"+strings.Repeat("01/01/2020 10:00,5\n", 1500)+"12/01/2020 10:00,5\n13/01/2020 10:00,5\n",
		Options{})
	if log.Columns.DateOrder != "dmy" || len(log.Days) != 13 {
		t.Errorf("order %q, %d days", log.Columns.DateOrder, len(log.Days))
	}
}

func TestSkippedRowsAreCountedAndShown(t *testing.T) {
	log := read(t, `start,duration
2020-09-13 10:00,NULL
2020-09-13 10:00,-4
2020-09-13 10:00,90000
1970-01-01 00:00,5
2020-02-30 10:00,5
2002-09-13 10:00,5
2020-09-13 10:00,1,5
2020-09-13 10:00,9
2020-09-13 10:00,0
2020-09-13 10:00,7
2020-09-13 10:00,6
2020-09-13 10:00,5
2020-09-13 10:00,4
`, Options{})
	lines := map[string]int{}
	for _, reason := range log.Skipped.Reasons {
		lines[reason.Reason] = reason.Examples[0].Line
	}
	want := "map[dated far from the rest:7 longer than 24 hours:4 more cells than the header:8 negative duration:3 " +
		"no duration:2 unreadable start:5]"
	if fmt.Sprint(lines) != want || log.Skipped.Rows != 7 || !warned(log, "skipped 7 of 13") {
		t.Errorf("got %v of %d", lines, log.Skipped.Rows)
	}
	if got := shown(log); got != "10h0m0s+9s@10 10h0m0s+0s@10 10h0m0s+7s@10 10h0m0s+6s@10 10h0m0s+5s@10 10h0m0s+4s@10" {
		t.Errorf("equal starts lost the file's order: %s", got)
	}
}

func TestCounts(t *testing.T) {
	for _, content := range []string{
		"hour,calls,avg talk\n2020-09-13 00:00,10,60\n2020-09-13 23:00,30,120\n",
		"Date,Hour,Calls Answered,Calls Offered,Total Duration (min)\n9/13/2020,0,1,10,10\n9/13/2020,23,1,30,60\n",
		"date,hour,count,erlangs\n2020-09-13,1,10,0.16666666666666666\n2020-09-13,24,30,1\n",
		"Interval,Volume,CCS\n00:00-00:59,10,6\n11 PM - 12 AM,30,36\nTotal,40,42\n",
	} {
		log := read(t, content, Options{})
		if got := shown(log); got != "0s+1m0s@0 23h0m0s+2m0s@23" || log.Calls[1].Count != 30 ||
			!log.Counted {
			t.Errorf("%q: got %s, %v", content, got, log.Calls)
		}
	}
}

func TestIntervalsNamedByTheirEnd(t *testing.T) {
	log := read(t, "period ending,calls\n2020-09-13 17:15,4\n2020-09-13 18:00,5\n", Options{})
	if log.Calls[0].Hour != 17 || log.Calls[1].Hour != 17 {
		t.Errorf("got %s", shown(log))
	}
}

func TestUnreadableCountIsNotAQuietHour(t *testing.T) {
	log := read(t, "hour,calls\n2020-09-13 16:00,4\n2020-09-13 17:00,NULL\n2020-09-13 18:00,0\n", Options{})
	if log.Hours[17].Covered != 0 || log.Hours[18].Covered != 1 {
		t.Errorf("got %v", log.Hours[16:19])
	}
}

func TestSeattle(t *testing.T) {
	log, err := Read(testenv.Shared(t, "data", "seattle-2020-09-calls.csv"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	var talk time.Duration
	for _, call := range log.Calls {
		if call.Hour == 17 {
			talk += call.Duration
		}
	}
	got := fmt.Sprintf("%d calls, %d days, %.3f erlangs, %q", len(log.Calls), len(log.Days), talk.Hours()/30,
		log.Warnings)
	if want := "41217 calls, 30 days, 4.239 erlangs, []"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func FuzzRead(f *testing.F) {
	f.Add("start,end,psap\n2020-11-01 01:59:00,2020-11-01 01:01:00,a\n1600000000,1600000001,b\n", true)
	f.Add("date;hour;calls;aht\n13/1/20;5 PM;1,5;2:00\n14/1/20;24;3;1m\n", false)
	f.Add("hour,calls\n1,5\n1,6\n", true)
	f.Add("start,duration\n2020-03-08T01:00-05:00,5\n2020-03-08T03:00-04:00,5\n", false)
	f.Fuzz(func(t *testing.T, content string, zoned bool) {
		var options Options
		if zoned {
			options.Timezone = "America/St_Johns"
		}
		log, err := Read(save(t, content), options)
		if err != nil {
			return
		}
		placed := 0
		for _, d := range log.Days {
			for _, call := range d.Calls {
				placed++
				if call.Start < d.Start || call.Duration < 0 || call.Hour > 23 {
					t.Errorf("%+v in the day from %v", call, d.Start)
				}
			}
		}
		if placed != len(log.Calls) {
			t.Errorf("%d of %d calls are in a day", placed, len(log.Calls))
		}
	})
}
