package main

import (
	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/cmd/internal/calldetail"
)

// detailFlags are the flags that record individual calls.
type detailFlags struct {
	calldetail.Options
	junit string
}

func (f *detailFlags) register(cmd *cobra.Command) {
	outputFlag(cmd, &f.CDR, tableOutput, "cdr",
		"write a call detail record for each attempt to this CSV, TSV or XLSX `file`")
	outputFlag(cmd, &f.Pcap, fileOutput, "pcap", "write the ISUP and SIP signalling to this `file`, for Wireshark")
	outputFlag(cmd, &f.junit, fileOutput, "junit", "write the expectations to this `file` as JUnit XML")
	cmd.Flags().Uint64Var(&f.Ladder, "ladder", 0, "draw the ladder of the call with this `number`, counted from 1")
}
