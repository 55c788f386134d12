package rehearsal

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// Report is a result that can be written for people. Its JSON is the result's.
type Report struct{ *cutover.Result }

// Spaced writes a status or a mistake as words.
func Spaced[T ~string](word T) string {
	return strings.NewReplacer("_", " ", "esn", "ESN", "psap", "PSAP", "ecrf", "ECRF").Replace(string(word))
}

// Headline is the verdict and its reason.
func (r Report) Headline() string {
	if stage := r.Current(); stage != nil {
		return textfmt.Plain(fmt.Sprintf("IN PROGRESS: stage %d (%s) is %s.", stage.Number, stage.Name,
			Spaced(stage.Status)))
	}
	return textfmt.Plain(fmt.Sprintf("%s: %s.", strings.ToUpper(strings.ReplaceAll(string(r.Verdict), "_", "-")),
		r.Explanation()))
}

// Explanation is the reason for the verdict, and for a go also what a person should know beside it.
func (r Report) Explanation() string {
	if caveats := r.caveats(); r.Verdict == cutover.Go && len(caveats) > 0 {
		return r.Reason + ", with " + textfmt.And(caveats)
	}
	return r.Reason
}

// caveats are what a person should know of a change, although no gate fails for it.
func (r Report) caveats() (caveats []string) {
	passing := slices.DeleteFunc(slices.Clone(r.Exposures), func(e cutover.Exposure) bool { return e.UntilStage == 0 })
	if len(passing) > 0 {
		caveats = append(caveats, textfmt.Plural(len(passing), "weak point")+" on the way")
	}
	if named := r.singlePointCaveat(); named != "" {
		caveats = append(caveats, named)
	}
	others := slices.DeleteFunc(slices.Clone(r.Exposures), cutover.Exposure.IsNewSinglePoint)
	if lasting := len(others) - len(passing); lasting > 0 {
		caveats = append(caveats, textfmt.Plural(lasting, "weak point")+" left for good")
	}
	var handedKm2, droppedKm2 float64
	for _, patch := range r.Handovers {
		if patch.To == "" {
			droppedKm2 += patch.Km2
		} else {
			handedKm2 += patch.Km2
		}
	}
	if handedKm2 > 0 {
		caveats = append(caveats, cutover.AreaText(handedKm2)+" changing hands")
	}
	if droppedKm2 > 0 {
		caveats = append(caveats, cutover.AreaText(droppedKm2)+" going to no PSAP")
	}
	return append(caveats, r.Reservations...)
}

// WriteText ends with the verdict, where a terminal leaves it in view.
func (r Report) WriteText(w io.Writer) error {
	subject := "of " + r.Scenario
	procedure := ""
	exposures := r.procedure().exposureLines()
	if r.To != "" {
		subject = fmt.Sprintf("from %s to %s", r.Scenario, r.To)
		procedure = r.procedure().stageLines()
		exposures = cmp.Or(exposures, noExposures)
	}
	parts := []string{
		textfmt.Plain(fmt.Sprintf("Cutover %s %s (%s, seed %d)", r.Plan, subject, r.Engine, r.Seed)) + "\n",
		procedure, r.stageTable(), r.factorTable(), r.tradeTable(), r.shareTable(), r.callLines(), exposures,
		r.handoverLines(), r.findingLines(), r.Headline() + "\n",
	}
	var text []string
	for _, part := range parts {
		if part != "" {
			text = append(text, part)
		}
	}
	_, err := io.WriteString(w, strings.Join(text, "\n"))
	return err
}

func (r Report) stageTable() string {
	rows := [][]string{{"", "Stage", "Status", "Took", "Measured"}}
	for _, stage := range r.Stages {
		took := ""
		if stage.TookS > 0 {
			took = clock.FromSeconds(stage.TookS).Rough()
		}
		rows = append(rows, []string{
			fmt.Sprint(stage.Number), stage.Name, Spaced(stage.Status), took, r.measured(&stage),
		})
	}
	return textfmt.Table("rllrl", rows)
}

// measured lists the gates that failed, or else summarises the stage.
func (r Report) measured(stage *cutover.Stage) string {
	var notes, all []string
	for _, gate := range stage.Gates {
		all = append(all, gate.Measured)
		if !gate.Passed {
			notes = append(notes, gate.Name+": "+gate.Measured)
		}
	}
	switch calls := stage.Calls; {
	case len(notes) > 0:
	case calls != nil:
		notes = append(notes, fmt.Sprintf("%s, %s %s, %s lost", textfmt.Plural(calls.Offered, "call"),
			textfmt.Count(calls.E911.Calls), r.MovedWords(), textfmt.Count(calls.LostInChange)))
		if stage.Kind == cutover.Baseline {
			notes[0] = fmt.Sprintf("%s, %s blocked", textfmt.Plural(calls.Offered, "call"),
				textfmt.Count(calls.Blocked))
		}
	case stage.Kind == cutover.TestTrunks:
		for _, gate := range stage.Gates {
			notes = append(notes, gate.TrunkGroup()+": "+gate.Measured)
		}
	case stage.Kind == cutover.LoadRecords && r.To != "" && len(all) > 0:
		notes = []string{"records: " + strings.Join(all, "; ")}
	case stage.Kind == cutover.LoadRecords && len(all) > 0:
		notes = all[:len(all)-1]
	default:
		notes = all
	}
	if stage.ApprovedBy != "" {
		notes = append(notes, "approved by "+stage.ApprovedBy)
	}
	if stage.Attempts > 1 {
		notes = append(notes, fmt.Sprintf("attempt %d", stage.Attempts))
	}
	return strings.Join(notes, "; ")
}

// MovedWords describes the calls that a result counts as moved.
func (r Report) MovedWords() string {
	if r.To != "" {
		return "moved"
	}
	return "over new trunks"
}

func (r Report) oldRoutes() string {
	if r.To != "" {
		return "the old routes"
	}
	return "line-side trunks"
}

func (r Report) factorTable() string {
	rows := [][]string{{"", "Assessment factor (Schedule E)", "Measured"}}
	for _, factor := range r.Factors {
		if factor.Value != nil {
			rows = append(rows, []string{factor.Item, factor.Name, factor.Measured})
		}
	}
	if len(rows) == 1 {
		return ""
	}
	return textfmt.Table("lll", rows)
}

func (r Report) callLines() string {
	text := ""
	if r.Calls.Offered > 0 {
		text = fmt.Sprintf(
			"Calls lost in the change: %s, of %s offered. In progress when their switch's routes changed: %s.\n",
			textfmt.Count(r.Calls.LostInChange), textfmt.Count(r.Calls.Offered), textfmt.Count(r.Calls.Spanning))
	}
	if r.BackOut != nil {
		text += textfmt.Plain(r.BackOutText()) + "\n"
	}
	return text
}

// BackOutText says what was put back and which calls show that it worked. It is empty if there was no back-out.
func (r Report) BackOutText() string {
	back := r.BackOut
	if back == nil {
		return ""
	}
	text := fmt.Sprintf("Backed out %s into stage %d: %s.",
		clock.FromSeconds(back.AfterS).Rough(), back.Stage, strings.Join(back.Carriers, ", "))
	if back.Calls.Offered > 0 {
		text += fmt.Sprintf(" After that %s of %s were answered.",
			textfmt.Count(back.Calls.Answered), textfmt.Plural(back.Calls.Offered, "call"))
	}
	failed := slices.IndexFunc(back.Tests, func(test cutover.TestCall) bool { return !test.Passed })
	switch {
	case len(back.Tests) == 0:
		return text + " No test call was made to prove the back-out."
	case failed >= 0:
		return text + " The back-out is NOT proved: " + back.Tests[failed].Detail + "."
	default:
		return text + fmt.Sprintf(" The back-out is proved by %s answered over %s, one from each switch.",
			textfmt.Plural(len(back.Tests), "test call"), r.oldRoutes())
	}
}

// TestCalls lists those of the call-through, and then those that follow a back-out.
func (r Report) TestCalls() []cutover.TestCall {
	if r.BackOut == nil {
		return r.Sheet
	}
	return slices.Concat(r.Sheet, r.BackOut.Tests)
}

func (r Report) findingLines() string {
	const mostShown = 30
	var text strings.Builder
	for _, f := range r.Findings[:min(len(r.Findings), mostShown)] {
		text.WriteString(textfmt.Plain(fmt.Sprintf("Stage %d, %s, %s: %s", f.Stage, Spaced(f.Mistake), f.Subject,
			f.Detail)) + "\n")
	}
	if more := len(r.Findings) - mostShown; more > 0 {
		fmt.Fprintf(&text, "And %d more; --json and --sheet have them.\n", more)
	}
	return text.String()
}
