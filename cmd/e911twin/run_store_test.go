//go:build linux

package main

import (
	"database/sql"
	"os"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/report"
)

func TestResultsArePrintedWhileTheDatabaseIsLocked(t *testing.T) {
	r := newRig(t, "")
	address := testenv.StartPostgres(t).Database(t)
	other, err := sql.Open("pgx", address)
	r.must(err)
	defer other.Close()
	run := r.twin("run", "--live", "--calls=3", "--speed=5", "--postgres="+address)
	r.eventually("the run was in the database", func() bool {
		return other.QueryRow(`SELECT id FROM runs`).Scan(new(string)) == nil
	})
	lock, err := other.Begin()
	r.must(err)
	defer lock.Rollback() //nolint:errcheck // The server goes with the test.
	_, err = lock.Exec(`LOCK TABLE runs, calls`)
	r.must(err)

	result := printed[*report.Result](r, run)
	if result.Calls.Offered != 3 || result.Machinery.StoredAs != "" {
		t.Errorf("calls %+v, stored as %q", result.Calls, result.Machinery.StoredAs)
	}
	r.must(run.Process.Signal(os.Interrupt))
	_ = run.Wait()
	if said := run.errors.String(); run.ProcessState.ExitCode() != 3 ||
		!strings.Contains(said, "could not be stored: interrupted") {
		t.Errorf("%v:\n%s", run.ProcessState, said)
	}
}
