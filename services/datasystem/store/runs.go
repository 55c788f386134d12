package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/proto/nanp"
)

// ErrNoRun is the error for an id that no stored run has.
var ErrNoRun = errors.New("there is no such run")

// Run is a live run. Finished is zero, and Result empty, for one that is in progress or was interrupted.
type Run struct {
	ID       string          `json:"id"`
	Scenario string          `json:"scenario"`
	Started  time.Time       `json:"started"`
	Finished time.Time       `json:"finished,omitzero"`
	Result   json.RawMessage `json:"result,omitempty"`
	// Invalid is read from the stored result, and is ignored when a run is saved.
	Invalid bool `json:"invalid,omitempty"`
}

// marksInvalid matches the JSON of an invalid live run. Text within JSON has its quotes escaped, so it cannot match.
const marksInvalid = ` LIKE '%"live":{"valid":false%'`

// Call is a call's record, with the columns by which it can be found.
type Call struct {
	// Number is the call's number within its run.
	Number  int64           `json:"number"`
	Started time.Time       `json:"started"`
	Outcome string          `json:"outcome"`
	PSAP    string          `json:"psap"`
	PANI    nanp.Number     `json:"pani"`
	Record  json.RawMessage `json:"record"`
}

// CallFilter picks calls. An empty field matches any.
type CallFilter struct {
	Outcome, PSAP string
	PANI          nanp.Number
	// From is the lowest call number, and Limit the most calls to return.
	From, Limit int64
}

// SaveRun adds a run or overwrites it. Save it once before its calls, and again with its result.
func (db *DB) SaveRun(ctx context.Context, run Run) error {
	return db.write(ctx, func(t *tx) error {
		return t.exec(`INSERT INTO runs VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET
			scenario = excluded.scenario, started = excluded.started, finished = excluded.finished, result = excluded.result`,
			run.ID, run.Scenario, run.Started.UnixMicro(), run.Finished.UnixMicro(), string(run.Result))
	})
}

// SaveCalls adds call records to a run, all or none. A call that is there already stays as it is, so a retry is
// harmless.
func (db *DB) SaveCalls(ctx context.Context, run string, calls ...Call) error {
	return db.write(ctx, func(t *tx) error {
		return insert(t, `INSERT INTO calls VALUES %s ON CONFLICT DO NOTHING`, calls, func(c Call) []any {
			return []any{run, c.Number, c.Started.UnixMicro(), c.Outcome, c.PSAP, c.PANI.Digits(), string(c.Record)}
		})
	})
}

// document scans text into JSON.
type document struct{ *json.RawMessage }

func (d document) Scan(value any) error {
	text, ok := value.(string)
	if !ok {
		return fmt.Errorf("a stored document is %T, not text", value)
	}
	*d.RawMessage = nil
	if text != "" {
		*d.RawMessage = json.RawMessage(text)
	}
	return nil
}

func query[T any](ctx context.Context, db *DB, text string, args []any, fields func(*T) []any) (rows []T, err error) {
	err = db.read(ctx, func(t *tx) error {
		rows, err = list(t, text, args, fields)
		return err
	})
	return rows, err
}

func runFields(r *Run) []any {
	return []any{&r.ID, &r.Scenario, moment{&r.Started}, moment{&r.Finished}, document{&r.Result}, &r.Invalid}
}

// Runs lists the runs, newest first, without their results.
func (db *DB) Runs(ctx context.Context) ([]Run, error) {
	return query(ctx, db, `SELECT id, scenario, started, finished, '', result`+marksInvalid+`
		FROM runs ORDER BY started DESC, id`, nil, runFields)
}

// Run fetches a run with its result.
func (db *DB) Run(ctx context.Context, id string) (Run, error) {
	runs, err := query(ctx, db, `SELECT id, scenario, started, finished, result, result`+marksInvalid+`
		FROM runs WHERE id = ?`, []any{id}, runFields)
	if err != nil {
		return Run{}, err
	}
	if len(runs) == 0 {
		return Run{}, fmt.Errorf("%w: %q", ErrNoRun, id)
	}
	return runs[0], nil
}

// Calls lists a run's calls by number.
func (db *DB) Calls(ctx context.Context, run string, filter CallFilter) ([]Call, error) {
	text := `SELECT number, started, outcome, psap, pani, record FROM calls WHERE run = ? AND number >= ?`
	args := []any{run, filter.From}
	for _, match := range [][2]string{
		{"outcome", filter.Outcome},
		{"psap", filter.PSAP},
		{"pani", filter.PANI.Digits()},
	} {
		if match[1] != "" {
			text = text + " AND " + match[0] + " = ?"
			args = append(args, match[1])
		}
	}
	text += " ORDER BY number"
	if filter.Limit > 0 {
		text += " LIMIT ?"
		args = append(args, filter.Limit)
	}
	return query(ctx, db, text, args, func(c *Call) []any {
		return []any{&c.Number, moment{&c.Started}, &c.Outcome, &c.PSAP, digits{&c.PANI}, document{&c.Record}}
	})
}
