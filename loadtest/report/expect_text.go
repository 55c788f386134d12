package report

import (
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
)

func (r *Result) expectationsText() string {
	var rows [][]string
	for _, e := range r.Expectations {
		result := "FAIL"
		if e.Passed {
			result = "PASS"
		}
		rows = append(rows, []string{result, e.Condition, e.Finding()})
	}
	return textfmt.Table("lll", rows)
}

// Finding is what was measured, in words.
func (e *Expectation) Finding() string {
	switch {
	case e.Never:
		return "it never happened"
	case e.Inapplicable:
		return "no fault called for it"
	case e.Untimed:
		return "the ALI hosts changed their minds too often to time; shorten the run"
	case e.Value == nil:
		return "no calls to judge by"
	case e.Unit == Seconds:
		return "measured " + textfmt.Seconds(*e.Value)
	case e.Unit == Calls:
		return "measured " + textfmt.Plural(uint64(*e.Value), "call")
	}
	// A share is given as its bound was.
	text := "measured " + textfmt.Figure(*e.Value)
	if strings.Contains(e.Condition, "%") {
		text = "measured " + textfmt.Percent(*e.Value)
	}
	if e.Doubtful {
		text += ", but the run is too short to be sure"
	}
	return text
}
