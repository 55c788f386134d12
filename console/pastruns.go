package console

import (
	"context"
	"encoding/json"
	"errors"

	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

// maxRunsListed applies separately to stored console runs and stored live runs.
const maxRunsListed = 100

func studySummary(s store.Study) runSummary {
	return runSummary{
		ID:       s.ID,
		Kind:     runKind(s.Kind),
		Scenario: s.Scenario,
		Status:   finished,
		Started:  s.Started,
		Finished: s.Finished,
		Invalid:  s.Invalid,
	}
}

func liveSummary(r store.Run) runSummary {
	s := runSummary{
		ID:       r.ID,
		Kind:     liveRun,
		Scenario: r.Scenario,
		Status:   finished,
		Started:  r.Started,
		Finished: r.Finished,
		Invalid:  r.Invalid,
	}
	if r.Finished.IsZero() {
		s.Status = unfinished
	}
	return s
}

// pastRuns returns the runs in the database, from any console and from 'run --live'.
func (c *Console) pastRuns(ctx context.Context) (past []runSummary, err error) {
	if c.Database == nil {
		return nil, nil
	}
	studies, err := c.Database.Studies(ctx, maxRunsListed)
	played, playedErr := c.Database.Runs(ctx)
	for _, s := range studies {
		past = append(past, studySummary(s))
	}
	for _, r := range played[:min(len(played), maxRunsListed)] {
		past = append(past, liveSummary(r))
	}
	return past, errors.Join(err, playedErr)
}

func (c *Console) pastRun(ctx context.Context, id string) (run, error) {
	if c.Database == nil {
		return run{}, store.ErrNoRun
	}
	study, err := c.Database.Study(ctx, id)
	if err == nil {
		past := run{runSummary: studySummary(study), findings: findings{page: study.Report}}
		err = json.Unmarshal(study.Findings, &past.findings)
		return past, err
	}
	if !errors.Is(err, store.ErrNoRun) {
		return run{}, err
	}
	played, err := c.Database.Run(ctx, id)
	past := run{runSummary: liveSummary(played)}
	if err != nil || played.Result == nil {
		return past, err
	}
	var result report.Result
	if err := json.Unmarshal(played.Result, &result); err != nil {
		return past, err
	}
	// A stored live run has no HTML report, because that would need the scenario as it was at the time.
	past.findings, err = findingsOf(report.Unfolded{Result: &result}, verdictOf(&result), nil)
	return past, err
}

// verdictOf gives an invalid live run no other verdict.
func verdictOf(result *report.Result) string {
	if result.IsInvalid() {
		return "This run is invalid: NATS, Temporal or a service distorted its figures."
	}
	return result.Verdict()
}
