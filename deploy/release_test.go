//go:build linux

// Package deploy tests the two ways of installing e911twin.
package deploy

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

func run(t *testing.T, dir string, env []string, command ...string) string {
	t.Helper()
	var complaints strings.Builder
	cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
	cmd.Dir = dir
	cmd.Env = env
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", command, err, out, &complaints)
	}
	return string(out)
}

// startOut does what a newcomer does first, in an empty directory and with no variables.
func startOut(t *testing.T, twin string) {
	dir := t.TempDir()
	bare := []string{"PATH=/nowhere"}
	run(t, dir, bare, twin, "init")
	for _, flags := range [][]string{{"--calls=3"}, {"--calls=3", "--live", "--speed=60"}} {
		var result struct{ Calls struct{ Answered int } }
		out := run(t, dir, bare, append([]string{twin, "run", "network.yaml", "--json"}, flags...)...)
		if err := json.Unmarshal([]byte(out), &result); err != nil || result.Calls.Answered != 3 {
			t.Errorf("%v: %+v, %v", flags, result, err)
		}
	}
}

func TestTheArchiveWorksByItself(t *testing.T) {
	// With that built, the Temporal server is in the build cache.
	testenv.Infra(t)
	dist := t.TempDir()
	name := "e911twin-v9.8.7-linux-" + runtime.GOARCH
	run(t, testenv.Root(t), nil, testenv.Tool(t, "make"), "dist", "DIST="+dist, "VERSION=v9.8.7",
		"PLATFORMS=linux/"+runtime.GOARCH)
	if checked := run(t, dist, nil, "sha256sum", "--check", "SHA256SUMS"); !strings.Contains(checked, name) {
		t.Errorf("the checksums cover %q", checked)
	}
	run(t, dist, nil, "tar", "-xzf", name+".tar.gz")
	home := filepath.Join(dist, name)
	for _, command := range [][]string{
		{"./e911twin", "version"},
		{"./e911twin", "--version"},
		{"./e911twin-infra", "--version"},
	} {
		if said := run(t, home, nil, command...); !strings.Contains(said, " v9.8.7") {
			t.Errorf("%v says %q", command, said)
		}
	}
	if loaded := run(t, home, nil, "bash", "-c",
		"source completion/e911twin.bash && complete -p e911twin"); !strings.Contains(loaded, "__start_e911twin") {
		t.Errorf("bash completes with %q", loaded)
	}
	run(t, home, nil, "grep", "-q", "^==== go.temporal.io/server ", "THIRD-PARTY-LICENSES")
	startOut(t, filepath.Join(home, "e911twin"))
}

// TestACloneInstalls finds a file that the build needs and git does not have. It saves linking the servers again.
func TestACloneInstalls(t *testing.T) {
	root := testenv.Root(t)
	infra := testenv.Infra(t)
	dir := t.TempDir()
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		testenv.Missing(t, "the source is not a git repository")
	}
	clone := filepath.Join(dir, "clone")
	bin := filepath.Join(dir, "bin")
	run(t, dir, nil, testenv.Tool(t, "git"), "clone", "--quiet", "--depth=1", "file://"+root, clone)
	run(t, clone, append(os.Environ(), "GOBIN="+bin), "go", "install", "./cmd/e911twin")
	run(t, clone, nil, "go", "list", "-deps", "./cmd/...")
	run(t, dir, nil, "ln", "-s", infra, bin)
	run(t, dir, nil, "rm", "-rf", clone)
	startOut(t, filepath.Join(bin, "e911twin"))
}
