package sizing

import (
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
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
	// formula is Erlang C's answer. It is zero for a shift that is not sized: one that is closed, has no calls, or
	// rings too long anyway. start is where the search begins, which allows for callers who hang up.
	formula, start int
	// needed is the fewest positions known to suffice, or zero, and tooFew the most known not to.
	needed, tooFew int
	late           tally.Interval
	// wanted is how many calls its busiest hour should have in the next run.
	wanted float64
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
	s.shiftsOf = map[network.NodeID][]*shift{}
	for _, sh := range s.shifts {
		s.shiftsOf[sh.psap] = append(s.shiftsOf[sh.psap], sh)
	}
}

const (
	// mostProbes is enough to find, by doubling and halving, an answer a hundred positions from the formula's.
	mostProbes = 24
	// A probe starts with firstProbeCalls in a shift's busiest hour, and is lengthened while it is undecided.
	firstProbeCalls = 4000
	mostProbeCalls  = 100_000
	// probeBudget is the calls of all probes together, after which none is lengthened.
	probeBudget = 800_000
)

// sizePositions searches outward from the formula's answer, for all shifts in the same runs.
func (s *sizer) sizePositions(ctx context.Context, pilot *run) error {
	s.atPositions = make([]offer, len(s.net.Nodes))
	for _, id := range s.net.NodesOf(network.RolePSAP) {
		s.atPositions[id] = s.positionOffer(id, pilot)
	}
	for _, sh := range s.shifts {
		s.applyQueueFormula(sh)
	}
	callsBefore := s.runner.Calls
	for range mostProbes {
		open := slices.DeleteFunc(slices.Clone(s.shifts), func(sh *shift) bool { return !sh.searching() })
		if len(open) == 0 {
			break
		}
		f, length := s.probeFor(open)
		runs, err := s.runCases(ctx, s.newDesign(roomyTrunks, (*shift).probe), s.cases[:1], f, length)
		if err != nil {
			return err
		}
		for _, sh := range open {
			s.judgeProbe(sh, runs[0], s.runner.Calls-callsBefore < probeBudget)
		}
	}
	return s.staff()
}

// probeFor gives the traffic and the length of a run that judges these shifts.
func (s *sizer) probeFor(open []*shift) (focus, traffic.Length) {
	if s.fromLog {
		return nil, s.logProbeLength
	}
	f := focus{}
	var days, mostWanted float64
	for _, sh := range open {
		hours := onlyHour(sh.hour) | onlyHour(sh.firstHour())
		slow := sh.queue.Talk > shortMemory.Duration() || sh.queue.Traffic > 0.9*float64(sh.probe())
		f.add(s.flowsInto[sh.psap], s.withLeadIn(hours, slow))
		days = max(days, sh.wanted/s.atPositions[sh.psap].talk.Calls[sh.hour])
		mostWanted = max(mostWanted, sh.wanted)
	}
	if !s.byHour {
		days /= 24
	}
	// A very small PSAP must not make the run of a large one beside it long.
	perDay := s.callsPerDay(f)
	return f, s.lengthInCalls(min(days*perDay, max(8*mostWanted, float64(1500*len(open)))), perDay)
}

func (sh *shift) firstHour() int { return int(sh.from / clock.Hour) }

// worksIn reports whether a shift is on duty for any part of a clock hour.
func (s *sizer) worksIn(sh *shift, hour int) bool {
	_, lasts := s.net.Nodes[sh.psap].PSAP.ShiftAt(sh.from)
	return hour == sh.firstHour() || (clock.Time(hour)*clock.Hour-sh.from).OfDay() < lasts
}

func (s *sizer) applyQueueFormula(sh *shift) {
	node := &s.net.Nodes[sh.psap]
	offered := &s.atPositions[sh.psap]
	for hour, erlangs := range offered.erlangs {
		if sh.today > 0 && erlangs > sh.queue.Traffic && s.worksIn(sh, hour) {
			sh.hour = hour
			sh.queue = erlang.Queue{Traffic: erlangs, Talk: clock.FromSeconds(offered.holdSeconds(hour)).Duration()}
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
	target := erlang.Target{Level: s.AnswerShare, Within: max(0, s.AnswerWithin-node.PSAP.AnswerTime.Mean()).Duration()}
	sh.formula, _ = sh.queue.FewestPositions(target)
	sh.start = sh.formula
	sh.wanted = firstProbeCalls
	if patience := s.net.Callers.Patience; patience != nil {
		impatient := sh.queue
		impatient.Patience = max(patience.Mean(), clock.Second).Duration()
		if positions, err := impatient.FewestPositions(target); err == nil {
			sh.start = positions
		}
	} else if !s.byHour {
		// With no more positions than this the queue would grow without end.
		sh.tooFew = int(sh.queue.Traffic)
	}
	if s.earlier != nil {
		// More calls never need fewer positions.
		needed := s.earlier.shiftsOf[sh.psap][sh.index].needed
		sh.tooFew = max(sh.tooFew, needed-1)
		sh.start = max(sh.start, needed)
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
		return max(sh.start, 2*sh.tooFew-sh.start+1)
	default:
		return max((sh.tooFew+sh.needed)/2, min(sh.needed-1, 2*sh.needed-sh.start-1))
	}
}

// lateIn is the share of an hour's calls that a shift did not answer in time.
func (sh *shift) lateIn(r *run, hour int, confidence float64) tally.Interval {
	shifts := r.tally.Demand.Nodes[sh.psap].Shifts
	if shifts == nil {
		return tally.Interval{High: 1}
	}
	doubt := r.judge.Doubt
	doubt.Confidence = confidence
	return shifts[sh.index].Late[hour].Share(doubt)
}

// judgeProbe lets the formula settle what the run leaves undecided, if the calls are such as it describes. Otherwise
// the probe is lengthened, and at its longest goes by the formula and the estimate together.
func (s *sizer) judgeProbe(sh *shift, r *run, mayLengthen bool) {
	positions := sh.probe()
	limit := 1 - s.AnswerShare
	late := sh.lateIn(r, sh.hour, report.Confidence)
	verdict := late.Against(limit)
	// A shift's first hour inherits the calls of a larger shift before it.
	if s.byHour && sh.lateIn(r, sh.firstHour(), overrulingConfidence).Against(limit) == tally.Fails {
		verdict = tally.Fails
	}
	trusted := !anyIrregular(s.flowsInto[sh.psap]) && s.net.Callers.Patience == nil && s.waitingPowers == nearlyExact
	if verdict == tally.Undecided && !trusted && !s.fromLog && mayLengthen && sh.wanted < mostProbeCalls {
		sh.wanted *= 5
		return
	}
	byFormula := positions >= sh.start && (trusted || late.Estimate < limit)
	if verdict == tally.Meets || verdict == tally.Undecided && byFormula {
		sh.needed = positions
		sh.late = late
	} else {
		sh.tooFew = positions
	}
	sh.wanted = firstProbeCalls
}
