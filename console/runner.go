package console

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strings"
	"time"

	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/sizing"
	"github.com/e911twin/e911twin/loadtest/study"
)

const longestRun = 15 * time.Minute

// claim reserves the single slot for a run.
func (rs *runs) claim() error {
	rs.Lock()
	defer rs.Unlock()
	if rs.busy || rs.closed {
		return refuse(http.StatusTooManyRequests, "another run is going on; wait for it, or stop it")
	}
	rs.busy = true
	return nil
}

func (rs *runs) change(change func()) {
	rs.Lock()
	defer rs.Unlock()
	change()
}

func (c *Console) startRun(w http.ResponseWriter, r *http.Request) error {
	// The body is read before the slot is reserved, so that a stalled client blocks nobody else.
	upload, err := readBody(w, r, uploadLimit(r))
	if err != nil {
		return err
	}
	if err := c.runs.claim(); err != nil {
		return err
	}
	var started *run
	defer func() {
		if started == nil {
			c.runs.change(func() { c.runs.busy = false })
		}
	}()
	asked, err := c.readRunRequest(r, upload)
	if err != nil {
		return err
	}
	summary := newRunSummary(asked.kind, asked.net.Name, time.Now().UTC())
	ctx, stop := context.WithTimeout(context.Background(), longestRun)
	started = &run{runSummary: summary, Warnings: asked.warnings, stop: stop}
	c.runs.change(func() {
		c.runs.add(started)
		// Closing waits for a run that has started, but not for a scenario that is still being read.
		if c.runs.closed {
			stop()
			asked.sheets.discard()
		} else {
			c.runs.working.Go(func() { c.work(ctx, asked, started) })
		}
	})
	return reply(w, http.StatusAccepted, summary)
}

func (c *Console) work(ctx context.Context, asked *runRequest, r *run) {
	defer r.stop()
	// One core is left to the live network, whose time-outs run in real time.
	options := study.Options{
		Seed:    asked.seed,
		Workers: max(1, runtime.GOMAXPROCS(0)-1),
		Length:  asked.length,
		Progress: func(done, most float64) {
			c.runs.change(func() {
				r.Done = done
				r.Most = most
			})
		},
	}
	do := simulate
	if asked.kind == sizingRun {
		do = size
	}
	found, err := do(ctx, asked, options)
	asked.sheets.discard()
	cutShort := ctx.Err()
	ended := time.Now().UTC()
	status := finished
	switch {
	case errors.Is(cutShort, context.DeadlineExceeded):
		status = stopped
		err = fmt.Errorf("the console stops a run after %.0f minutes; the command line has no such limit",
			longestRun.Minutes())
	case cutShort != nil:
		status = stopped
		err = nil
	case err != nil:
		status = failed
	default:
		whole := run{runSummary: r.runSummary, findings: found}
		whole.Status = finished
		whole.Finished = ended
		err = c.keep(ctx, whole)
	}
	c.runs.change(func() {
		r.Status = status
		r.Finished = ended
		r.findings = found
		c.runs.busy = false
		if err != nil {
			r.Error = err.Error()
		}
	})
}

func simulate(ctx context.Context, asked *runRequest, options study.Options) (findings, error) {
	played, err := sim.Simulate(ctx, asked.net, asked.plan, sim.Options{
		Seed:     options.Seed,
		Workers:  options.Workers,
		Progress: options.Progress,
	})
	if err != nil {
		return findings{}, err
	}
	result := report.New(asked.net, report.Simulator, played)
	return findingsOf(result, result.Verdict(), func(w io.Writer) error {
		// A run that was stopped has its report at once, with no ladders.
		examples, err := htmlreport.Replay(ctx, asked.net, asked.plan, asked.seed, &result.Calls)
		if err != nil && ctx.Err() == nil {
			return err
		}
		return htmlreport.WriteRun(w, asked.net, result, examples, asked.origin)
	})
}

func size(ctx context.Context, asked *runRequest, options study.Options) (findings, error) {
	settings := asked.size.options
	settings.Options = options
	result, err := sizing.Size(ctx, asked.net, settings)
	if err != nil {
		return findings{}, err
	}
	return findingsOf(result, result.Summary(), func(w io.Writer) error {
		return htmlreport.WriteSizing(w, asked.net, result, asked.origin)
	})
}

// findingsOf collects a run's results. They have no HTML report if writeReport is nil.
func findingsOf(
	result interface{ WriteText(io.Writer) error }, verdict string, writeReport func(io.Writer) error,
) (findings, error) {
	var text, page strings.Builder
	data, err := json.Marshal(result)
	err = errors.Join(err, result.WriteText(&text))
	if writeReport != nil {
		err = errors.Join(err, writeReport(&page))
	}
	return findings{
		Verdict: strings.TrimSpace(verdict),
		Text:    text.String(),
		Result:  data,
		Report:  page.Len() > 0,
		page:    page.String(),
	}, err
}
