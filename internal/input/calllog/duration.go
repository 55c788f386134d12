package calllog

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

type unit struct {
	name string
	// size is in seconds.
	size      float64
	spellings string
	// packing is set if a number is the digits of a clock: times packing, it is HHMMSS.
	packing float64
}

var units = []unit{
	{"milliseconds", 1e-3, "ms msec msecs millis millisecond milliseconds", 0},
	{"seconds", 1, "s sec secs second seconds seconde secondes", 0},
	{"minutes", 60, "m mn min mins minute minutes", 0},
	{"hours", 3600, "h hr hrs hour hours heures", 0},
	{"days", 86400, "d day days", 0},
	{"tenths of a second", 0.1, "ds tenths deciseconds", 0},
	{"hundredths of a second", 0.01, "cs hundredths centiseconds", 0},
	{"microseconds", 1e-6, "usec microseconds", 0},
	{"hhmmss", 1, "hhmmss mmss", 1},
	{"mm.ss", 1, "mm.ss", 100},
	{ccs, 100, "ccs", 0},
	// An erlang is an hour of use in each hour. Shorter intervals are scaled once their length is known.
	{erlangs, 3600, "erl erlang erlangs", 0},
}

// shiftedClock is m:ss that a spreadsheet has written as h:mm:00.
var shiftedClock = unit{name: "m:ss:00", size: 1}

const ccs, erlangs = "CCS", "erlangs"

func unitNamed(word string) unit {
	for _, u := range units {
		if slices.Contains(strings.Fields(u.spellings), strings.ToLower(word)) {
			return u
		}
	}
	return unit{}
}

// unitOfHeader finds the unit in a name such as "Duration (min)", DURATIONMS or "Length hh:mm".
func unitOfHeader(name string) unit {
	key := table.Key(name)
	words := table.Words(name)
	switch {
	case strings.Contains(strings.ToLower(name), "mm.ss"):
		return unitNamed("mm.ss")
	case strings.Contains(strings.ToLower(name), "mmss"):
		return unitNamed("hhmmss")
	case strings.HasSuffix(key, "mmss"), strings.HasSuffix(key, "hms"), strings.HasSuffix(key, "minsec"):
		return unit{}
	case strings.Contains(key, "tenths"):
		return unitNamed("tenths")
	case slices.Contains(words, "mou"):
		return unitNamed("min")
	case strings.HasSuffix(key, "hmm"):
		return unitNamed("h")
	}
	for i, word := range slices.Backward(words) {
		for _, stem := range []string{"duration", "length", "time"} {
			if _, suffix, found := strings.Cut(word, stem); found && suffix != "s" {
				word = suffix
			}
		}
		if u := unitNamed(word); u.size != 0 &&
			(i == 0 || words[i-1] != "per" && words[i-1] != "busy" || u.size != 3600) {
			return u
		}
	}
	return unit{}
}

var (
	clockDuration = regexp.MustCompile(`^(?:(\d+) days?,? )?(?:(\d+):)?(\d*):([0-5]\d(?:[.,]\d+)?)$`)
	durationTerm  = regexp.MustCompile(`^(\d+(?:[.,]\d\d?|\.\d+)?) ?([a-z]+)\.?,? ?`)
)

// parseDuration reads a cell as seconds. A bare number is in the given unit; a:bb is minutes and
// seconds unless that unit is hours.
func parseDuration(row table.Row, column int, u unit) (float64, error) {
	text := strings.ToLower(row.Text(column))
	if u.name == shiftedClock.name && strings.Count(text, ":") == 2 {
		text = strings.TrimSuffix(text, ":00")
	}
	if length, ok := plainClock(text); ok {
		return length.Seconds(), nil
	}
	decimal := func(digits string) float64 {
		value, _ := strconv.ParseFloat(strings.Replace(digits, ",", ".", 1), 64)
		return value
	}
	if strings.Contains(text, ":") {
		m := clockDuration.FindStringSubmatch(text)
		if m == nil {
			return 0, row.Errorf(column, "%q is not a duration", text)
		}
		total := decimal(m[2])*3600 + decimal(m[3])*60 + decimal(m[4])
		if m[2] == "" && u.name == "hours" {
			total *= 60
		}
		return decimal(m[1])*day.Seconds() + total, nil
	}
	value, err := row.Number(column)
	if err == nil && u.packing != 0 {
		digits := int(math.Round(value * u.packing))
		value = float64(digits/10000*3600 + digits/100%100*60 + digits%100)
	}
	if err == nil && u.size != 0 {
		value *= u.size
	}
	if err == nil || errors.Is(err, table.ErrAmbiguousNumber) {
		return value, err
	}
	// 2m17s, 2 min 17 sec, or ISO 8601's PT2M17S.
	for rest := strings.TrimPrefix(text, "pt"); ; {
		m := durationTerm.FindStringSubmatch(rest)
		if m == nil || unitNamed(m[2]).size == 0 {
			return 0, err
		}
		value += decimal(m[1]) * unitNamed(m[2]).size
		rest = rest[len(m[0]):]
		if rest == "" {
			return value, nil
		}
	}
}

// describeDurations says how parseDuration takes the column.
func describeDurations(sample []table.Row, column int, u unit) string {
	for _, row := range sample {
		if _, err := parseDuration(row, column, u); err != nil {
			continue
		}
		_, notNumber := row.Number(column)
		switch colons := strings.Count(row.Text(column), ":"); {
		case u.name == shiftedClock.name:
			return u.name
		case colons == 2:
			return "h:mm:ss"
		case colons == 1 && u.name == "hours":
			return "h:mm"
		case colons == 1:
			return "m:ss"
		case notNumber != nil:
			return "the units in its cells"
		}
		break
	}
	if u.size == 0 {
		return "seconds"
	}
	return u.name
}

// longestCall is the duration past which a row is taken for a call that was never closed.
const longestCall = 24 * time.Hour
