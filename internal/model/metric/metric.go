// Package metric defines each figure that a run reports, once. Expectations, comparisons, the text and HTML
// reports and the manual all read the table here, so that one word always stands for one figure.
package metric

import (
	"slices"
	"strings"
)

// Key is a metric's name in an expectation and in JSON.
type Key string

// Shares of calls.
const (
	Answered        Key = "answered"
	Blocking        Key = "blocking"
	Abandoned       Key = "abandoned"
	Dropped         Key = "dropped"
	CutOff          Key = "cut_off"
	Lost            Key = "lost"
	Unanswered      Key = "unanswered"
	Within15s       Key = "within_15s"
	Within20s       Key = "within_20s"
	Overflowed      Key = "overflowed"
	DefaultRouted   Key = "default_routed"
	AlternateRouted Key = "alternate_routed"
	Misroutes       Key = "misroutes"
	Transferred     Key = "transferred"
	Phase1          Key = "phase1"
	Phase2          Key = "phase2"
	NoRecord        Key = "no_record"
	LateDisplays    Key = "late_displays"
	NoDisplay       Key = "no_display"
	WrongDisplays   Key = "wrong_displays"
	Degraded        Key = "degraded"
	Callbacks       Key = "callbacks"
	CallbacksFailed Key = "callbacks_failed"

	WrongJurisdiction Key = "wrong_jurisdiction"
	RoutedByLocation  Key = "routed_by_location"
	FellBack          Key = "fell_back"
)

// Delays of calls.
const (
	AnswerTime   Key = "answer_time"
	DisplayDelay Key = "display_delay"
	Phase2Delay  Key = "phase2_delay"
	RingDelay    Key = "ring_delay"
)

// Times of a drill.
const (
	DetectionTime Key = "detection_time"
	FailoverTime  Key = "failover_time"
	RecoveryTime  Key = "recovery_time"
	TwoActiveTime Key = "two_active_time"
)

// Verdicts on blocking in the worst hour: end to end, and on each trunk group.
const (
	GradeOfService      Key = "grade_of_service"
	GroupGradeOfService Key = "group_grade_of_service"
)

// Kind says how a metric is measured.
type Kind uint8

// The kinds.
const (
	// Share is a count of calls over a denominator.
	Share Kind = iota + 1
	// Delay is a time that each call has, and takes a statistic such as a percentile.
	Delay
	// DrillTime is a time that a fault has.
	DrillTime
	// Grade is a verdict on the grade of service.
	Grade
)

// Direction says which way a metric improves.
type Direction uint8

// The directions.
const (
	LowerIsBetter Direction = iota
	HigherIsBetter
	Neutral
)

// Metric is one row of the table.
type Metric struct {
	Key  Key
	Kind Kind
	// Label is its name for people, as it is written inside a sentence.
	Label string
	// Meaning is its definition in the manual.
	Meaning   string
	Direction Direction
	// NeedsALI is set if a voice-only run cannot measure it.
	NeedsALI bool
	// Fields name the counts and times that hold such a metric in a run's JSON. A voice-only run leaves them out.
	Fields []string
	// Count and Of are the numerator and the denominator of a Share.
	Count func(*Counts) uint64
	Of    *Denominator
	// Candidates is set where a mistake in the scenario can leave no call that could be counted. A count of zero would
	// then look like a good result.
	Candidates *Denominator
}

// Denominator is the set of calls that a share is taken of.
type Denominator struct {
	Label string
	Count func(*Counts) uint64
}

// Value is a Share's count over its denominator, or zero if the denominator is zero.
func (m *Metric) Value(c *Counts) float64 {
	return float64(m.Count(c)) / float64(max(1, m.Of.Count(c)))
}

// LacksCandidates reports whether there were calls, and yet the metric could have counted none of them.
func (m *Metric) LacksCandidates(c *Counts) bool {
	return m.Candidates != nil && c.Offered > 0 && m.Candidates.Count(c) == 0
}

// Title is the label as it is written at the head of a column or a row.
func (m *Metric) Title() string { return strings.ToUpper(m.Label[:1]) + m.Label[1:] }

// Metric returns the key's row, or nil if there is no such metric.
func (k Key) Metric() *Metric {
	i := slices.IndexFunc(Table, func(m Metric) bool { return m.Key == k })
	if i < 0 {
		return nil
	}
	return &Table[i]
}

// Kind is zero for an unknown key.
func (k Key) Kind() Kind {
	if m := k.Metric(); m != nil {
		return m.Kind
	}
	return 0
}

// IsTime reports whether the metric is in seconds.
func (k Key) IsTime() bool { return k.Kind() == Delay || k.Kind() == DrillTime }

// NeedsLocationRouting reports whether the metric is always zero unless a tandem routes by location.
func (k Key) NeedsLocationRouting() bool { return k == RoutedByLocation || k == FellBack }

// IsDrill reports whether the metric describes faults rather than calls.
func (k Key) IsDrill() bool { return k.Kind() == DrillTime }

// OfKind lists the metrics of one kind, in the table's order.
func OfKind(kind Kind) (metrics []*Metric) {
	for i := range Table {
		if Table[i].Kind == kind {
			metrics = append(metrics, &Table[i])
		}
	}
	return metrics
}
