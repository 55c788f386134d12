package drills

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"strconv"
)

type counts struct {
	Offered, Answered, Blocked, Dropped, Overflowed, Phase1, Phase2 int

	CutOff        int `json:"cut_off"`
	DefaultRouted int `json:"default_routed"`
	NoRecord      int `json:"no_record"`
	LateDisplay   int `json:"late_display"`
}

// result is what the drills need of 'run --json'.
type result struct {
	Calls  counts
	Faults []struct {
		Fault     string
		ToS       *float64 `json:"to_s"`
		FailoverS *float64 `json:"failover_s"`
	}
	TwoActive []struct {
		FromS float64 `json:"from_s"`
		ToS   float64 `json:"to_s"`
	} `json:"two_active"`
	Notices []struct{ Host, Finding, Subject string } `json:"ali_notices"`
	Live    struct {
		Valid         bool
		Problems      []string
		Dialled, Lost int
		StoredAs      string `json:"stored_as"`
	}
}

// run is the Compose file's calls service at work.
type run struct {
	stack
	cmd         *exec.Cmd
	out, errors bytes.Buffer
	// before is the calls that the database had from earlier runs.
	before int
}

func (s stack) dial(args ...string) *run {
	s.Helper()
	r := &run{
		stack: s,
		cmd:   s.compose(append([]string{"run", "--rm", "--no-deps", "-T", "calls", "--json"}, args...)...),
	}
	stored, err := s.sql("SELECT count(*) FROM calls")
	s.must(err)
	r.before, err = strconv.Atoi(stored)
	s.must(err)
	r.cmd.Stdout = &r.out
	r.cmd.Stderr = &r.errors
	s.must(r.cmd.Start())
	// A drill that fails early must not leave its calls to the next.
	s.Cleanup(func() { _ = r.cmd.Wait() })
	return r
}

// awaitCalls returns when that many of the run's calls are over. Others are then in progress.
func (r *run) awaitCalls(n int) {
	r.Helper()
	r.awaitSQL(fmt.Sprint("count(*) >= ", r.before+n, " FROM calls"))
}

// finish checks that each call dialled has its outcome, in the result and in the database.
func (r *run) finish() (got result) {
	r.Helper()
	ended := r.cmd.Wait()
	if err := json.Unmarshal(r.out.Bytes(), &got); err != nil {
		r.Fatalf("the run printed no JSON: %v, %v\n%s%s", err, ended, &r.out, &r.errors)
	}
	r.Logf("calls %+v; machinery %+v", got.Calls, got.Live)
	if (ended == nil) != got.Live.Valid {
		r.Errorf("the run ended with %v\n%s", ended, &r.errors)
	}
	if got.Live.Lost != 0 || got.Live.Dialled != got.Calls.Offered || got.Calls.Offered < 10 {
		r.Errorf("calls were lost, or too few were dialled")
	}
	stored, err := r.sql(fmt.Sprintf("SELECT count(*) FROM calls WHERE run = '%s'", got.Live.StoredAs))
	r.must(err)
	if stored != strconv.Itoa(got.Live.Dialled) {
		r.Errorf("the database has %s of the %d calls", stored, got.Live.Dialled)
	}
	return got
}

// allServed wants each call routed on its record, answered, shown with its cell site, and ended by its own parties.
func (r *run) allServed(got result) {
	r.Helper()
	if c := got.Calls; c.Answered != c.Offered || c.Phase1 != c.Offered || c.CutOff+c.DefaultRouted+c.NoRecord != 0 {
		r.Errorf("not every call was served: %+v", c)
	}
}

func (r *run) valid(got result) {
	r.Helper()
	if !got.Live.Valid {
		r.Errorf("the run is invalid: %q", got.Live.Problems)
	}
}
