package calllog

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

// month has a call every step, shuffled, from each of the labels that has started by then.
func month(step time.Duration, firstDays map[string]int) string {
	var text strings.Builder
	text.WriteString("start,duration,psap\n")
	count := int(30 * day / step)
	for i := range count {
		at := time.Date(2024, time.June, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(i*7919%count) * step)
		for label, first := range firstDays {
			if at.Day() >= first {
				fmt.Fprintf(&text, "%s,0:02:%02d,%s\n", at.Format("1/2/2006 15:04:05"), i%60, label)
			}
		}
	}
	return text.String()
}

func TestALabelThatJoinsLateIsWarnedOf(t *testing.T) {
	log := read(t, month(time.Hour, map[string]int{"city": 1, "york": 21}), Options{})
	if !warned(log, `("york" for 20 of 30 days)`) {
		t.Errorf("got %q", log.Warnings)
	}
}

func TestALogsCallsTakeOneSliceOfTheirOwnLength(t *testing.T) {
	if log := read(t, month(10*time.Minute, map[string]int{"city": 1}), Options{}); len(log.Calls) != 4320 ||
		cap(log.Calls) > 4322 {
		t.Errorf("%d calls have room for %d", len(log.Calls), cap(log.Calls))
	}
}
