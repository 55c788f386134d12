package rehearsal

import "github.com/e911twin/e911twin/internal/textfmt"

// ShareNote says what the rows of ShareRows count.
const ShareNote = "The shares are calculated from the traffic and the ground, with nothing down and no transfers."

// ShareRows is a table of each PSAP's share of the calls, before the change and after it. The first row has the
// headings. It is nil unless the plan has boundaries, or routes by location.
func (r Report) ShareRows() [][]string {
	if len(r.Shares) == 0 {
		return nil
	}
	rows := [][]string{{"PSAP", "Share of calls before", "After"}}
	for _, share := range r.Shares {
		rows = append(rows, []string{share.PSAP, textfmt.Percent(share.Before), textfmt.Percent(share.After)})
	}
	return rows
}

func (r Report) shareTable() string {
	rows := r.ShareRows()
	if rows == nil {
		return ""
	}
	return textfmt.Table("lrr", rows) + ShareNote + "\n"
}
