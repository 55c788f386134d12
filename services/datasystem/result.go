package datasystem

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// Result is the outcome of loading a file. In an accepted file, Records = Applied + Rejected + Waiting.
type Result struct {
	File     string `json:"file"`
	Layout   string `json:"layout"`
	Company  string `json:"carrier"`
	Sequence int    `json:"sequence"`
	Accepted bool   `json:"accepted"`
	// Status and Feedback are as in the return file.
	Status   string `json:"status"`
	Feedback string `json:"feedback"`
	Records  int    `json:"records"`
	Applied  int    `json:"applied"`
	Rejected int    `json:"rejected"`
	Waiting  int    `json:"waiting"`
	// Covered counts the rejected records whose numbers still route by the scenario's own records.
	Covered int `json:"covered"`
	// Released counts records of earlier files that were held and have now posted.
	Released int `json:"released"`
	// Faults refuse the file or reject a record, and Warnings do not. Omitted counts those past Upload.MaxFaults.
	Faults   []fixedwidth.Fault `json:"faults"`
	Warnings []fixedwidth.Fault `json:"warnings"`
	Omitted  int                `json:"omitted"`
	// Unchecked describes the rules that a check had no data for.
	Unchecked string   `json:"unchecked,omitempty"`
	Returns   []Return `json:"returns"`
	// Changes are for the tandems and ALI hosts, in order. They may include other companies' records.
	Changes []Change `json:"-"`

	maxFaults int
	rehearsal bool
}

func newResult(upload Upload, rehearsal bool) *Result {
	return &Result{
		File:      upload.Name,
		Accepted:  true,
		Status:    string(cri.FileOK),
		Faults:    []fixedwidth.Fault{},
		Warnings:  []fixedwidth.Fault{},
		Returns:   []Return{},
		maxFaults: cmp.Or(upload.MaxFaults, 1000),
		rehearsal: rehearsal,
	}
}

// refuse adds faults that refuse the file, keeping the status of the first refusal. With no faults it does nothing.
func (r *Result) refuse(status string, faults ...fixedwidth.Fault) {
	if r.Accepted && len(faults) > 0 {
		r.Accepted = false
		r.Status = status
	}
	for _, fault := range faults {
		r.fault(fault)
	}
}

func (r *Result) refuseFirst(status string, fault fixedwidth.Fault) {
	r.Accepted = false
	r.Status = status
	r.Faults = slices.Insert(r.Faults, 0, fault)
}

func (r *Result) hasRoom() bool { return len(r.Faults) < r.maxFaults }

func (r *Result) fault(fault fixedwidth.Fault) {
	if r.hasRoom() {
		r.Faults = append(r.Faults, fault)
	} else {
		r.Omitted++
	}
}

func (r *Result) warn(warnings ...fixedwidth.Fault) {
	room := min(len(warnings), max(r.maxFaults-len(r.Warnings), 0))
	r.Warnings = append(r.Warnings, warnings[:room]...)
	r.Omitted = r.Omitted + len(warnings) - room
}

func (r *Result) finishCheck(s *System) {
	if !r.Accepted {
		r.Applied = 0
		r.Rejected = 0
		r.Waiting = 0
		r.Covered = 0
		r.Released = 0
	}
	switch {
	case s.configured == nil:
		r.Unchecked = "the street guide, the carrier's ids and numbers, the sequence number and the records " +
			"already posted"
	case s.noHistory:
		r.Unchecked = "the sequence number and the records already posted"
	}
}

// Summary is the result in one line.
func (r *Result) Summary() string {
	verb := ""
	if r.rehearsal {
		verb = "would be "
	}
	if !r.Accepted {
		return join(" ", fmt.Sprintf("%s: %srefused: %s", r.File, verb, r.Status), r.Feedback)
	}
	text := fmt.Sprintf("%s: %saccepted (%s): %d applied, %d rejected", r.File, verb, r.Layout, r.Applied, r.Rejected)
	if r.Covered > 0 {
		text += fmt.Sprintf(" (the scenario's own record stays in force for %d)", r.Covered)
	}
	if r.Waiting > 0 {
		text += fmt.Sprintf(", %d waiting", r.Waiting)
	}
	if r.Released > 0 {
		text += fmt.Sprintf("; %d held from earlier files posted", r.Released)
	}
	return text
}

// WriteText writes the summary, the faults and the return files' names. Warnings are left to the caller.
func (r *Result) WriteText(w io.Writer) error {
	lines := []string{r.Summary()}
	for _, fault := range r.Faults {
		lines = append(lines, "  "+fault.String())
	}
	if r.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more faults or warnings", r.Omitted))
	}
	if r.Unchecked != "" {
		lines = append(lines, "Not checked: "+r.Unchecked+".")
	}
	for _, file := range r.Returns {
		lines = append(lines, "Return file: "+file.Name)
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}
