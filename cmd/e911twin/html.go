package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// htmlFlag is the --html flag.
type htmlFlag struct {
	path   string
	origin provenance.Origin
}

func (f *htmlFlag) register(cmd *cobra.Command) {
	outputFlag(cmd, &f.path, fileOutput, "html", "write a report that opens offline and prints well to this `file`")
}

// prepare must be called before the work starts, so that the report cites the inputs as they were read.
func (f *htmlFlag) prepare(cmd *cobra.Command, scenarios ...*scenario.File) {
	if f.path != "" {
		f.origin = provenance.New(commandLine(cmd), scenarios...)
	}
}

// cite adds inputs that no scenario names to the report. It must be called after prepare.
func (f *htmlFlag) cite(paths []string) {
	if f.path != "" {
		f.origin.Cite(paths...)
	}
}

// write saves the report. An existing file is replaced only by a complete report.
func (f *htmlFlag) write(render func(io.Writer) error) error {
	if f.path == "" {
		return nil
	}
	var page bytes.Buffer
	if err := render(&page); err != nil {
		return twinFailed(err)
	}
	if err := outfile.WriteBytes(f.path, page.Bytes()); err != nil {
		return fmt.Errorf("--html: %w", err)
	}
	return nil
}

// argsKey is the context key of the arguments as they were typed.
type argsKey struct{}

// commandLine returns the command for a report to cite. It leaves out the flags that never change a result, and hides
// values that may hold a secret.
func commandLine(cmd *cobra.Command) string {
	args, _ := cmd.Context().Value(argsKey{}).([]string)
	line := []string{cmd.Root().Name()}
	for i := 0; i < len(args); i++ {
		name, _, joined := strings.Cut(args[i], "=")
		secret := slices.Contains([]string{"--nats", "--postgres", "--temporal-api-key"}, name)
		switch {
		case name == "--"+jsonFlag:
		case secret || name == "--html" || name == "--workers":
			if !joined {
				i++
			}
			if secret {
				line = append(line, name, scenario.Withheld)
			}
		default:
			line = append(line, textfmt.ShellWord(args[i]))
		}
	}
	return strings.Join(line, " ")
}

// runHTML is the report of a run, with ladders.
type runHTML struct {
	htmlFlag
	sampler *htmlreport.Sampler
}

// observer samples a live run's calls. It is empty for the simulator, which an observer would slow.
func (h *runHTML) observer(net *network.Network, live bool) tally.Observer {
	if h.path == "" || !live {
		return tally.Observer{}
	}
	h.sampler = htmlreport.NewSampler(net)
	return h.sampler.Observer()
}

func (h *runHTML) finish(cmd *cobra.Command, net *network.Network, plan *traffic.Plan, result *report.Result) error {
	return h.write(func(w io.Writer) error {
		if h.sampler != nil {
			return htmlreport.WriteRun(w, net, result, h.sampler.Examples(), h.origin)
		}
		// A run that Ctrl-C has stopped still gets its report, with ladders if they can be found at once.
		const searchAfterInterrupt = 500 * time.Millisecond
		search, stop := context.WithCancel(context.WithoutCancel(cmd.Context()))
		defer stop()
		defer context.AfterFunc(cmd.Context(), func() { time.AfterFunc(searchAfterInterrupt, stop) })()
		examples, err := htmlreport.Replay(search, net, plan, result.Seed, &result.Calls)
		if err != nil && search.Err() == nil {
			return err
		}
		return htmlreport.WriteRun(w, net, result, examples, h.origin)
	})
}
