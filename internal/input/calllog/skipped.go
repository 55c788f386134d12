package calllog

import (
	"fmt"
	"slices"
	"strings"
)

// Skipped accounts for the rows that gave no call. Blank rows are not counted.
type Skipped struct {
	Rows    int          `json:"rows"`
	Reasons []SkipReason `json:"reasons"`
}

// SkipReason is the rows that were skipped for one reason, with the first few of them.
type SkipReason struct {
	Reason   string       `json:"reason"`
	Rows     int          `json:"rows"`
	Examples []SkippedRow `json:"examples"`
}

// SkippedRow shows one row.
type SkippedRow struct {
	// File is set in a log of several files.
	File string `json:"file,omitempty"`
	Line int    `json:"line"`
	Text string `json:"text"`
}

// Place says where the row is, such as "line 6" or "line 6 of may.csv".
func (r SkippedRow) Place() string {
	if r.File == "" {
		return fmt.Sprintf("line %d", r.Line)
	}
	return fmt.Sprintf("line %d of %s", r.Line, r.File)
}

func noRows() Skipped { return Skipped{Reasons: []SkipReason{}} }

func (s Skipped) clone() Skipped { return Skipped{s.Rows, slices.Clone(s.Reasons)} }

// shownAs stands for a row whose text is gone.
type shownAs string

func (s shownAs) String() string { return string(s) }

func (s *Skipped) add(reason, file string, line int, text fmt.Stringer) {
	const examples = 3
	s.Rows++
	i := slices.IndexFunc(s.Reasons, func(r SkipReason) bool { return r.Reason == reason })
	if i < 0 {
		i = len(s.Reasons)
		s.Reasons = append(s.Reasons, SkipReason{Reason: reason})
	}
	r := &s.Reasons[i]
	r.Rows++
	if r.Rows <= examples {
		r.Examples = append(r.Examples, SkippedRow{file, line, text.String()})
	}
}

// String sums up the reasons on one line.
func (s Skipped) String() string {
	var parts []string
	for _, r := range s.Reasons {
		parts = append(parts,
			fmt.Sprintf("%s: %d, first on %s (%s)", r.Reason, r.Rows, r.Examples[0].Place(), r.Examples[0].Text))
	}
	return strings.Join(parts, "; ")
}
