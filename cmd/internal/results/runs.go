package results

import (
	"io"
	"time"

	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

// Runs lists the live runs in a database.
type Runs struct {
	Runs []store.Run `json:"runs"`
}

// WriteText writes a table of the runs.
func (l Runs) WriteText(w io.Writer) error {
	rows := [][]string{{"Run", "Scenario", "Finished"}}
	for _, run := range l.Runs {
		finished := run.Finished.UTC().Format(time.RFC3339)
		if run.Finished.IsZero() {
			finished = "no"
		}
		if run.Invalid {
			finished += "  INVALID"
		}
		rows = append(rows, []string{run.ID, run.Scenario, finished})
	}
	_, err := io.WriteString(w, textfmt.Table("lll", rows))
	return err
}
