package htmlreport

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutover"
)

var cutoverTones = map[cutover.Verdict]tone{cutover.Go: good, cutover.NoGo: bad, cutover.Invalid: caution}

// WriteCutover reports a cutover, as far as it has got.
func WriteCutover(w io.Writer, r *cutover.Result, from provenance.Origin) error {
	return WriteCutoverOf(w, nil, r, from)
}

// WriteCutoverOf is WriteCutover with maps, for which it needs the result's own plan.
func WriteCutoverOf(w io.Writer, plan *cutover.Plan, r *cutover.Result, from provenance.Origin) error {
	report := rehearsal.Report{Result: r}
	p := &page{
		Kind:    "Cutover rehearsal",
		Subject: r.Plan,
		Origin:  from,
		Seed:    r.Seed,
		Verdict: report.Headline(),
		Tone:    cutoverTones[r.Verdict],
		Basis:   fmt.Sprintf("Rehearsed on the scenario %s (%s, seed %d).", r.Scenario, r.Engine, r.Seed),
	}
	progress := stagesSection(r)
	if r.To != "" {
		p.Basis = fmt.Sprintf("Rehearsed from the scenario %s to %s (%s, seed %d).", r.Scenario, r.To, r.Engine, r.Seed)
		progress = procedureSection(r)
	}
	for _, exposure := range r.Exposures {
		p.Findings = append(p.Findings, rehearsal.ExposureText(exposure))
	}
	if r.BackOut != nil {
		p.Findings = append(p.Findings, report.BackOutText())
	}
	var gates []cutover.Gate
	for _, stage := range r.Stages {
		gates = append(gates, stage.Gates...)
	}
	p.Facts = []fact{
		{outOf(r.Stages, func(s cutover.Stage) bool { return s.Status == cutover.Passed }), "stages passed"},
		{outOf(gates, func(g cutover.Gate) bool { return g.Passed }), "gates passed"},
		{outOf(report.TestCalls(), func(t cutover.TestCall) bool { return t.Passed }), "test calls passed"},
	}
	if r.Calls.Offered > 0 {
		p.Facts = append(p.Facts, fact{
			textfmt.Count(r.Calls.LostInChange) + " of " + textfmt.Count(r.Calls.Offered), "calls lost in the change",
		})
	}
	var states []cutover.State
	if plan != nil {
		states = plan.States()
	}
	p.add(findingsSection(r.Findings), shareSection(report), groundSection(states, r), tradeSection(states, report),
		underLoadSection(r), progress, gatesSection(r), factorsSection(r.Factors), sheetSection(report.TestCalls()))
	return p.write(w)
}

func outOf[T any](all []T, passed func(T) bool) string {
	return textfmt.Count(len(all)-len(slices.DeleteFunc(slices.Clone(all), passed))) + " of " + textfmt.Count(len(all))
}

func statusCell(status cutover.Status) cell {
	tones := map[cutover.Status]tone{
		cutover.Passed:  good,
		cutover.Failed:  bad,
		cutover.Stopped: caution,
		cutover.Skipped: idle,
		cutover.Pending: idle,
	}
	return cell{Text: spelled(string(status)), Tone: tones[status]}
}

func findingsSection(findings []cutover.Finding) section {
	const maxRows = 100
	t := newTable("lllll", "Carrier", "Where", "Mistake", "Stage", "What was found")
	for _, f := range findings[:min(len(findings), maxRows)] {
		t.row(cmp.Or(f.Carrier, none), f.Subject, spelled(string(f.Mistake)), fmt.Sprint(f.Stage), f.Detail)
		t.judge(2, bad)
	}
	return section{
		ID:     "findings",
		Title:  "What to mend",
		Tables: []table{t},
		Notes:  leftOut(len(findings), maxRows, "--json"),
	}
}

// stagesSection has a row for each carrier, and a column for each kind of stage that carriers go through.
func stagesSection(r *cutover.Result) section {
	kinds := []cutover.StageKind{cutover.LoadRecords, cutover.TestTrunks, cutover.CallThrough, cutover.Move}
	t := newTable("lllll", "Carrier", "Records loaded", "Trunks tested", "Test calls", "Moved under load")
	var carriers []string
	for _, stage := range r.Stages {
		if column := slices.Index(kinds, stage.Kind); column >= 0 {
			if !slices.Contains(carriers, stage.Carrier) {
				carriers = append(carriers, stage.Carrier)
				t.row(stage.Carrier, none, none, none, none)
			}
			t.Rows[slices.Index(carriers, stage.Carrier)][1+column] = statusCell(stage.Status)
		}
	}
	return section{ID: "stages", Title: "How far each carrier got", Tables: []table{t}}
}

func procedureSection(r *cutover.Result) section {
	t := newTable("llll", "Stage", "Action", "Back-out", "Status")
	for _, stage := range r.Stages {
		for i, action := range stage.Actions {
			if i > 0 {
				t.row("", action.Do, cmp.Or(action.BackOut, none), "")
				continue
			}
			t.row(fmt.Sprintf("%d. %s", stage.Number, stage.Name), action.Do, cmp.Or(action.BackOut, none))
			t.extend(statusCell(stage.Status))
		}
	}
	return section{
		ID:     "stages",
		Title:  "Method of procedure",
		Intro:  "A back-out undoes the moves in the opposite order, from the latest one made.",
		Tables: []table{t},
	}
}

func gatesSection(r *cutover.Result) section {
	t := newTable("llll", "Stage", "Gate", "Measured", "Result")
	for _, stage := range r.Stages {
		name := fmt.Sprintf("%d. %s", stage.Number, stage.Name)
		if stage.ApprovedBy != "" {
			name += ", approved by " + stage.ApprovedBy
		}
		if stage.Attempts > 1 {
			name += fmt.Sprintf(", at attempt %d", stage.Attempts)
		}
		for _, gate := range stage.Gates {
			t.row(name, gate.Name, gate.Measured)
			status := cutover.Failed
			if gate.Passed {
				status = cutover.Passed
			}
			t.extend(statusCell(status))
			name = ""
		}
		if len(stage.Gates) == 0 || stage.Status != cutover.Passed && stage.Status != cutover.Failed {
			t.row(name, none, none)
			t.extend(statusCell(stage.Status))
		}
	}
	return section{
		ID:     "gates",
		Title:  "Every gate",
		Intro:  "A stage passes only if all of its gates do.",
		Tables: []table{t},
	}
}

func factorsSection(factors []cutover.Factor) section {
	t := newTable("ll", "Factor", "Measured")
	for _, f := range factors {
		if f.Value != nil {
			t.row(f.Item+" "+f.Name, f.Measured)
		}
	}
	return section{
		ID: "factors", Title: "Assessment factors", Tables: []table{t},
		Intro: "Numbered as in Schedule E of the Ontario trial's report. These are counts from one rehearsal. " +
			"The times follow from assumed set-up, look-up and talk times, and say nothing of real equipment.",
	}
}
