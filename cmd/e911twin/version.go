package main

import (
	"fmt"
	"io"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/version"
)

type versionResult struct {
	Version  string `json:"version"`
	Go       string `json:"go"`
	Platform string `json:"platform"`
}

func (r versionResult) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "e911twin %s (%s, %s)\n", r.Version, r.Go, r.Platform)
	return err
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			return printResult(cmd, versionResult{
				version.String(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH,
			})
		},
	}
}
