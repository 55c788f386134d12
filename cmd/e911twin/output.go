package main

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/spf13/cobra"
)

const jsonFlag = "json"

// textWriter is a result that can describe itself to a person.
type textWriter interface {
	WriteText(w io.Writer) error
}

// printResult writes a command's result to standard output, as JSON if the user asked for that.
func printResult(cmd *cobra.Command, result textWriter) error {
	if asJSON, _ := cmd.Flags().GetBool(jsonFlag); !asJSON {
		return twinFailed(result.WriteText(cmd.OutOrStdout()))
	}
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return twinFailed(encoder.Encode(result))
}

func warn(cmd *cobra.Command, message string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "warning:", message)
}
