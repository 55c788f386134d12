package probe

import (
	"fmt"
	"io"
	"text/tabwriter"
)

// Verdict is the outcome of one check.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	Warn Verdict = "warn" // unlike the specification's examples, but against none of its rules
	Skip Verdict = "skip" // not tested
)

// Check is one requirement and what the MPC did about it.
type Check struct {
	ID      string  `json:"id"`
	Clause  string  `json:"clause"`
	Title   string  `json:"title"`
	Verdict Verdict `json:"verdict"`
	Detail  string  `json:"detail,omitempty"`
}

// Report holds every check, always in the same order.
type Report struct {
	URL     string  `json:"url"`
	Passed  int     `json:"passed"`
	Failed  int     `json:"failed"`
	Warned  int     `json:"warned"`
	Skipped int     `json:"skipped"`
	Checks  []Check `json:"checks"`
}

func (r *Report) add(c Check) {
	r.Checks = append(r.Checks, c)
	*map[Verdict]*int{Pass: &r.Passed, Fail: &r.Failed, Warn: &r.Warned, Skip: &r.Skipped}[c.Verdict]++
}

// WriteText writes a line for each check, and its detail below.
func (r Report) WriteText(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s against BID-0028 version 4\n\n", r.URL)
	for _, c := range r.Checks {
		fmt.Fprintf(table, "%s\t%s\t%s\n", c.Verdict, c.Clause, c.Title)
		if c.Detail != "" {
			fmt.Fprintf(table, "\t\t  %s\n", c.Detail)
		}
	}
	fmt.Fprintf(table, "\n%d passed, %d failed, %d warned, %d not tested\n", r.Passed, r.Failed, r.Warned, r.Skipped)
	return table.Flush()
}
