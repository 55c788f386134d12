package sizing

import (
	"context"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// shift is a PSAP's positions for all or part of the day.
type shift struct {
	psap network.NodeID
	// entry is the PSAP's place in the scenario, and index the shift's in the day.
	entry, index int
	from         clock.Time
	today        int
	// staffed is what the trunks are sized for.
	staffed int

	// hour is its busiest, and queue the traffic then.
	hour  int
	queue erlang.Queue
	// formula is zero for a shift that is not sized: one that is closed, has no calls, or rings too long anyway.
	formula int
	// needed is the fewest positions known to suffice, or zero, and tooFew the most known not to.
	needed, tooFew int
	late           tally.Interval
}

func (s *sizer) findShifts() {
	for entry, id := range s.net.NodesOf(network.RolePSAP) {
		for index, from := range s.net.Nodes[id].PSAP.Shifts {
			if s.net.Nodes[id].PSAP.PositionsUnknown {
				// No call waits there, however many trunks lead in.
				from.Positions = mostPositions
			}
			s.shifts = append(s.shifts, &shift{
				psap:    id,
				entry:   entry,
				index:   index,
				from:    from.From,
				today:   from.Positions,
				staffed: from.Positions,
			})
		}
	}
}

// mostProbes is enough to find, by doubling and halving, an answer a hundred positions from the formula's.
const mostProbes = 16

// sizePositions searches outward from the formula's answer, for all shifts in the same runs.
func (s *sizer) sizePositions(ctx context.Context, pilot *run) error {
	for _, sh := range s.shifts {
		s.applyQueueFormula(sh, pilot)
	}
	for range mostProbes {
		searching := false
		for _, sh := range s.shifts {
			searching = searching || sh.searching()
		}
		if !searching {
			break
		}
		run, err := s.run(ctx, s.design(roomyTrunks, (*shift).probe), s.cases[0], s.brief)
		if err != nil {
			return err
		}
		for _, sh := range s.shifts {
			if sh.searching() {
				s.judgeProbe(sh, run)
			}
		}
	}
	return s.staff()
}

func (s *sizer) applyQueueFormula(sh *shift, pilot *run) {
	demand := &pilot.tally.Demand.Nodes[sh.psap]
	node := &s.net.Nodes[sh.psap]
	if sh.today == 0 || demand.Shifts == nil {
		return
	}
	ring := node.PSAP.AnswerTime.Mean()
	for hour := range demand.Answered.Calls {
		used := s.positionUsage(pilot, sh.psap, hour)
		if erlangs := s.erlangs(pilot, sh.psap, hour, used); demand.Shifts[sh.index].Late[hour].N > 0 &&
			erlangs > sh.queue.Traffic {
			sh.hour = hour
			sh.queue = erlang.Queue{
				Traffic: erlangs,
				Talk:    time.Duration(used.seconds / used.calls * float64(time.Second)),
			}
		}
	}
	if sh.queue.Traffic == 0 {
		return
	}
	if s.ringsTooLong(&node.PSAP.AnswerTime) >= 1-s.AnswerShare {
		s.warnf("The answer_time of %s alone misses the answer target, which no number of positions would mend.",
			node.ID)
		return
	}
	sh.formula, _ = sh.queue.FewestPositions(erlang.Target{
		Level:  s.AnswerShare,
		Within: max(0, s.AnswerWithin-ring).Duration(),
	})
	if s.net.Callers.Patience == nil && !s.plan.Sizing.ByHour {
		// With no more positions than this the queue would grow without end.
		sh.tooFew = int(sh.queue.Traffic)
	}
}

// ringsTooLong is the share of calls that miss the answer target though a position is free.
func (s *sizer) ringsTooLong(answerTime *draw.Span) float64 {
	var calls, late float64
	for n := range uint64(10_000) {
		ring := answerTime.Draw(draw.Seed(n), draw.AnswerTime)
		patience := clock.Never
		if s.net.Callers.Patience != nil {
			patience = s.net.Callers.Patience.Draw(draw.Seed(n), draw.Patience)
		}
		if ring <= patience || patience > answerTime.Mean() {
			calls++
			if ring > min(patience, s.AnswerWithin) {
				late++
			}
		}
	}
	return late / max(calls, 1)
}

func (sh *shift) searching() bool { return sh.formula > 0 && sh.needed != sh.tooFew+1 }

// probe is the next number of positions to try, or one that serves once the search is over.
func (sh *shift) probe() int {
	switch {
	case sh.formula == 0:
		return sh.today
	case !sh.searching():
		return sh.needed
	case sh.needed == 0:
		return max(sh.formula, 2*sh.tooFew-sh.formula+1)
	default:
		return max((sh.tooFew+sh.needed)/2, min(sh.needed-1, 2*sh.needed-sh.formula-1))
	}
}

func (sh *shift) lateIn(r *run) tally.Interval {
	if shifts := r.tally.Demand.Nodes[sh.psap].Shifts; shifts != nil {
		return shifts[sh.index].Late[sh.hour].Share(r.judge.Doubt)
	}
	return tally.Interval{High: 1}
}

// judgeProbe lets the formula settle what the run leaves undecided, unless real days, bursts or callers who
// hang up were seen to miss.
func (s *sizer) judgeProbe(sh *shift, r *run) {
	positions := sh.probe()
	late := sh.lateIn(r)
	shape := &s.plan.Shape
	trusted := !shape.Replays && shape.SampledDays == 0 && shape.LargestBurst == 0 && s.net.Callers.Patience == nil
	verdict := late.Against(1 - s.AnswerShare)
	if verdict == tally.Meets ||
		verdict == tally.Undecided && positions >= sh.formula && (trusted || late.Estimate < 1-s.AnswerShare) {
		sh.needed = positions
		sh.late = late
	} else {
		sh.tooFew = positions
	}
}
