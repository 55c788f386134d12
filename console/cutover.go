package console

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutover"
	"github.com/e911twin/e911twin/workflows/cutoverflow"
)

const (
	// cutoverWait is how long a page waits for a cutover whose command may have gone.
	cutoverWait     = 8 * time.Second
	maxCutoverSpeed = 10_000
	maxRemarkLength = 200
)

// rehearsing is the cutover that this console hosts, if it does.
type rehearsing struct {
	// origin has the plan's files as they were when the console started.
	origin provenance.Origin

	sync.Mutex
	stop    context.CancelFunc
	closed  bool
	hosting sync.WaitGroup
}

func (h *rehearsing) close() {
	h.Lock()
	h.closed = true
	if h.stop != nil {
		h.stop()
	}
	h.Unlock()
	h.hosting.Wait()
}

// cutoverView is the network's running cutover, or else its last, whichever process hosts it.
type cutoverView struct {
	// Plan is the one that this console can start.
	Plan    *planOffered `json:"plan"`
	Running bool         `json:"running"`
	Began   time.Time    `json:"began,omitzero"`
	// Result is nil if there has been no cutover, or a running one does not answer. It has no sheet.
	Result *cutover.Result `json:"result"`
	// Explanation is what the text report says after the verdict.
	Explanation string `json:"explanation,omitempty"`
	// Trade is the table of wrong PSAPs and times to ring, with its headings first. TradeNote says what it counts.
	Trade     [][]string `json:"trade,omitempty"`
	TradeNote string     `json:"trade_note,omitempty"`
}

type planOffered struct {
	Name string `json:"name"`
	// LengthS is the model time of its stages under load.
	LengthS float64 `json:"length_s"`
}

func cutoverRefusal(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, cutoverflow.ErrNone):
		return refuse(http.StatusNotFound, "%v", err)
	case errors.Is(err, cutoverflow.ErrRefused) || errors.Is(err, live.ErrBusy):
		return conflict("%s", strings.TrimPrefix(err.Error(), "refused: "))
	default:
		return refuse(http.StatusServiceUnavailable, "%v", err)
	}
}

func (c *Console) getCutover(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), cutoverWait)
	defer cancel()
	var view cutoverView
	if c.Plan != nil {
		view.Plan = &planOffered{c.Plan.Name, c.Plan.Length().Seconds()}
	}
	summary, err := rehearsal.Describe(ctx, c.Network)
	if errors.Is(err, cutoverflow.ErrNone) {
		return reply(w, http.StatusOK, view)
	} else if err != nil {
		return cutoverRefusal(err)
	}
	view.Running = summary.Running
	view.Began = summary.Began
	if view.Result, err = rehearsal.Progress(ctx, c.Network); err == nil {
		view.Running = view.Result.Verdict == cutover.InProgress
		view.Result.Sheet = []cutover.TestCall{}
		report := rehearsal.Report{Result: view.Result}
		view.Explanation = report.Explanation()
		view.Trade = report.TradeRows()
		if view.Trade != nil {
			view.TradeNote = report.TradeNote()
		}
	} else if !summary.Running {
		return cutoverRefusal(err)
	}
	return reply(w, http.StatusOK, view)
}

func (c *Console) startCutover(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[struct {
		Speed  float64 `json:"speed"`
		Afresh bool    `json:"afresh"`
	}](w, r)
	switch {
	case err != nil:
		return err
	case asked.Speed < 1 || asked.Speed > maxCutoverSpeed:
		return badRequest("speed must be from 1 to %d", maxCutoverSpeed)
	case c.Plan == nil:
		return conflict("this console has no plan; start 'e911twin up' with --cutover PLAN")
	}
	c.cutover.Lock()
	defer c.cutover.Unlock()
	s, err := c.current()
	if err != nil || c.cutover.closed {
		return conflict("the network is not free for a cutover")
	}
	ctx, stop := context.WithCancel(context.Background())
	options := rehearsal.Options{Seed: s.Seed, Speed: asked.Speed, Afresh: asked.Afresh, Origin: c.cutover.origin}
	options.Origin.Command = fmt.Sprintf("e911twin cutover %s --live --speed %g --seed %d",
		textfmt.ShellWord(c.Plan.Path), asked.Speed, s.Seed)
	host, err := rehearsal.Start(ctx, c.Network, c.Plan, options)
	if err != nil {
		stop()
		return cutoverRefusal(err)
	}
	c.cutover.stop = stop
	c.cutover.hosting.Go(func() {
		defer stop()
		defer host.Close()
		_, _ = host.Wait(ctx, nil) // Temporal has the result, or keeps the cutover for another start.
	})
	w.WriteHeader(http.StatusAccepted)
	return nil
}

func checkRemarks(remarks ...string) error {
	for _, remark := range remarks {
		if len(remark) > maxRemarkLength || strings.ContainsFunc(remark, unicode.IsControl) {
			return badRequest("a name or a reason is one line of at most %d bytes", maxRemarkLength)
		}
	}
	return nil
}

func (c *Console) approveStage(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[struct {
		Stage int    `json:"stage"`
		By    string `json:"by"`
	}](w, r)
	if err == nil {
		err = checkRemarks(asked.By)
	}
	if err != nil {
		return err
	}
	if asked.Stage < 1 {
		return badRequest("give the number of the stage that you approve")
	}
	if _, err := rehearsal.Approve(r.Context(), c.Network, asked.Stage, asked.By); err != nil {
		return cutoverRefusal(err)
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (c *Console) backOut(w http.ResponseWriter, r *http.Request) error {
	asked, err := readJSON[struct {
		By     string `json:"by"`
		Reason string `json:"reason"`
	}](w, r)
	if err == nil {
		err = checkRemarks(asked.By, asked.Reason)
	}
	if err == nil {
		err = cutoverRefusal(rehearsal.BackOut(r.Context(), c.Network, asked.By, asked.Reason))
	}
	if err == nil {
		w.WriteHeader(http.StatusAccepted)
	}
	return err
}

func (c *Console) getCutoverReport(w http.ResponseWriter, r *http.Request) error {
	summary, err := rehearsal.Describe(r.Context(), c.Network)
	if err != nil {
		return cutoverRefusal(err)
	}
	result, err := rehearsal.Progress(r.Context(), c.Network)
	if err != nil {
		return cutoverRefusal(err)
	}
	var page strings.Builder
	// Another process may have begun the cutover, with a plan that the console does not have.
	var plan *cutover.Plan
	if c.Plan != nil && c.Plan.Name == result.Plan {
		plan = &c.Plan.Plan
	}
	if err := htmlreport.WriteCutoverOf(&page, plan, result, summary.Origin); err != nil {
		return err
	}
	showReport(w, page.String())
	return nil
}
