package sizing

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// resampleCounts draws the days of counts many times, where the scenario would replay them. One replay of counts is
// only one way in which their calls might have fallen.
func (s *sizer) resampleCounts(file scenario.File) (err error) {
	file.Traffic = slices.Clone(file.Traffic)
	changed := false
	for i := range file.Traffic {
		source := &s.net.Sources[i]
		s.fromCounts = s.fromCounts || source.Counts != nil
		if source.Counts != nil && source.Log != nil && source.Counts.WholeDays >= 2 {
			file.Traffic[i].Resample = true
			changed = true
		}
	}
	if changed {
		s.net, err = s.net.Variant(&file)
	}
	return err
}

// keepFirstGroup reduces the result for a log to the one group that was asked about. The second is only there because
// a scenario's calls must cross a tandem.
func (r *Result) keepFirstGroup() {
	r.TrunkGroups = r.TrunkGroups[:1]
	if grading := r.TrunkGroups[0].Grading; grading != nil {
		grading.InSeriesWith = nil
	}
	r.NotShown = slices.DeleteFunc(r.NotShown, func(id string) bool { return id != r.TrunkGroups[0].ID })
	r.Floods = []Flood{}
}

// logFinding is the answer for a log alone, in one sentence.
func (r *Result) logFinding() string {
	text := "The calls need " + textfmt.Plural(r.TrunkGroups[0].Trunks, "trunk")
	if psap := r.PSAPs[0]; psap.Sized {
		text += " and " + textfmt.Plural(psap.Positions, "position")
	}
	if last := len(r.Years) - 1; last > 0 {
		text += fmt.Sprintf(" at the end of year %d", last)
	}
	return text + "."
}

func (r *Result) assumptionsText() string {
	if len(r.Traffic.Assumptions) == 0 {
		return ""
	}
	text := "Assumed:\n"
	for _, assumption := range r.Traffic.Assumptions {
		text += "- " + textfmt.Plain(assumption) + "\n"
	}
	return text
}
