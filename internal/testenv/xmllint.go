package testenv

import (
	"bytes"
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
)

// The schemas of the RFCs, among the third-party files.
const (
	LoSTSchema = "rfc5222-lost1.rng"
	// LocationSchema covers PIDF-LO and HELD.
	LocationSchema = "all.xsd"
)

// Validator returns a function that has xmllint hold a document to one of those schemas.
func Validator(t testing.TB, schema string) func(document []byte) error {
	t.Helper()
	xmllint := Tool(t, "xmllint")
	path := Shared(t, "ng911", "schemas", schema)
	language := "--schema"
	if filepath.Ext(schema) == ".rng" {
		language = "--relaxng"
	}
	return func(document []byte) error {
		cmd := exec.Command(xmllint, "--nonet", "--noout", language, path, "-")
		cmd.Stdin = bytes.NewReader(document)
		out, err := cmd.CombinedOutput()
		if err != nil {
			return fmt.Errorf("%s%s%w", document, out, err)
		}
		return nil
	}
}
