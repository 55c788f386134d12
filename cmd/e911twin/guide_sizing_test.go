package main

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

// TestSizingGuide runs the guide's blocks in an empty directory, and finds each line of output that it shows.
func TestSizingGuide(t *testing.T) {
	testenv.Tool(t, "awk")
	guide, err := os.ReadFile(testenv.Root(t) + "/docs/guides/sizing.md")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	found := 0
	for _, block := range regexp.MustCompile("(?s)```(sh|console)\n(.*?)```").FindAllStringSubmatch(string(guide), -1) {
		script := block[2]
		shown := ""
		if block[1] == "console" {
			script, shown, _ = strings.Cut(strings.TrimPrefix(script, "$ "), "\n")
		}
		shell := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-ec", script)
		shell.Dir = dir
		output, err := shell.CombinedOutput()
		if err != nil {
			t.Fatalf("%s: %v\n%s", script, err, output)
		}
		for line := range strings.Lines(shown) {
			if line == "...\n" {
				continue
			}
			found++
			if !strings.Contains(string(output), line) {
				t.Errorf("%s does not print %q, but\n%s", script, line, output)
			}
		}
	}
	if found == 0 {
		t.Error("the guide shows no output")
	}
}
