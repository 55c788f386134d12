package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/results"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/provision"
)

func newCheckCommand() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Validate a scenario and check it against the carriers' rules",
		Long: "Check reports every error with its file and line. A network that breaks a carrier's rule,\n" +
			"such as one tandem or too few trunks, is valid and gets a warning.",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error {
			loaded, err := provision.Load(cmd.Context(), provision.Request{Path: args[0]})
			net := loaded.Net
			problems := loaded.Problems
			for _, warning := range problems.Warnings {
				warn(cmd, textfmt.Plain(warning.String()))
			}
			if err != nil {
				net = nil
			}
			result := results.NewCheck(net, problems)
			if printErr := printResult(cmd, result); printErr != nil {
				return printErr
			}
			if err == nil && strict && len(result.Warnings) > 0 {
				return notAccepted(fmt.Errorf("%s under --strict", textfmt.Plural(len(result.Warnings), "warning")))
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with status 1 if there are warnings")
	return cmd
}
