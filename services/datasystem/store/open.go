// Package store keeps the data system's state, and live runs, in SQLite or PostgreSQL with one set of queries.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"modernc.org/sqlite"
	sqlitecodes "modernc.org/sqlite/lib"

	"github.com/e911twin/e911twin/services/datasystem"
)

// FileName is the SQLite database in a data directory.
const FileName = "e911twin.db"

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
	if err := db.migrate(ctx); err != nil {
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
	// By default pgx leaves prepared statements on a connection. A pooler such as PgBouncer hands that connection to
	// another client after each transaction, so nothing may outlast one.
	if config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeExec
	}
	db := &DB{sql: stdlib.OpenDB(*config), postgres: true, turn: make(chan struct{}, 1)}
	db.sql.SetMaxOpenConns(16)
	if err := db.migrate(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("opening the PostgreSQL database: %w", err), db.Close())
	}
	return db, nil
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

// whenFree retries while another process is writing to SQLite. SQLite's own wait cannot be interrupted.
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
