package main

import (
	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/scaffold"
)

func newInitCommand() *cobra.Command {
	var all bool
	cmd := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented example scenario",
		Long: "Init writes network.yaml, or the file that is named, and beside it a schema for editors. " +
			"It never overwrites a file.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			write := scaffold.Starter
			target := "network.yaml"
			if all {
				write = scaffold.Examples
				target = "examples"
			}
			if len(args) == 1 {
				target = args[0]
			}
			result, err := write(target)
			if err != nil {
				return err
			}
			return printResult(cmd, result)
		},
	}
	cmd.Flags().BoolVar(&all, "examples", false,
		"write every example, with its drills and cutovers, into a directory (default examples)")
	return cmd
}
