//go:build linux

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/testenv"
)

// guideReader types a guide's commands in an empty directory. A live one goes on in a terminal of its own.
type guideReader struct {
	*rig
	ctx  context.Context
	dir  string
	live *exec.Cmd
}

func (g *guideReader) shell(line string) *exec.Cmd {
	cmd := exec.CommandContext(g.ctx, testenv.Tool(g, "sh"), "-c", "exec "+line)
	cmd.Dir = g.dir
	cmd.Env = append(os.Environ(), "PATH="+os.Getenv("PATH")+":"+filepath.Dir(testenv.Infra(g)))
	return cmd
}

func (g *guideReader) terminal() string {
	text, _ := os.ReadFile(filepath.Join(g.dir, "terminal"))
	return string(text)
}

func (g *guideReader) await(what string, done func() bool) {
	g.Helper()
	for !done() {
		if !bus.Pause(g.ctx, 100*time.Millisecond) {
			g.Fatalf("waited in vain for %s:\n%s", what, g.terminal())
		}
	}
}

// startLive first kills the last live command, and with it its Temporal server, in the middle of a move.
func (g *guideReader) startLive(line string, shown []string) {
	if g.live != nil {
		g.await("the move", func() bool { return strings.Contains(g.terminal(), "Move room: running") })
		children := childrenOf(g.live.Process.Pid)
		g.kill(g.live.Process.Pid)
		_ = g.live.Wait()
		g.await("its children to end", func() bool { return len(alive(children)) == 0 })
	}
	terminal, err := os.Create(filepath.Join(g.dir, "terminal"))
	g.must(err)
	defer terminal.Close()
	g.live = g.shell(line)
	g.live.Stdout = terminal
	g.live.Stderr = terminal
	g.must(g.live.Start())
	for _, want := range shown {
		g.await(want, func() bool { return strings.Contains(g.terminal(), want) })
	}
}

func (g *guideReader) enter(line string, shown []string) {
	if strings.Contains(line, "--live") {
		g.startLive(line, shown)
		return
	}
	if folder, isMove := strings.CutPrefix(line, "cd "); isMove {
		g.dir = filepath.Join(g.dir, folder)
		return
	}
	if address := regexp.MustCompile(`--temporal (\S+)`).FindStringSubmatch(g.terminal()); address != nil {
		line = strings.Replace(line, "ADDRESS", address[1], 1)
	}
	cmd := g.shell(line)
	output, _ := cmd.CombinedOutput()
	if status := cmd.ProcessState.ExitCode(); status != strings.Count(strings.Join(shown, "\n"), "NO-GO") {
		g.Fatalf("%s has the exit status %d:\n%s", line, status, output)
	}
	for _, want := range shown {
		if !strings.Contains(string(output), want+"\n") {
			g.Errorf("%s does not print %q, but\n%s", line, want, output)
		}
	}
}

// followGuide saves each of a guide's YAML blocks as plan.yaml, and types its commands.
func followGuide(t *testing.T, page string) *guideReader {
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	t.Cleanup(cancel)
	g := &guideReader{rig: &rig{T: t}, ctx: ctx, dir: t.TempDir()}
	guide, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "guides", page))
	g.must(err)
	for _, block := range regexp.MustCompile("(?s)```(yaml|console)\n(.*?)```").
		FindAllStringSubmatch(string(guide), -1) {
		if block[1] == "yaml" {
			g.must(os.WriteFile(filepath.Join(g.dir, "plan.yaml"), []byte(block[2]), 0o600))
			continue
		}
		for _, exchange := range strings.Split("\n"+block[2], "\n$ ")[1:] {
			lines := strings.FieldsFunc(strings.ReplaceAll(exchange, "\n...", ""), func(r rune) bool {
				return r == '\n'
			})
			g.enter(lines[0], lines[1:])
		}
	}
	return g
}

func TestNG911Guide(t *testing.T) {
	t.Parallel()
	followGuide(t, "ng911.md")
}

func TestCutoverGuide(t *testing.T) {
	t.Parallel()
	g := followGuide(t, "cutover.md")
	_ = g.live.Wait()
	if g.live.ProcessState.ExitCode() != 0 {
		t.Errorf("the live cutover ended with %v", g.live.ProcessState)
	}
	for _, want := range []string{
		`(?m)^Resuming plan.* test calls included`, `Call through +passed`,
		`Move room +passed .* 0 lost; approved by operations; attempt [2-9]`,
		`Remove the old +passed .* 0 lost; approved by operations`, `GO: every gate passed\.`,
	} {
		if !regexp.MustCompile(want).MatchString(g.terminal()) {
			t.Errorf("the live cutover does not print %s, but\n%s", want, g.terminal())
		}
	}
}
