// Package calldetail records single calls during a run: detail records, a packet capture and one call's ladder.
package calldetail

import (
	"errors"
	"fmt"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/capture"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Options say what to record. An empty path or a zero call number turns that part off.
type Options struct {
	CDR, Pcap string
	Ladder    uint64
}

// Recorder writes the files of one run.
type Recorder struct {
	options Options
	net     *network.Network
	records *table.Writer
	story   *ladder.Builder
	packets *capture.File
}

// Open starts the files that are written call by call.
func Open(net *network.Network, options Options) (d *Recorder, err error) {
	d = &Recorder{options: options, net: net}
	if options.Ladder > 0 {
		d.story = ladder.NewBuilder(net, options.Ladder)
	}
	if options.CDR != "" {
		d.records, err = table.Create(options.CDR, report.DetailColumns...)
	}
	if options.Pcap != "" && err == nil {
		d.packets, err = capture.Create(options.Pcap, net)
	}
	return d, err
}

// Observer returns the hooks by which the run feeds the recorder.
func (d *Recorder) Observer() (observer tally.Observer) {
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

// Finish closes the files, and adds the ladder to the result.
func (d *Recorder) Finish(result *report.Result, warn func(string)) error {
	if d.story != nil {
		result.Ladder = d.story.Ladder()
		if result.Ladder == nil {
			warn(fmt.Sprintf("the run had no call %d to draw; --cdr lists the calls' numbers", d.options.Ladder))
		}
	}
	var errs []error
	if d.records != nil {
		errs = append(errs, d.records.Close())
	}
	if d.packets != nil {
		errs = append(errs, d.packets.Close())
		if d.packets.Messages == 0 {
			warn("the capture is empty, because no call went on an SS7 or SIP trunk")
		}
	}
	return errors.Join(errs...)
}
