package calllog

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// sampleCall is a call that the tests write in many layouts. Its times are in seconds.
type sampleCall struct {
	id, ring, talk, hold int
	start                time.Time
}

func (c sampleCall) length() int { return c.ring + c.talk + c.hold }

func (c sampleCall) at(seconds int) time.Time {
	return c.start.Add(time.Duration(seconds) * time.Second)
}

func sampleCalls() (calls []sampleCall) {
	random := rand.New(rand.NewPCG(1, 2))
	at := time.Date(2024, time.May, 13, 0, 0, 0, 0, time.UTC)
	for id := range 200 {
		at = at.Add(time.Duration(1+random.IntN(2500)) * time.Second)
		call := sampleCall{id: 1000 + id, start: at, ring: 3 + random.IntN(20), talk: 10 + random.IntN(200)}
		if id%4 == 0 {
			call.hold = random.IntN(60)
		}
		if id%10 == 1 {
			call.talk = 0
		}
		calls = append(calls, call)
	}
	return calls
}

func hms(seconds int) string {
	return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// writeCalls fills in a row's fields, such as {start}, for each sample call.
func writeCalls(header, row string) string {
	text := header + "\n"
	for _, c := range sampleCalls() {
		stamp := func(seconds int) string { return c.at(seconds).Format(time.DateTime) }
		clock := func(seconds int) string { return c.at(seconds).Format(time.TimeOnly) }
		answer := stamp(c.ring)
		served := clock(c.ring)
		if c.talk+c.hold == 0 {
			answer = ""
		}
		if c.id%3 == 0 {
			served = "0:00:00"
		}
		var pairs []string
		for field, value := range map[string]any{
			"served": served,
			"parts":  c.start.Format("2006,1,2,15,4,5"), "mmss": c.length()/60*100 + c.length()%60,
			"mm.ss":        fmt.Sprintf("%d.%02d", c.length()/60, c.length()%60),
			"id":           c.id,
			"start":        stamp(0),
			"answer":       answer,
			"end":          stamp(c.length()),
			"closed":       stamp(3000 + c.talk),
			"date":         c.start.Format(time.DateOnly),
			"yymmdd":       c.start.Format("060102"),
			"ddmmyy":       c.start.Format("020106"),
			"clock":        clock(0),
			"answer-clock": clock(c.ring),
			"end-clock":    clock(c.length()),
			"hhmmss":       c.start.Format("150405"),
			"dotted":       c.start.Format("15.04.05"),
			"unix":         c.start.Unix(),
			"unix-answer":  c.at(c.ring).Unix(),
			"unix-end":     c.at(c.length()).Unix(),
			"ring":         c.ring,
			"talk":         c.talk,
			"hold":         c.hold,
			"length":       c.length(),
			"connected":    c.talk + c.hold,
			"ring-hms":     hms(c.ring),
			"talk-hms":     hms(c.talk),
			"hold-hms":     hms(c.hold),
			"with-wrap":    c.length() + 30,
			"ms":           1000 * c.length(),
			"minutes":      fmt.Sprintf("%.2f", float64(c.length())/60),
			"double":       2*c.length() + 300,
		} {
			pairs = append(pairs, "{"+field+"}", fmt.Sprint(value))
		}
		text += strings.NewReplacer(pairs...).Replace(row) + "\n"
	}
	return strings.TrimPrefix(text, "\n")
}

func checkSampleCalls(t *testing.T, log *Log) {
	t.Helper()
	want := sampleCalls()
	if len(log.Calls) != len(want) {
		t.Fatalf("got %d calls from %s; %q", len(log.Calls), log.Columns, log.Warnings)
	}
	for i, call := range log.Calls {
		if !log.Time(call.Start).Equal(want[i].start) || call.Duration.Seconds() != float64(want[i].length()) {
			t.Fatalf("got %v for %v from %s, want %+v", log.Time(call.Start), call.Duration, log.Columns, want[i])
		}
	}
}

func TestCallsReadAlikeInAnyLayout(t *testing.T) {
	for _, c := range []struct {
		header, row string
		options     Options
	}{
		{header: "Received,Duration,Released", row: "{start},{ms},{end}"},
		{header: "Received,Duration,Released", row: "{start},{minutes},{end}"},
		{header: "Answered,Seized,Released,Length", row: "{answer},{start},{end},{connected}"},
		{header: "Date,Answer Time,Call Time,Disconnect Time", row: "{date},{answer-clock},{clock},{end-clock}"},
		{header: "Date,Time,Connect Time,Talk Time", row: "{date},{clock},{answer-clock},{connected}"},
		{header: "Start,Answer,Duration", row: "{start},{date} {answer-clock},{connected}"},
		{
			header: "Start,Queue Time,Talk Time,Hold Time,Wrap Time",
			row:    "{start},{ring-hms},{talk-hms},{hold-hms},0:00:30",
		},
		{header: "Start,Queue,Wait,Ring,Talk,Hold", row: "{start},5001,{ring},2,{talk},{hold}"},
		{header: "Start,Ring Secs,Talk Secs,Hold Secs,Total Secs", row: "{start},{ring},{talk},{hold},{length}"},
		{header: "Start,Ring,Talk,Hold,Wrap,Total Time", row: "{start},{ring},{talk},{hold},30,{with-wrap}"},
		{header: "Start,Ring Time,Duration", row: "{start},{ring},{connected}"},
		{header: "Received,Call Length,Incident Closed", row: "{start},{length},{closed}"},
		{header: "Date,Time,Duration", row: "{yymmdd},{hhmmss},{length}"},
		{header: "Date,Time,Duration", row: "{ddmmyy},{dotted},{length}"},
		{header: "Call ID,Start,End,Agent", row: "{id},{start},{answer},a\n{id},{start},{end},b"},
		{header: "Start,Duration,Dir", row: "{start},{length},Incoming\n{end},44,Outgoing"},
		{header: "Start,Duration,Call Type", row: "{start},{length},Wireless 911\n{end},44,Non-Emergency"},
		{
			header: "Call Start,Connected Time,Ring Time,Call ID,Continuation",
			row:    "{start},{talk-hms},{ring},{id},1\n{start},{hold-hms},0,{id},0",
		},
		{
			header: "globalCallID_callManagerId,globalCallID_callId,dateTimeOrigination,dateTimeConnect," +
				"dateTimeDisconnect,duration\nINTEGER,INTEGER,INTEGER,INTEGER,INTEGER,INTEGER",
			row: "1,{id},{unix},{unix-answer},{unix-end},{connected}",
		},
		{header: "dateTimeOrigination,dateTimeConnect,duration", row: "{unix},{unix-answer},{connected}"},
		{
			row: `"Jo","4165550100","911","public","{start}","{answer}","{end}","{length}","{connected}","NORMAL_CLEARING"`,
		},
		{
			row: `"","41655","911","in","","SIP/a","SIP/b","Dial","","{start}","","{start}",0,0,"BUSY","","{unix}.{id}"` +
				"\n" + `"","41655","911","in","","SIP/a","SIP/c","Dial","","{start}","{answer}","{end}",{length},` +
				`{connected},"ANSWERED","","{unix}.{id}"`,
		},
		{header: "Record No,Call Start,Duration,Agent", row: "{id},{start},{length},a\n{id},{start},{length},b"},
		{header: "OffHook,OnHook,Is Outgoing", row: "{start},{end},False\n{end},{closed},True"},
		{header: "Year,Month,Day,Hour,Minute,Second,Duration", row: "{parts},{length}"},
		{header: "ser_start,date,exit,vru_entry", row: "{served},{yymmdd}.0,{end-clock},{clock}"},
		{header: "Start,Duration", row: "{start},{mmss}"},
		{header: "Start,Duration", row: "{start},{mm.ss}"},
		{row: "{start},{length}"},
		{row: "x;{date};{clock};{end-clock}"},
		{row: "{ring},{start},{connected}", options: Options{StartColumn: "2", DurationColumn: "1+3"}},
		{header: "Zeit,a,b", row: "{start},{ring},{connected}", options: Options{DurationColumn: "a + b"}},
		{
			header: "Start,Duration,Line,Pos", row: "{start},{length},E911-1,4\n{end},9,Fax,4\n{end},9,E911-2,12",
			options: Options{Filter: "line=e911*; Pos<=4"},
		},
	} {
		t.Run(c.header+" "+c.row, func(t *testing.T) {
			checkSampleCalls(t, read(t, writeCalls(c.header, c.row), c.options))
		})
	}
}

func TestSeveralFilesAndGzipAreOneLog(t *testing.T) {
	rows := strings.SplitAfter(writeCalls("", "{start},{length},{end}"), "\n")
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	fmt.Fprint(writer, "Seized,x,Released\nsoon,1,2\n", strings.Join(rows[:120], ""))
	writer.Close()
	paths := []string{save(t, "start,duration,x\n"+strings.Join(rows[120:], "")), save(t, packed.String())}
	log, err := ReadFiles(paths, Options{}, 0)
	if err != nil {
		t.Fatal(err)
	}
	checkSampleCalls(t, log)
	if !warned(log, "line 2 of "+paths[1]) {
		t.Errorf("got %q", log.Warnings)
	}
	if _, err := Read(save(t, packed.String()[:packed.Len()-20]), Options{}); !strings.Contains(fmt.Sprint(err),
		"cut short") {
		t.Errorf("a truncated file gave %v", err)
	}
}

func TestOneFileSettlesTheDateOrderOfAnother(t *testing.T) {
	paths := []string{
		save(t, "start,duration\n12/05/2024 10:01,50\n"), save(t, "start,duration\n13/05/2024 10:01,50\n"),
	}
	if log, err := ReadFiles(paths, Options{}, 0); err != nil || len(log.Days) != 2 {
		t.Errorf("got %+v, %v", log, err)
	}
}

func TestStartsAloneNeedATalkTime(t *testing.T) {
	path := save(t, writeCalls("Incident,Call Received,Priority", "F{id},{start},{ring}"))
	if _, err := Read(path, Options{}); !strings.Contains(fmt.Sprint(err), "--talk") {
		t.Errorf("got %v", err)
	}
	if log, err := ReadFiles([]string{path}, Options{}, time.Minute); err != nil || len(log.Calls) != 200 ||
		log.HasDurations() {
		t.Errorf("got %+v, %v", log, err)
	}
}

// writeCounts fills in a row's fields for each half hour of three days. Its calls last 90 seconds, a quarter are
// abandoned or overflow, and one hour is far busier than the rest.
func writeCounts(header, row string) (text string, calls []int) {
	random := rand.New(rand.NewPCG(3, 4))
	text = header + "\n"
	for i := range 3 * 48 {
		at := time.Date(2024, time.May, 13, 0, 30*i, 0, 0, time.UTC)
		end := at.Add(30 * time.Minute)
		n := 4 * (1 + random.IntN(5))
		if at.Hour() == 14 {
			n *= 5
		}
		var pairs []string
		for field, value := range map[string]any{
			"start":   at.Format(time.DateTime),
			"end":     end.Format(time.DateTime),
			"date":    at.Format(time.DateOnly),
			"last":    end.Add(-time.Second).Format(time.DateTime),
			"polled":  at.Add(time.Duration(i%7) * time.Second).Format(time.DateTime),
			"clock":   at.Format("15:04"),
			"hhmm":    at.Format("1504"),
			"hour":    at.Hour(),
			"minute":  at.Minute(),
			"range":   at.Format("1504") + "-" + end.Format("1504"),
			"ampm":    at.Format("3:04") + "-" + end.Format("3:04 PM"),
			"decimal": float64(i%48) / 2,
			"slot":    i%48 + 1,
			"n":       n,
			"most":    n * 3 / 4,
			"rest":    n / 4,
			"other":   i % 5,
			"all":     n + i%5,
			"sum":     90 * n,
			"sum-hms": hms(90 * n * 3 / 4),
			"ccs":     float64(n) * 0.675,
			"erlangs": float64(n) * 0.0375,
			"offered": float64(n) * 0.05,
			"noisy":   90,
		} {
			pairs = append(pairs, "{"+field+"}", fmt.Sprint(value))
		}
		text += strings.NewReplacer(pairs...).Replace(row) + "\n"
		calls = append(calls, n)
	}
	return text, calls
}

func TestCountsReadAlikeInAnyLayout(t *testing.T) {
	for header, row := range map[string]string{
		"Date,Time,Answered,Abandoned,Avg Talk":                   "{date},{hhmm},{most},{rest},90",
		"Date,Period,Calls,Handled,Abandoned,AHT,Service Level %": "{date},{range},{most},{most},{rest},1:30,80",
		"Date,Time,Inbound,Outbound,Total Calls,Avg Duration":     "{date},{ampm},{n},{other},{all},90",
		"Date,Hour,911 Calls,Admin Calls,Total,Avg Duration (s)":  "{date},{decimal},{n},{other},{all},90",
		"Date,Hour,Minute,Wireless,Wireline,Total,Talk Time": "" +
			"{date},{hour},{minute},{most},{rest},{n},{sum}",
		"Date,Interval,Offered,Answered,Total Talk Time,Max Wait":       "{date},{slot},{n},{most},{sum-hms},33",
		"From,To,Tickets,Mean Talk":                                     "{start},{last},{n},90",
		"Time,Duration,Calls,Avg Ring Time,Avg Talk Time,Avg Hold Time": "{start},1800,{n},10,70,10",
		"Timestamp,Calls,Talk":                                          "{polled},{n},{noisy}",
		"Interval End,Calls Received,Average Call Duration":             "{end},{n},0:01:30",
		"Date,Time,Class,Calls,Avg Talk": "{date},{clock},Total,{all},90\n" +
			"{date},{clock},911,{n},90",
		"Date,Time,ACD Calls,Aban Calls,Avg ACD Time,Avg Aban Time":       "{date},{clock},{most},{rest},110,30",
		"TG,Date,Time,Attempts,Blocked,Carried (Erl)":                     "7,{date},{clock},{n},{rest},{erlangs}",
		"TGN,Start,In Peg,Out Peg,Out Ovfl,CCS":                           "A,{start},{rest},{most},{rest},{ccs}",
		"Route,Start,Seizures,Ovfl,CCS":                                   "A,{start},{most},{rest},{ccs}",
		"Trunk Group,Start,Trunks,Bids,% Overflow,Traffic":                "A,{start},24,{n},25%,{erlangs}",
		"Grp No,Start,Peg,Ovf,Usage,Maint Usage":                          "12,{start},{n},{rest},{ccs},36",
		"Trunk Group Name,Start,Call Attempts,Calls Lost,Offered Erlangs": "A,{start},{n},{rest},{offered}",
		"TGN,Start,Peg Count,Overflow,Avg Hold Time":                      "A,{start},{n},{rest},90",
	} {
		t.Run(header, func(t *testing.T) {
			text, want := writeCounts(header, row)
			log := read(t, text, Options{})
			if len(log.Calls) != len(want) || log.Interval != 30*time.Minute {
				t.Fatalf("got %d rows of %v from %s; %q", len(log.Calls), log.Interval, log.Columns, log.Warnings)
			}
			for i, got := range log.Calls {
				if got.Start != time.Duration(i)*log.Interval || int(got.Count) != want[i] ||
					math.Abs(got.Duration.Seconds()-90) > 0.01 {
					t.Fatalf("row %d is %+v from %s, want %d calls", i, got, log.Columns, want[i])
				}
			}
		})
	}
}

func TestAColumnForEachHourOrDay(t *testing.T) {
	var numbers, ranges, counts []string
	for hour := range 24 {
		numbers = append(numbers, fmt.Sprint(hour+1))
		ranges = append(ranges, fmt.Sprintf("%02d-%02d", hour, hour+1))
		counts = append(counts, fmt.Sprint(hour))
	}
	byDay := "Hour,5/13/2024,5/14/2024,5/15/2024,Total\n"
	for hour := range 24 {
		byDay += fmt.Sprintf("%d,%d,%d,%d,%d\n", hour, hour, hour, hour, 3*hour)
	}
	byHour := ""
	for date := 13; date <= 15; date++ {
		byHour += fmt.Sprintf("York,5/%d/2024,%s\n", date, strings.Join(counts, ","))
	}
	for _, content := range []string{
		"PSAP,Day," + strings.Join(numbers, ",") + "\n" + byHour,
		"PSAP,Day," + strings.Join(ranges, ",") + "\n" + byHour,
		byDay,
	} {
		log := read(t, content, Options{})
		if len(log.Days) != 3 || total(log.Calls) != 3*276 || log.Time(0).Day() != 13 || len(log.Warnings) > 0 {
			t.Errorf("%.30s: %d days, %v calls, %q", content, len(log.Days), total(log.Calls), log.Warnings)
		}
		for _, row := range log.Calls {
			if row.Count != float32(row.Hour) {
				t.Fatalf("%.30s: got %+v", content, row)
			}
		}
	}
}

func counted(header, row string) string {
	text, _ := writeCounts(header, row)
	return text
}

func TestTwoReadingsThatDifferAreRefusedWithBoth(t *testing.T) {
	for _, c := range []struct{ content, key, shown string }{
		{writeCalls("Start,End,Duration", "{start},{end},{double}"), "duration_column", "two readings disagree"},
		{writeCalls("Call ID,Start,Duration", "{id},{start},{ring}\n{id},{start},{talk}"), "legs", "if they overlap"},
		{counted("Start,Wireless Calls,Wireline Calls", "{start},{most},{rest}"), "count_column",
			"Wireless Calls+Wireline Calls"},
		{counted("Start,Calls,Talk Time", "{start},5,400"), "duration_is", "400 s if it is the mean, and of 80 s"},
		{counted("TG,Start,Calls,Usage", "A,{start},{n},{ccs}"), "duration_unit", "as CCS"},
		{counted("Start,Calls", "{start},{most}\n{start},{rest}"), "repeats", "line 2 and line 3"},
	} {
		var problem *OptionError
		_, err := Read(save(t, c.content), Options{})
		if !errors.As(err, &problem) || problem.Key != c.key || !strings.Contains(err.Error(), c.shown) {
			t.Errorf("%.40q: got %v, want the option %s and %q", c.content, err, c.key, c.shown)
		}
	}
}

func TestAnUnusedColumnThatCouldMatterIsNamed(t *testing.T) {
	for column, content := range map[string]string{
		"Ring Time": writeCalls("Start,Duration,Ring Time", "{start},{length},{ring}"),
		"Answer":    writeCalls("Start,Duration,Answer", "{start},{length},{answer}"),
		"Direction": writeCalls("Start,Duration,Direction", "{start},{length},1\n{end},40,2"),
		"dst":       writeCalls("Start,Duration,dst", "{start},{length},911\n{end},40,4165550100"),
		"Abandoned": counted("Start,Calls,Abandoned", "{start},{n},{rest}"),
		"Overflow":  counted("Start,Calls,Overflow", "{start},{n},{rest}"),
	} {
		if log := read(t, content, Options{}); !warned(log, `"`+column+`"`) {
			t.Errorf("%s: got %q", column, log.Warnings)
		}
	}
}

func TestFilesThatCannotGiveTheTrafficAreRefused(t *testing.T) {
	for want, content := range map[string]string{
		"most rows could not be read (400 of 600)": writeCalls("Start,Duration", "{start},9\n{start},x\n{start},"),
		"each row covers 4 hours":                  "Time,Calls\n00:00-04:00,9\n04:00-08:00,9\n08:00-12:00,9\n",
	} {
		if _, err := Read(save(t, content), Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheFirstRowsAloneDoNotDecideAClockFormat(t *testing.T) {
	log := read(t, "date,time,duration\n"+strings.Repeat("2024-05-13,105,60\n2024-05-13,1405,61\n", 600)+
		strings.Repeat("2024-05-13,140500,60\n", 100), Options{})
	if log.Columns.ClockFormat != "hhmmss" || log.Calls[0].Start != 65*time.Second {
		t.Errorf("got %s, first at %v", log.Columns, log.Calls[0].Start)
	}
}

func TestUsageKeepsCarriedAndOfferedApart(t *testing.T) {
	usage, err := ReadUsage([]string{save(t, `Group,Date,Hour,PC,OVFL,CCS
a,2024-05-13,9,300,120,216
a,2024-05-13,10,10,10,0
a,2024-05-13,11,0,0,0
idle,2024-05-13,9,0,0,0
`)}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	a := usage.Group("A")
	hours := a.AverageDay()
	got := fmt.Sprintf("%.2f %.0f %v", hours[9:12], a.MeanHold(), usage.Group("idle").MeanHold())
	if want := "[{300.00 120.00 6.00 10.00} {10.00 10.00 0.00 0.33} {0.00 0.00 0.00 0.00}] 120 0"; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestUsageWithNoTimeMustBeSaidToBeTheBusyHours(t *testing.T) {
	const rows = "\na,300,120,216\nb,30,0,36\n"
	plain := save(t, "TGN,Peg Count,Overflow,Usage CCS"+rows)
	if _, err := Read(plain, Options{}); !strings.Contains(fmt.Sprint(err), "none if each row") {
		t.Errorf("got %v", err)
	}
	for path, options := range map[string]Options{
		plain: {StartColumn: none}, save(t, "TGN,BH Peg,Busy Hour Overflow,Busy Hour CCS"+rows): {},
	} {
		log, err := Read(path, options)
		if err != nil {
			t.Fatal(err)
		}
		if got := log.Usage().Group("a").Intervals[0].Offered; math.Abs(got-10) > 1e-6 {
			t.Errorf("%+v: got %v erlangs", options, got)
		}
	}
}

// Calls that come in batches of k give counts a dispersion of k, however the days and hours differ.
func TestDispersionAgainstTheory(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 5))
		batch := 1 + 2*int(seed%2)
		text := "hour,calls\n"
		for hour := range 20 * 24 {
			batches := 0
			for left := float64((1+hour/24%3)*(5+hour%24)) -
				random.ExpFloat64(); left > 0; left -= random.ExpFloat64() {
				batches++
			}
			text += fmt.Sprintf("%s,%d\n", time.Date(2024, time.May, 1, hour, 0, 0, 0, time.UTC).Format(time.DateTime),
				batch*batches)
		}
		d := read(t, text, Options{}).Dispersion()
		if math.Abs(d.Ratio/float64(batch)-1) > 4*d.StandardError || d.IsBunched() != (batch > 1) || d.IsSmooth() {
			t.Errorf("seed %d, batches of %d: got %+v", seed, batch, d)
		}
	}
}
