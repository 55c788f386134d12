package htmlreport

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/e911twin/e911twin/internal/scenario"
	"github.com/e911twin/e911twin/internal/version"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
)

// mostText is the longest file that a report quotes.
const mostText = 256 << 10

// Origin is what reproduces a report, but for the seed, which its result has.
type Origin struct {
	// Command is as it would be typed, and must hold no secret.
	Command string
	Version string
	Files   []Input
}

// Input is a file that the result depends on.
type Input struct {
	Name string
	// Text is empty for one that is not quoted.
	Text, Note string
}

// NewOrigin quotes scenarios as they were read, with those that they extend, and without their passwords. It
// cites the other files that they name.
func NewOrigin(command string, scenarios ...*scenario.File) Origin {
	o := Origin{Command: command, Version: version.String()}
	for _, file := range scenarios {
		for _, source := range file.Sources() {
			o.quote(source)
		}
	}
	for _, file := range scenarios {
		for _, path := range file.Inputs() {
			o.cite(path)
		}
	}
	return o
}

// CutoverOrigin is NewOrigin with the plan that was loaded from a path, and its record files.
func CutoverOrigin(command, path string, plan *rehearsal.Plan) Origin {
	o := NewOrigin(command, plan.Net.Scenario)
	scenarios := o.Files
	o.Files = nil
	if source, err := scenario.ReadSource(path); err == nil {
		o.quote(source)
	}
	o.Files = append(o.Files, scenarios...)
	for _, file := range append([]string{path}, plan.RecordPaths...) {
		o.cite(file)
	}
	return o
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
	if len(source.Text) > mostText {
		input.Note = fmt.Sprintf("It is not quoted, being longer than %d KiB. Its SHA-256, in UTF-8, is %x.", mostText>>10, sha256.Sum256([]byte(source.Text)))
	} else if text, safe := source.WithoutSecrets(); !safe {
		input.Note = "It is not quoted, since a password in it could not be taken out."
	} else if input.Text = text; text != source.Text {
		input.Note = "Passwords are replaced by " + scenario.Withheld + "."
	}
	o.Files = append(o.Files, input)
}

// cite adds a file by its digest, unless it is there already. Tables and logs are long, and may name callers.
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
	// A pipe has been read already, and would keep a second reader waiting.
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
