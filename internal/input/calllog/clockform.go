package calllog

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// clockForm is a way of writing the time of day as a plain number.
type clockForm struct {
	// name is the value of the clock_format option.
	name  string
	clock func(value float64) (time.Duration, bool)
	// slotsPerDay is set for numbered intervals, which are recognised only if the day's last one is there.
	slotsPerDay float64
}

// clockForms is in order of preference. Each earlier form fits fewer numbers, so its fitting is better evidence.
var clockForms = []clockForm{
	{name: "hour", clock: wholeSteps(time.Hour)},
	{name: "half-hour", clock: wholeSteps(30 * time.Minute), slotsPerDay: 48},
	{name: "quarter-hour", clock: wholeSteps(15 * time.Minute), slotsPerDay: 96},
	{name: "hhmm", clock: func(value float64) (time.Duration, bool) { return packedClock(value, 100) }},
	{name: "minutes", clock: wholeSteps(time.Minute)},
	{name: "hhmmss", clock: func(value float64) (time.Duration, bool) { return packedClock(value, 1) }},
	{name: "seconds", clock: wholeSteps(time.Second)},
	{name: "hh.mm", clock: func(value float64) (time.Duration, bool) { return packedClock(value*100, 100) }},
	{name: "decimal-hours", clock: func(value float64) (time.Duration, bool) {
		return seconds(math.Round(value * 3600)), value <= 24
	}},
}

const clockFormNames = "hour, half-hour, quarter-hour, hhmm, hhmmss, hh.mm, decimal-hours, minutes or seconds"

func clockFormNamed(name string) *clockForm {
	i := slices.IndexFunc(clockForms, func(form clockForm) bool { return strings.EqualFold(form.name, name) })
	if i < 0 {
		return nil
	}
	return &clockForms[i]
}

func wholeSteps(step time.Duration) func(float64) (time.Duration, bool) {
	return func(value float64) (time.Duration, bool) {
		return time.Duration(value) * step, value == math.Trunc(value) && value <= float64(day/step)
	}
}

// packedClock reads a whole number that is HHMMSS once it has been multiplied by scale.
func packedClock(value float64, scale int) (time.Duration, bool) {
	digits := int(math.Round(value)) * scale
	minute := digits / 100 % 100
	second := digits % 100
	clock := time.Duration(digits/10000*3600+minute*60+second) * time.Second
	return clock, math.Abs(value-math.Round(value)) < 1e-6 && minute < 60 && second < 60 && clock <= day
}

// clockNumber reads a cell that a clockForm could apply to.
func clockNumber(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.Replace(strings.TrimRight(text, "hH "), ",", ".", 1), 64)
	return value, err == nil && value >= 0 && value <= 240000
}

// findClockForm gives the first form that fits nearly all of a column's numbers, which are counted by value.
// It is nil for fractions of a day, which a spreadsheet writes and which need no form.
func findClockForm(values map[float64]int) *clockForm {
	var cells int
	var highest float64
	onlyHalves := true
	anyFraction := false
	for value, times := range values {
		cells += times
		highest = max(highest, value)
		onlyHalves = onlyHalves && math.Mod(value, 0.5) == 0
		anyFraction = anyFraction || value != math.Trunc(value)
	}
	if cells == 0 || anyFraction && highest < 1 {
		return nil
	}
	for i, form := range clockForms {
		isLastSlot := highest == form.slotsPerDay || highest == form.slotsPerDay-1
		// 8.5 among whole and half hours is 08:30, not 08:50.
		if form.slotsPerDay > 0 && !isLastSlot || form.name == "hh.mm" && onlyHalves {
			continue
		}
		misfits := 0
		for value, times := range values {
			if _, ok := form.clock(value); !ok {
				misfits += times
			}
		}
		if misfits*50 <= cells {
			return &clockForms[i]
		}
	}
	return nil
}

const rangeSide = `(\d{1,4})(?:[:.h](\d\d)(?::\d\d)?|h)?(?: ?([ap])\.?m\.?)?`

var (
	clockRange = regexp.MustCompile(`^(.*[ t])??` + rangeSide + ` ?(?:-|–|to|à) ?` + rangeSide + `$`)
	clockLabel = regexp.MustCompile(`^(?:(?:hour|heure|hr|h)[ _]?)?` + rangeSide + `$`)
)

// sideClock reads the three groups of a rangeSide.
func sideClock(digits, minutes, half string) (time.Duration, bool) {
	hour := whole(digits)
	minute := whole(minutes)
	if len(digits) > 2 {
		hour, minute = hour/100, hour%100
	}
	if half != "" {
		hour %= 12
	}
	if half == "p" {
		hour += 12
	}
	clock := time.Duration(hour)*time.Hour + time.Duration(minute)*time.Minute
	return clock, minute < 60 && clock <= day
}

// timeRange is a cell such as 17:00-17:59, 1700-1730 or 5-6 PM, with any date that stands before it.
type timeRange struct {
	date         string
	from, length time.Duration
}

func parseRange(text string) (timeRange, bool) {
	m := clockRange.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return timeRange{}, false
	}
	from, fromOK := sideClock(m[2], m[3], m[4])
	to, toOK := sideClock(m[5], m[6], m[7])
	length := (to - from + day) % day
	if m[4] == "" && m[7] != "" {
		length %= day / 2
		from = (to - length + day) % day
	}
	// A range may end a minute short of the next one.
	return timeRange{m[1], from, length.Round(5 * time.Minute)}, fromOK && toOK
}

// parseClockLabel reads the heading of an hour's column: 17, 17:00, 5 PM, H17 or a range.
func parseClockLabel(text string) (time.Duration, bool) {
	if span, ok := parseRange(text); ok {
		return span.from, span.date == ""
	}
	m := clockLabel.FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return 0, false
	}
	return sideClock(m[1], m[2], m[3])
}
