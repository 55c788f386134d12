package sizing

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Traffic is today's traffic, on which the sizing rests.
type Traffic struct {
	CallsPerDay float64 `json:"calls_per_day"`
	// Erlangs is the talk time of the whole network's BusyHour, which is empty if the load is steady.
	Erlangs  float64 `json:"erlangs"`
	BusyHour string  `json:"busy_hour,omitempty"`
	// MeasuredDays is how many days of real traffic it has, or 0 if all of it is modelled.
	MeasuredDays int `json:"measured_days"`
	// Files are the names of those that the network and its traffic were read from.
	Files []string `json:"files"`
	// Assumptions are sentences on what the data could not say.
	Assumptions []string `json:"assumptions,omitempty"`
	// LogAlone is set if a log was sized with no scenario.
	LogAlone bool `json:"log_alone,omitempty"`
	// BusyHourOnly is set if only the busy hour was measured. CallsPerDay is then that of a day of busy hours.
	BusyHourOnly bool `json:"busy_hour_only,omitempty"`
	// TrunksUnknown is set if a log was sized with no word of the trunks that carry it today, which are then 0.
	TrunksUnknown bool `json:"trunks_today_unknown,omitempty"`
}

func (s *sizer) describeTraffic() Traffic {
	load := &s.loads[wholeNetwork]
	t := Traffic{
		CallsPerDay: round(load.CallsPerDay()), Erlangs: round(load.Erlangs[load.BusyHour()]),
		MeasuredDays: s.shape.SampledDays, Files: []string{},
	}
	if s.shape.Hourly {
		t.BusyHour = hourText(load.BusyHour())
	}
	if s.shape.Replays {
		t.MeasuredDays = int(s.shape.LastCall/clock.Day) + 1
	}
	paths := s.net.Scenario.Inputs()
	if s.Imported != nil {
		paths, t.MeasuredDays = s.Imported.Data()
		t.BusyHourOnly = s.Imported.HasOnlyBusyHours()
	}
	if s.Log != nil {
		measured := s.Log.Report
		paths = s.Log.Paths
		t.MeasuredDays = s.Log.MeasuredDays()
		t.CallsPerDay = round(measured.Calls / max(1, measured.Days))
		t.Erlangs = round(*measured.Busiest.Erlangs)
		t.BusyHour = measured.Busiest.Start
		t.Assumptions = s.Log.Assumptions
		t.LogAlone = true
		t.TrunksUnknown = s.Log.Trunks == nil
	} else if s.fromCounts {
		t.Assumptions = []string{calllog.CountsCaveat}
	}
	for _, path := range paths {
		if path != "" {
			t.Files = appendNew(t.Files, filepath.Base(path))
		}
	}
	return t
}

// addDataWarnings puts the readers' warnings before the others, since the whole order rests on what they doubt.
func (r *Result) addDataWarnings(file *scenario.File, options Options) {
	for _, warning := range options.ScenarioWarnings {
		// A log's warning begins with its path. The caveat about counts is among the assumptions already.
		isAbout := func(source scenario.Traffic) bool {
			return slices.ContainsFunc(source.Log.List(), func(path string) bool {
				return path != "" && strings.HasPrefix(warning.Message, path)
			})
		}
		if slices.ContainsFunc(file.Traffic, isAbout) && !strings.HasSuffix(warning.Message, calllog.CountsCaveat) {
			r.DataWarnings = appendNew(r.DataWarnings, warning.Message)
		}
	}
	if options.Log != nil {
		r.DataWarnings = options.Log.Report.Warnings
	}
	if options.Imported != nil {
		r.DataWarnings = options.Imported.Warnings
	}
	r.Warnings = appendNew(append([]string{}, r.DataWarnings...), r.Warnings...)
}

// DataText says what traffic and growth are behind the order.
func (r *Result) DataText() string {
	t := &r.Traffic
	kind := "Modelled traffic"
	if t.MeasuredDays > 0 {
		kind = textfmt.Plural(t.MeasuredDays, "day") + " of measured traffic"
	}
	if len(t.Files) > 0 {
		kind += " (" + textfmt.Plain(listed(t.Files)) + ")"
	}
	when := "all day"
	if t.BusyHour != "" {
		when = "in the busy hour from " + t.BusyHour
	}
	sentences := []string{fmt.Sprintf("%s: %s a day, and %s erlangs %s.", kind,
		textfmt.Plural(uint64(math.Round(t.CallsPerDay)), "call"), textfmt.Figure(t.Erlangs), when)}
	if t.BusyHourOnly {
		sentences[0] = fmt.Sprintf("%s, in the busy hour only: %s and %s erlangs.", kind,
			textfmt.Plural(uint64(math.Round(t.CallsPerDay/24)), "call"), textfmt.Figure(t.Erlangs))
	}
	if r.Import != nil {
		sentences = append(sentences, r.Import.Verdict())
	}
	if last := r.Years[len(r.Years)-1]; last.Year > 0 {
		sentences = append(sentences, fmt.Sprintf(
			"Calls grow by %g%% a year, to %s more at the end of year %d. Months count from when the traffic was "+
				"measured.", round(100*r.Growth), textfmt.Percent(last.Load-1), last.Year))
	}
	return strings.Join(sentences, "\n")
}
