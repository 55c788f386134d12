package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"time"

	"go.temporal.io/server/common/config"
	"go.temporal.io/server/common/log"
	"go.temporal.io/server/common/metrics"
	"go.temporal.io/server/common/persistence/sql"
	"go.temporal.io/server/common/persistence/sql/sqlplugin"
	plugin "go.temporal.io/server/common/persistence/sql/sqlplugin/sqlite"
	"go.temporal.io/server/common/resolver"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"
)

// database is Temporal's SQLite database. Temporal shares one connection among all handles with the same settings,
// and never closes it.
type database struct {
	settings *config.SQL
	admin    sqlplugin.AdminDB
}

// openDatabase opens the database in a state directory, or a temporary database if there is no directory. A retention
// of zero keeps the stored value.
func openDatabase(ctx context.Context, state string, retention time.Duration) (*database, error) {
	if state == "" {
		db := &database{settings: temporarySettings()}
		return db, db.prepare(ctx, retention)
	}
	db := &database{settings: durableSettings(state)}
	err := os.MkdirAll(state, 0o750)
	if err == nil {
		err = db.prepare(ctx, retention)
	}
	if failure, ok := errors.AsType[*sqlite.Error](err); ok && failure.Code()&0xff == sqlitecodes.SQLITE_BUSY {
		err = errors.New("another program is using it")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep its state in %s: %w", state, err)
	}
	return db, nil
}

// temporarySettings name no file. SQLite then keeps what outgrows its cache in a file that the system deletes when
// the process ends, even if it is killed. A database in memory would grow with every call. The cache stays small,
// since in such a database every commit goes through all the changed pages in it.
func temporarySettings() *config.SQL {
	settings := &config.SQL{
		PluginName:        plugin.PluginName,
		ConnectAttributes: map[string]string{"journal_mode": "memory"},
	}
	// SQLite makes its file only when the cache is full, so it would fail in the middle of a run.
	if err := checkTemporaryDirectory(); err != nil {
		slog.Warn("Temporal's state stays in memory and grows with the calls; set TMPDIR to a writable directory",
			"error", err)
		settings.DatabaseName = ":memory:"
	}
	return settings
}

func checkTemporaryDirectory() error {
	file, err := os.CreateTemp("", "e911twin-")
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

// durableSettings lock the file for as long as the server runs, since two servers would steal each other's tasks.
// Temporal passes every attribute but mode to SQLite as a pragma, and SQLite ignores unknown ones.
func durableSettings(state string) *config.SQL {
	// Temporal puts the name into a URI without escaping it.
	escape := strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23")
	return &config.SQL{
		PluginName:   plugin.PluginName,
		DatabaseName: escape.Replace(filepath.Join(state, "temporal.db")),
		ConnectAttributes: map[string]string{
			"mode":               "rwc",
			"journal_mode":       "wal",
			"journal_size_limit": "67108864",
			"synchronous":        "normal",
			"locking_mode":       "exclusive",
			"cache_size":         "-32768",
			// A server that is shutting down needs a few seconds to release its lock.
			"busy_timeout": "10000",
		},
	}
}

// prepare sets up the database in one transaction, so that a kill leaves the file unchanged.
func (db *database) prepare(ctx context.Context, retention time.Duration) (err error) {
	db.admin, err = sql.NewSQLAdminDB(sqlplugin.DbKindUnknown, db.settings, resolver.NewNoopResolver(),
		log.NewNoopLogger(), metrics.NoopMetricsHandler)
	if err != nil {
		return err
	}
	if err := db.admin.Exec("BEGIN EXCLUSIVE"); err != nil {
		return err
	}
	if err := ensureSchema(db.admin); err != nil {
		return err
	}
	if err := ensureNamespace(ctx, db.settings, retention); err != nil {
		return err
	}
	return db.admin.Exec("COMMIT")
}

// checkpoint moves the write-ahead log into the database file, so that a copy of that file alone is complete.
func (db *database) checkpoint() error { return db.admin.Exec("PRAGMA wal_checkpoint(TRUNCATE)") }
