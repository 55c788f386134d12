package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

type checkResult struct {
	Valid    bool               `json:"valid"`
	Errors   []scenario.Problem `json:"errors"`
	Warnings []scenario.Problem `json:"warnings"`

	net *network.Network
}

func (r checkResult) WriteText(w io.Writer) error {
	if !r.Valid {
		return nil
	}
	file := r.net.Scenario
	_, err := fmt.Fprintf(w, "%s is valid, with %s: %s, %s, %s, %s, %s.\n", textfmt.Plain(r.net.Name),
		textfmt.Plural(len(r.Warnings), "warning"),
		textfmt.Plural(len(file.Switches), "switch"), textfmt.Plural(len(file.Tandems), "tandem"),
		textfmt.Plural(len(file.PSAPs), "PSAP"),
		textfmt.Plural(len(file.TrunkGroups), "trunk group"), textfmt.Plural(len(file.Sectors), "sector"))
	return err
}

func newCheckCommand() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Validate a scenario and hold it to the carriers' rules",
		Long: "Check reports every error with its file and line. A network that breaks a carrier's rule,\n" +
			"such as one tandem or too few trunks, is valid and gets a warning.",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error {
			net, problems, err := readScenario(args[0])
			for _, warning := range problems.Warnings {
				warn(cmd, textfmt.Plain(warning.String()))
			}
			result := checkResult{
				err == nil, append([]scenario.Problem{}, problems.Errors...),
				append([]scenario.Problem{}, problems.Warnings...), net,
			}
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
