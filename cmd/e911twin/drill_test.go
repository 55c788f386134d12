package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

func runDrill(t *testing.T, args ...string) (string, exitStatus) {
	t.Helper()
	var stdout, stderr strings.Builder
	status := execute(t.Context(), args, nil, &stdout, &stderr)
	if status > statusNotAccepted {
		t.Fatalf("%v: %s", args, stderr.String())
	}
	return stdout.String(), status
}

// TestTheALIFailoverGuide follows the guide in an empty directory. It saves each block that starts with a file's
// name, runs each command that is not live, and wants every line that the guide shows of its output.
func TestTheALIFailoverGuide(t *testing.T) {
	guide, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "guides", "ali-failover.md"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	var output string
	shown := 0
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(guide), -1) {
		lines := strings.Split(strings.TrimSpace(block[2]), "\n")
		if block[1] == "yaml" {
			if err := os.WriteFile(strings.TrimPrefix(lines[0], "# "), []byte(block[2]), 0o644); err != nil {
				t.Fatal(err)
			}
			continue
		}
		for _, line := range lines {
			command, remark, _ := strings.Cut(line, "#")
			switch {
			case block[1] == "text":
				shown++
				if !strings.Contains(output, line) {
					t.Errorf("the guide shows\n%s\nbut the output is\n%s", line, output)
				}
			case !regexp.MustCompile(`--live|e911twin (up|fault) `).MatchString(command):
				var status exitStatus
				output, status = runDrill(t, strings.Fields(command)[1:]...)
				if (status == statusNotAccepted) != strings.Contains(remark, "exits with 1") {
					t.Errorf("%s: exit status %d", line, status)
				}
			}
		}
	}
	if shown == 0 {
		t.Error("the guide shows no output")
	}
}

func TestXmllintReadsTheJUnitOfADrillAndOfASweep(t *testing.T) {
	xmllint := testenv.Tool(t, "xmllint")
	dir := t.TempDir()
	const name = `<fire> & "ice"`
	scenario := filepath.Join(dir, "drill.yaml")
	results := filepath.Join(dir, "results.xml")
	text := "version: 1\nname: '" + name + "'\nextends: " +
		filepath.Join(testenv.Root(t), "examples", "drills", "ali-failover.yaml") +
		"\nexpect: [lost = 0 calls, failover_time < 6s, recovery_time < 1ms]"
	if err := os.WriteFile(scenario, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	check := func(want map[string]string, args ...string) {
		if _, status := runDrill(t, append(args, scenario, "--junit", results)...); status != statusNotAccepted {
			t.Errorf("%v: exit status %d", args, status)
		}
		want["string(/testsuites/testsuite/@name)"] = name
		want["count(//testcase) = //testsuite/@tests and count(//failure) = //testsuite/@failures"] = "true"
		for path, value := range want {
			if got, err := exec.Command(xmllint, "--nonet", "--xpath", path, results).CombinedOutput(); err != nil ||
				strings.TrimSpace(string(got)) != value {
				t.Errorf("%v: %s is %q (%v), want %q", args, path, got, err, value)
			}
		}
	}
	check(map[string]string{
		"count(//testcase)":                 "3",
		"count(//failure)":                  "1",
		"string(//testcase[failure]/@name)": "recovery_time < 1ms",
	}, "run")
	check(map[string]string{
		"count(//testcase)": "5",
		"contains(//testcase[@name='north-msc down']/failure/@message, 'lost = 0 calls')": "true",
		"contains(//testcase[@name='t1 down']/failure/@message, 'lost')":                  "false",
	}, "drill", "sweep", "--except", "psap,ali,mpc,trunk_group")
}
