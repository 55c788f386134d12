package calllog

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // a log must read alike on a machine with no zone files
)

// Options override what Read would find for itself. The tags are the keys of a scenario's traffic
// block, and with hyphens the flags of the traffic command. A column is given by name or number, and a duration or a
// count may be a sum, such as "Ring+Talk".
type Options struct {
	StartColumn    string `yaml:"start_column,omitempty"`
	DateColumn     string `yaml:"date_column,omitempty"`
	EndColumn      string `yaml:"end_column,omitempty"`
	DurationColumn string `yaml:"duration_column,omitempty"`
	// CountColumn and LabelColumn may be "none".
	CountColumn string `yaml:"count_column,omitempty"`
	LabelColumn string `yaml:"label_column,omitempty"`
	// DurationUnit is ms, s, min, h, days, ccs or erlangs.
	DurationUnit string `yaml:"duration_unit,omitempty"`
	// DateOrder is mdy, dmy or ymd.
	DateOrder string `yaml:"date_order,omitempty"`
	// Timezone is the IANA zone of the network's clocks.
	Timezone string `yaml:"timezone,omitempty"`
	// From and To are the first and last local days to keep, as 2006-01-02.
	From        string `yaml:"from,omitempty"`
	To          string `yaml:"to,omitempty"`
	Sheet       string `yaml:"sheet,omitempty"`
	Encoding    string `yaml:"encoding,omitempty"`
	DecimalMark string `yaml:"decimal_mark,omitempty"`
	// Days is the number of days over which counts with no dates were summed.
	Days int `yaml:"days,omitempty"`
	// OverflowColumn and IDColumn may be "none".
	OverflowColumn string `yaml:"overflow_column,omitempty"`
	IDColumn       string `yaml:"id_column,omitempty"`
	// DurationIs is mean or total, for the durations of counts.
	DurationIs string `yaml:"duration_is,omitempty"`
	// ClockFormat says how plain numbers give the time of day, such as hhmm.
	ClockFormat string `yaml:"clock_format,omitempty"`
	// Filter is conditions that a row must meet, separated by semicolons, or "none".
	Filter string `yaml:"filter,omitempty"`
	// Legs is overlap or follow, for the rows of one call that have the same start.
	Legs string `yaml:"legs,omitempty"`
	// Repeats is add, first or last, for rows that were entered twice.
	Repeats string `yaml:"repeats,omitempty"`
	// CountIs is interval or cumulative: whether a count is of its own interval, or a running total.
	CountIs string `yaml:"count_is,omitempty"`
}

// OptionError is a problem that setting one option solves, such as dates that read both ways.
// Its message names the option both as a flag and as a scenario key.
type OptionError struct {
	Path    string
	Problem string
	// Key is the option's key in a scenario.
	Key    string
	Values string
}

func (e *OptionError) Error() string {
	return fmt.Sprintf("%s: %s; set %s to %s", e.Path, e.Problem, optionName(e.Key), e.Values)
}

func optionName(key string) string {
	return fmt.Sprintf("--%s (%s in a scenario)", strings.ReplaceAll(key, "_", "-"), key)
}

const (
	none       = "none"
	zoneValues = "the network's zone, such as America/Toronto"
)

// The values of the options that take one of a few words.
const (
	durationIsMean, durationIsTotal       = "mean", "total"
	legsOverlap, legsFollow               = "overlap", "follow"
	repeatsAdd, repeatsFirst, repeatsLast = "add", "first", "last"
	countIsInterval, countIsCumulative    = "interval", "cumulative"
)

// settings are Options, checked.
type settings struct {
	zone      *time.Location
	order     dateOrder
	unit      unit
	mark      byte
	clockForm *clockForm
	from, to  int64
}

func (o Options) check(path string) (settings, error) {
	s := settings{order: dateOrder(strings.ToLower(o.DateOrder)), from: math.MinInt64, to: math.MaxInt64}
	invalid := func(key, value, values string) (settings, error) {
		return s, &OptionError{path, fmt.Sprintf("%q is not understood", value), key, values}
	}
	if s.order != "" && s.order != monthFirst && s.order != dayFirst && s.order != yearFirst {
		return invalid("date_order", o.DateOrder, "mdy, dmy or ymd")
	}
	var err error
	if o.Timezone != "" {
		if s.zone, err = time.LoadLocation(o.Timezone); err != nil || o.Timezone == "Local" {
			return invalid("timezone", o.Timezone, zoneValues)
		}
	}
	s.unit = unitNamed(o.DurationUnit)
	if o.DurationUnit != "" && s.unit.size == 0 {
		return invalid("duration_unit", o.DurationUnit, "ms, tenths, s, min, h, days, hhmmss, mm.ss, ccs or erlangs")
	}
	s.clockForm = clockFormNamed(o.ClockFormat)
	if o.ClockFormat != "" && s.clockForm == nil {
		return invalid("clock_format", o.ClockFormat, clockFormNames)
	}
	for _, choice := range []struct {
		key, value string
		words      []string
	}{
		{"duration_is", o.DurationIs, []string{durationIsMean, durationIsTotal}},
		{"count_is", o.CountIs, []string{countIsInterval, countIsCumulative}},
		{"legs", o.Legs, []string{legsOverlap, legsFollow}},
		{"repeats", o.Repeats, []string{repeatsAdd, repeatsFirst, repeatsLast}},
	} {
		if choice.value != "" && !slices.Contains(choice.words, choice.value) {
			return invalid(choice.key, choice.value, strings.Join(choice.words, " or "))
		}
	}
	switch o.DecimalMark {
	case "":
	case ".", "point":
		s.mark = '.'
	case ",", "comma":
		s.mark = ','
	default:
		return invalid("decimal_mark", o.DecimalMark, "point or comma")
	}
	var ok bool
	if o.From != "" {
		s.from, ok = parseDate(o.From, yearFirst)
		if !ok {
			return invalid("from", o.From, "a date such as 2024-01-31")
		}
	}
	if o.To != "" {
		s.to, ok = parseDate(o.To, yearFirst)
		if !ok {
			return invalid("to", o.To, "a date such as 2024-01-31")
		}
	}
	switch {
	case o.Days < 0:
		return invalid("days", fmt.Sprint(o.Days), "1 or more")
	case o.StartColumn != "" && o.EndColumn != "" && o.DurationColumn != "":
		return s, fmt.Errorf("%s: with a start, give %s or %s, not both", path, optionName("end_column"),
			optionName("duration_column"))
	}
	return s, nil
}
