// Package store keeps the data system's state, and live runs, in SQLite or PostgreSQL with one set of queries.
package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/e911twin/e911twin/services/datasystem"
)

// FileName is the SQLite database in a data directory.
const FileName = "e911twin.db"

//go:embed migrations/*.sql
var migrations embed.FS

// DB is an open database. Any number of goroutines and processes may share one.
type DB struct {
	sql      *sql.DB
	postgres bool
	// turn queues this process's writers, so that they do not each hold a connection while they wait.
	turn chan struct{}
}

var _ datasystem.Store = (*DB)(nil)

// OpenDirectory opens the SQLite database in a directory, making both if need be.
func OpenDirectory(ctx context.Context, dir string) (*DB, error) {
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	// FULL syncs the log at each commit, so an acknowledged file survives a power cut too.
	address := url.URL{
		Scheme: "file",
		Path:   filepath.ToSlash(path),
		RawQuery: "_txlock=immediate&_pragma=busy_timeout(1000)" +
			"&_pragma=journal_mode(WAL)&_pragma=synchronous(FULL)&_pragma=foreign_keys(ON)" +
			"&_pragma=cache_size(-65536)&_pragma=journal_size_limit(67108864)",
	}
	handle, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	db := &DB{sql: handle, turn: make(chan struct{}, 1)}
	// goose has no lock for SQLite. Of two processes that make the database at once, one fails, and then finds the work
	// done.
	for attempt := 1; ; attempt++ {
		err = whenFree(ctx, func() error { return db.migrate(ctx, goose.DialectSQLite3) })
		if err == nil || attempt == 5 {
			break
		}
		time.Sleep(time.Duration(attempt) * 20 * time.Millisecond)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening %s: %w", filepath.Join(dir, FileName), err), db.Close())
	}
	return db, nil
}

// OpenPostgres connects to a PostgreSQL database and brings its tables up to date.
func OpenPostgres(ctx context.Context, address string) (*DB, error) {
	config, err := pgx.ParseConfig(address)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", datasystem.ErrBadInput, err)
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 10 * time.Second
	}
	db := &DB{sql: stdlib.OpenDB(*config), postgres: true, turn: make(chan struct{}, 1)}
	db.sql.SetMaxOpenConns(16)
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 300))
	if err == nil {
		err = db.migrate(ctx, goose.DialectPostgres, goose.WithSessionLocker(locker))
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("opening the PostgreSQL database: %w", err), db.Close())
	}
	return db, nil
}

func (db *DB) migrate(ctx context.Context, dialect goose.Dialect, options ...goose.ProviderOption) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, db.sql, files, options...)
	if err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	current, known, err := provider.GetVersions(ctx)
	if err == nil && current > known {
		return fmt.Errorf("a newer e911twin has brought it to version %d, and this one knows only %d", current, known)
	}
	return err
}

// System is the kind of database, as OpenTelemetry names it.
func (db *DB) System() string {
	if db.postgres {
		return "postgresql"
	}
	return "sqlite"
}

// Ping fails if the database cannot be reached.
func (db *DB) Ping(ctx context.Context) error { return db.sql.PingContext(ctx) }

// Close releases the database.
func (db *DB) Close() error { return db.sql.Close() }

// whenFree repeats try while another process is writing to SQLite. SQLite's own wait cannot be interrupted.
func whenFree(ctx context.Context, try func() error) error {
	for {
		var failure *sqlite.Error
		err := try()
		if !errors.As(err, &failure) || failure.Code()&0xff != sqlitecodes.SQLITE_BUSY {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(10 * time.Millisecond):
		}
	}
}
