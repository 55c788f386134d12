package report

import (
	"bytes"
	"encoding/json"
	"regexp"
)

// displayFields matches, in compact JSON, the counts and times that need displays. None is the first of its object.
// A user's text cannot match, because its quotation marks are escaped.
var displayFields = regexp.MustCompile(`,"(phase1|phase2|no_record|no_display|late_display|location_errors|degraded|` +
	`caught_late_display|caught_no_display|dial_to_display|dial_to_phase2)":(\d+|\{[^{}]*\})`)

// MarshalJSON leaves the displays' figures out of a voice-only result, where a zero would pass for a measurement.
func (r *Result) MarshalJSON() ([]byte, error) {
	type withoutMethods Result
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	// The caller's encoder escapes HTML if it is set to.
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode((*withoutMethods)(r)); err != nil || !r.VoiceOnly {
		return data.Bytes(), err
	}
	return displayFields.ReplaceAll(data.Bytes(), nil), nil
}
