package calllog

import (
	"strings"
	"testing"
)

func TestADateGivenOnceHoldsForTheHoursBelowIt(t *testing.T) {
	log := read(t, "date,hour,calls\n2024-06-13,10,4\n,11,6\n,Total,10\n2024-06-14,10,4\n,11,6\n,3,9\n,4,9\n",
		Options{})
	if got := shown(log); got != "10h0m0s+0s@10 11h0m0s+0s@11 34h0m0s+0s@10 35h0m0s+0s@11" ||
		!warned(log, "2 rows have no date") {
		t.Errorf("got %s, %q", got, log.Warnings)
	}
	if log.Skipped.Rows != 3 || log.Skipped.Reasons[0].Reason != "a total row" {
		t.Errorf("got %v", log.Skipped)
	}
}

func TestALabelThatSumsTheOthersIsNotAddedToThem(t *testing.T) {
	const header = "hour,psap,calls\n2024-06-13 10:00,All,100\n"
	for _, others := range []string{"", "2024-06-13 10:00,a,40\n2024-06-13 10:00,b,60\n"} {
		if log := read(t, header+others, Options{}); total(log.Calls) != 100 {
			t.Errorf("%q: got %v calls", others, total(log.Calls))
		}
	}
}

func TestCountsExportedTwiceAreWarnedOf(t *testing.T) {
	const rows = "2024-06-13 10:00,a,40\n2024-06-13 10:00,b,40\n"
	for times := 1; times <= 2; times++ {
		if log := read(t, "hour,psap,calls\n"+strings.Repeat(rows, times), Options{}); warned(log,
			"overlapping exports") != (times == 2) {
			t.Errorf("%d times: got %q", times, log.Warnings)
		}
	}
}
