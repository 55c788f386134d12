package results

import (
	"fmt"
	"io"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
)

// Faults lists the faults that were injected into a running network and have not ended.
type Faults struct {
	Faults []live.Injected `json:"faults"`
}

// WriteText writes a table of the faults.
func (l Faults) WriteText(w io.Writer) error {
	rows := [][]string{{"Number", "Fault", "Lasts"}}
	for _, fault := range l.Faults {
		lasts := "until lifted"
		if fault.LeftS != nil {
			lasts = "for " + clock.FromSeconds(*fault.LeftS-fault.InS).Rough()
		}
		if fault.Restarting {
			lasts = "until its new process has started"
		}
		if fault.InS > 0 {
			lasts += ", starting in " + clock.FromSeconds(fault.InS).Rough()
		}
		rows = append(rows, []string{fmt.Sprint(fault.ID), fault.Fault, lasts})
	}
	if len(l.Faults) == 0 {
		rows = [][]string{{"No injected fault is in force."}}
	}
	_, err := io.WriteString(w, textfmt.Table("lll", rows))
	return err
}
