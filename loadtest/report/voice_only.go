package report

import (
	"bytes"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/e911twin/e911twin/internal/model/metric"
)

// displayFields matches, in compact JSON, the counts and times that need displays. None is the first of its object.
// A user's text cannot match, because its quotation marks are escaped.
var displayFields = func() *regexp.Regexp {
	var fields []string
	for _, m := range metric.Table {
		if m.NeedsALI {
			fields = append(fields, m.Fields...)
		}
	}
	return regexp.MustCompile(`,"(` + strings.Join(fields, "|") + `)":(\d+|\{[^{}]*\})`)
}()

// HasDisplays reports whether the run measured displays. It did not if it was for voice only, or had no ALI to ask.
func (r *Result) HasDisplays() bool { return !r.VoiceOnly && !r.NoALI }

// MarshalJSON leaves the displays' figures out of a voice-only result, where a zero would pass for a measurement.
// For the same reason, a zero for wrong jurisdiction is written only if a call was judged, and one for routing by
// location only if a tandem does so.
func (r *Result) MarshalJSON() ([]byte, error) {
	type withoutMethods Result
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	// The caller's encoder escapes HTML if it is set to.
	encoder.SetEscapeHTML(false)
	err := encoder.Encode((*withoutMethods)(r))
	text := data.Bytes()
	writeZero := func(key metric.Key, isMeasured bool) {
		if count, _ := r.Calls.Measure(key.Metric()); isMeasured && count == 0 {
			text = bytes.Replace(text, []byte(`"calls":{`), []byte(`"calls":{"`+key+`":0,`), 1)
		}
	}
	writeZero(metric.WrongJurisdiction, r.Jurisdiction != nil && r.Jurisdiction.Judged > 0)
	writeZero(metric.RoutedByLocation, r.Routing != nil)
	writeZero(metric.FellBack, r.Routing != nil)
	if r.VoiceOnly {
		text = displayFields.ReplaceAll(text, nil)
	}
	return text, err
}
