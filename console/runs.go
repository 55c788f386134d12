package console

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

const maxRunsKept = 30

// runs lists the runs that this console started, oldest first. Only one can be in progress.
type runs struct {
	sync.Mutex
	all []*run
	// busy is set from when a request is taken until its run ends.
	busy, closed bool
	working      sync.WaitGroup
}

type runKind string

const (
	simulation runKind = "run"
	sizingRun  runKind = "size"
	liveRun    runKind = "live"
	drillRun   runKind = "drill"
)

type runStatus string

const (
	running  runStatus = "running"
	finished runStatus = "finished"
	stopped  runStatus = "stopped"
	failed   runStatus = "failed"
	// unfinished is a stored run with no result: it is in progress elsewhere, or was interrupted.
	unfinished runStatus = "unfinished"
)

type runSummary struct {
	ID       string    `json:"id"`
	Kind     runKind   `json:"kind"`
	Scenario string    `json:"scenario"`
	Status   runStatus `json:"status"`
	Started  time.Time `json:"started"`
	Finished time.Time `json:"finished,omitzero"`
	// Invalid is set for a live run or a drill whose figures were distorted by NATS, Temporal or a service.
	Invalid bool `json:"invalid,omitempty"`
	// Done counts the finished calls, and Most is the estimated total.
	Done float64 `json:"done"`
	Most float64 `json:"most"`
}

type run struct {
	runSummary
	findings
	Warnings []scenario.Problem `json:"warnings,omitempty"`
	Error    string             `json:"error,omitempty"`
	stop     context.CancelFunc
}

// findings are a run's results.
type findings struct {
	Verdict string `json:"verdict,omitempty"`
	// Text and Result are what the command prints, without and with --json.
	Text   string          `json:"text,omitempty"`
	Result json.RawMessage `json:"result,omitempty"`
	// Affected and Repeat are set for a drill: the calls that were harmed, and the scenario that repeats the drill.
	Affected []afteraction.AffectedCall `json:"affected,omitempty"`
	Repeat   string                     `json:"repeat,omitempty"`
	// Report is set if the run has an HTML report.
	Report bool `json:"report"`
	page   string
}

func newRunSummary(kind runKind, scenario string, started time.Time) runSummary {
	return runSummary{
		ID:       started.Format("20060102-150405-") + strings.ToLower(rand.Text()[:4]),
		Kind:     kind,
		Scenario: scenario,
		Status:   running,
		Started:  started,
	}
}

// add stores a run, and makes room by dropping the oldest finished run. The caller holds the lock.
func (rs *runs) add(added *run) {
	if len(rs.all) == maxRunsKept {
		oldest := slices.IndexFunc(rs.all, func(r *run) bool { return r.Status != running })
		rs.all = slices.Delete(rs.all, oldest, oldest+1)
	}
	rs.all = append(rs.all, added)
}

// delayClose makes close wait until done is called. It returns false if the console has closed already.
func (rs *runs) delayClose() (done func(), isOpen bool) {
	rs.Lock()
	defer rs.Unlock()
	if rs.closed {
		return nil, false
	}
	rs.working.Add(1)
	return rs.working.Done, true
}

func (rs *runs) close() {
	rs.Lock()
	rs.closed = true
	for _, r := range rs.all {
		r.stop()
	}
	rs.Unlock()
	rs.working.Wait()
}

// find returns a copy of a run.
func (rs *runs) find(id string) (run, bool) {
	rs.Lock()
	defer rs.Unlock()
	if i := slices.IndexFunc(rs.all, func(r *run) bool { return r.ID == id }); i >= 0 {
		return *rs.all[i], true
	}
	return run{}, false
}

type runList struct {
	Runs []runSummary `json:"runs"`
	// Incomplete is set if the database did not answer, so that stored runs are missing.
	Incomplete bool `json:"incomplete,omitempty"`
}

func (c *Console) listRuns(w http.ResponseWriter, r *http.Request) error {
	list := []runSummary{}
	c.runs.Lock()
	for _, own := range c.runs.all {
		list = append(list, own.runSummary)
	}
	c.runs.Unlock()
	var past []runSummary
	err := c.storage.read(r.Context(), func(ctx context.Context) (err error) {
		past, err = c.pastRuns(ctx)
		return err
	})
	// The console's own runs are listed all the same, since the database may not have them.
	_, isSlow := errors.AsType[*userError](err)
	if err != nil && !isSlow {
		return err
	}
	for _, stored := range past {
		if !slices.ContainsFunc(list, func(own runSummary) bool { return own.ID == stored.ID }) {
			list = append(list, stored)
		}
	}
	slices.SortFunc(list, func(a, b runSummary) int { return b.Started.Compare(a.Started) })
	return reply(w, http.StatusOK, runList{Runs: list, Incomplete: isSlow})
}

func (c *Console) runIn(r *http.Request) (run, error) {
	id := r.PathValue("id")
	if own, found := c.runs.find(id); found {
		return own, nil
	}
	var past run
	err := c.storage.read(r.Context(), func(ctx context.Context) (err error) {
		past, err = c.pastRun(ctx, id)
		return err
	})
	if errors.Is(err, store.ErrNoRun) {
		err = refuse(http.StatusNotFound, "there is no run %q", id)
	}
	return past, err
}

func (c *Console) getRunReport(w http.ResponseWriter, r *http.Request) error {
	found, err := c.runIn(r)
	if err != nil {
		return err
	}
	if !found.Report {
		return refuse(http.StatusNotFound, "run %s has no report", found.ID)
	}
	showReport(w, found.page)
	return nil
}

func (c *Console) getRun(w http.ResponseWriter, r *http.Request) error {
	found, err := c.runIn(r)
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, found)
}

func (c *Console) stopRun(w http.ResponseWriter, r *http.Request) error {
	found, err := c.runIn(r)
	if err != nil {
		return err
	}
	if found.Status != running {
		return conflict("run %s is not going on in this console", found.ID)
	}
	found.stop()
	w.WriteHeader(http.StatusAccepted)
	return nil
}
