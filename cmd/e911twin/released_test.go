//go:build linux

package main

import (
	"compress/gzip"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
)

const releasedRunID = "20261224-174141-rknf"

// inReleasedFiles gives a user whose directory holds what the released commit wrote.
func inReleasedFiles(t *testing.T) *guideReader {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	user := &guideReader{rig: &rig{T: t}, ctx: ctx, dir: t.TempDir()}
	user.must(os.CopyFS(user.dir, os.DirFS(testenv.Data(t, "released", "a7689d5"))))
	user.unpack("e911twin.db", "data")
	user.unpack("temporal.db", "state")
	return user
}

func (g *guideReader) unpack(name, folder string) {
	unpacked, err := gzip.NewReader(strings.NewReader(g.file(name + ".gz")))
	g.must(err)
	contents, err := io.ReadAll(unpacked)
	g.must(err)
	g.must(os.Mkdir(filepath.Join(g.dir, folder), 0o700))
	g.must(os.WriteFile(filepath.Join(g.dir, folder, name), contents, 0o600))
}

func (g *guideReader) file(name string) string {
	contents, err := os.ReadFile(filepath.Join(g.dir, name))
	g.must(err)
	return string(contents)
}

func (g *guideReader) outputOf(line string) string {
	g.Helper()
	cmd := g.shell(line)
	var warnings strings.Builder
	cmd.Stderr = &warnings
	output, err := cmd.Output()
	if err != nil {
		g.Fatalf("%s: %v\n%s%s", line, err, output, &warnings)
	}
	return string(output)
}

// jsonLeaves lists a document's values as "path=value", so that a later one may add fields to it.
func jsonLeaves(path string, document json.RawMessage) []string {
	var object map[string]json.RawMessage
	var array []json.RawMessage
	var leaves []string
	switch {
	case json.Unmarshal(document, &object) == nil:
		for key, value := range object {
			leaves = append(leaves, jsonLeaves(path+"."+key, value)...)
		}
	case json.Unmarshal(document, &array) == nil:
		for i, value := range array {
			leaves = append(leaves, jsonLeaves(fmt.Sprintf("%s[%d]", path, i), value)...)
		}
	default:
		leaves = append(leaves, path+"="+strings.TrimSpace(string(document)))
	}
	return leaves
}

// csvCells lists a table's values as "row.column=value", so that a later one may add columns to it.
func (g *guideReader) csvCells(name string) []string {
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(g.file(name), "\ufeff"))).ReadAll()
	g.must(err)
	var cells []string
	for i, row := range rows[1:] {
		for column, value := range row {
			cells = append(cells, fmt.Sprintf("%d.%s=%s", i, rows[0][column], value))
		}
	}
	return cells
}

func (g *guideReader) expectAllOf(released, current []string) {
	g.Helper()
	if len(released) == 0 {
		g.Fatal("the release's output is empty")
	}
	for _, value := range released {
		if !slices.Contains(current, value) {
			g.Errorf("the release gave %s, and that is now missing or different", value)
		}
	}
}

func TestReleasedDataDirectoryOpensWhole(t *testing.T) {
	user := inReleasedFiles(t)
	for expected, command := range map[string]string{
		"stored-run.json":     "runs " + releasedRunID + " --cdr calls.csv",
		"stored-records.json": "records list --scenario network.yaml",
		"stored-returns.json": "records returns --scenario network.yaml --carrier abc",
	} {
		output := user.outputOf("e911twin " + command + " --data data --json")
		user.expectAllOf(jsonLeaves("", []byte(user.file(expected))), jsonLeaves("", []byte(output)))
	}
	user.expectAllOf(user.csvCells("stored-calls.csv"), user.csvCells("calls.csv"))
	user.enter("e911twin records sequence --scenario network.yaml --data data --carrier abc",
		[]string{"The next file must have the number 2."})
}

func TestReleasedScenarioAndPlanRun(t *testing.T) {
	user := inReleasedFiles(t)
	user.outputOf("e911twin run drill.yaml --duration 10m")
	if output := user.outputOf("e911twin cutover plan.yaml --json"); !strings.Contains(output, `"verdict": "go"`) {
		t.Errorf("the release's verdict was go, but now:\n%s", output)
	}
}

func TestReleasedTemporalStateResumesItsCutover(t *testing.T) {
	user := inReleasedFiles(t)
	user.enter("e911twin cutover plan.yaml --live --speed 10 --temporal-state state",
		[]string{"Resuming plan", "Move xyz: awaiting approval"})
	user.enter("e911twin cutover approve plan.yaml --temporal ADDRESS", nil)
	if err := user.live.Wait(); err != nil {
		t.Errorf("the resumed cutover ended with %v:\n%s", err, user.terminal())
	}
}
