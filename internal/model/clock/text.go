package clock

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Longest is the longest span that a user may write.
const Longest = 200 * Year

var (
	spanPart = regexp.MustCompile(`^\s*(\d+\.?\d*|\.\d+)\s*([a-zµ]+)`)
	units    = map[string]Time{
		"us": 1, "µs": 1, "ms": Millisecond,
		"s": Second, "sec": Second, "second": Second, "seconds": Second,
		"m": Minute, "min": Minute, "minute": Minute, "minutes": Minute,
		"h": Hour, "hr": Hour, "hour": Hour, "hours": Hour,
		"d": Day, "day": Day, "days": Day,
	}
)

// Parse reads a span with its units: 250ms, 90s, 1h30m, 30d.
func Parse(text string) (Time, error) {
	rest := strings.ToLower(strings.TrimSpace(text))
	if rest == "0" {
		return 0, nil
	}
	if strings.HasPrefix(rest, "-") {
		return 0, fmt.Errorf("%q is negative", text)
	}
	if value, err := strconv.ParseFloat(rest, 64); err == nil && value < Longest.Seconds() {
		return 0, fmt.Errorf("%q needs a unit, such as %ss", text, rest)
	}
	var seconds float64
	for first := true; first || rest != ""; first = false {
		part := spanPart.FindStringSubmatch(rest)
		if part == nil || units[part[2]] == 0 {
			return 0, fmt.Errorf("%q is not a time such as 250ms, 90s, 1h30m or 30d", text)
		}
		value, _ := strconv.ParseFloat(part[1], 64)
		seconds += value * units[part[2]].Seconds()
		rest = rest[len(part[0]):]
	}
	if seconds > Longest.Seconds() {
		return 0, fmt.Errorf("%q is more than the limit of %d years", text, Longest/Year)
	}
	return FromSeconds(seconds), nil
}

// String writes what Parse reads, to the microsecond.
func (t Time) String() string {
	if t < 0 {
		return "-" + (-t).String()
	}
	var text strings.Builder
	for _, unit := range []struct {
		span Time
		name string
	}{{Day, "d"}, {Hour, "h"}, {Minute, "m"}} {
		if t >= unit.span {
			fmt.Fprintf(&text, "%d%s", t/unit.span, unit.name)
			t %= unit.span
		}
	}
	if t > 0 || text.Len() == 0 {
		text.WriteString(strconv.FormatFloat(t.Seconds(), 'f', -1, 64) + "s")
	}
	return text.String()
}

// Rough writes a span for a reader, in the one unit that suits its size.
func (t Time) Rough() string {
	switch {
	case t >= 2*Year:
		return fmt.Sprintf("%.1f years", float64(t)/float64(Year))
	case t >= 2*Day:
		return fmt.Sprintf("%.1f days", float64(t)/float64(Day))
	case t >= 2*Hour:
		return fmt.Sprintf("%.1f hours", t.Hours())
	case t >= 2*Minute:
		return fmt.Sprintf("%.1f minutes", float64(t)/float64(Minute))
	default:
		return fmt.Sprintf("%.1f s", t.Seconds())
	}
}
