package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/isupdecode"
)

func newDecodeCommand() *cobra.Command {
	var settings isupdecode.Settings
	cmd := &cobra.Command{
		Use:   "decode [HEX... | FILE]",
		Short: "Explain ISUP messages from hex or a capture",
		Long: "Decode reads ANSI ISUP over MTP3 and says of each IAM which option it is, and what a tandem would " +
			"do with it\n" +
			"on each trunk option. A file, or standard input if there is no argument, holds hex, pcap or pcapng.",
		Example: "  e911twin decode " +
			"950210f50110f505650001002000e003060a038090a204831019010a0703131456551032c1060d1456110010ea013e00\n" +
			"  e911twin decode calls.pcap --json",
		RunE: func(cmd *cobra.Command, args []string) error {
			if settings.Limit < 0 {
				return errors.New("--limit cannot be negative")
			}
			input, name, err := decodeInput(cmd, args)
			if err != nil {
				return err
			}
			defer input.Close()
			report, err := isupdecode.Read(cmd.Context(), input, settings)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			if err := printResult(cmd, report); err != nil || report.Fault == nil {
				return err
			}
			return notAccepted(fmt.Errorf("%s: %w", name, report.Fault))
		},
	}
	cmd.Flags().BoolVar(&settings.Shared, "shared", false,
		"the tandem's group is not dedicated to 9-1-1, so it checks the category")
	cmd.Flags().BoolVar(&settings.RequireOLI, "require-oli", false,
		"the tandem routes on an ESRD only if the OLI is wireless")
	cmd.Flags().IntVar(&settings.Limit, "limit", 1000, "messages to list, or 0 for all; the counts cover every message")
	return cmd
}

// decodeInput treats a single argument as a file name if that file exists, or if the argument does not look like hex.
func decodeInput(cmd *cobra.Command, args []string) (input io.ReadCloser, name string, err error) {
	if len(args) == 0 || len(args) == 1 && args[0] == "-" {
		return io.NopCloser(cmd.InOrStdin()), "standard input", nil
	}
	if len(args) == 1 {
		file, err := os.Open(args[0])
		if err == nil || strings.ContainsAny(args[0], "./") && !strings.Contains(args[0], "\n") {
			return file, args[0], err
		}
	}
	return io.NopCloser(strings.NewReader(strings.Join(args, " "))), "the argument, read as hex", nil
}
