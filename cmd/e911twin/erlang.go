package main

import (
	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/loadtest/calculator"
)

func newErlangCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "erlang",
		Short: "Solve a teletraffic formula for whichever quantity is left out",
		Example: `  e911twin erlang b --traffic 20 --gos P.001
  e911twin erlang b --trunks 24 --gos 0.01 --talk 2m
  e911twin erlang c --calls 240 --talk 120s --service-level 90% --within 15s
  e911twin erlang equivalent-random --from 20:24 --from 8:10 --gos 0.01`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	for _, formula := range []calculator.Formula{
		calculator.B, calculator.ExtendedB, calculator.Engset, calculator.Poisson, calculator.EquivalentRandom,
	} {
		cmd.AddCommand(newTrunkFormulaCommand(formula))
	}
	cmd.AddCommand(newQueueFormulaCommand(calculator.C), newQueueFormulaCommand(calculator.A))
	return cmd
}

func newTrunkFormulaCommand(formula calculator.Formula) *cobra.Command {
	q := calculator.TrunkQuestion{Formula: formula}
	cmd := newFormulaCommand(formula, &q.Offer, func() (formulaAnswer, error) { return q.Answer() })
	optionalFlag(cmd, &q.Trunks, calculator.ParseCount, "trunks", "`N` trunks in the group")
	optionalFlag(cmd, &q.Blocking, calculator.ParseTarget, "gos",
		"grade of service: the `share` of calls that may be blocked, as 0.001, 0.1% or P.001")
	switch formula {
	case calculator.Poisson, calculator.C, calculator.A:
		// They have no further flags about trunks.
	case calculator.B:
		cmd.Aliases = []string{"overflow"}
		cmd.Short += "; also the overflow's mean and peakedness"
	case calculator.ExtendedB:
		optionalFlag(cmd, &q.Retry, calculator.ParseShare, "retry",
			"the `share` of blocked attempts that are made again")
	case calculator.Engset:
		optionalFlag(cmd, &q.Sources, calculator.ParseCount, "sources", "`N` callers or lines that offer the traffic")
	case calculator.EquivalentRandom:
		optionalFlag(cmd, &q.Peakedness, calculator.ParseAmount, "peakedness",
			"the `ratio` of the traffic's variance to its mean")
		cmd.Flags().Func("from", "add the overflow of a group of `ERLANGS:TRUNKS`; may be repeated",
			func(text string) error {
				group, err := calculator.ParseGroup(text)
				q.From = append(q.From, group)
				return err
			})
	}
	return cmd
}

func newQueueFormulaCommand(formula calculator.Formula) *cobra.Command {
	q := calculator.QueueQuestion{Formula: formula}
	cmd := newFormulaCommand(formula, &q.Offer, func() (formulaAnswer, error) { return q.Answer() })
	optionalFlag(cmd, &q.Positions, calculator.ParseCount, "positions", "`N` staffed positions")
	optionalFlag(cmd, &q.Within, calculator.ParseWait, "within",
		"the `time` to answer that the service level refers to")
	parsedFlag(cmd, &q.Target.Level, calculator.ParseTarget, "service-level",
		"target: the least `share` of calls answered in time")
	parsedFlag(cmd, &q.Target.WaitProbability, calculator.ParseTarget, "wait-probability",
		"target: the greatest `share` of calls that wait")
	parsedFlag(cmd, &q.Target.MeanWait, calculator.ParseLength, "mean-wait",
		"target: the longest mean `time` that calls wait")
	if formula == calculator.A {
		parsedFlag(cmd, &q.Patience, calculator.ParseLength, "patience",
			"the mean `time` that a caller waits before hanging up")
		parsedFlag(cmd, &q.Target.Abandoned, calculator.ParseTarget, "abandoned",
			"target: the greatest `share` of callers who hang up")
	}
	return cmd
}

type formulaAnswer interface {
	textWriter
	Warning() string
}

func newFormulaCommand(
	formula calculator.Formula, offer *calculator.Offer, solve func() (formulaAnswer, error),
) *cobra.Command {
	cmd := &cobra.Command{
		Use:   string(formula),
		Short: formula.Title(),
		Long:  formula.Title() + ".\nLeave out the quantity that you want to know; the answer marks it with >.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			answer, err := solve()
			if err != nil {
				return err
			}
			if warning := answer.Warning(); warning != "" {
				warn(cmd, warning)
			}
			return printResult(cmd, answer)
		},
	}
	cmd.Flags().SortFlags = false
	optionalFlag(cmd, &offer.Erlangs, calculator.ParseAmount, "traffic", "offered traffic in `erlangs`")
	optionalFlag(cmd, &offer.CCS, calculator.ParseAmount, "ccs", "offered traffic in `CCS`, 36 to the erlang")
	optionalFlag(cmd, &offer.CallsPerHour, calculator.ParseAmount, "calls", "`N` calls an hour")
	parsedFlag(cmd, &offer.Talk, calculator.ParseLength, "talk", "the mean talk `time`, such as 120s")
	return cmd
}

func parsedFlag[T any](cmd *cobra.Command, into *T, parse func(string) (T, error), name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) (err error) {
		*into, err = parse(text)
		return err
	})
}

// optionalFlag leaves its value nil unless the flag is given, since zero is a value too.
func optionalFlag[T any](cmd *cobra.Command, into **T, parse func(string) (T, error), name, usage string) {
	parsedFlag(cmd, into, func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}, name, usage)
}
