package docgen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Commands is the Markdown for every command that the help shows.
func Commands(root *cobra.Command) string {
	var index, sections strings.Builder
	index.WriteString("\n## Commands\n\n| Command | Purpose |\n|---|---|\n")
	var walk func(parent *cobra.Command)
	walk = func(parent *cobra.Command) {
		for _, cmd := range parent.Commands() {
			if cmd.IsAvailableCommand() {
				name := strings.TrimPrefix(cmd.CommandPath(), root.Name()+" ")
				fmt.Fprintf(&index, "| [`%s`](#%s) | %s |\n", name, anchor(name), cell(cmd.Short))
				describe(&sections, name, cmd)
				walk(cmd)
			}
		}
	}
	walk(root)
	return index.String() + sections.String()
}

func describe(page *strings.Builder, name string, cmd *cobra.Command) {
	fmt.Fprintf(page, "\n## `%s`\n\n", name)
	summary := cmd.Short + "."
	if !strings.HasPrefix(cmd.Long, cmd.Short) {
		fmt.Fprintf(page, "%s\n\n", cell(summary))
	}
	if cmd.Long != "" {
		for line := range strings.SplitSeq(cmd.Long, "\n") {
			// The help sets commands and tables off by two spaces, and Markdown by four after an empty line.
			if inset, is := strings.CutPrefix(line, "  "); !is {
				fmt.Fprintln(page, cell(line))
			} else if before := strings.Split(page.String(), "\n"); strings.HasPrefix(before[len(before)-2], "    ") ||
				before[len(before)-2] == "" {
				fmt.Fprintln(page, "    "+inset)
			} else {
				fmt.Fprintln(page, "\n    "+inset)
			}
		}
		page.WriteString("\n")
	}
	fmt.Fprintf(page, "```\n%s %s\n", cmd.Parent().CommandPath(), cmd.Use)
	if cmd.Example != "" {
		fmt.Fprintf(page, "\n%s\n", strings.ReplaceAll("\n"+cmd.Example, "\n  ", "\n")[1:])
	}
	page.WriteString("```\n")
	header := "\n| Flag | Meaning |\n|---|---|\n"
	cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
		if !flag.Hidden {
			page.WriteString(header + flagRow(flag))
			header = ""
		}
	})
}

func flagRow(flag *pflag.Flag) string {
	value, usage := pflag.UnquoteUsage(flag)
	if !slices.Contains([]string{"", "0", "0s", "false", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil {
		usage += " (required)"
	}
	return fmt.Sprintf("| `%s` | %s |\n",
		strings.ReplaceAll(strings.TrimSpace("--"+flag.Name+" "+strings.ToUpper(value)), "|", `\|`), cell(usage))
}
