package main

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/examples"
	"github.com/e911twin/e911twin/internal/docgen"
	"github.com/e911twin/e911twin/internal/testenv"
)

var rewrite = flag.Bool("rewrite", false, "write the generated files again, as 'make docs' does")

// leadInEnd parts what is written by hand on a reference page from what is generated.
const leadInEnd = "<!-- 'make docs' writes the rest of this page. -->\n"

func TestGeneratedFilesAreCurrent(t *testing.T) {
	t.Chdir(testenv.Root(t))
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	page := func(path, generated string) string {
		leadIn, _, _ := strings.Cut(read(path), leadInEnd)
		return leadIn + leadInEnd + generated
	}
	output := func(args ...string) string {
		var out, errors strings.Builder
		if execute(t.Context(), args, nil, &out, &errors) != statusDone {
			t.Fatal(errors.String())
		}
		return out.String()
	}
	// The project is written beside a copy of its scenario, to leave no passwords in the checkout.
	project := t.TempDir()
	if err := os.WriteFile(filepath.Join(project, "network.yaml"), []byte(read("deploy/network.yaml")),
		0o644); err != nil {
		t.Fatal(err)
	}
	output("compose", filepath.Join(project, "network.yaml"), "--out", project)
	for path, want := range map[string]string{
		"examples/" + examples.Schema: output("schema"),
		"docs/reference/scenario.md":  page("docs/reference/scenario.md", docgen.Keys()),
		"docs/reference/metrics.md":   page("docs/reference/metrics.md", docgen.Metrics()),
		"docs/reference/commands.md":  page("docs/reference/commands.md", docgen.Commands(newRootCommand())),
		"deploy/compose.yaml":         read(filepath.Join(project, "compose.yaml")),
		"deploy/official.yaml":        read(filepath.Join(project, "official.yaml")),
	} {
		if !*rewrite {
			if read(path) != want {
				t.Errorf("%s is out of date; 'make docs' writes it again", path)
			}
		} else if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Error(err)
		}
	}
}
