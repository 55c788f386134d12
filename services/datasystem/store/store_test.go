package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

// The data system's own tests cover its tables on both databases. These cover what it does not reach.
func TestBothDatabases(t *testing.T) {
	tests := map[string]func(*testing.T, func() (*DB, error)){
		"runs":           testRuns,
		"many processes": testManyHandles,
		"newer schema":   testNewerSchema,
		"released":       testReleasedSchemas,
	}
	t.Run("sqlite", func(t *testing.T) {
		for name, test := range tests {
			dir := filepath.Join(t.TempDir(), "data #1 é?%20")
			t.Run(name, func(t *testing.T) { test(t, func() (*DB, error) { return OpenDirectory(t.Context(), dir) }) })
			if _, err := os.Stat(filepath.Join(dir, FileName)); err != nil {
				t.Error(err)
			}
		}
	})
	t.Run("postgres", func(t *testing.T) {
		server := testenv.StartPostgres(t)
		for name, test := range tests {
			address := server.Database(t)
			t.Run(name, func(t *testing.T) {
				test(t, func() (*DB, error) { return OpenPostgres(t.Context(), address) })
			})
			t.Run(name+" behind PgBouncer", func(t *testing.T) {
				pooled := testenv.StartPgBouncer(t, server.Database(t))
				test(t, func() (*DB, error) { return OpenPostgres(t.Context(), pooled) })
			})
		}
	})
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func equal(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("\n got %+v\nwant %+v", got, want)
	}
}

func testRuns(t *testing.T, open func() (*DB, error)) {
	db := must(open())
	ctx := t.Context()
	start := time.Date(2026, 1, 15, 9, 30, 0, 0, time.UTC)
	first := Run{ID: "first", Scenario: "it's ?", Started: start}
	second := Run{ID: "second", Started: start.Add(time.Hour)}
	check(db.SaveRun(ctx, first))
	check(db.SaveRun(ctx, second))
	var calls []Call
	for i := range 1200 {
		calls = append(calls, Call{
			int64(i), start, []string{"answered", "blocked"}[i%2], "city", nanp.New(416, 511, i%3),
			json.RawMessage(`{"a": "é"}`),
		})
	}
	check(db.SaveCalls(ctx, "first", calls[:700]...))
	check(db.SaveCalls(ctx, "first", calls...))
	equal(t, db.SaveCalls(ctx, "third", calls[0]) != nil, true)
	first.Finished = start.Add(time.Minute)
	first.Result = json.RawMessage(`{"calls": {"offered": 1200}}`)
	check(db.SaveRun(ctx, first))
	check(db.Close())

	db = must(open())
	defer db.Close()
	equal(t, must(db.Run(ctx, "first")), first)
	first.Result = nil
	equal(t, must(db.Runs(ctx)), []Run{second, first})
	equal(t, must(db.Calls(ctx, "first", CallFilter{})), calls)
	equal(t, must(db.Calls(ctx, "first", CallFilter{
		Outcome: "blocked",
		PSAP:    "city",
		PANI:    nanp.New(416, 511, 0),
		From:    4,
		Limit:   2,
	})), []Call{calls[9], calls[15]})
	equal(t, len(must(db.Calls(ctx, "second", CallFilter{}))), 0)
	_, err := db.Run(ctx, "third")
	equal(t, errors.Is(err, ErrNoRun), true)
}

// Handles share nothing but the database, as processes do. They all find it empty and migrate it at once.
func testManyHandles(t *testing.T, open func() (*DB, error)) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			db := must(open())
			defer db.Close()
			for range 10 {
				check(db.Update(t.Context(), func(tx datasystem.Tx) error {
					value := must(tx.Counter("n"))
					time.Sleep(time.Millisecond)
					return tx.SetCounter("n", value+1)
				}))
			}
		})
	}
	group.Wait()
	db := must(open())
	defer db.Close()
	check(db.View(t.Context(), func(tx datasystem.Tx) error {
		equal(t, must(tx.Counter("n")), int64(40))
		return nil
	}))
}

// The file was made by the first release, and is never to be made again.
func TestTheFirstReleasesDatabaseOpens(t *testing.T) {
	dir := t.TempDir()
	check(os.WriteFile(filepath.Join(dir, FileName), must(os.ReadFile("testdata/first-release.db")), 0o600))
	db := must(OpenDirectory(t.Context(), dir))
	defer db.Close()
	system := must(datasystem.New(datasystem.Config{}, db))
	var posted []string
	check(system.Posted(t.Context(), "", func(r datasystem.Record) error {
		posted = append(posted, fmt.Sprint(r.Number, " ", r.ESN, " ", r.Class, " ", r.Display))
		return nil
	}))
	equal(t, posted, []string{
		"416-511-0001 47 WL2 ABC WIRELESS (100 MAIN ST EAST, TORONTO) 23",
		"506-555-0123 101 RES TEST SUBSCRIBER, 250 QUEEN ST, FREDERICTON",
		"704-511-0001 101 WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC",
	})
	equal(t, must(system.NextSequence(t.Context(), "abc", datasystem.Layouts()[0])), 2)
	var returned strings.Builder
	check(system.CopyReturn(t.Context(), must(system.Returns(t.Context(), "abc"))[0], &returned))
	equal(t, strings.Contains(returned.String(), "No errors found"), true)
}

func testNewerSchema(t *testing.T, open func() (*DB, error)) {
	db := must(open())
	must(db.sql.Exec(`INSERT INTO ` + versionTable + ` (version_id, is_applied) VALUES (999, true)`))
	check(db.Close())
	if _, err := open(); err == nil || !strings.Contains(err.Error(), "999") {
		t.Errorf("opened a database of a later version: %v", err)
	}
}
