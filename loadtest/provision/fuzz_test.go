package provision_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/provision"
)

func samples(t testing.TB) (texts []string) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Root(t), "loadtest/live/testdata/parity/*.yaml"))
	for _, path := range append(paths, filepath.Join(testenv.Root(t), "examples/starter.yaml")) {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(data))
	}
	return texts
}

func buildsOrSaysWhere(t *testing.T, text string) {
	net, problems, err := provision.Build(scenario.ParseUntrusted("damaged.yaml", []byte(text)))
	if (net == nil) != (err != nil) || (err != nil) != (len(problems.Errors) > 0) {
		t.Fatalf("network %v with the error %v from\n%s", net != nil, err, text)
	}
	for _, problem := range problems.Errors {
		if problem.File != "damaged.yaml" || problem.Message == "" {
			t.Fatalf("%+v from\n%s", problem, text)
		}
	}
}

func TestAScenarioWithAnyLineOrWordLostNeverPanics(t *testing.T) {
	for _, text := range samples(t) {
		lines := strings.SplitAfter(text, "\n")
		for i, line := range lines {
			before := strings.Join(lines[:i], "")
			after := strings.Join(lines[i+1:], "")
			buildsOrSaysWhere(t, before+after)
			line, _, _ = strings.Cut(line, "#")
			for _, word := range regexp.MustCompile(`: [\w.%-]+`).FindAllStringIndex(line, 3) {
				buildsOrSaysWhere(t,
					before+line[:word[0]]+": nonsense"+strings.TrimRight(line[word[1]:], "\n")+"\n"+after)
			}
		}
	}
}

func FuzzBuild(f *testing.F) {
	for _, text := range samples(f) {
		f.Add(text)
	}
	f.Fuzz(buildsOrSaysWhere)
}
