// Package examples holds the example scenarios, so that 'e911twin init' can write them anywhere.
package examples

import "embed"

// Files is this directory.
//
//go:embed *
var Files embed.FS

const (
	// Starter is the small, commented scenario to begin from.
	Starter = "starter.yaml"
	// Schema is the scenario's JSON Schema, to which the starter points editors.
	Schema = "scenario.schema.json"
	// Main is the Ontario trial.
	Main = "ontario.yaml"
)
