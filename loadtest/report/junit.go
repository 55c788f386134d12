package report

import (
	"encoding/xml"
	"io"
	"strings"
)

// Check is one test case of a JUnit report.
type Check struct {
	Name    string
	Finding string
	// Failed is set if the check was not satisfied, and Broken if the twin itself failed and could not judge it.
	Failed, Broken bool
	// Skipped is set if the run was too short to tell, and that does not count as a failure.
	Skipped bool
}

// Checks is the run's expectations and, if it was live, its validity.
func (r *Result) Checks() (checks []Check) {
	invalid := r.IsInvalid()
	if r.Machinery != nil {
		checks = append(checks, Check{
			Name:    "the live run is valid",
			Finding: strings.Join(r.Machinery.Problems, "; "),
			Broken:  invalid,
		})
	}
	for _, e := range r.Expectations {
		failed := r.rejects(&e)
		checks = append(checks, Check{
			Name: e.Condition, Finding: e.Finding(),
			Failed: failed && !invalid, Broken: invalid, Skipped: e.Doubtful && !failed,
		})
	}
	return checks
}

type junitProblem struct {
	Message string `xml:"message,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Skipped  int         `xml:"skipped,attr,omitempty"`
	Cases    []junitCase `xml:"testcase"`
}

// WriteJUnit writes checks as one suite.
func WriteJUnit(w io.Writer, name string, checks []Check) error {
	suite := junitSuite{Name: name, Tests: len(checks)}
	for _, check := range checks {
		c := junitCase{Name: check.Name, Class: name, Output: check.Finding}
		switch {
		case check.Broken:
			c.Error = &junitProblem{check.Finding}
			suite.Errors++
		case check.Failed:
			c.Failure = &junitProblem{check.Finding}
			suite.Failures++
		case check.Skipped:
			c.Skipped = &junitProblem{check.Finding}
			suite.Skipped++
		}
		suite.Cases = append(suite.Cases, c)
	}
	document, err := xml.MarshalIndent(struct {
		XMLName xml.Name `xml:"testsuites"`
		Suite   junitSuite
	}{Suite: suite}, "", "  ")
	if err == nil {
		_, err = io.WriteString(w, xml.Header+string(document)+"\n")
	}
	return err
}
