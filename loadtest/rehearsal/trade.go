package rehearsal

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// TradeRows is a table of the calls that reached the wrong PSAP and the time that calls took to ring, from stage to
// stage. The first row has the headings. It is nil unless the plan has boundaries, or routes by location.
func (r Report) TradeRows() [][]string {
	rows := [][]string{{"", "Stage", "Calls", "By location", "Fell back", "Wrong PSAP", "Dial to ring"}}
	for _, stage := range r.Stages {
		if stage.Calls == nil || stage.Calls.Routing.Rang == 0 {
			continue
		}
		calls := stage.Calls.Routing
		rows = append(rows, []string{
			fmt.Sprint(stage.Number), stage.Name, textfmt.Count(calls.Rang), textfmt.Count(calls.RoutedByLocation),
			textfmt.Count(calls.FellBack), wrongText(calls), textfmt.Seconds(calls.SetupS / float64(calls.Rang)),
		})
	}
	if len(rows) == 1 {
		return nil
	}
	return rows
}

func wrongText(calls cutover.Routing) string {
	if calls.Judged == 0 {
		return "not judged"
	}
	share := float64(calls.WrongJurisdiction) / float64(calls.Judged)
	return fmt.Sprintf("%s (%s)", textfmt.Count(calls.WrongJurisdiction), textfmt.Percent(share))
}

// TradeNote says what the rows of TradeRows count.
func (r Report) TradeNote() string {
	note := "A move's row has the calls dialled after it, and the share of wrong calls is of those judged. " +
		"Small differences are chance; compare gives intervals."
	if r.Engine == string(report.Live) {
		note += " The times include the twin's own lag."
	}
	return note
}

func (r Report) tradeTable() string {
	rows := r.TradeRows()
	if rows == nil {
		return ""
	}
	return textfmt.Table("rlrrrrr", rows) + r.TradeNote() + "\n"
}

// HandoverText says in a sentence what ground changes hands.
func HandoverText(patch cutover.Patch) string {
	return fmt.Sprintf("The boundaries change: %s moves %v. Check that this is intended.", patch.File, patch)
}

func (r Report) handoverLines() string {
	var text strings.Builder
	for _, patch := range r.Handovers {
		text.WriteString(textfmt.Plain(HandoverText(patch)) + "\n")
	}
	return text.String()
}
