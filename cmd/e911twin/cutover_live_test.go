package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
)

func TestALiveCutoversLengthAllowsForItsTestCalls(t *testing.T) {
	path := filepath.Join(testenv.Root(t), "examples", "cutover", "ng911", "plan.yaml")
	plan, _, err := rehearsal.Load(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	// Only the test calls are left to take any time.
	plan.Baseline = clock.Second
	plan.Lead = clock.Second
	plan.Watch = clock.Second
	plan.Soak = clock.Second
	var cmd cobra.Command
	cmd.SetContext(t.Context())
	c := cutoverCommand{seed: 1}
	c.live.speed = 10
	if length, err := c.liveLength(&cmd, plan); err != nil || !strings.Contains(length, " minutes ") {
		t.Errorf("with %v under load, got %q and %v", plan.Length(), length, err)
	}
}
