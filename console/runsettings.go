package console

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/sizing"
)

// sizeSettings are the query parameters that only a sizing takes.
type sizeSettings struct {
	options sizing.Options
	// usage says how to read an uploaded usage report.
	usage calllog.Options
	// flags give the same settings on the command line.
	flags []string
}

// setting is a key of the query. With hyphens for underscores, it is also a flag of the size command.
type setting struct {
	key string
	set func(text string) error
}

func parsedInto[T any](target *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
}

func asWritten(text string) (string, error) { return text, nil }

func (s *sizeSettings) all() []setting {
	return []setting{
		{"gos", parsedInto(&s.options.Target, calculator.ParseTarget)},
		{"growth", parsedInto(&s.options.Growth, sizing.ParseGrowth)},
		{"years", parsedInto(&s.options.Years, sizing.ParseYears)},
		{"trunk_price", parsedInto(&s.options.Prices.Trunk, calculator.ParseAmount)},
		{"ds1_price", parsedInto(&s.options.Prices.DS1, calculator.ParseAmount)},
		{"position_price", parsedInto(&s.options.Prices.Position, calculator.ParseAmount)},
		{"end_to_end", parsedInto(&s.options.EndToEnd, strconv.ParseBool)},
		{"date_order", parsedInto(&s.usage.DateOrder, asWritten)},
		{"duration_unit", parsedInto(&s.usage.DurationUnit, asWritten)},
		{"decimal_mark", parsedInto(&s.usage.DecimalMark, asWritten)},
		{"timezone", parsedInto(&s.usage.Timezone, asWritten)},
	}
}

func (s *sizeSettings) keys() []string {
	var keys []string
	for _, each := range s.all() {
		keys = append(keys, each.key)
	}
	return keys
}

func (s *sizeSettings) read(query url.Values, kind runKind) error {
	for _, each := range s.all() {
		text := query.Get(each.key)
		if text == "" {
			continue
		}
		if kind != sizingRun {
			return badRequest("%s is only for kind=%s", each.key, sizingRun)
		}
		if err := each.set(text); err != nil {
			return badRequest("%s: %v", each.key, err)
		}
		s.flags = append(s.flags, "--"+strings.ReplaceAll(each.key, "_", "-")+"="+textfmt.ShellWord(text))
	}
	if (query.Get("growth") == "") != (query.Get("years") == "") {
		return badRequest("give growth and years together")
	}
	return nil
}

// checkKeys refuses a key that no run takes.
func (s *sizeSettings) checkKeys(query url.Values) error {
	known := append([]string{"kind", "name", "calls", "duration", "seed"}, s.keys()...)
	for key := range query {
		if !slices.Contains(known, key) {
			return badRequest("%q is not one of %s", key, textfmt.And(known))
		}
	}
	return nil
}
