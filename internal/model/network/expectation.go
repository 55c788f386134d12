package network

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Metric is something about a run that an expectation can bound.
type Metric string

// Shares of the calls offered. Phase I and II are shares of the calls that rang at a PSAP, and for Phase II
// of those from a WL2 sector.
const (
	Blocking      Metric = "blocking"
	Lost          Metric = "lost"
	Abandoned     Metric = "abandoned"
	Dropped       Metric = "dropped"
	CutOff        Metric = "cut_off"
	Overflowed    Metric = "overflowed"
	DefaultRouted Metric = "default_routed"
	Misroutes     Metric = "misroutes"
	NoRecord      Metric = "no_record"
	Phase1        Metric = "phase1"
	Phase2        Metric = "phase2"
	LateDisplays  Metric = "late_displays"
	NoDisplay     Metric = "no_display"
	Degraded      Metric = "degraded"
)

// Times, which take a statistic.
const (
	AnswerTime   Metric = "answer_time"
	DisplayDelay Metric = "display_delay"
	Phase2Delay  Metric = "phase2_delay"
)

// Times of a drill: the worst among its faults, but for the last, which is a total.
const (
	DetectionTime Metric = "detection_time"
	FailoverTime  Metric = "failover_time"
	RecoveryTime  Metric = "recovery_time"
	TwoActiveTime Metric = "two_active_time"
)

var (
	shareMetrics = []Metric{
		Blocking, Lost, Abandoned, Dropped, CutOff, Overflowed, DefaultRouted, Misroutes, NoRecord, Phase1, Phase2,
		LateDisplays, NoDisplay, Degraded,
	}
	drillMetrics = []Metric{DetectionTime, FailoverTime, RecoveryTime, TwoActiveTime}
	timeMetrics  = append([]Metric{AnswerTime, DisplayDelay, Phase2Delay}, drillMetrics...)
)

// IsTime says whether the metric is in seconds, and not a share.
func (m Metric) IsTime() bool { return slices.Contains(timeMetrics, m) }

// IsDrill says whether the metric is of faults, and not of calls.
func (m Metric) IsDrill() bool { return slices.Contains(drillMetrics, m) }

// Window is the calls dialled from one time up to another.
type Window struct{ From, To clock.Time }

// WholeRun takes in every call.
var WholeRun = Window{0, clock.Never}

// Expectation is a condition on a run.
type Expectation struct {
	Text   string
	Metric Metric
	// Quantile is a time's statistic, from 0 to 1, or zero for its mean.
	Quantile float64
	// Count bounds the number of calls, not their share.
	Count  bool
	Op     string
	Bound  float64
	Window Window
}

// Holds judges a value.
func (e *Expectation) Holds(value float64) bool {
	order := cmp.Compare(value, e.Bound)
	return order < 0 && strings.Contains(e.Op, "<") || order > 0 && strings.Contains(e.Op, ">") ||
		order == 0 && strings.Contains(e.Op, "=")
}

var expectationPattern = regexp.MustCompile(
	`^(\w+)(?:\s+(mean|max|p\d{1,2}(?:\.\d+)?))?\s*(<=|>=|==|=|<|>)\s*(.+?)(\s+calls?)?(?:\s+from\s+(.+?))?(?:\s+to\s+(.+?))?$`)

// ParseExpectation reads "blocking < 0.001", "lost <= 2 calls" or "answer_time p90 <= 15s from 10m to 20m".
func ParseExpectation(text string) (Expectation, error) {
	parts := expectationPattern.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if parts == nil {
		return Expectation{}, errors.New("write a metric, a comparison and a value, such as blocking < 0.001 or " +
			"answer_time p90 <= 15s from 10m to 20m")
	}
	e := Expectation{Text: text, Metric: Metric(parts[1]), Op: parts[3], Count: parts[5] != "", Window: WholeRun}
	if err := e.readBound(parts[2], parts[4]); err != nil {
		return e, err
	}
	for i, end := range []*clock.Time{&e.Window.From, &e.Window.To} {
		if given := parts[6+i]; given != "" {
			var err error
			if *end, err = clock.Parse(given); err != nil {
				return e, err
			}
		}
	}
	if e.Window.From >= e.Window.To {
		return e, errors.New("the window ends before it starts")
	}
	return e, nil
}

func (e *Expectation) readBound(statistic, value string) error {
	switch {
	case e.Metric.IsDrill() && statistic != "" && statistic != "max":
		return fmt.Errorf("%s is the worst of the drill, and has no %s", e.Metric, statistic)
	case e.Metric.IsTime() && !e.Count:
		bound, err := clock.Parse(value)
		e.Bound = bound.Seconds()
		if percent, is := strings.CutPrefix(statistic, "p"); is {
			e.Quantile, _ = strconv.ParseFloat(percent, 64)
			e.Quantile = max(e.Quantile/100, 1e-12)
		} else if statistic == "max" {
			e.Quantile = 1
		}
		return err
	case e.Metric.IsTime():
		return fmt.Errorf("%s is a time, not a number of calls", e.Metric)
	case !slices.Contains(shareMetrics, e.Metric):
		var known []string
		for _, metric := range slices.Concat(shareMetrics, timeMetrics) {
			known = append(known, string(metric))
		}
		return fmt.Errorf("%q is not one of %s%s", e.Metric, strings.Join(known, ", "),
			scenario.Suggest(string(e.Metric), known))
	case statistic != "":
		return fmt.Errorf("%s is a share of calls, and has no %s", e.Metric, statistic)
	case e.Count:
		count, err := strconv.ParseUint(value, 10, 53)
		e.Bound = float64(count)
		if err != nil {
			return fmt.Errorf("%q is not a number of calls", value)
		}
		return nil
	}
	var share scenario.Share
	if err := share.UnmarshalText([]byte(value)); err != nil {
		return fmt.Errorf("%w; for a count write %s calls", err, value)
	}
	e.Bound = float64(share)
	return nil
}

func (b *builder) expectations() {
	for _, condition := range b.file.Expect {
		expectation, err := ParseExpectation(condition.Text)
		if err != nil {
			b.problems.Errorf(condition.Place, "expect: %q: %v", condition.Text, err)
		}
		b.Expectations = append(b.Expectations, expectation)
	}
}
