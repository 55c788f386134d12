package soir

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
)

// IsReport says whether a file that starts with head is a notification or a statistics report.
func IsReport(head string) bool { return strings.HasPrefix(head, "E911 ") }

// Notification tells a carrier whether its file was taken (section 5.15).
type Notification struct {
	Processed            time.Time
	Status               Status
	Cycle, ExpectedCycle int
	Records              int
}

// WriteText writes the notification. Cycles have the counter's six digits, not the three that section 5.15 prints.
func (n Notification) WriteText(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "E911 FILE NOTIFICATION\r\nDATE/TIME FILE PROCESSED %s\r\n",
		n.Processed.Format("01/02/2006 15:04:05"))
	if n.Status != FileOK {
		fmt.Fprintf(&text, "%s\r\n", n.Status)
	}
	fmt.Fprintf(&text, "CYCLE # RECEIVED %06d\r\n", n.Cycle)
	if n.Status != FileOK {
		fmt.Fprintf(&text, "CYCLE # EXPECTED %06d\r\n", n.ExpectedCycle)
	}
	fmt.Fprintf(&text, "TOTAL # RECORDS RECEIVED %06d\r\n", n.Records)
	_, err := io.WriteString(w, text.String())
	return err
}

// Statistics sums up the processing of a file (section 6.2.2).
type Statistics struct {
	Run      time.Time
	Received int
	// Applied counts records by function code, and Errors by error code.
	Applied map[string]int
	Errors  map[int]int
	// Meanings are the codes to list, with or without errors.
	Meanings map[int]string
}

// WriteText writes the statistics report.
func (s Statistics) WriteText(w io.Writer) error {
	total := 0
	for _, count := range s.Errors {
		total += count
	}
	var text strings.Builder
	fmt.Fprintf(&text, "E911 DATABASE UPDATE STATISTICS    RUN DATE %s    RUN TIME %s\r\n\r\n",
		s.Run.Format("01/02/06"), s.Run.Format(time.TimeOnly))
	line := func(label string, count int) { fmt.Fprintf(&text, "%-36s%7d\r\n", label+":", count) }
	line("TOTAL NUMBER OF UPDATES RECEIVED", s.Received)
	line("NUMBER OF UPDATES IN ERROR", total)
	for _, function := range [][2]string{
		{"I", "INSERTS"}, {"C", "CHANGES"}, {"D", "DELETES"}, {"E", "ERROR DELETES"}, {"U", "UNLOCKS"}, {"M",
			"MIGRATES"},
	} {
		line("NUMBER OF "+function[1]+" APPLIED", s.Applied[function[0]])
	}
	text.WriteString("\r\nNUMBER OF ERRORS BY TYPE\r\n")
	for _, code := range slices.Sorted(maps.Keys(s.Meanings)) {
		count := ""
		if s.Errors[code] > 0 {
			count = fmt.Sprint(s.Errors[code])
		}
		fmt.Fprintf(&text, "%7s  %03d  %s\r\n", count, code, strings.ToUpper(s.Meanings[code]))
	}
	fmt.Fprintf(&text, "%7d  TOTAL ERROR(S)\r\n", total)
	_, err := io.WriteString(w, text.String())
	return err
}
