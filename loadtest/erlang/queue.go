package erlang

import (
	"errors"
	"fmt"
	"math"
	"time"
)

// C is Erlang's delay formula: the probability that a call waits. It is 1 in overload.
func C(traffic float64, positions int) float64 {
	return bounded(traffic, positions, func() float64 {
		n := float64(positions)
		if traffic >= n {
			return 1
		}
		b := B(traffic, positions)
		return n * b / (n - traffic + traffic*b)
	})
}

// Queue is positions that answer Poisson calls in order of arrival, with exponential talk times
// and unlimited room to wait.
type Queue struct {
	Traffic   float64
	Positions int
	// Talk is the mean time for which a call holds a position.
	Talk time.Duration
	// Patience is the mean of the exponential time after which a waiting caller hangs up (Erlang A).
	// Zero means that callers wait for ever (Erlang C).
	Patience time.Duration
}

// Service is what a queue gives its callers. Shares are of all offered calls.
type Service struct {
	// Overloaded is set when the traffic is as great as the positions. With no patience the queue
	// then grows without end, and the mean waits are +Inf.
	Overloaded      bool
	WaitProbability float64
	// Level is the share answered within the time asked. An abandoned call counts against it.
	Level     float64
	Abandoned float64
	// MeanWaitSeconds is over all calls; MeanAnswerSeconds is over those answered.
	MeanWaitSeconds, MeanAnswerSeconds float64
	// Occupancy is the share of time for which a position is busy.
	Occupancy float64
}

// Service returns the queue's performance, with the service level for the given answer time.
func (q Queue) Service(within time.Duration) (Service, error) {
	switch {
	case !valid(q.Traffic, q.Positions):
		return Service{}, outsideDomain(q.Traffic, q.Positions)
	case q.Talk <= 0 || q.Patience < 0 || within < 0:
		return Service{}, errors.New("the talk time must be above zero, and no time may be negative")
	}
	return q.service(within), nil
}

func (q Queue) service(within time.Duration) Service {
	n := float64(q.Positions)
	talk := q.Talk.Seconds()
	switch {
	case q.Traffic == 0:
		return Service{Level: 1}
	case q.Patience > 0 && n == 0:
		return Service{Overloaded: true, WaitProbability: 1, Abandoned: 1, MeanWaitSeconds: q.Patience.Seconds()}
	case q.Patience > 0:
		return q.withAbandonment(within)
	case q.Traffic >= n:
		return Service{
			Overloaded:        true,
			WaitProbability:   1,
			MeanWaitSeconds:   math.Inf(1),
			MeanAnswerSeconds: math.Inf(1),
			Occupancy:         1,
		}
	}
	waits := C(q.Traffic, q.Positions)
	drain := (n - q.Traffic) / talk
	return Service{
		WaitProbability: waits, Level: 1 - waits*math.Exp(-drain*within.Seconds()),
		MeanWaitSeconds: waits / drain, MeanAnswerSeconds: waits / drain, Occupancy: q.Traffic / n,
	}
}

// Target is what a queue must give. Every field that is not zero must be met.
type Target struct {
	// Level is the minimum share of calls answered within the time Within.
	Level  float64
	Within time.Duration
	// The others are upper bounds.
	WaitProbability, Abandoned float64
	MeanWait                   time.Duration
}

func (t Target) metBy(q Queue) bool {
	s := q.service(t.Within)
	atMost := func(value, bound float64) bool { return bound == 0 || value <= bound*slack }
	return !math.IsInf(s.MeanWaitSeconds, 1) && s.Level*slack >= t.Level &&
		atMost(s.WaitProbability, t.WaitProbability) &&
		atMost(s.Abandoned, t.Abandoned) && atMost(s.MeanWaitSeconds, t.MeanWait.Seconds())
}

func (t Target) check(q Queue) error {
	for _, share := range []float64{t.Level, t.WaitProbability, t.Abandoned} {
		if !(share >= 0 && share < 1) {
			return fmt.Errorf("a target share must be above 0 and below 1, not %v", share)
		}
	}
	if t == (Target{Within: t.Within}) || t.MeanWait < 0 {
		return errors.New("the target needs a level, a wait probability, an abandoned share or a mean wait above zero")
	}
	_, err := q.Service(t.Within)
	return err
}

// FewestPositions returns the fewest positions that meet the target. It ignores q.Positions.
func (q Queue) FewestPositions(target Target) (int, error) {
	q.Positions = 0
	if err := target.check(q); err != nil {
		return 0, err
	}
	positions := fewest(Max, func(n int) bool { q.Positions = n; return target.metBy(q) })
	if positions > Max {
		return 0, fmt.Errorf("%w: more than %d positions would be needed", ErrNoSolution, Max)
	}
	return positions, nil
}

// MostTraffic returns the most traffic that meets the target. It ignores q.Traffic.
func (q Queue) MostTraffic(target Target) (float64, error) {
	q.Traffic = 0
	if err := target.check(q); err != nil {
		return 0, err
	}
	traffic := largest(float64(max(q.Positions, 1)), Max, func(a float64) bool {
		q.Traffic = a
		return target.metBy(q)
	})
	if traffic == Max {
		return 0, fmt.Errorf("%w: even %d erlangs meet the target", ErrNoSolution, Max)
	}
	return traffic, nil
}

// longestTime bounds the solvers for times, in seconds: about three years.
const longestTime = 1e8

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// LongestTalk returns the longest mean talk time that meets the target at a call rate. It ignores q.Traffic and q.Talk.
func (q Queue) LongestTalk(callsPerHour float64, target Target) (time.Duration, error) {
	q.Talk = time.Second
	q.Traffic = Load(callsPerHour, time.Second)
	if err := target.check(q); err != nil {
		return 0, err
	}
	limit := min(longestTime, Max/q.Traffic/slack)
	talk := largest(1, limit, func(seconds float64) bool {
		q.Talk = max(1, duration(seconds))
		q.Traffic = Load(callsPerHour, q.Talk)
		return target.metBy(q)
	})
	if talk == limit || duration(talk) == 0 {
		return 0, fmt.Errorf("%w: the talk time does not decide whether the target is met", ErrNoSolution)
	}
	return duration(talk), nil
}

// AnsweredWithin is the time within which the given share of calls is answered.
func (q Queue) AnsweredWithin(level float64) (time.Duration, error) {
	if err := (Target{Level: level}).check(q); err != nil {
		return 0, err
	}
	seconds := largest(1, longestTime, func(s float64) bool { return q.service(duration(s)).Level < level })
	if seconds == longestTime {
		return 0, fmt.Errorf(
			"%w: the queue is overloaded, or too many callers hang up, for %v of the calls ever to be answered",
			ErrNoSolution, level)
	}
	return duration(seconds), nil
}
