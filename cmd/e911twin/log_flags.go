package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// registerLogFlags adds the flags that say how to read a log. Each is a key of a scenario's traffic entry too,
// with underscores for hyphens.
func registerLogFlags(cmd *cobra.Command, o *calllog.Options) {
	flags := pflag.NewFlagSet("log", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringVar(&o.StartColumn, "start-column", "",
		"`NAME` or number of the column with the start or the hour; none for usage of the busy hour alone")
	flags.StringVar(&o.DateColumn, "date-column", "", "`NAME` of the column with the date, if it is separate")
	flags.StringVar(&o.DurationColumn, "duration-column", "",
		"`NAME` of the column with the duration or usage, "+
			"a sum such as Ring+Talk, a difference such as \"A - B\", or none")
	flags.StringVar(&o.EndColumn, "end-column", "", "`NAME` of the column with the end time")
	flags.StringVar(&o.CountColumn, "count-column", "",
		"`NAME` of the column with the calls offered, a sum such as Answered+Abandoned, or none")
	flags.StringVar(&o.OverflowColumn, "overflow-column", "",
		"`NAME` of the column with the calls that found no trunk, or none")
	flags.StringVar(&o.LabelColumn, "label-column", "",
		"`NAME` of the column with the switch, PSAP or trunk group, or none")
	flags.StringVar(&o.IDColumn, "id-column", "", "`NAME` of the column with the id that a call's legs share, or none")
	flags.Var(filterFlag{&o.Filter}, "filter",
		"keep the rows that meet a `condition`, such as Direction=IN or Duration>0; may be repeated; "+
			"none counts outbound and administrative calls too")
	flags.StringVar(&o.DurationUnit, "duration-unit", "",
		"the `unit` of bare durations: ms, tenths, s, min, h, days, hhmmss, mm.ss, ccs or erlangs")
	flags.StringVar(&o.DurationIs, "duration-is", "", "`what` the duration in a row of counts is: mean or total")
	flags.StringVar(&o.CountIs, "count-is", "", "`what` a count is: interval, or cumulative for a running total")
	flags.StringVar(&o.Legs, "legs", "", "`how` the legs of a call lie if they have one start: overlap or follow")
	flags.StringVar(&o.Repeats, "repeats", "", "`what` to do with rows that were entered twice: add, first or last")
	flags.StringVar(&o.DateOrder, "date-order", "", "the `order` of dates such as 01/02/2024: mdy, dmy or ymd")
	flags.StringVar(&o.ClockFormat, "clock-format", "", "the `format` of times that are plain numbers: "+
		"hour, half-hour, quarter-hour, hhmm, hhmmss, hh.mm, decimal-hours, minutes or seconds")
	flags.StringVar(&o.Timezone, "timezone", "", "the `zone` of the network's clocks, such as America/Toronto")
	flags.StringVar(&o.From, "from", "", "the first `date` to keep, such as 2024-01-01")
	flags.StringVar(&o.To, "to", "", "the last `date` to keep")
	flags.IntVar(&o.Days, "days", 0, "counts with no dates are sums over a period of `N` days")
	flags.StringVar(&o.Sheet, "sheet", "", "`NAME` of the worksheet")
	flags.StringVar(&o.Encoding, "encoding", "", "the code `page`, if not Unicode or Windows-1252")
	flags.StringVar(&o.DecimalMark, "decimal-mark", "", "the decimal `mark`: point or comma")
	cmd.Flags().AddFlagSet(flags)
}

// filterFlag joins the conditions of a repeated flag as a scenario writes them.
type filterFlag struct{ conditions *string }

func (f filterFlag) Type() string { return "condition" }

func (f filterFlag) String() string { return *f.conditions }

func (f filterFlag) Set(condition string) error {
	*f.conditions = strings.TrimPrefix(*f.conditions+"; "+condition, "; ")
	return nil
}
