package store

import (
	"context"
	"database/sql"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/services/datasystem"
)

// Update implements datasystem.Store.
func (db *DB) Update(ctx context.Context, change func(datasystem.Tx) error) error {
	return db.write(ctx, func(t *tx) error { return change(t) })
}

// View implements datasystem.Store.
func (db *DB) View(ctx context.Context, read func(datasystem.Tx) error) error {
	return db.read(ctx, func(t *tx) error { return read(t) })
}

func (db *DB) write(ctx context.Context, change func(*tx) error) error {
	select {
	case db.turn <- struct{}{}:
		defer func() { <-db.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	return db.transact(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, func(t *tx) error {
		if db.postgres {
			// The lock admits one writer, as SQLite does. A query plan made while a table is empty would use a
			// sequential scan, and keep using it as the load fills the table.
			if _, err := t.sql.ExecContext(ctx,
				`SELECT pg_advisory_xact_lock(911911), set_config('enable_seqscan', 'off', true)`); err != nil {
				return err
			}
		}
		return change(t)
	})
}

func (db *DB) read(ctx context.Context, read func(*tx) error) error {
	return db.transact(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}, read)
}

func (db *DB) transact(ctx context.Context, options *sql.TxOptions, work func(*tx) error) error {
	t := &tx{ctx: ctx, postgres: db.postgres, statements: map[string]*sql.Stmt{}}
	err := whenFree(ctx, func() (err error) {
		t.sql, err = db.sql.BeginTx(ctx, options)
		return err
	})
	if err != nil {
		return err
	}
	defer func() { _ = t.sql.Rollback() }() // it has nothing to do after a commit
	if err := t.run(work); err != nil {
		return err
	}
	return t.sql.Commit()
}

// run closes its statements before the transaction ends. database/sql would close them after it, when a pooler may
// have given the server's connection to another client.
func (t *tx) run(work func(*tx) error) error {
	defer func() {
		for _, statement := range t.statements {
			_ = statement.Close() // It fails only if the connection has, which the commit reports.
		}
	}()
	return work(t)
}

// tx implements datasystem.Tx. Its queries mark parameters with a question mark.
type tx struct {
	ctx        context.Context
	sql        *sql.Tx
	postgres   bool
	statements map[string]*sql.Stmt
}

func (t *tx) prepare(query string) (statement *sql.Stmt, err error) {
	statement = t.statements[query]
	if statement != nil {
		return statement, nil
	}
	// A failure undoes the whole transaction, so SQLite need not keep a journal to undo each insert alone.
	text := strings.Replace(query, "INSERT INTO", "INSERT OR FAIL INTO", 1)
	if t.postgres {
		parts := strings.Split(query, "?")
		for i := 1; i < len(parts); i++ {
			parts[i] = "$" + strconv.Itoa(i) + parts[i]
		}
		text = strings.Join(parts, "")
	}
	statement, err = t.sql.PrepareContext(t.ctx, text)
	if err != nil {
		return nil, err
	}
	t.statements[query] = statement
	return statement, nil
}

func (t *tx) exec(query string, args ...any) error {
	statement, err := t.prepare(query)
	if err == nil {
		_, err = statement.ExecContext(t.ctx, args...)
	}
	return err
}

// each scans every row of a query into fields and then calls visit.
func (t *tx) each(query string, args, fields []any, visit func() error) error {
	statement, err := t.prepare(query)
	if err != nil {
		return err
	}
	rows, err := statement.QueryContext(t.ctx, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(fields...); err != nil {
			return err
		}
		if err := visit(); err != nil {
			return err
		}
	}
	return rows.Err()
}

// list collects the rows of a query. The function fields says where in a T each column goes.
func list[T any](t *tx, query string, args []any, fields func(*T) []any) ([]T, error) {
	var row T
	rows := []T{}
	err := t.each(query, args, fields(&row), func() error {
		rows = append(rows, row)
		return nil
	})
	return rows, err
}

// rowsPerBatch is a compromise: PostgreSQL pays for each round trip, and SQLite's driver binds n parameters in n²
// steps.
func (t *tx) rowsPerBatch() int {
	if t.postgres {
		return 500
	}
	return 20
}

// insert adds rows in batches. The query has %s where the rows go.
func insert[T any](t *tx, query string, rows []T, values func(T) []any) error {
	var args []any
	for some := range slices.Chunk(rows, t.rowsPerBatch()) {
		args = args[:0]
		for _, row := range some {
			args = append(args, values(row)...)
		}
		tuple := "(" + repeated("?", len(args)/len(some)) + ")"
		if err := t.exec(strings.Replace(query, "%s", repeated(tuple, len(some)), 1), args...); err != nil {
			return err
		}
	}
	return nil
}

// queryInBatches runs a query on the keys in batches. The query has %s where the keys go.
func (t *tx) queryInBatches(query string, keys []string, run func(query string, args []any) error) error {
	for some := range slices.Chunk(keys, t.rowsPerBatch()) {
		args := make([]any, len(some))
		for i, key := range some {
			args[i] = key
		}
		if err := run(strings.Replace(query, "%s", repeated("?", len(some)), 1), args); err != nil {
			return err
		}
	}
	return nil
}

func repeated(item string, count int) string { return strings.Repeat(item+",", count-1) + item }

// moment scans microseconds into a time.
type moment struct{ *time.Time }

func (m moment) Scan(value any) error {
	var micros sql.NullInt64
	err := micros.Scan(value)
	*m.Time = time.UnixMicro(micros.Int64).UTC()
	return err
}
