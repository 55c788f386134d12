package testenv

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// skipLogVariable names a file that lists the tests skipped for want of third-party data, for .ci/run to print.
const skipLogVariable = "E911TWIN_SKIP_LOG"

// Data returns the path of one of the project's own files under the top-level testdata folder.
func Data(t testing.TB, parts ...string) string {
	t.Helper()
	return filepath.Join(Root(t), "testdata", filepath.Join(parts...))
}

// Shared returns the path of a third-party file, which is kept in a folder named shared beside the checkout.
// Such files cannot be distributed with the project, so without that folder the test skips, even in CI.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	folder := filepath.Join(Root(t), "..", "shared")
	name := filepath.Join(parts...)
	if _, err := os.Stat(folder); err != nil {
		logSkip(t, name)
		t.Skipf("there is no third-party data (%s); see docs/development/testing.md", name)
	}
	path := filepath.Join(folder, name)
	if _, err := os.Stat(path); err != nil {
		Missing(t, "the third-party file "+path+" is absent")
	}
	return path
}

func logSkip(t testing.TB, needed string) {
	t.Helper()
	path := os.Getenv(skipLogVariable)
	if path == "" {
		return
	}
	log, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	if _, err := fmt.Fprintf(log, "%s needs %s\n", t.Name(), needed); err != nil {
		t.Fatal(err)
	}
}

// Scenario returns the path of a scenario in testdata/scenarios. The one named seattle replays a third-party call
// log, so it is first copied, with that log, to a temporary folder.
func Scenario(t testing.TB, name string) string {
	t.Helper()
	path := Data(t, "scenarios", name+".yaml")
	if name != "seattle" {
		return path
	}
	folder := t.TempDir()
	for _, source := range []string{path, Shared(t, "data", "seattle-2020-09-calls.csv")} {
		contents, err := os.ReadFile(source)
		if err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(folder, filepath.Base(source)), contents, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(folder, filepath.Base(path))
}
