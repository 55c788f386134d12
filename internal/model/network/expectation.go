package network

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Window is the calls dialled from one time up to another.
type Window struct{ From, To clock.Time }

// WholeRun is the window that covers every call.
var WholeRun = Window{0, clock.Never}

// Expectation is a condition on a run.
type Expectation struct {
	Text   string
	Metric metric.Key
	// Quantile is a time's statistic, from 0 to 1, or zero for its mean.
	Quantile float64
	// Count bounds the number of calls, not their share.
	Count bool
	Op    string
	// Bound is, for the grade of service, its target.
	Bound  float64
	Window Window
}

// Holds reports whether a value meets the expectation.
func (e *Expectation) Holds(value float64) bool {
	order := cmp.Compare(value, e.Bound)
	return order < 0 && strings.Contains(e.Op, "<") || order > 0 && strings.Contains(e.Op, ">") ||
		order == 0 && strings.Contains(e.Op, "=")
}

var expectationPattern = regexp.MustCompile(`^(\w+)(?:\s+(mean|max|p\d{1,2}(?:\.\d+)?))?\s*(<=|>=|==|=|<|>)\s*` +
	`(.+?)(\s+calls?)?(?:\s+from\s+(.+?))?(?:\s+to\s+(.+?))?$`)

// ParseExpectation reads "grade_of_service", "blocking < 0.001", "lost <= 2 calls" or
// "answer_time p90 <= 15s from 10m to 20m". The grade of service has no Bound unless the text gives one.
func ParseExpectation(text string) (Expectation, error) {
	lowered := strings.ToLower(strings.TrimSpace(text))
	for _, grade := range metric.OfKind(metric.Grade) {
		if rest, is := strings.CutPrefix(lowered, string(grade.Key)); is {
			return parseGrade(text, grade.Key, strings.TrimSpace(rest))
		}
	}
	parts := expectationPattern.FindStringSubmatch(lowered)
	if parts == nil {
		return Expectation{}, errors.New("write grade_of_service, or a metric, a comparison and a value, " +
			"such as blocking < 0.001 or answer_time p90 <= 15s from 10m to 20m")
	}
	e := Expectation{Text: text, Metric: metric.Key(parts[1]), Op: parts[3], Count: parts[5] != "", Window: WholeRun}
	if err := e.readBound(parts[2], parts[4]); err != nil {
		return e, err
	}
	for i, end := range []*clock.Time{&e.Window.From, &e.Window.To} {
		if given := parts[6+i]; given != "" {
			at, err := clock.Parse(given)
			if err != nil {
				return e, err
			}
			*end = at
		}
	}
	if e.Window.From >= e.Window.To {
		return e, errors.New("the window ends before it starts")
	}
	return e, nil
}

// parseGrade reads what follows a key such as "grade_of_service": nothing, or a target such as "< 0.01".
func parseGrade(text string, key metric.Key, rest string) (Expectation, error) {
	e := Expectation{Text: text, Metric: key, Op: "<", Window: WholeRun}
	if rest == "" {
		return e, nil
	}
	target, compares := strings.CutPrefix(rest, "<")
	var share scenario.Share
	err := share.UnmarshalText([]byte(strings.ToUpper(strings.TrimSpace(target))))
	if !compares || err != nil || share <= 0 || share >= 1 {
		return e, fmt.Errorf("write %s alone for the scenario's target, or with another as in "+
			"%[1]s < 0.01; it judges every hour, so it takes no window", key)
	}
	e.Bound = float64(share)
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
	case e.Metric.Kind() != metric.Share:
		var known []string
		for _, m := range metric.Table {
			known = append(known, string(m.Key))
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
		if expectation.Metric.Kind() == metric.Grade && expectation.Bound == 0 {
			expectation.Bound = b.GradeOfService
		}
		b.Expectations = append(b.Expectations, expectation)
	}
}
