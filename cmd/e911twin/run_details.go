package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/capture"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// detailFlags ask for what single calls did.
type detailFlags struct {
	cdr, pcap, junit string
	ladder           uint64
}

func (f *detailFlags) register(cmd *cobra.Command) {
	outputFlag(cmd, &f.cdr, tableOutput, "cdr",
		"write a call detail record for each attempt to this CSV, TSV or XLSX `file`")
	outputFlag(cmd, &f.pcap, fileOutput, "pcap", "write the SS7 signalling to this `file`, for Wireshark")
	outputFlag(cmd, &f.junit, fileOutput, "junit", "write the expectations to this `file` as JUnit XML")
	cmd.Flags().Uint64Var(&f.ladder, "ladder", 0, "draw the story of the call with this `number`, counted from 1")
}

type details struct {
	detailFlags
	net     *network.Network
	records *table.Writer
	story   *ladder.Builder
	packets *capture.File
}

// open starts the files that are written call by call.
func (f *detailFlags) open(net *network.Network) (d *details, err error) {
	d = &details{detailFlags: *f, net: net}
	if f.ladder > 0 {
		d.story = ladder.NewBuilder(net, f.ladder)
	}
	if f.cdr != "" {
		d.records, err = table.Create(f.cdr, report.DetailColumns...)
	}
	if f.pcap != "" && err == nil {
		d.packets, err = capture.Create(f.pcap, net)
	}
	return d, err
}

func (d *details) observer() (observer tally.Observer) {
	if d.story != nil {
		observer = observer.And(tally.Observer{Message: d.story.Message, Record: d.story.Record})
	}
	if d.packets != nil {
		observer = observer.And(tally.Observer{Message: d.packets.Message})
	}
	if d.records != nil {
		observer = observer.And(tally.Observer{Record: func(r *lifecycle.Record) {
			detail := report.NewDetail(d.net, r)
			_ = d.records.Write(detail.Row()...) // Close returns the first error.
		}})
	}
	return observer
}

func (d *details) finish(cmd *cobra.Command, result *report.Result) error {
	if d.story != nil {
		result.Ladder = d.story.Ladder()
		if result.Ladder == nil {
			warn(cmd, fmt.Sprintf("the run had no call %d to draw; --cdr lists the calls' numbers", d.ladder))
		}
	}
	var errs []error
	if d.records != nil {
		errs = append(errs, d.records.Close())
	}
	if d.packets != nil {
		errs = append(errs, d.packets.Close())
		if d.packets.Messages == 0 {
			warn(cmd, "the capture is empty, because no call went on an SS7 trunk")
		}
	}
	errs = append(errs, writeJUnit(d.junit, result.Scenario, result.Checks()))
	return errors.Join(errs...)
}
