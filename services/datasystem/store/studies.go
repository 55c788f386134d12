package store

import (
	"context"
	"encoding/json"
	"fmt"
	"time"
)

// Study is a finished simulation or sizing.
type Study struct {
	ID, Kind, Scenario string
	Started, Finished  time.Time
	Findings           json.RawMessage
	// Report is an HTML page.
	Report string
	// Invalid is read from the stored findings of a drill, and is ignored when a study is saved.
	Invalid bool
}

// SaveStudy adds a study. One that is there already stays as it is, so a retry is harmless.
func (db *DB) SaveStudy(ctx context.Context, s Study) error {
	return db.write(ctx, func(t *tx) error {
		return t.exec(`INSERT INTO studies VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			s.ID, s.Kind, s.Scenario, s.Started.UnixMicro(), s.Finished.UnixMicro(), string(s.Findings), s.Report)
	})
}

func studyFields(s *Study) []any {
	return []any{
		&s.ID, &s.Kind, &s.Scenario, moment{&s.Started}, moment{&s.Finished}, document{&s.Findings}, &s.Report,
		&s.Invalid,
	}
}

// Studies lists the latest, newest first, without their findings and reports.
func (db *DB) Studies(ctx context.Context, most int) ([]Study, error) {
	return query(ctx, db,
		`SELECT id, kind, scenario, started, finished, '', '', findings`+marksInvalid+`
			FROM studies ORDER BY started DESC, id LIMIT ?`,
		[]any{most}, studyFields)
}

// Study fetches one study, with its findings and report. It returns ErrNoRun if there is none.
func (db *DB) Study(ctx context.Context, id string) (Study, error) {
	studies, err := query(ctx, db,
		`SELECT id, kind, scenario, started, finished, findings, report, findings`+marksInvalid+`
			FROM studies WHERE id = ?`, []any{id},
		studyFields)
	if err != nil {
		return Study{}, err
	}
	if len(studies) == 0 {
		return Study{}, fmt.Errorf("%w: %q", ErrNoRun, id)
	}
	return studies[0], nil
}
