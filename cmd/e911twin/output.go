package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/scenario"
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
	text, err := indentedJSON(result)
	if warnings := warningsOf(cmd); err == nil && len(warnings) > 0 {
		text, err = withInputWarnings(text, warnings)
	}
	if err == nil {
		_, err = cmd.OutOrStdout().Write(text)
	}
	return twinFailed(err)
}

func indentedJSON[T any](value T) ([]byte, error) {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return text.Bytes(), err
}

// withInputWarnings gives a JSON object a last key. It works on the text, so that no result's type can leave them out.
func withInputWarnings(object []byte, warnings []scenario.Problem) ([]byte, error) {
	members, hasMembers := bytes.CutSuffix(object, []byte("\n}\n"))
	if !hasMembers {
		return object, nil
	}
	more, err := indentedJSON(map[string][]scenario.Problem{"input_warnings": warnings})
	return slices.Concat(members, []byte(","), bytes.TrimPrefix(more, []byte("{"))), err
}

// warningsKey is the context key of the warnings about the files that a command has loaded.
type warningsKey struct{}

func warningsOf(cmd *cobra.Command) []scenario.Problem {
	warnings, _ := cmd.Context().Value(warningsKey{}).([]scenario.Problem)
	return warnings
}

func keepWarnings(cmd *cobra.Command, more []scenario.Problem) {
	cmd.SetContext(context.WithValue(cmd.Context(), warningsKey{}, scenario.JoinProblems(warningsOf(cmd), more)))
}

func warn(cmd *cobra.Command, message string) {
	fmt.Fprintln(cmd.ErrOrStderr(), "warning:", message)
}
