package calculator

import (
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/e911twin/e911twin/loadtest/erlang"
)

// QueueQuestion is a question about a PSAP's positions. A nil or zero field is unknown.
type QueueQuestion struct {
	Formula Formula
	Offer
	Positions *int
	Patience  time.Duration
	Within    *time.Duration
	// Target's Within is taken from the field above.
	Target erlang.Target
}

// QueueAnswer describes the queue once the unknown is found.
type QueueAnswer struct {
	Formula         Formula `json:"formula"`
	Solved          string  `json:"solved_for"`
	Traffic         Traffic `json:"traffic"`
	Positions       int     `json:"positions"`
	Overloaded      bool    `json:"overloaded"`
	WaitProbability float64 `json:"wait_probability"`
	// ServiceLevel and Within are null if no time was asked about.
	ServiceLevel *float64 `json:"service_level"`
	Within       *float64 `json:"within_s"`
	// The waits are null if they grow without end.
	MeanWait   *float64 `json:"mean_wait_s"`
	MeanAnswer *float64 `json:"mean_answer_s"`
	Abandoned  float64  `json:"abandoned"`
	Occupancy  float64  `json:"occupancy"`
}

// Answer solves for the unknown.
func (q QueueQuestion) Answer() (*QueueAnswer, error) {
	traffic, err := q.erlangs()
	if err != nil {
		return nil, err
	}
	if q.Formula == A && q.Patience == 0 {
		return nil, errors.New("--patience is needed: the mean time for which a caller waits before hanging up")
	}
	if traffic != nil && q.Talk == 0 && q.CallsPerHour != nil && *q.CallsPerHour > 0 {
		q.Talk = time.Duration(min(*traffic / *q.CallsPerHour, 1e6) * float64(time.Hour))
	}
	if q.Talk == 0 && (traffic != nil || q.CallsPerHour == nil) {
		return nil, errors.New("--talk is needed: waits depend on the mean talk time")
	}
	unknown, err := unknownOf(
		quantity{"traffic", trafficFlags, traffic != nil},
		quantity{"positions", "--positions", q.Positions != nil},
		quantity{"within", "--within", q.Within != nil || q.Target.Level == 0},
		quantity{"service_level", "a target, such as --service-level or --mean-wait", q.Target != erlang.Target{}},
	)
	if err != nil {
		return nil, err
	}
	queue := erlang.Queue{
		Traffic:   valueOf(traffic),
		Positions: valueOf(q.Positions),
		Talk:      q.Talk,
		Patience:  q.Patience,
	}
	q.Target.Within = valueOf(q.Within)
	switch {
	case unknown == "positions":
		queue.Positions, err = queue.FewestPositions(q.Target)
	case unknown == "within":
		q.Within = new(time.Duration)
		*q.Within, err = queue.AnsweredWithin(q.Target.Level)
	case unknown == "traffic" && q.Talk == 0:
		queue.Talk, err = queue.LongestTalk(*q.CallsPerHour, q.Target)
		queue.Traffic = erlang.Load(*q.CallsPerHour, queue.Talk)
	case unknown == "traffic":
		queue.Traffic, err = queue.MostTraffic(q.Target)
	}
	if err != nil {
		return nil, err
	}
	return q.describe(unknown, queue)
}

func valueOf[T any](known *T) (value T) {
	if known != nil {
		value = *known
	}
	return value
}

func (q QueueQuestion) describe(solved string, queue erlang.Queue) (*QueueAnswer, error) {
	s, err := queue.Service(valueOf(q.Within))
	if err != nil {
		return nil, err
	}
	a := &QueueAnswer{
		Formula: q.Formula, Solved: solved, Traffic: q.at(queue.Traffic), Positions: queue.Positions,
		Overloaded: s.Overloaded, WaitProbability: s.WaitProbability, Abandoned: s.Abandoned, Occupancy: s.Occupancy,
	}
	if q.Within != nil {
		a.ServiceLevel = &s.Level
		a.Within = new(q.Within.Seconds())
	}
	if !math.IsInf(s.MeanWaitSeconds, 1) {
		a.MeanWait = &s.MeanWaitSeconds
		a.MeanAnswer = &s.MeanAnswerSeconds
	}
	return a, nil
}

// Warning returns a warning if the queue is overloaded, and otherwise "".
func (a *QueueAnswer) Warning() string {
	if !a.Overloaded {
		return ""
	}
	outcome := "only callers hanging up keep the queue from growing"
	if a.MeanWait == nil {
		outcome = "the queue grows without end"
	}
	return fmt.Sprintf("overloaded: %s erlangs need at least %.0f positions; with %d, %s",
		figure(a.Traffic.Erlangs), math.Floor(a.Traffic.Erlangs)+1, a.Positions, outcome)
}

// WriteText writes the answer as text.
func (a *QueueAnswer) WriteText(w io.Writer) error {
	s := newSheet(a.Formula.Title(), a.Solved)
	s.line("traffic", "%s", a.Traffic)
	s.line("positions", "%d", a.Positions)
	if a.ServiceLevel != nil {
		s.line("service level", "%s", percent(*a.ServiceLevel))
		s.line("within", "%s s", figure(*a.Within))
	}
	s.line("calls that wait", "%s", percent(a.WaitProbability))
	if a.MeanWait == nil {
		s.line("mean wait", "without end: the queue is overloaded")
	} else {
		s.line("mean wait", "%s s", figure(*a.MeanWait))
	}
	if a.Formula == A {
		s.line("mean time to answer", "%s s", figure(*a.MeanAnswer))
		s.line("abandoned", "%s", percent(a.Abandoned))
	}
	s.line("occupancy", "%s", percent(a.Occupancy))
	return s.writeTo(w)
}
