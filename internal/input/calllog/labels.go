package calllog

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

func (r *reading) readLabel(row table.Row) (uint16, error) {
	if r.at.label == nil {
		return 0, nil
	}
	text := cmp.Or(row.Text(r.at.label.index), "(blank)")
	if label, known := r.spellings[text]; known {
		return label, nil
	}
	key := labelKey(text)
	label, known := r.labels[key]
	if !known {
		if len(r.labels) == MaxLabels {
			problem := fmt.Sprintf("column %q has more than the limit of %d values", r.log.Columns.Label, MaxLabels)
			return 0, &OptionError{r.log.Path, problem, "label_column", "another column, or none"}
		}
		label = uint16(len(r.labels))
		r.labels[key] = label
		r.log.Labels = append(r.log.Labels, text)
	}
	if len(r.spellings) < MaxLabels {
		r.spellings[text] = label
	}
	return label, nil
}

// checkLabels warns of a switch or PSAP that falls silent while the rest of the log goes on, as when it joined
// late or its export is missing. Its traffic may also have moved to another, so the days still count.
func (r *reading) checkLabels() {
	l := r.log
	type presence struct {
		calls float64
		// These count whole days: up to its last call, and in its longest silence.
		heard, silence int
	}
	labels := make([]presence, len(l.Labels))
	whole := 0
	if len(labels) < 2 {
		return
	}
	for _, d := range l.Days {
		if !d.Whole {
			continue
		}
		whole++
		for _, call := range d.Calls {
			p := &labels[call.Label]
			*p = presence{p.calls + float64(call.Count), whole, max(p.silence, whole-1-p.heard)}
		}
	}
	var silent []string
	for i, p := range labels {
		days := max(p.silence, whole-p.heard)
		if p.calls > 0 && p.calls*float64(days)/float64(whole) >= implausible+math.Log(float64(len(labels))) {
			silent = append(silent, fmt.Sprintf("%q for %d of %d days", l.Labels[i], days, whole))
		}
	}
	if len(silent) > 3 {
		silent = append(silent[:3], fmt.Sprintf("and %d more", len(silent)-3))
	}
	if silent != nil {
		l.warn("some labels have no rows while the others go on (%s); those days count as quiet and lower their "+
			"averages, so keep the days that all have with %s and %s",
			strings.Join(silent, ", "), optionName("from"), optionName("to"))
	}
}
