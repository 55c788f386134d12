package store

import (
	"database/sql"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pressly/goose/v3"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/services/datasystem"
)

// testReleasedSchemas opens databases as the first release left them. It kept its versions in goose's default table,
// and skipped as many migrations as another application had recorded there.
func testReleasedSchemas(t *testing.T, open func() (*DB, error)) {
	const released = 3
	run := Run{ID: "kept", Started: time.Date(2026, 1, 15, 9, 30, 0, 0, time.UTC)}
	for _, othersVersion := range []int64{0, 1, 2, 3, 20260115093000} {
		db := must(open())
		dropAllTables(db)
		provider := defaultProvider(db)
		must(provider.GetDBVersion(t.Context()))
		for version := int64(1); version <= min(othersVersion, released); version++ {
			must(db.sql.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES ($1, true)`, version))
		}
		if othersVersion > released {
			must(db.sql.Exec(`INSERT INTO goose_db_version (version_id, is_applied) VALUES ($1, true)`, othersVersion))
		} else {
			must(provider.UpTo(t.Context(), released))
		}
		hadRuns := othersVersion < 2
		if hadRuns {
			check(db.SaveRun(t.Context(), run))
		}
		before := defaultTableVersions(t, db)
		check(db.Close())

		db = must(open())
		equal(t, defaultTableVersions(t, db), before)
		if !hadRuns {
			check(db.SaveRun(t.Context(), run))
		}
		equal(t, must(db.Run(t.Context(), run.ID)), run)
		equal(t, len(must(db.Studies(t.Context(), 1))), 0)
		must(db.sql.Exec(`INSERT INTO counters VALUES ('n', 1)`))
		check(db.Close())
	}
}

func defaultProvider(db *DB) *goose.Provider {
	dialect := goose.DialectSQLite3
	if db.postgres {
		dialect = goose.DialectPostgres
	}
	return must(goose.NewProvider(dialect, db.sql, must(fs.Sub(migrations, "migrations"))))
}

func defaultTableVersions(t *testing.T, db *DB) []int64 {
	return must(query(t.Context(), db, `SELECT version_id FROM goose_db_version ORDER BY id`, nil,
		func(version *int64) []any { return []any{version} }))
}

func dropAllTables(db *DB) {
	if db.postgres {
		must(db.sql.Exec(`DROP SCHEMA public CASCADE`))
		must(db.sql.Exec(`CREATE SCHEMA public`))
		return
	}
	rows := must(db.sql.Query(`SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'`))
	defer rows.Close()
	var tables []string
	for rows.Next() {
		var table string
		check(rows.Scan(&table))
		tables = append(tables, table)
	}
	check(rows.Err())
	// A table refers only to those made before it.
	for _, table := range slices.Backward(tables) {
		must(db.sql.Exec(`DROP TABLE ` + table))
	}
}

func TestAnotherApplicationsTableIsNamedAndASchemaAvoidsIt(t *testing.T) {
	address := testenv.StartPostgres(t).Database(t)
	other := must(sql.Open("pgx", address))
	defer other.Close()
	must(other.Exec(`CREATE TABLE runs (distance INTEGER)`))
	must(other.Exec(`CREATE SCHEMA "Twin"`))
	must(other.Exec(`CREATE VIEW studies AS SELECT 1`))
	refused := func(names string) {
		t.Helper()
		_, err := OpenPostgres(t.Context(), address)
		if !errors.Is(err, datasystem.ErrBadInput) || !strings.Contains(err.Error(), names) ||
			!strings.Contains(err.Error(), "search_path") {
			t.Errorf("got %v", err)
		}
	}
	refused(`"runs", "studies"`)
	var tables int
	check(other.QueryRow(`SELECT count(*) FROM pg_tables WHERE schemaname = 'public'`).Scan(&tables))
	equal(t, tables, 1)

	// A later migration may meet a clash too.
	must(other.Exec(`DROP TABLE runs; DROP VIEW studies`))
	check(must(OpenPostgres(t.Context(), address)).Close())
	must(other.Exec(`DELETE FROM ` + versionTable + ` WHERE version_id = 3`))
	refused(`"studies"`)

	for range 2 {
		db := must(OpenPostgres(t.Context(), address+"&search_path=%22Twin%22"))
		check(db.SaveRun(t.Context(), Run{ID: "ours"}))
		equal(t, len(must(db.Runs(t.Context()))), 1)
		check(db.Close())
	}
}
