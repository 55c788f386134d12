package main

import (
	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/docgen"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print the scenario's JSON Schema, for editors", Args: cobra.NoArgs,
		Example: "  e911twin schema > scenario.schema.json",
		RunE: func(cmd *cobra.Command, _ []string) error {
			return twinFailed(docgen.WriteSchema(cmd.OutOrStdout()))
		},
	}
}
