package calllog

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Whatever names stand over whatever cells, a file is refused or gives calls that make sense.
func TestAnyMixOfColumnsIsReadOrRefused(t *testing.T) {
	headers := strings.Split("Date,Time,Hour,Start,End,Answer,Closed,Duration,Talk Time,Ring,Avg Talk,Calls,Answered,"+
		"Abandoned,Avg Aban Time,Peg Count,Overflow,% Overflow,Usage,CCS,Erlangs,Trunks,TGN,Call ID,Direction,Total,"+
		"Minute,Busy Hour,Year,Month,Day,Mon,Tue,Wed,AM/PM,x,", ",")
	at := func(row int) time.Time { return time.Date(2024, time.May, 13, 0, 30*row, 0, 0, time.UTC) }
	cells := []func(row int) any{
		func(row int) any { return at(row).Format(time.DateTime) },
		func(row int) any { return at(row).Add(time.Duration(row*37) * time.Second).Format(time.DateTime) },
		func(row int) any { return at(row).Format(time.DateOnly) },
		func(row int) any { return at(row).Format("15:04") },
		func(row int) any { return at(row).Format("060102") },
		func(row int) any { return at(row).Format("1504") + "-" + at(row+1).Format("1504") },
		func(row int) any { return row % 24 },
		func(row int) any { return row * 7 % 200 },
		func(row int) any { return float64(row%9) / 4 },
		func(int) any { return 0 },
		func(int) any { return "" },
		func(row int) any { return []string{"IN", "OUT", "Total"}[row%3] },
	}
	rapid.Check(t, func(rt *rapid.T) {
		names := rapid.SliceOfN(rapid.SampledFrom(headers), 1, 7).Draw(rt, "header")
		kinds := rapid.SliceOfN(rapid.IntRange(0, len(cells)-1), len(names), len(names)).Draw(rt, "cells")
		text := "Date,Time," + strings.Join(names, ",") + "\n"
		lead := rapid.SampledFrom([][]int{{2, 3}, {10, 1}, {10, 6}, {2, 10}, {10, 10}}).Draw(rt, "date and time")
		for row := range rapid.IntRange(1, 60).Draw(rt, "rows") {
			var values []string
			for _, kind := range append(lead, kinds...) {
				values = append(values, fmt.Sprint(cells[kind](row)))
			}
			text += strings.Join(values, ",") + "\n"
		}
		talk := time.Duration(rapid.IntRange(0, 1).Draw(rt, "talk")) * time.Minute
		log, err := ReadFiles([]string{save(t, text)}, Options{}, talk)
		if err != nil {
			return
		}
		for _, call := range log.Calls {
			if call.Duration < 0 || call.Count < 0 || math.IsNaN(float64(call.Count)) || call.Start < 0 {
				rt.Fatalf("got %+v from %s", call, text)
			}
		}
		if log.Counted && math.IsNaN(log.Dispersion().Ratio) {
			rt.Fatalf("the dispersion is not a number for %s", text)
		}
		if usage := log.Usage(); usage != nil && math.IsNaN(usage.Groups[0].MeanHold()) {
			rt.Fatalf("the holding time is not a number for %s", text)
		}
	})
}
