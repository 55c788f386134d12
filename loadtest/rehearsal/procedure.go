package rehearsal

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// Procedure is a plan's method of procedure, with no rehearsal.
type Procedure struct {
	Plan      string             `json:"plan"`
	Stages    []cutover.Stage    `json:"stages"`
	Exposures []cutover.Exposure `json:"exposures"`
}

// Procedure lists what the plan would do.
func (p *Plan) Procedure() Procedure { return Report{p.Outline("", 0)}.procedure() }

func (r Report) procedure() Procedure { return Procedure{r.Plan, r.Stages, r.Exposures} }

// IsUnsafe reports whether the order of its steps would leave some calls with no way to their PSAP.
func (p Procedure) IsUnsafe() bool {
	return slices.ContainsFunc(p.Exposures, func(e cutover.Exposure) bool { return e.Weakness == cutover.Stranded })
}

// WriteText lists each stage's actions with their back-outs, and then the weaknesses of the states between them.
func (p Procedure) WriteText(w io.Writer) error {
	exposures := p.exposureLines()
	if exposures == "" {
		exposures = noExposures
	}
	_, err := io.WriteString(w, p.stageLines()+"\n"+exposures)
	return err
}

const noExposures = "The change adds no single point of failure, and no state in between is undersized where " +
	"neither end is.\n"

func (p Procedure) stageLines() string {
	var text strings.Builder
	line := func(format string, args ...any) { text.WriteString(textfmt.Plain(fmt.Sprintf(format, args...)) + "\n") }
	line("Method of procedure for %s", p.Plan)
	for _, stage := range p.Stages {
		approval := ""
		if stage.NeedsApproval {
			approval = " (needs approval)"
		}
		line("%2d. %s%s", stage.Number, stage.Name, approval)
		for _, action := range stage.Actions {
			step := ""
			if action.Step != "" {
				step = "[" + action.Step + "] "
			}
			line("    - %s%s.", step, action.Do)
			if action.BackOut != "" {
				line("      Back-out: %s.", action.BackOut)
			}
		}
	}
	return text.String()
}

func (p Procedure) exposureLines() string {
	var text strings.Builder
	for _, exposure := range p.Exposures {
		text.WriteString(textfmt.Plain(ExposureText(exposure)) + "\n")
	}
	return text.String()
}

// ExposureText says in a sentence what is weak, and for how long.
func ExposureText(e cutover.Exposure) string {
	length := clock.FromSeconds(e.LastsS).Rough()
	if e.Approvals > 0 {
		length += " and the wait for " + textfmt.Plural(e.Approvals, "approval")
	}
	var what string
	switch e.Weakness {
	case cutover.Undersized:
		what = "is undersized"
	case cutover.SinglePoint:
		what = "is a single point of failure"
	case cutover.Stranded:
		what = "would strand calls, so this order is a no-go"
	}
	if e.IsNewSinglePoint() {
		if e.Accepted {
			what += ", which the plan accepts"
		}
		return fmt.Sprintf("From stage %d on, for good, %s %s: %s.", e.FromStage, e.Subject, what, e.Detail)
	}
	if e.UntilStage == 0 {
		return fmt.Sprintf("From stage %d on, because of routing by location, %s %s: %s.", e.FromStage, e.Subject, what,
			e.Detail)
	}
	return fmt.Sprintf("From stage %d to stage %d, for %s, %s %s: %s.", e.FromStage, e.UntilStage, length, e.Subject,
		what, e.Detail)
}
