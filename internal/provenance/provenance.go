// Package provenance records what is needed to reproduce a result: the command, the version and the input files.
package provenance

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/version"
)

// mostText limits the total size of the files that an origin quotes.
const mostText = 256 << 10

// Origin is everything needed to reproduce a result except the seed, which is in the result. A live cutover stores one,
// so its JSON must stay readable.
type Origin struct {
	// Command is as it would be typed, and must hold no secret.
	Command string  `json:"command"`
	Version string  `json:"version"`
	Files   []Input `json:"files"`
	// Warnings are about those files. A report shows them beside its verdict.
	Warnings []scenario.Problem `json:"warnings,omitempty"`
}

// Input is a file that the result depends on.
type Input struct {
	Name string `json:"name"`
	// Text is the file's contents, or empty if the file is not quoted.
	Text string `json:"text,omitempty"`
	Note string `json:"note,omitempty"`
}

// New quotes scenarios as they were read, with those that they extend, and without their passwords. It cites
// the other files that they name as they are now.
func New(command string, scenarios ...*scenario.File) Origin {
	o := Origin{Command: command, Version: version.String()}
	o.add(scenarios...)
	return o
}

// OfPlan is New with a cutover's plan before its scenario, and the record files after.
func OfPlan(command, path string, records []string, scenarios ...*scenario.File) Origin {
	o := New(command)
	if source, err := scenario.ReadSource(path); err == nil {
		o.quote(source)
	}
	o.add(scenarios...)
	for _, path := range append([]string{path}, records...) {
		o.cite(path)
	}
	return o
}

// Cite adds input files that no scenario names.
func (o *Origin) Cite(paths ...string) {
	for _, path := range paths {
		o.cite(path)
	}
}

// Warn adds the warnings that it does not have yet. Scenarios that extend the same file repeat each other's.
func (o *Origin) Warn(warnings []scenario.Problem) {
	o.Warnings = scenario.JoinProblems(o.Warnings, warnings)
}

func (o *Origin) add(scenarios ...*scenario.File) {
	for _, file := range scenarios {
		o.Warn(file.Warnings())
		for _, source := range file.Sources() {
			o.quote(source)
		}
	}
	for _, file := range scenarios {
		for _, path := range file.Inputs() {
			o.cite(path)
		}
	}
}

func (o *Origin) has(name string) bool {
	return slices.ContainsFunc(o.Files, func(i Input) bool { return i.Name == name })
}

// quote adds a YAML file.
func (o *Origin) quote(source scenario.Source) {
	if o.has(source.Path) {
		return
	}
	input := Input{Name: source.Path}
	room := mostText
	for _, earlier := range o.Files {
		room -= len(earlier.Text)
	}
	if len(source.Text) > room {
		input.Note = fmt.Sprintf("It is too long to quote. Its SHA-256, in UTF-8, is %x.",
			sha256.Sum256([]byte(source.Text)))
	} else if text, safe := source.WithoutSecrets(); !safe {
		input.Note = "It is not quoted, since a password in it could not be taken out."
	} else {
		input.Text = text
		if text != source.Text {
			input.Note = "Passwords are replaced by " + scenario.Withheld + "."
		}
	}
	o.Files = append(o.Files, input)
}

// cite adds a file's name and digest, unless it is there already. Tables and logs are not quoted, because they are long
// and may identify callers.
func (o *Origin) cite(path string) {
	if o.has(path) {
		return
	}
	input := Input{Name: path, Note: "It is not quoted."}
	if digest, err := digestOf(path); err == nil {
		input.Note = fmt.Sprintf("It is not quoted. Its SHA-256 is %x.", digest)
	}
	o.Files = append(o.Files, input)
}

func digestOf(path string) ([]byte, error) {
	// A pipe has already been read, and a second read would block.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hash.Sum(nil), err
}
