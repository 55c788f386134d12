package fixedwidth

import (
	"fmt"
	"strings"
)

// Fault is an error in a file, with its position and how to fix it. Fields that do not apply are zero.
type Fault struct {
	Line        int    `json:"line,omitempty"`
	FirstColumn int    `json:"first_column,omitempty"`
	LastColumn  int    `json:"last_column,omitempty"`
	Field       string `json:"field,omitempty"`
	Found       string `json:"found,omitempty"`
	Code        int    `json:"code,omitempty"`
	Problem     string `json:"problem"`
	Fix         string `json:"fix,omitempty"`
}

// Fault returns a fault in a field of the record, which is on the given line.
func (r Record) Fault(line int, key Key, problem, fix string) Fault {
	f, ok := r.layout.Field(key)
	if !ok {
		return Fault{Line: line, Problem: problem, Fix: fix}
	}
	return Fault{
		Line:        line,
		FirstColumn: f.Start,
		LastColumn:  f.End(),
		Field:       f.Name,
		Found:       r.Get(key),
		Problem:     problem,
		Fix:         fix,
	}
}

// String reads: line 4, columns 119-124, Civic Number "555": code 212: the problem; the fix.
func (f Fault) String() string {
	var place, parts []string
	if f.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", f.Line))
	}
	if f.LastColumn > f.FirstColumn {
		place = append(place, fmt.Sprintf("columns %d-%d", f.FirstColumn, f.LastColumn))
	} else if f.FirstColumn > 0 {
		place = append(place, fmt.Sprintf("column %d", f.FirstColumn))
	}
	if f.Field != "" {
		place = append(place, fmt.Sprintf("%s %q", f.Field, f.Found))
	}
	if len(place) > 0 {
		parts = append(parts, strings.Join(place, ", "))
	}
	if f.Code != 0 {
		parts = append(parts, fmt.Sprintf("code %03d", f.Code))
	}
	text := strings.Join(append(parts, f.Problem), ": ")
	if f.Fix != "" {
		text += "; " + f.Fix
	}
	return text
}
