package rehearsal

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/workflows/cutover"
)

// edit replaces text in one of the files of the small cutover. With no old text it appends.
type edit struct{ file, old, text string }

func inPlan(old, text string) edit    { return edit{"plan.yaml", old, text} }
func inNetwork(old, text string) edit { return edit{"network.yaml", old, text} }
func inRecords(old, text string) edit { return edit{"AB00001I", old, text} }
func withFault(fault string) edit     { return inNetwork("", "faults: ["+fault+"]\n") }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writePlan(t *testing.T, edits ...edit) string {
	t.Helper()
	dir := t.TempDir()
	for _, name := range []string{"plan.yaml", "network.yaml", "AB00001I"} {
		text := string(must(os.ReadFile(filepath.Join("testdata", name))))
		for _, e := range edits {
			switch {
			case e.file != name:
			case e.old == "":
				text += e.text
			case !strings.Contains(text, e.old):
				t.Fatalf("%s has no %q", name, e.old)
			default:
				text = strings.Replace(text, e.old, e.text, 1)
			}
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "plan.yaml")
}

func load(t *testing.T, path string) *Plan {
	t.Helper()
	plan, _, err := Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func simulate(t *testing.T, edits ...edit) *cutover.Result {
	t.Helper()
	return shown(t, must(Simulate(t.Context(), load(t, writePlan(t, edits...)), 1)))
}

// shown prints a result if its test fails.
func shown(t *testing.T, result *cutover.Result) *cutover.Result {
	t.Cleanup(func() {
		if t.Failed() {
			_ = Report{result}.WriteText(t.Output())
		}
	})
	return result
}

func named(result *cutover.Result) (findings []string) {
	for _, f := range result.Findings {
		findings = append(findings, fmt.Sprint(f.Mistake, " ", f.Subject))
	}
	return findings
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
