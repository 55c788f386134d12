package inventory

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// Report is what an import inferred, and how well the twin matches the measured network.
type Report struct {
	Switches []Switch `json:"switches"`
	Tandems  []Tandem `json:"tandems"`
	PSAPs    []PSAP   `json:"psaps"`
	// Fit has every group, in the inventory's order, and Misfits the ids of those that do not fit.
	Fit         []GroupFit `json:"fit"`
	Misfits     []string   `json:"misfits"`
	Assumptions []string   `json:"assumptions"`
	Warnings    []string   `json:"warnings"`
}

// Switch is an office that only sends calls.
type Switch struct {
	ID string `json:"id"`
	// Routes are in hunting order.
	Routes []string `json:"routes"`
	// Shares has the part of its traffic that is for each PSAP, in the order of the report's PSAPs.
	Shares []float64 `json:"psap_shares"`
}

// Tandem is an office that passes calls on.
type Tandem struct {
	ID   string `json:"id"`
	Mate string `json:"mate,omitempty"`
}

// PSAP is an office that only receives calls.
type PSAP struct {
	ID string `json:"id"`
	// Homes are the tandems that deliver its calls while nothing is full or failed.
	Homes []string `json:"home_tandems"`
}

// Report describes the import. simulated gives a group's figures in a run of the network that Build makes.
func (n *Network) Report(simulated func(id string) Simulated) *Report {
	r := &Report{Misfits: []string{}, Assumptions: n.Assumptions, Warnings: append([]string{}, n.Warnings...)}
	psaps := n.withRole(psapRole)
	for i, origin := range n.withRole(switchRole) {
		shares := make([]float64, len(psaps))
		for j, d := range n.destinations {
			shares[slices.Index(psaps, d.psap)] += rounded(n.matrix[i][j] * ratio(1, sum(n.matrix[i])))
		}
		r.Switches = append(r.Switches, Switch{origin.id, groupIDs(origin.outgoing), shares})
	}
	for _, tandem := range n.withRole(tandemRole) {
		entry := Tandem{ID: tandem.id}
		if tandem.mate != nil {
			entry.Mate = tandem.mate.id
		}
		r.Tandems = append(r.Tandems, entry)
	}
	for _, psap := range psaps {
		entry := PSAP{ID: psap.id}
		for _, d := range n.destinations {
			if d.psap == psap {
				entry.Homes = append(entry.Homes, d.home.id)
			}
		}
		r.PSAPs = append(r.PSAPs, entry)
	}
	for _, g := range n.groups {
		fit := n.compare(g, simulated(g.id))
		r.Fit = append(r.Fit, fit)
		if fit.Misfit != "" {
			r.Misfits = append(r.Misfits, fit.ID)
		}
	}
	return r
}

// Verdict says in a sentence whether the twin matches the network.
func (r *Report) Verdict() string {
	measured := 0
	for _, fit := range r.Fit {
		if fit.Measured != nil {
			measured++
		}
	}
	if len(r.Misfits) == 0 && measured < len(r.Fit) {
		return fmt.Sprintf("The twin matches the usage of every measured group (%d of %d). The usage lacks %s.",
			measured, measured, textfmt.Plural(len(r.Fit)-measured, "other group"))
	}
	if len(r.Misfits) == 0 {
		return fmt.Sprintf("The twin matches the usage of every measured group (%d of %d).", measured, len(r.Fit))
	}
	return fmt.Sprintf("The twin does not match %d of %s: %s. Check why before you order for them.", len(r.Misfits),
		textfmt.Plural(measured, "measured group"), listed(r.Misfits))
}

// OfficeRows is a table of what each office was taken for, with its header.
func (r *Report) OfficeRows() [][]string {
	rows := [][]string{{"Office", "Taken for", "Inferred"}}
	for _, origin := range r.Switches {
		rows = append(rows, []string{origin.ID, "switch", "hunts " + strings.Join(origin.Routes, ", then ")})
	}
	for _, tandem := range r.Tandems {
		mate := "has no mate"
		if tandem.Mate != "" {
			mate = "is the mate of " + tandem.Mate
		}
		rows = append(rows, []string{tandem.ID, "tandem", mate})
	}
	for j, psap := range r.PSAPs {
		var sources []string
		for _, origin := range r.Switches {
			if share := origin.Shares[j]; share >= 0.005 {
				sources = append(sources, fmt.Sprintf("%.0f%% of %s", 100*share, origin.ID))
			}
		}
		inferred := "is served by " + strings.Join(psap.Homes, " and ")
		if len(sources) > 0 {
			inferred += "; gets an estimated " + listed(sources)
		}
		rows = append(rows, []string{psap.ID, "PSAP", inferred})
	}
	return rows
}

// FitAlignment has an l or an r for each column of FitRows.
const FitAlignment = "lrlrrrrrrl"

// FitRows is a table of the measured figures beside the twin's, with its header.
func (r *Report) FitRows() [][]string {
	rows := [][]string{{
		"Group", "Trunks", "Busy hour", "Erlangs", "Twin", "All day", "Twin", "Overflow", "Twin", "Fit",
	}}
	const none = "-"
	erlangs := func(value float64) string { return fmt.Sprintf("%.2f", value) }
	for _, fit := range r.Fit {
		row := []string{
			fit.ID, textfmt.Count(fit.Trunks), none, none, erlangs(fit.Simulated.BusyHourErlangs), none,
			erlangs(fit.Simulated.MeanErlangs), none, none, fit.outcome(),
		}
		if fit.BusyHour != "" {
			row[2] = fit.BusyHour
		}
		if measured := fit.Measured; measured != nil {
			row[3] = erlangs(measured.BusyHourErlangs)
			row[5] = erlangs(measured.MeanErlangs)
		}
		if fit.Simulated.Overflow != nil {
			row[7] = fmt.Sprintf("%.0f", *fit.Measured.Overflow)
			row[8] = fmt.Sprintf("%.0f", *fit.Simulated.Overflow)
		}
		rows = append(rows, row)
	}
	return rows
}

func (f GroupFit) outcome() string {
	switch {
	case f.Measured == nil:
		return "not measured"
	case f.Misfit != "":
		return "does not fit"
	}
	return "fits"
}

// FitLegend explains FitRows.
const FitLegend = "Measured beside simulated, with today's trunks: erlangs carried, and calls that overflowed."

// MisfitNotes has a sentence for each group that does not fit.
func (r *Report) MisfitNotes() []string {
	var notes []string
	for _, fit := range r.Fit {
		if fit.Misfit != "" {
			notes = append(notes, fmt.Sprintf("%s, from %s to %s, does not fit: %s.", fit.ID, fit.From, fit.To,
				fit.Misfit))
		}
	}
	return notes
}

// WriteText leaves out the warnings, which a command prints as soon as the files are read.
func (r *Report) WriteText(w io.Writer) error {
	var text strings.Builder
	text.WriteString("Inferred from the inventory and the usage:\n" + textfmt.Table("lll", r.OfficeRows()))
	for _, assumption := range r.Assumptions {
		text.WriteString(textfmt.Plain(assumption) + "\n")
	}
	text.WriteString("\n" + FitLegend + "\n" + textfmt.Table(FitAlignment, r.FitRows()))
	for _, note := range append(r.MisfitNotes(), r.Verdict()) {
		text.WriteString(textfmt.Plain(note) + "\n")
	}
	_, err := io.WriteString(w, text.String())
	return err
}
