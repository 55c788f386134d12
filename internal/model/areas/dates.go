package areas

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// Dates are a feature's Effective and Expire fields. Either may be empty. Those that are dates sort in order of time.
type Dates struct {
	// Feature counts from one.
	Feature           int
	Area              string
	Effective, Expire string
}

// date reads a day from text, or from milliseconds since 1970, which some GIS programs write.
func (o *object) date(property string) string {
	value := o.property(property)
	var text string
	if json.Unmarshal(value, &text) == nil {
		text = strings.TrimSpace(text)
		day := strings.ReplaceAll(fmt.Sprintf("%.10s", text), "/", "-")
		if _, err := time.Parse(time.DateOnly, day); err == nil {
			return day
		}
		return text
	}
	var milliseconds int64
	if json.Unmarshal(value, &milliseconds) == nil {
		return time.UnixMilli(milliseconds).UTC().Format(time.DateOnly)
	}
	return string(value)
}
