package main

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

func TestRunsMarksAnInvalidRun(t *testing.T) {
	dir := t.TempDir()
	db, err := store.OpenDirectory(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	for id, machinery := range map[string]*report.Machinery{
		"bad":  {Problems: []string{"NATS broke"}},
		"good": {Valid: true, Notes: []string{`"live":{"valid":false`}},
	} {
		result, _ := json.Marshal(report.Result{Machinery: machinery})
		if err := db.SaveRun(t.Context(), store.Run{ID: id, Finished: time.Now(), Result: result}); err != nil {
			t.Fatal(err)
		}
	}
	runs := func(args ...string) (string, exitStatus) {
		var said strings.Builder
		status := execute(t.Context(), append([]string{"runs", "--data", dir}, args...), nil, &said, &said)
		return said.String(), status
	}
	list, _ := runs()
	if lines := strings.Split(list, "\n"); !strings.Contains(lines[1], "INVALID") || strings.Contains(lines[2], "INV") {
		t.Errorf("the list is\n%s", list)
	}
	if list, _ := runs("--json"); strings.Count(list, `"invalid"`) != 1 {
		t.Errorf("the list is\n%s", list)
	}
	for id, want := range map[string]exitStatus{"bad": statusTwinFailed, "good": statusDone} {
		if said, status := runs(id, "--json"); status != want {
			t.Errorf("%s: status %d\n%s", id, status, said)
		}
	}
}
