package scenario

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/proto/nanp"
)

// ID names an element, a carrier or a trunk group.
type ID string

var idPattern = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.\-/ ]*$`)

// UnmarshalText refuses what would be unreadable in a table or on a command line.
func (id *ID) UnmarshalText(text []byte) error {
	if !idPattern.Match(text) || utf8.RuneCount(text) > 64 {
		return fmt.Errorf(
			"%q is not an id: use up to 64 letters, digits, spaces and _ . - /, starting with a letter or digit", text)
	}
	*id = ID(text)
	return nil
}

// Path is a file's name, made relative to the working directory as it is read.
type Path string

// Paths is one Path, or several that were written as a list. It is a string, with a zero byte between them, so that
// it can be compared and a single path is stored as it always was.
type Paths string

// PathsOf joins file names.
func PathsOf(paths ...string) Paths { return Paths(strings.Join(paths, "\x00")) }

// List gives the file names.
func (p Paths) List() []string { return strings.Split(string(p), "\x00") }

func (p Paths) String() string { return strings.Join(p.List(), ", ") }

// Number is a ten-digit telephone number.
type Number struct{ nanp.Number }

// UnmarshalText takes the usual punctuation.
func (n *Number) UnmarshalText(text []byte) (err error) {
	n.Number, err = nanp.Parse(string(text))
	return err
}

// Exchange is an area code and an exchange code.
type Exchange struct{ NPA, NXX int }

// UnmarshalText reads 416-511.
func (e *Exchange) UnmarshalText(text []byte) error {
	number, err := nanp.Parse(string(text) + "0000")
	if err != nil {
		return fmt.Errorf("%q is not an exchange such as 416-511", text)
	}
	e.NPA = number.NPA()
	e.NXX = number.NXX()
	return nil
}

// Share is a fraction from 0 to 1.
type Share float64

// UnmarshalText reads 0.85, 85% or P.001.
func (s *Share) UnmarshalText(text []byte) error {
	digits, percent := strings.CutSuffix(string(text), "%")
	value, err := strconv.ParseFloat(strings.Replace(strings.ToLower(strings.TrimSpace(digits)), "p.", ".", 1), 64)
	if percent {
		value /= 100
	}
	if err != nil || !(value >= 0 && value <= 1) {
		return fmt.Errorf("%q is not a share from 0 to 1, or from 0%% to 100%%", text)
	}
	*s = Share(value)
	return nil
}

// Span is a fixed length of time.
type Span clock.Time

// UnmarshalText reads 90s or 1h30m.
func (s *Span) UnmarshalText(text []byte) error {
	span, err := clock.Parse(string(text))
	*s = Span(span)
	return err
}

// TimeOfDay is the time since midnight.
type TimeOfDay clock.Time

// UnmarshalText reads 07:00, 23:30:00 or 7:00 PM.
func (t *TimeOfDay) UnmarshalText(text []byte) error {
	for _, layout := range []string{"15:04", "15:04:05", "3:04 PM", "3:04PM", "3:04:05 PM"} {
		if read, err := time.Parse(layout, strings.ToUpper(string(text))); err == nil {
			*t = TimeOfDay(clock.Time(read.Hour())*clock.Hour + clock.Time(read.Minute())*clock.Minute +
				clock.Time(read.Second())*clock.Second)
			return nil
		}
	}
	return fmt.Errorf("%q is not a time of day from 00:00 to 23:59", text)
}

func (t TimeOfDay) String() string {
	return strings.TrimSuffix(time.Time{}.Add(clock.Time(t).Duration()).Format("15:04:05"), ":00")
}

// Time is a constant span, or a distribution of spans.
type Time struct {
	Constant    Span
	Exponential *Span      `key:"exponential" doc:"The mean."`
	Lognormal   *Lognormal `key:"lognormal" doc:"A distribution with a long tail, as real talk times have."`
	Uniform     []Span     `key:"uniform" doc:"The least and the greatest value."`
	Empirical   []Span     `key:"empirical" doc:"Evenly spaced quantiles, from the least value to the greatest."`
}

// Lognormal gives the moments of the span itself, not of its logarithm.
type Lognormal struct {
	Mean Span `key:"mean,required" doc:"The mean."`
	SD   Span `key:"sd,required" doc:"The standard deviation."`
}

// UnmarshalText reads a constant.
func (t *Time) UnmarshalText(text []byte) error { return t.Constant.UnmarshalText(text) }

func (t *Time) validate() error {
	given := 0
	for _, is := range []bool{t.Exponential != nil, t.Lognormal != nil, t.Uniform != nil, t.Empirical != nil} {
		if is {
			given++
		}
	}
	switch {
	case given != 1:
		return errors.New("give one of exponential, lognormal, uniform and empirical, or a constant such as 90s")
	case t.Uniform != nil && (len(t.Uniform) != 2 || t.Uniform[0] > t.Uniform[1]):
		return errors.New("uniform takes the least and then the greatest value, such as [30s, 90s]")
	case t.Empirical != nil && (len(t.Empirical) < 2 || !slices.IsSorted(t.Empirical)):
		return errors.New("empirical takes two or more quantiles in rising order")
	}
	return nil
}

// Distribution is what a run draws from.
func (t *Time) Distribution() draw.Span {
	points := make([]clock.Time, 0, len(t.Uniform)+len(t.Empirical))
	for _, point := range slices.Concat(t.Uniform, t.Empirical) {
		points = append(points, clock.Time(point))
	}
	switch {
	case t.Exponential != nil:
		return draw.Exponential(clock.Time(*t.Exponential))
	case t.Lognormal != nil:
		return draw.Lognormal(clock.Time(t.Lognormal.Mean), clock.Time(t.Lognormal.SD))
	case len(points) >= 2:
		return draw.Quantiles(points)
	default:
		return draw.Constant(clock.Time(t.Constant))
	}
}
