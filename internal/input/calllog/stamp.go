package calllog

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

const day = 24 * time.Hour

// stamp is a date, a time of day or both, as one cell gives them.
type stamp struct {
	// midnight is the date, in Unix nanoseconds as if the clock kept UTC.
	midnight                     int64
	clock, offset                time.Duration
	hasDate, hasClock, hasOffset bool
}

func (s stamp) wall() int64 { return s.midnight + int64(s.clock) }

var (
	clockPattern = regexp.MustCompile(
		`^(\d\d?):(\d\d)(?::(\d\d)(?:[.,:](\d{1,9}))?)? ?(?:([ap])\.? ?m\.?)? ?([a-z]{1,4})? ?(?:([+-]\d\d?):?(\d\d)?)?(?: [a-z]{3,4})?$`)
	// colonless rewrites 5 PM, 17h30, 26-SEP-20 08.37.41, 2020-09-26 0837 and 20200926T203741.
	colonless = []struct {
		pattern *regexp.Regexp
		as      string
	}{
		{regexp.MustCompile(`(^| )(\d\d?) ?([ap]\.?m\.?)$`), "$1$2:00 $3"},
		{regexp.MustCompile(`(^| )(\d\d?) ?h ?(\d\d)$`), "$1$2:$3"},
		{regexp.MustCompile(`(\d \d\d?)\.(\d\d)\.(\d\d)`), "$1:$2:$3"},
		{regexp.MustCompile(`(\d \d\d?)\.(\d\d)( ?[ap]m)?$`), "$1:$2$3"},
		{regexp.MustCompile(`^(\d{8}|\d+[-/.]\d+[-/.]\d+)[t _](\d\d)(\d\d)$`), "$1 $2:$3"},
		{regexp.MustCompile(`^(\d+[-/.]\d+[-/.]\d+)[t _](\d\d)(\d\d)(\d\d)$`), "$1 $2:$3:$4"},
		{regexp.MustCompile(`^(\d{4}-\d\d-\d\d)[t ](\d\d?)$`), "$1 $2:00"},
		{regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)[t _]?(\d\d)(\d\d)(\d\d)(z|[+-]\d+)?$`), "$1-$2-$3 $4:$5:$6$7"},
	}
	// reordered rewrites SAS's 26SEP2020:20:37:41, Cisco IOS's 20:37:41.000 EDT Sat Sep 26 2020, and the Unix date
	// command's Sat Sep 26 20:37:41 EDT 2020.
	reordered = []struct {
		pattern *regexp.Regexp
		as      string
	}{
		{regexp.MustCompile(`^(\d\d?[-/]?[a-z]{3}[-/]?\d{2,4}):(\d\d?:.*)$`), "$1 $2"},
		{regexp.MustCompile(`^[*.]?(\d\d?:[\d:.]+(?: [a-z]{3,4})??) (?:[a-z]{3} )?([a-z]{3} +\d\d? \d{4})$`), "$2 $1"},
		{regexp.MustCompile(`^(?:[a-z]{3} )?([a-z]{3} +\d\d?) (\d\d?:[\d:.]+(?: [a-z]{3,4})?) (\d{4})$`), "$1 $3 $2"},
	}
	zoneHours = map[string]float64{
		"z": 0, "utc": 0, "gmt": 0, "nst": -3.5, "ndt": -2.5, "ast": -4, "adt": -3, "est": -5, "edt": -4,
		"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10,
	}
)

// stampReader reads cells under one date order, and remembers the dates it has seen.
type stampReader struct {
	order dateOrder
	dates map[string]int64
}

func newStampReader(order dateOrder) stampReader { return stampReader{order, map[string]int64{}} }

func everyDateOrder() []stampReader {
	return []stampReader{newStampReader(monthFirst), newStampReader(dayFirst), newStampReader(yearFirst)}
}

func (p stampReader) read(row table.Row, column int) (stamp, bool) {
	text := row.Text(column)
	if text != "" && !strings.ContainsAny(text, ":/-") {
		if value, err := row.Number(column); err == nil {
			return numberStamp(value)
		}
	}
	return p.parse(text)
}

func (p stampReader) parse(text string) (stamp, bool) {
	if len(text) > 80 {
		return stamp{}, false
	}
	text = strings.ToLower(text)
	s, ok := p.parseDateThenClock(text)
	if ok || !strings.Contains(text, ":") {
		return s, ok
	}
	for _, form := range reordered {
		if form.pattern.MatchString(text) {
			return p.parseDateThenClock(form.pattern.ReplaceAllString(text, form.as))
		}
	}
	return s, false
}

func (p stampReader) parseDateThenClock(text string) (s stamp, ok bool) {
	if !strings.Contains(text, ":") {
		for _, form := range colonless {
			text = form.pattern.ReplaceAllString(text, form.as)
		}
	}
	date := text
	if colon := strings.IndexByte(text, ':'); colon >= 0 {
		date = strings.TrimRight(text[:colon], "0123456789")
		s, ok = parseClock(text[len(date):])
		if !ok || date == "" {
			return s, ok
		}
	}
	s.midnight, s.hasDate = p.dates[date]
	if !s.hasDate {
		s.midnight, s.hasDate = parseDate(date, p.order)
		if s.hasDate && len(p.dates) < 1<<16 {
			p.dates[date] = s.midnight
		}
	}
	return s, s.hasDate
}

// plainClock reads h:mm:ss, which most rows have, several times faster than a pattern would.
func plainClock(text string) (clock time.Duration, ok bool) {
	n := len(text)
	if n < 7 || n > 8 || text[n-3] != ':' || text[n-6] != ':' || text[n-2] > '5' || text[n-5] > '5' {
		return 0, false
	}
	for _, digits := range [...]string{text[:n-6], text[n-5 : n-3], text[n-2:]} {
		value, err := strconv.ParseUint(digits, 10, 8)
		if err != nil {
			return 0, false
		}
		clock = 60*clock + time.Duration(value)*time.Second
	}
	return clock, true
}

func parseClock(text string) (stamp, bool) {
	if clock, ok := plainClock(text); ok {
		return stamp{clock: clock, hasClock: true}, clock <= day
	}
	m := clockPattern.FindStringSubmatch(text)
	if m == nil {
		return stamp{}, false
	}
	hour := whole(m[1])
	minute := whole(m[2])
	second := whole(m[3])
	if m[5] != "" {
		if hour > 12 {
			return stamp{}, false
		}
		hour %= 12
		if m[5] == "p" {
			hour += 12
		}
	}
	s := stamp{hasClock: true, hasOffset: m[6] != "" || m[7] != ""}
	s.clock = time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(whole((m[4] + "000000000")[:9]))
	hours, known := zoneHours[m[6]]
	s.offset = time.Duration(hours * float64(time.Hour))
	if m[7] != "" {
		minutes := whole(m[7][1:])*60 + whole(m[8])
		s.offset = time.Duration(minutes) * time.Minute
		if m[7][0] == '-' {
			s.offset = -s.offset
		}
	}
	return s, (known || m[6] == "") && s.clock <= day && minute < 60 && second <= 60 && s.offset.Abs() <= 14*time.Hour
}

// whole reads digits that a pattern has matched; none are zero.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

// numberStamp reads Unix time, a spreadsheet's serial date, or yyyymmdd[hhmm[ss]]. Within the
// years allowed their ranges do not overlap.
func numberStamp(value float64) (stamp, bool) {
	const unixEpochSerial = 25569
	earliest := float64(time.Date(firstYear, 1, 1, 0, 0, 0, 0, time.UTC).Unix())
	latest := float64(time.Date(lastYear, 1, 1, 0, 0, 0, 0, time.UTC).Unix())
	at := func(instant time.Duration) stamp {
		return stamp{midnight: int64(instant.Truncate(day)), clock: instant % day, hasDate: true, hasClock: true}
	}
	if value > 0 && value < 1 {
		return stamp{clock: seconds(math.Round(value * 86400)), hasClock: true}, true
	}
	if unix := math.Round((value - unixEpochSerial) * 86400); unix >= earliest && unix < latest {
		return at(time.Duration(unix) * time.Second), true
	}
	for _, perSecond := range []float64{1, 1e3, 1e6, 1e9} {
		if unix := value / perSecond; unix >= earliest && unix < latest {
			s := at(time.Duration(math.Round(unix*1e6)) * time.Microsecond)
			s.hasOffset = true
			return s, true
		}
	}
	const layout = "20060102150405"
	if digits := strconv.FormatFloat(value, 'f', -1, 64); len(digits) == 8 || len(digits) == 12 || len(digits) == 14 {
		if t, err := time.Parse(layout[:len(digits)], digits); err == nil && t.Year() >= firstYear &&
			t.Year() <= lastYear {
			s := at(time.Duration(t.UnixNano()))
			s.hasClock = len(digits) > 8
			return s, true
		}
	}
	return stamp{}, false
}

func seconds(s float64) time.Duration { return time.Duration(math.Round(s * float64(time.Second))) }
