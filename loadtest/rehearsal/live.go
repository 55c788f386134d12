package rehearsal

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

const (
	// MostLiveTests keeps a result within the 2 MB that Temporal allows a payload.
	MostLiveTests = 2000
	// mostAttempts is how often a stage is tried while the twin itself keeps failing or lagging.
	mostAttempts   = 3
	followInterval = 500 * time.Millisecond
)

// Options are a live cutover's settings.
type Options struct {
	Seed  uint64
	Speed float64
	// Afresh abandons the network's unfinished cutover, which would otherwise be resumed.
	Afresh bool
	// Origin is stored with a new cutover, for its report.
	Origin provenance.Origin
	// Observer sees the calls, test calls included.
	Observer tally.Observer
}

// Host carries out a live cutover's stages. It has the network to itself until it is closed.
type Host struct {
	ID cutoverflow.ID
	// Resumed is set if the cutover was begun by an earlier host.
	Resumed bool

	network *live.Network
	plan    *Plan
	options Options
	stop    func()

	mu sync.Mutex
	// field is nil after a stage that was given up. ready is the next stage that the field can run, or zero if the
	// field is new and has yet to be prepared.
	field *liveField
	ready int
}

// CheckLive refuses a plan that is too large for the live engine.
func (p *Plan) CheckLive() error {
	if tests := p.TestCalls(); tests > MostLiveTests {
		return fmt.Errorf(
			"%w: the plan has %s test calls, and a live cutover takes %s; rehearse it in the simulator, or in parts",
			cutoverflow.ErrRefused, textfmt.Count(tests), textfmt.Count(MostLiveTests))
	}
	return nil
}

// Start begins a cutover on a network whose services are up, or resumes its unfinished one. The stages run until
// the context ends or the host is closed, which its caller must do. An 'e911twin up' gives way meanwhile.
func Start(ctx context.Context, network *live.Network, plan *Plan, options Options) (*Host, error) {
	if network.Fingerprint != plan.Net.Fingerprint {
		return nil, fmt.Errorf("%w: the plan is for the scenario %s, and the running network is another",
			cutoverflow.ErrRefused, plan.ScenarioPath)
	}
	if err := plan.CheckLive(); err != nil {
		return nil, err
	}
	// The plan's own scenario has the load and the faults, which the fingerprint leaves out.
	own := *network
	own.Network = plan.Net
	h := &Host{ID: cutoverflow.IDOf(plan.Net), network: &own, plan: plan, options: options, stop: func() {}}
	field, err := beginField(ctx, h.network, plan, options)
	if err != nil {
		return nil, err
	}
	h.field = field
	if err := h.start(ctx); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

func (h *Host) start(ctx context.Context) error {
	temporal := h.network.Temporal
	digest := fmt.Sprintf("%s-%d", h.plan.digest, h.options.Seed)
	last, err := cutoverflow.Describe(ctx, temporal, h.ID)
	switch {
	case errors.Is(err, cutoverflow.ErrNone):
		err = nil
	case err != nil || !last.Running:
	case h.options.Afresh:
		err = cutoverflow.Abandon(ctx, temporal, h.ID)
	case last.Digest != digest:
		err = fmt.Errorf("%w: this network has an unfinished cutover, %q, with another plan, record file, "+
			"load or seed; "+
			"resume it with those, or start again with --afresh", cutoverflow.ErrRefused, last.Plan)
	default:
		h.Resumed = true
		return h.keepWorker(cutoverflow.Resume(ctx, temporal, last, h.perform))
	}
	if err == nil {
		err = cutoverflow.Start(ctx, temporal, h.ID, digest, h.plan.Outline(string(report.Live), h.options.Seed),
			h.options.Origin)
	}
	if err != nil {
		return err
	}
	return h.keepWorker(cutoverflow.Serve(ctx, temporal, digest, h.perform))
}

func (h *Host) keepWorker(stop func(), err error) error {
	if err == nil {
		h.stop = stop
	}
	return err
}

// perform runs a stage. If the twin itself fails or lags, it discards the outcome and tries again on a fresh network.
func (h *Host) perform(ctx context.Context, stage int, recalled func() bool) (*cutover.Outcome, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for attempt := 1; ctx.Err() == nil; attempt++ {
		outcome, troubles, err := h.attempt(ctx, stage, recalled)
		if err == nil && len(troubles) == 0 {
			h.ready = stage + 1
			outcome.Attempts = attempt
			return outcome, nil
		}
		h.release()
		if err != nil {
			return nil, err
		}
		if attempt == mostAttempts {
			return &cutover.Outcome{Attempts: attempt, Invalid: troubles[0]}, nil
		}
		slog.WarnContext(ctx, "the machinery failed, so the stage starts again", "stage", stage, "trouble", troubles[0])
	}
	return nil, ctx.Err()
}

func (h *Host) attempt(
	ctx context.Context, stage int, recalled func() bool,
) (_ *cutover.Outcome, troubles []string, _ error) {
	if h.ready != 0 && h.ready != stage {
		h.release()
	}
	if h.field == nil {
		field, err := beginField(ctx, h.network, h.plan, h.options)
		if err != nil {
			return nil, []string{err.Error()}, ctx.Err()
		}
		h.field = field
	}
	return h.field.perform(ctx, stage, h.ready == 0, recalled)
}

func (h *Host) release() {
	if h.field != nil {
		h.field.Close()
	}
	h.field = nil
	h.ready = 0
}

// Wait returns the result once there is a verdict, even across a restart of Temporal. follow, if set, is given the
// progress about twice a second.
func (h *Host) Wait(ctx context.Context, follow func(*cutover.Result)) (*cutover.Result, error) {
	for {
		result, err := cutoverflow.Progress(ctx, h.network.Temporal, h.ID)
		if errors.Is(err, cutoverflow.ErrNone) {
			return nil, errors.New("the cutover is no longer in Temporal: it was ended there, or Temporal has " +
				"restarted without its state")
		}
		if err == nil && follow != nil {
			follow(result)
		}
		if err == nil && result.Verdict != cutover.InProgress {
			return result, nil
		}
		if !bus.Pause(ctx, followInterval) {
			return nil, context.Cause(ctx)
		}
	}
}

// Close gives the network back. A cutover with no verdict stays in Temporal, for Start to resume.
func (h *Host) Close() {
	h.stop()
	h.mu.Lock()
	defer h.mu.Unlock()
	h.release()
}
