package calculator

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/e911twin/e911twin/loadtest/erlang"
)

// Formula names a model, as the erlang command does.
type Formula string

// The formulas.
const (
	B                Formula = "b"
	ExtendedB        Formula = "extended-b"
	Engset           Formula = "engset"
	Poisson          Formula = "poisson"
	EquivalentRandom Formula = "equivalent-random"
	C                Formula = "c"
	A                Formula = "a"
)

// Title says what a formula assumes.
func (f Formula) Title() string {
	return map[Formula]string{
		B:                "Erlang B: blocked calls go away",
		ExtendedB:        "Extended Erlang B: some blocked callers try again",
		Engset:           "Engset: a limited number of callers",
		Poisson:          "Poisson: blocked calls are held",
		EquivalentRandom: "Equivalent random method: trunks for overflow and other peaked traffic",
		C:                "Erlang C: callers wait until they are answered",
		A:                "Erlang A: waiting callers may hang up",
	}[f]
}

// Group is a first-choice group whose overflow is offered to the group in question.
type Group struct {
	Erlangs float64
	Trunks  int
}

// TrunkQuestion is a question about a trunk group. A nil field is unknown.
type TrunkQuestion struct {
	Formula Formula
	Offer
	Trunks   *int
	Blocking *float64
	// Each of the rest belongs to one formula.
	Retry      *float64
	Sources    *int
	Peakedness *float64
	From       []Group
}

// TrunkAnswer describes the group once the unknown is found.
type TrunkAnswer struct {
	Formula  Formula `json:"formula"`
	Solved   string  `json:"solved_for"`
	Traffic  Traffic `json:"traffic"`
	Trunks   int     `json:"trunks"`
	Blocking float64 `json:"blocking"`
	// OneFewer is the blocking with one trunk fewer.
	OneFewer *float64 `json:"blocking_one_trunk_fewer,omitempty"`
	// Carried is absent for Poisson, whose blocked calls also use the trunks.
	Carried    *float64    `json:"carried_erlangs,omitempty"`
	Overflow   *Moments    `json:"overflow,omitempty"`
	Retries    *Retries    `json:"retries,omitempty"`
	Sources    *int        `json:"sources,omitempty"`
	Equivalent *Equivalent `json:"equivalent,omitempty"`
}

// Moments describe overflow traffic.
type Moments struct {
	Mean       float64 `json:"mean_erlangs"`
	Variance   float64 `json:"variance"`
	Peakedness float64 `json:"peakedness"`
}

// Retries are the effects of trying again.
type Retries struct {
	Share float64 `json:"share"`
	// Offered includes the retries. It is null when they grow without end.
	Offered *float64 `json:"offered_erlangs"`
	// Lost is the share of callers who never get through.
	Lost float64 `json:"callers_lost"`
}

// Equivalent is the one group whose overflow is like the offered traffic.
type Equivalent struct {
	Peakedness float64 `json:"peakedness"`
	Erlangs    float64 `json:"erlangs"`
	Trunks     float64 `json:"trunks"`
}

// Answer solves for the unknown.
func (q TrunkQuestion) Answer() (*TrunkAnswer, error) {
	traffic, err := q.offered()
	if err != nil {
		return nil, err
	}
	quantities := []quantity{
		{"traffic", trafficFlags, traffic != nil},
		{"trunks", "--trunks", q.Trunks != nil},
		{"blocking", "--gos", q.Blocking != nil},
	}
	if q.Formula == Engset {
		quantities = append(quantities, quantity{"sources", "--sources", q.Sources != nil})
	}
	unknown, err := unknownOf(quantities...)
	if err != nil {
		return nil, err
	}
	switch unknown {
	case "traffic":
		traffic = new(0.0)
		*traffic, err = erlang.Traffic(q.model(), *q.Trunks, *q.Blocking)
	case "trunks":
		q.Trunks = new(0)
		*q.Trunks, err = erlang.Trunks(q.model(), *traffic, *q.Blocking)
	case "sources":
		q.Sources = new(0)
		*q.Sources, err = erlang.Sources(*traffic, *q.Trunks, *q.Blocking)
	}
	if err != nil {
		return nil, err
	}
	return q.describe(unknown, *traffic)
}

// offered checks the formula's own quantities, and merges the groups of From into traffic and peakedness.
func (q *TrunkQuestion) offered() (*float64, error) {
	traffic, err := q.erlangs()
	switch {
	case err != nil:
		return nil, err
	case q.Formula == ExtendedB && q.Retry == nil:
		return nil, errors.New("--retry is needed: the share of blocked attempts that are made again")
	case q.Sources != nil && traffic != nil && *traffic > float64(*q.Sources):
		return nil, fmt.Errorf("%d sources cannot offer %v erlangs: a source offers one erlang at most", *q.Sources,
			*traffic)
	case q.Formula != EquivalentRandom:
		return traffic, nil
	case q.Peakedness == nil && q.From == nil:
		return nil, errors.New("--peakedness or --from is needed")
	case q.Peakedness != nil && *q.Peakedness < 1:
		return nil, errors.New("--peakedness must be 1 or more; for smooth traffic use engset")
	case traffic == nil && q.From == nil:
		return nil, nil
	case traffic == nil && q.Peakedness != nil:
		return nil, errors.New("--peakedness describes --traffic; that of the --from groups is worked out")
	}
	var merged erlang.Stream
	if traffic != nil {
		merged = (erlang.Stream{Mean: *traffic, Variance: *traffic})
		if q.Peakedness != nil {
			merged.Variance *= *q.Peakedness
		}
	}
	for _, group := range q.From {
		merged = merged.Add(erlang.Overflow(group.Erlangs, group.Trunks))
	}
	if q.From != nil {
		q.Peakedness = new(merged.Peakedness())
		q.CallsPerHour = nil
	}
	_, _, err = merged.Equivalent()
	return &merged.Mean, err
}

func (q TrunkQuestion) model() erlang.Model {
	switch q.Formula {
	case ExtendedB:
		return erlang.ExtendedB(*q.Retry)
	case Engset:
		return erlang.Engset(*q.Sources)
	case Poisson:
		return erlang.Poisson
	case EquivalentRandom:
		return erlang.Peaked(*q.Peakedness)
	case B, C, A:
	}
	return erlang.B
}

func (q TrunkQuestion) describe(solved string, traffic float64) (*TrunkAnswer, error) {
	blocking := q.model()(traffic, *q.Trunks)
	a := &TrunkAnswer{
		Formula: q.Formula, Solved: solved, Traffic: q.at(traffic), Trunks: *q.Trunks, Blocking: blocking,
		Carried: new(traffic * (1 - blocking)), Sources: q.Sources,
	}
	if solved == "trunks" && a.Trunks > 0 {
		a.OneFewer = new(q.model()(traffic, a.Trunks-1))
	}
	switch q.Formula {
	case Engset, C, A:
		// They add nothing to the answer.
	case B:
		s := erlang.Overflow(traffic, a.Trunks)
		a.Overflow = &Moments{s.Mean, s.Variance, s.Peakedness()}
	case Poisson:
		a.Carried = nil
	case ExtendedB:
		retry := *q.Retry
		a.Retries = &Retries{Share: retry, Lost: 1 - float64(a.Trunks)/traffic}
		if retry*blocking < 1 {
			a.Retries.Offered = new(traffic / (1 - retry*blocking))
			a.Retries.Lost = blocking * (1 - retry) / (1 - retry*blocking)
		}
		*a.Carried = traffic * (1 - a.Retries.Lost)
	case EquivalentRandom:
		erlangs, trunks, err := erlang.Stream{Mean: traffic, Variance: traffic * *q.Peakedness}.Equivalent()
		if err != nil {
			return nil, err
		}
		a.Equivalent = &Equivalent{*q.Peakedness, erlangs, trunks}
	}
	if math.IsNaN(blocking) {
		return nil, errors.New("these values are outside the formula's domain")
	}
	return a, nil
}

// Warning returns a warning if the group is overloaded, and otherwise "".
func (a *TrunkAnswer) Warning() string {
	if a.Retries != nil && a.Retries.Offered == nil {
		return "overloaded: every blocked caller tries again and the traffic fills the trunks, so attempts grow " +
			"without end"
	}
	return ""
}

// WriteText writes the answer as text.
func (a *TrunkAnswer) WriteText(w io.Writer) error {
	s := newSheet(a.Formula.Title(), a.Solved)
	s.line("traffic", "%s", a.Traffic)
	if a.Sources != nil {
		s.line("sources", "%d", *a.Sources)
	}
	s.line("trunks", "%d", a.Trunks)
	if a.Blocking > 1e-9 && a.Blocking <= 0.1 {
		s.line("blocking", "%s (1 in %.0f)", figure(a.Blocking), 1/a.Blocking)
	} else {
		s.line("blocking", "%s", figure(a.Blocking))
	}
	if a.OneFewer != nil {
		s.line("one trunk fewer", "%s", figure(*a.OneFewer))
	}
	if a.Carried != nil {
		s.line("carried", "%s erlangs", figure(*a.Carried))
	}
	if o := a.Overflow; o != nil {
		s.line("overflow", "%s erlangs, variance %s, peakedness %s", figure(o.Mean), figure(o.Variance),
			figure(o.Peakedness))
	}
	if r := a.Retries; r != nil && r.Offered != nil {
		s.line("with retries", "%s erlangs offered; %s of callers never get through", figure(*r.Offered),
			percent(r.Lost))
	}
	if e := a.Equivalent; e != nil {
		s.line("peakedness", "%s", figure(e.Peakedness))
		s.line("equivalent group", "%s erlangs on %s trunks", figure(e.Erlangs), figure(e.Trunks))
	}
	return s.writeTo(w)
}
