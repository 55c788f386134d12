package calllog

import (
	"fmt"
	"strings"
)

// Columns says how the file was read.
type Columns struct {
	Start    string `json:"start"`
	Date     string `json:"date,omitempty"`
	End      string `json:"end,omitempty"`
	EndDate  string `json:"end_date,omitempty"`
	Duration string `json:"duration,omitempty"`
	Count    string `json:"count,omitempty"`
	Label    string `json:"label,omitempty"`
	Overflow string `json:"overflow,omitempty"`
	CallID   string `json:"call_id,omitempty"`
	// ClockFormat is set if times of day are plain numbers.
	ClockFormat string `json:"clock_format,omitempty"`
	// DurationAs describes the duration column, such as "seconds" or "h:mm:ss, mean per call".
	DurationAs string `json:"duration_as,omitempty"`
	// DateOrder is empty unless the dates need one.
	DateOrder string   `json:"date_order,omitempty"`
	Unused    []string `json:"unused,omitempty"`
	// Vendor is set if the layout is a known one.
	Vendor string `json:"vendor,omitempty"`
	// Evidence says what in the rows decided between readings.
	Evidence []string `json:"evidence,omitempty"`
}

// String lists each column with its role.
func (c Columns) String() string {
	var parts []string
	for _, role := range []struct{ name, column, readAs string }{
		{"start", c.Start, c.ClockFormat}, {"date", c.Date, ""}, {"end", c.End, ""}, {"end date", c.EndDate, ""},
		{"count", c.Count, ""}, {"overflow", c.Overflow, ""}, {"duration", c.Duration, c.DurationAs},
		{"label", c.Label, ""}, {"call id", c.CallID, ""},
	} {
		if role.column == "" {
			continue
		}
		part := fmt.Sprintf("%s %q", role.name, role.column)
		if role.readAs != "" {
			part += " as " + role.readAs
		}
		parts = append(parts, part)
	}
	if c.DateOrder != "" {
		parts = append(parts, "dates "+c.DateOrder)
	}
	return strings.Join(parts, "; ")
}
