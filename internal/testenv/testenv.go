// Package testenv finds what tests need outside the module. On a user's machine a missing piece
// skips the test and says why; in CI it fails the test.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing ends a test that cannot run here.
func Missing(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s, and CI must run every test", why)
	}
	t.Skip(why)
}

// Slow skips a test in 'make check', which runs only the quick tests.
func Slow(t testing.TB, why string) {
	t.Helper()
	if testing.Short() {
		t.Skipf("%s, so only 'make test' runs it", why)
	}
}

// Root is the directory that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		if filepath.Dir(dir) == dir {
			t.Fatal("no go.mod above the test's directory")
		}
		dir = filepath.Dir(dir)
	}
}

// Tool is the path of a program that judges the product's output, such as tshark.
func Tool(t testing.TB, name string) string {
	t.Helper()
	if name == "chromium" {
		Slow(t, "it starts a browser")
	}
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Infra is the path of e911twin-infra. Tests run it, since linking the Temporal server takes minutes.
func Infra(t testing.TB) string {
	t.Helper()
	Slow(t, "it starts NATS or Temporal")
	path, err := exec.LookPath(filepath.Join(Root(t), "bin", "e911twin-infra"))
	if err != nil {
		Missing(t, "bin/e911twin-infra is not built; 'make test' builds it")
	}
	return path
}

// Province writes the scenario of 40 switches and 60 PSAPs, and gives its path.
func Province(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "run", filepath.Join(Root(t), "bench", "province"),
		dir).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(dir, "province.yaml")
}
