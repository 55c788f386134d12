package main

import (
	"regexp"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestEveryFlagThatWritesAFileIsGuarded(t *testing.T) {
	writesFile := regexp.MustCompile("(?i)^(write|save).*`file`|`file` to write")
	guarded := 0
	var visit func(cmd *cobra.Command)
	visit = func(cmd *cobra.Command) {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if outputKindOf(flag) != "" {
				guarded++
			} else if writesFile.MatchString(flag.Usage) {
				t.Errorf("%s --%s must be added with outputFlag", cmd.CommandPath(), flag.Name)
			}
		})
		for _, subcommand := range cmd.Commands() {
			visit(subcommand)
		}
	}
	visit(newRootCommand())
	if guarded == 0 {
		t.Error("no output flag was found")
	}
}
