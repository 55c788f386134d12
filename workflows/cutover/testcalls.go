package cutover

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	// Test calls are numbered from firstTest, with room for each stage's, clear of the scenario's callers.
	firstTest    = 9_000_000_000_000
	testsInStage = 100_000_000
	// mostAtOnce is the number of trunks in a T1.
	mostAtOnce = 24
	// testLimit is how long a test call may wait for its answer, and then for its position.
	testLimit = 2 * network.LocationTimer
	// mostTries leaves a working sector one chance in a million of failing, if one position fix in ten fails.
	mostTries = 6
)

// place dials some test calls together, and returns their records in the same order. No other call may be in progress.
func (s *stageRun) place(callers []lifecycle.Caller) ([]*lifecycle.Record, error) {
	f := s.field
	first := firstTest + uint64(s.step.Number)*testsInStage + s.testsPlaced
	limit := testLimit + 3*f.Slack()
	if callers[0].Captive.Real != nil || s.TestPSAP == 0 {
		limit += s.slowestAnswer()
	}
	records := make([]*lifecycle.Record, len(callers))
	for i, caller := range callers {
		caller.ID = event.FirstAttempt(first + uint64(i))
		caller.Dialled = f.Now()
		caller.Talk = limit
		caller.Translations = cmp.Or(caller.Translations, s.translations)
		// This record is kept only if the engine loses the call, which the engine itself reports.
		records[i] = &lifecycle.Record{Caller: caller, Outcome: lifecycle.Dropped, Cause: event.NoResponse}
		f.Dial(caller)
	}
	s.testsPlaced += uint64(len(callers))
	for deadline := f.Now() + 3*limit; f.Busy(); {
		if f.Now() >= deadline {
			f.GiveUp()
			deadline += limit
		}
		record, err := f.Await(deadline)
		if err != nil {
			return nil, err
		}
		if record != nil {
			records[record.ID.Number()-first] = record
		}
	}
	// The trunks have to clear before they are seized again.
	return records, pause(f, max(clock.Second, f.Slack()/30))
}

// slowestAnswer is the longest mean time that a PSAP takes to wrap up one call and answer the next.
func (p *Plan) slowestAnswer() (slowest clock.Time) {
	for i := range p.Net.Nodes {
		if psap := p.Net.Nodes[i].PSAP; psap != nil {
			slowest = max(slowest, psap.WrapUp.Mean()+psap.AnswerTime.Mean())
		}
	}
	return slowest
}

// testNumber is a callback number for a test handset. The numbers from 555-0100 to 555-0199 are reserved for fiction.
func testNumber(sector *network.Sector, handset int) nanp.Number {
	return nanp.New(sector.ESRD.NPA(), 555, 100+handset%100)
}
