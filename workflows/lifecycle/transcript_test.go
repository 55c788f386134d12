package lifecycle_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

var update = flag.Bool("update", false, "write the transcripts again, for review")

// simulate plays a scenario's scripted calls against the real elements. edit may be nil.
func simulate(
	t *testing.T, path string, edit func(*scenario.File), observe func(*network.Network) tally.Observer,
) *network.Network {
	t.Helper()
	file, problems := scenario.Load(path)
	if edit != nil && file != nil {
		edit(file)
	}
	net, _, err := provision.Build(file, problems)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := traffic.NewPlan(net, traffic.Length{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1, Observer: observe(net)}); err != nil {
		t.Fatal(err)
	}
	return net
}

// transcript lists each call's messages and outcome.
func transcript(t *testing.T, path string) string {
	t.Helper()
	var text strings.Builder
	write := func(format string, args ...any) {
		fmt.Fprintln(&text, strings.TrimRight(fmt.Sprintf(format, args...), " "))
	}
	simulate(t, path, nil, func(net *network.Network) tally.Observer {
		return tally.Observer{
			Message: func(at clock.Time, m *event.Message) {
				if m.Call != 0 {
					write("%8.3f  %v  %-6s -> %-6s  %-10v %s", at.Seconds(), m.Call, net.Nodes[m.From].ID,
						net.Nodes[m.To].ID, m.Kind, details(net, m))
				}
			},
			Record: func(r *lifecycle.Record) {
				write("%8.3f  %v  == %v %v", r.Ended.Seconds(), r.ID, r.Outcome, r.Cause)
			},
		}
	})
	return text.String()
}

func details(net *network.Network, m *event.Message) string {
	words := []string{net.Groups[m.Group].ID}
	if m.Group == 0 && m.Circuit.Group != 0 {
		words[0] = fmt.Sprintf("%s#%d", net.Groups[m.Circuit.Group].ID, m.Circuit.Member+1)
	}
	if m.Queued {
		words = append(words, "queued")
	}
	if m.Kind == event.Displayed {
		words = append(words, m.Shown.String(), m.PANI.String(), m.Callback.String())
	}
	words = append(words, m.Action.String(), m.Cause.String())
	return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
}

// Each scenario's first line says what its transcript must show.
func TestCallsFollowTheirTranscripts(t *testing.T) {
	paths, _ := filepath.Glob("testdata/calls/*.yaml")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			got := transcript(t, path)
			stored := strings.TrimSuffix(path, "yaml") + "txt"
			if *update {
				if err := os.WriteFile(stored, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(stored); err != nil || got != string(want) {
				t.Errorf("got\n%s\nbut %s has\n%s%v", got, stored, want, err)
			}
		})
	}
}

func TestThePackageCommentOfEventListsAPlainCallsMessages(t *testing.T) {
	messages := func(text string) (found []string) {
		for _, match := range regexp.MustCompile(`(\w+) +-> (\w+) +(\w+)`).FindAllStringSubmatch(text, -1) {
			found = append(found, strings.Join(match[1:], " "))
		}
		return found
	}
	comment, err := os.ReadFile("../../internal/model/event/doc.go")
	if err != nil {
		t.Fatal(err)
	}
	plain, byLocation, _ := strings.Cut(string(comment), "# A call that is routed by location")
	listed := messages(plain)
	sent := messages(transcript(t, "testdata/calls/plain.yaml"))
	located := strings.Join(messages(transcript(t, "testdata/calls/by-location.yaml")), "\n")
	if part := strings.Join(messages(byLocation), "\n"); part == "" || !strings.Contains(located, part) {
		t.Errorf("the comment lists\n%s\n\nwhich is no part of\n%s", part, located)
	}
	if len(sent) == 0 || !slices.Equal(listed, sent) {
		t.Errorf("the comment lists\n%s\n\nbut the call sends\n%s", strings.Join(listed, "\n"),
			strings.Join(sent, "\n"))
	}
}
