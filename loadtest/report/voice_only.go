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
// For the same reason, a zero for wrong jurisdiction is written only if there are boundaries.
func (r *Result) MarshalJSON() ([]byte, error) {
	type withoutMethods Result
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	// The caller's encoder escapes HTML if it is set to.
	encoder.SetEscapeHTML(false)
	err := encoder.Encode((*withoutMethods)(r))
	text := data.Bytes()
	if r.Jurisdiction != nil && r.Calls.WrongJurisdiction == 0 {
		text = bytes.Replace(text, []byte(`"calls":{`), []byte(`"calls":{"wrong_jurisdiction":0,`), 1)
	}
	if r.VoiceOnly {
		text = displayFields.ReplaceAll(text, nil)
	}
	return text, err
}
