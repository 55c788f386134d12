package htmlreport

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
)

type table struct {
	Caption string
	Head    []cell
	Rows    [][]cell
	// EndsInTotal is set if the last row sums the others.
	EndsInTotal bool
}

type cell struct {
	Text    string
	Tone    tone
	Numeric bool
}

// none fills a cell that has no value.
const none = "–"

// newTable returns an empty table. The alignment has an "l" or an "r" for each column.
func newTable(align string, head ...string) table {
	var t table
	for i, text := range head {
		t.Head = append(t.Head, cell{Text: text, Numeric: align[i] == 'r'})
	}
	return t
}

func (t *table) row(texts ...string) {
	row := make([]cell, len(texts))
	for i, text := range texts {
		row[i] = cell{Text: text, Numeric: t.Head[i].Numeric}
	}
	t.Rows = append(t.Rows, row)
}

// extend adds a cell to the last row.
func (t *table) extend(c cell) { t.Rows[len(t.Rows)-1] = append(t.Rows[len(t.Rows)-1], c) }

// judge sets the tone of a cell in the last row.
func (t *table) judge(column int, judgement tone) { t.Rows[len(t.Rows)-1][column].Tone = judgement }

func perThousand(share float64) string {
	if share > 0 && share < 1e-6 {
		return "<0.001"
	}
	return textfmt.Figure(1000 * share)
}

func bounds(i tally.Interval) string { return perThousand(i.Low) + " to " + perThousand(i.High) }

func erlangs(traffic float64) string { return fmt.Sprintf("%.2f", traffic) }

func shareOf(part, whole uint64) string {
	if whole == 0 {
		return none
	}
	return textfmt.Percent(float64(part) / float64(whole))
}

func secondsOrNone(seconds *float64) string {
	if seconds == nil {
		return none
	}
	return textfmt.Seconds(*seconds)
}

var capitals = strings.NewReplacer("_", " ", "esrd", "ESRD", "psap", "PSAP", "mpc", "MPC", "esn", "ESN", "ali_", "ALI ",
	"ecrf", "ECRF", "phase1", "Phase I", "phase2", "Phase II")

// spelled turns one of the JSON's codes into words.
func spelled(code string) string { return capitals.Replace(code) }

// listed joins the first few names into a list.
func listed(names []string, most int) string { return report.Listed(names, most) }

func gradeTone(verdict tally.Verdict) tone {
	return map[tally.Verdict]tone{tally.Meets: good, tally.Fails: bad, tally.Undecided: doubtful}[verdict]
}

// gloss explains a grade of service to a reader from outside the trade.
func gloss(target float64) string {
	return fmt.Sprintf("%s means that fewer than %.6g in 1,000 calls find no free trunk.", textfmt.Grade(target),
		1000*target)
}

// leftOut is the note under a table that was cut short.
func leftOut(all, shown int, where string) []string {
	if all <= shown {
		return nil
	}
	return []string{
		fmt.Sprintf("These are the first %s of %s; %s has them all.", textfmt.Count(shown), textfmt.Count(all), where),
	}
}
