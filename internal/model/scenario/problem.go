package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Place is where an entry, or one of its keys, was written.
type Place struct {
	File string `json:"-"`
	Line int    `json:"-"`
	key  string
	// entry is nil for a table's row, whose keys all share its line.
	entry *node
}

// Key is the place of one of the entry's keys, or of the entry if it lacks the key.
func (p Place) Key(key string) Place {
	p.key = key
	if p.entry != nil {
		if value := p.entry.get(key); value != nil {
			p.Line = value.line
		}
	}
	return p
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.File
	}
	return fmt.Sprintf("%s:%d", p.File, p.Line)
}

func (p *Place) setPlace(place Place) { *p = place }

// Problem is an error or a warning about one place in a user's file.
type Problem struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Message string `json:"message"`
}

func (p Problem) String() string {
	return Place{File: p.File, Line: p.Line}.String() + ": " + p.Message
}

// JoinProblems returns the earlier problems, and then those of more that are not among them.
func JoinProblems(earlier, more []Problem) []Problem {
	joined := slices.Clone(earlier)
	for _, problem := range more {
		if !slices.Contains(earlier, problem) {
			joined = append(joined, problem)
		}
	}
	return joined
}

// Problems collects all that is wrong with a scenario, so that its author can fix it in one pass.
type Problems struct {
	Errors, Warnings []Problem
	// document is what the file is called, if it is not a scenario.
	document string
	// faulted holds the keys that have an error, so that the consequences of one mistake are not reported too.
	faulted map[Place]bool
}

// mostShown keeps a table with the same fault in every row from burying the other errors.
const mostShown = 100

// Errorf notes an error, unless the same key of the same entry already has one.
func (p *Problems) Errorf(at Place, format string, args ...any) {
	if p.Faulted(at) {
		return
	}
	if at.key != "" {
		p.fault(at)
	}
	p.Errors = append(p.Errors, Problem{at.File, at.Line, shortened(fmt.Sprintf(format, args...))})
}

// shortened cuts the middle out of a message that quotes a huge key or value. Its two ends say what is wrong.
func shortened(message string) string {
	const longest, kept = 2000, 200
	if len(message) <= longest {
		return message
	}
	return strings.ToValidUTF8(message[:kept]+" [...] "+message[len(message)-kept:], "")
}

func (p *Problems) fault(at Place) {
	if p.faulted == nil {
		p.faulted = map[Place]bool{}
	}
	p.faulted[at] = true
}

// Faulted reports whether a key already has an error.
func (p *Problems) Faulted(at Place) bool { return p.faulted[at] }

// Warnf notes something that runs but is probably not meant.
func (p *Problems) Warnf(at Place, format string, args ...any) {
	p.Warnings = append(p.Warnings, Problem{at.File, at.Line, shortened(fmt.Sprintf(format, args...))})
}

// Err sorts the problems by file and line, and returns nil if there are no errors. Files keep the order of their first
// problems, so a table that could not be read comes before the many references to its rows.
func (p *Problems) Err() error {
	p.Warnings = withoutRepeats(p.Warnings)
	for _, list := range [][]Problem{p.Errors, p.Warnings} {
		first := map[string]int{}
		for i, problem := range slices.Backward(list) {
			first[problem.File] = i
		}
		slices.SortStableFunc(list, func(a, b Problem) int {
			return cmp.Or(cmp.Compare(first[a.File], first[b.File]), cmp.Compare(a.Line, b.Line))
		})
	}
	if len(p.Errors) == 0 {
		return nil
	}
	return p
}

// withoutRepeats keeps the first of each problem. Entries on one line of a file may each give the same one.
func withoutRepeats(problems []Problem) []Problem {
	seen := map[Problem]bool{}
	return slices.DeleteFunc(problems, func(problem Problem) bool {
		isRepeat := seen[problem]
		seen[problem] = true
		return isRepeat
	})
}

func (p *Problems) Error() string {
	if len(p.Errors) == 1 {
		return p.Errors[0].String()
	}
	var text strings.Builder
	fmt.Fprintf(&text, "the %s has %d errors", cmp.Or(p.document, "scenario"), len(p.Errors))
	for _, problem := range p.Errors[:min(len(p.Errors), mostShown)] {
		text.WriteString("\n" + problem.String())
	}
	if len(p.Errors) > mostShown {
		fmt.Fprintf(&text, "\nand %d more; check --json lists them all", len(p.Errors)-mostShown)
	}
	return text.String()
}
