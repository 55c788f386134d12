package htmlreport

import (
	"io"
	"slices"

	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/provenance"
)

// WriteImport reports what an import inferred, and how well the twin matches the measured network.
func WriteImport(w io.Writer, name string, seed uint64, r *inventory.Report, from provenance.Origin) error {
	p := &page{Kind: "Import report", Subject: name, Origin: from, Seed: seed}
	p.Verdict = r.Verdict()
	p.Tone = toneOf(len(r.Misfits) == 0)
	for _, warning := range r.Warnings {
		p.Findings = append(p.Findings, "Warning: "+warning)
	}
	p.add(importSections(r)...)
	return p.write(w)
}

// importSections returns the sections about an import, or none for a network that was not imported.
func importSections(r *inventory.Report) []section {
	if r == nil {
		return nil
	}
	rows := r.FitRows()
	fit := newTable(inventory.FitAlignment, rows[0]...)
	last := len(rows[0]) - 1
	for i, group := range r.Fit {
		fit.row(rows[i+1]...)
		if group.Measured == nil {
			fit.judge(last, idle)
		} else {
			fit.judge(last, toneOf(group.Misfit == ""))
		}
	}
	rows = r.OfficeRows()
	offices := newTable("lll", rows[0]...)
	for _, row := range rows[1:] {
		offices.row(row...)
	}
	return []section{
		{
			ID:     "fit",
			Title:  "Does the twin match the network?",
			Intro:  r.Verdict() + " " + inventory.FitLegend,
			Tables: []table{fit},
			Notes:  r.MisfitNotes(),
		},
		{
			ID:     "inferred",
			Title:  "What was inferred",
			Intro:  "The inventory gives each group's ends and trunks. The rest is worked out from them and the usage.",
			Tables: []table{offices},
			Notes:  slices.Concat(r.Warnings, r.Assumptions),
		},
	}
}
