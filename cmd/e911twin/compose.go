package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/deploy/compose"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

type composeResult struct {
	Files []string `json:"files"`
	// Services has the Compose service of each element, by id.
	Services map[string]string `json:"services"`
}

func (r composeResult) WriteText(w io.Writer) error {
	_, err := fmt.Fprintf(w, "Wrote %s.\nNext, in that directory:\n  docker compose up -d\n"+
		"  docker compose run --rm calls --duration 20s\n", strings.Join(r.Files, ", "))
	return err
}

func newComposeCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "compose SCENARIO",
		Short: "Write a Compose file with each element in a container of its own",
		Long: "Compose writes compose.yaml, official.yaml for the servers' official images, and .env with new " +
			"passwords.\n" +
			"Run it again when the scenario's elements change. It keeps the passwords that are there.",
		Args: oneFile("scenario"),
		RunE: func(cmd *cobra.Command, args []string) error {
			var file *scenario.File
			net, err := loadScenario(cmd, relative(args[0]), func(read *scenario.File, _ *scenario.Problems) {
				file = read
			})
			if err != nil {
				return err
			}
			project, err := compose.Plan(file, net, dir)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			for _, path := range compose.Paths(dir) {
				if err := guardOf(cmd).Claim("--out", path); err != nil {
					return err
				}
			}
			result := composeResult{Services: map[string]string{}}
			if result.Files, err = project.Write(dir); err != nil {
				return err
			}
			for _, element := range project.Elements {
				result.Services[element.ID] = element.Name
			}
			for _, warning := range project.Warnings {
				warn(cmd, warning)
			}
			return printResult(cmd, result)
		},
	}
	cmd.Flags().StringVar(&dir, "out", ".", "the `directory` for the files")
	return cmd
}

// relative lets the files that a scenario names by their full paths be told from the others.
func relative(path string) string {
	if here, err := os.Getwd(); err == nil {
		if short, err := filepath.Rel(here, path); err == nil {
			return short
		}
	}
	return path
}
