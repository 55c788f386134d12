package admin

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
)

// checkWait is shorter than the usual 5 s time-out of a health check, so that the response can name the slow
// dependency.
const checkWait = 2 * time.Second

// Readiness tracks whether a process has started and can reach its dependencies. The zero value is not yet started.
type Readiness struct {
	mu      sync.Mutex
	started bool
	needs   []need
	vitals  []vital
}

type need struct {
	name  string
	check func(context.Context) error
}

type vital struct {
	name string
	lost func() bool
}

// Vital makes health depend on something that, once it is lost, only a restart brings back.
func (r *Readiness) Vital(name string, lost func() bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.vitals = append(r.vitals, vital{name, lost})
}

func (r *Readiness) health() (text string, healthy bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, vital := range r.vitals {
		if vital.lost() {
			return vital.name + ": lost for good; restart this process\n", false
		}
	}
	return "ok\n", true
}

// Need makes readiness depend on a check.
func (r *Readiness) Need(name string, check func(context.Context) error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.needs = append(r.needs, need{name, check})
}

// Started marks the process as started.
func (r *Readiness) Started() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.started = true
}

// report lists the state of each dependency. It leaves out the errors, since they can name hosts and users.
func (r *Readiness) report(ctx context.Context) (text string, ready bool) {
	r.mu.Lock()
	started := r.started
	needs := slices.Clone(r.needs)
	r.mu.Unlock()
	if !started {
		return "starting\n", false
	}
	ctx, cancel := context.WithTimeout(ctx, checkWait)
	defer cancel()
	failures := make([]error, len(needs))
	var checking sync.WaitGroup
	for i, need := range needs {
		checking.Go(func() { failures[i] = need.check(ctx) })
	}
	checking.Wait()
	var lines strings.Builder
	verdict := "ready"
	for i, need := range needs {
		state := "ok"
		if failures[i] != nil {
			verdict = "not ready"
			state = "unreachable"
		}
		fmt.Fprintf(&lines, "%s: %s\n", need.name, state)
	}
	return verdict + "\n" + lines.String(), verdict == "ready"
}
