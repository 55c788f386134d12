package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/logstats"
	"github.com/e911twin/e911twin/loadtest/provision"
)

// registerLog adds the flags that only a log in place of a scenario takes.
func (c *sizeCommand) registerLog(cmd *cobra.Command) {
	parsedFlag(cmd, &c.log.Talk, calculator.ParseLength, "talk",
		"the mean talk `time`, for a LOG of counts or starts that has none")
	cmd.Flags().StringVar(&c.log.Where, "where", "", "keep only the LOG's calls with this `label`")
	parsedFlag(cmd, &c.log.Trunks, func(text string) (*int, error) {
		trunks, err := calculator.ParseCount(text)
		return &trunks, err
	}, "trunks", "the `number` of trunks that carry the LOG's calls today")
}

// checkLogFlags refuses flags that would otherwise be ignored.
func (c *sizeCommand) checkLogFlags(args []string) error {
	switch {
	case isLog(args):
	case c.log.Talk != 0 || c.log.Where != "" || c.log.Trunks != nil:
		return errors.New("--talk, --where and --trunks are for a call log given in place of a scenario")
	case len(args) > 0 && c.logOptions != calllog.Options{}:
		return errors.New("the flags about columns and dates are for a call log or --usage; " +
			"in a scenario, write them as keys beside log")
	}
	return nil
}

var scenarioKey = regexp.MustCompile(`(?m)(^|[{,\s])["']?(version|extends|trunk_groups)["']?\s*:`)

// isLog reports whether a file is a call log and not a scenario, by its name or else its content. A pipe can be read
// only once, so it is taken to be a scenario.
func isLog(paths []string) bool {
	hasExtension := func(extensions string) bool {
		return slices.ContainsFunc(paths, func(path string) bool {
			return slices.Contains(strings.Fields(extensions), strings.ToLower(filepath.Ext(path)))
		})
	}
	if len(paths) == 0 || hasExtension(".yaml .yml .json") {
		return false
	}
	if hasExtension(".csv .tsv .xlsx .xls .gz") {
		return true
	}
	if info, err := os.Stat(paths[0]); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(paths[0])
	if err != nil {
		return false
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, table.MaxRowBytes))
	text, _, _ := table.DecodeText(head)
	return !scenarioKey.Match(text)
}

func (c *sizeCommand) loadLog(cmd *cobra.Command, paths []string) (sizeSubject, error) {
	if c.out != "" {
		if err := claimOutput(cmd, fileOutput, "--out", c.out); err != nil {
			return sizeSubject{}, err
		}
	}
	c.log.Paths = paths
	c.log.Reading = c.logOptions
	plan, err := logstats.NewPlan(c.log)
	if err != nil {
		return sizeSubject{}, err
	}
	for _, warning := range plan.Report.Warnings {
		warn(cmd, textfmt.Plain(warning))
	}
	today := 0
	if plan.Trunks != nil {
		today = *plan.Trunks
	}
	// The scenario's own warnings repeat the log's, or are about parts that the user never wrote.
	const name = "scenario for the log"
	net, _, err := provision.Build(scenario.Parse(name, plan.Scenario(name, today, 0)))
	save := func(sized *scenario.File) error {
		positions := 0
		if given := sized.PSAPs[0].Positions; given != nil {
			positions = *given
		}
		return outfile.WriteBytes(c.out, plan.Scenario(c.out, sized.TrunkGroups[0].Trunks, positions))
	}
	return sizeSubject{name: plan.Report.File, net: net, log: plan, save: save}, err
}
