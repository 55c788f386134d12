package logstats

import (
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/outfile"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Request is a log to size one trunk group for, and what the user has said about it.
type Request struct {
	Paths   []string
	Reading calllog.Options
	// Where keeps the calls of one label.
	Where string
	// Talk is the mean length of a call, for a log that has none.
	Talk time.Duration
	// Trunks is how many the group has today, or nil if that is not known.
	Trunks *int
}

// Plan is the smallest network that carries a log: one trunk group, into one PSAP.
type Plan struct {
	Request
	Report *Report
	// Assumptions are sentences on what the log could not say.
	Assumptions []string

	// isSteady is set if the busy hour is offered as Poisson traffic, in place of the log's days.
	isSteady, isCounted bool
}

// NewPlan reads a log and decides how to offer its traffic.
func NewPlan(request Request) (*Plan, error) {
	log, err := calllog.ReadFiles(request.Paths, request.Reading, request.Talk)
	if err != nil {
		return nil, err
	}
	if request.Where != "" {
		log, err = log.Where(request.Where)
	} else if err = log.CheckOneGroup(); err != nil {
		err = fmt.Errorf("%w. To size all the groups together, give the file as --usage, with an --inventory", err)
	}
	if err != nil {
		return nil, err
	}
	report, err := Analyze(log, Options{Talk: request.Talk, Blocking: 0.001})
	switch {
	case err != nil:
		return nil, err
	case report.MeanTalk == nil:
		return nil, fmt.Errorf("%s: the counts have no talk time; give the mean with --talk, such as 90s", log.Path)
	case *report.MeanTalk < 0.001:
		return nil, fmt.Errorf("%s: every call has a length of zero, so there is no traffic to size for", log.Path)
	}
	if err := log.CheckLengths(); err != nil {
		return nil, err
	}
	p := &Plan{Request: request, Report: report, isCounted: log.Counted}
	p.isSteady = log.Counted && !hasDaysOfItsOwn(log, report)
	p.assume(log)
	return p, nil
}

// hasDaysOfItsOwn is false for counts of a single day, and for those that are much the same on every day, as averages
// and forecasts are. Such counts give a rate, and Poisson traffic supplies the variation that they lack.
func hasDaysOfItsOwn(log *calllog.Log, report *Report) bool {
	whole := 0
	for _, day := range log.Days {
		if day.Whole {
			whole++
		}
	}
	dispersion := report.Bursts.Dispersion
	return whole >= 2 && dispersion != nil && !(calllog.Dispersion{Ratio: *dispersion}).IsSmooth()
}

func (p *Plan) assume(log *calllog.Log) {
	r := p.Report
	add := func(format string, args ...any) { p.Assumptions = append(p.Assumptions, fmt.Sprintf(format, args...)) }
	add("The file is a table of %s, read with %s.", r.Layout, r.Columns)
	if len(r.Groups) > 1 {
		add("One trunk group takes the calls of all %d values of %q together; --where picks one.", len(r.Groups),
			r.Columns.Label)
	} else {
		add("One trunk group takes all the calls, to one PSAP, with no other route.")
	}
	if p.Trunks == nil {
		add("The group is sized as a new one; --trunks gives the number that it has today.")
	}
	switch {
	case p.isSteady:
		add("The counts show no day-to-day variation, so calls arrive at random at the rate of the busiest 60 minutes.")
	case !log.Counted:
		add("The calls arrive as they did in the log, and never get fewer trunks than random calls would.")
	case log.Dispersion().IsBunched():
		add("Each day keeps its own counts. They vary %.1f times as much from one interval to the next as "+
			"random calls "+
			"would, so calls are taken to come in small groups, each within %v minutes.", log.Dispersion().Ratio,
			calllog.IncidentSpread.Minutes())
	default:
		add("Each day keeps its own counts, and calls arrive at random within each interval.")
	}
	switch {
	case !log.HasDurations():
		add("Call lengths are exponential, with the mean of %v s that was given.", decimal(*r.MeanTalk, 1))
	case log.Counted:
		add("Call lengths are exponential about each interval's mean, which is %v s overall.", decimal(*r.MeanTalk, 1))
	}
	if r.Usage != nil && r.Usage.Overflow > 0 {
		add("The %s attempts that overflowed would have lasted as long as those carried.", decimal(r.Usage.Overflow, 0))
	}
	add("A call holds a trunk and a position for its length alone: set-up, wrap-up and breaks are not added.")
	add("The trunks allow for no further wait for a position, unless --positions fewest is given.")
	if log.Counted {
		add("%s", calllog.CountsCaveat)
	} else {
		add("Calls that were blocked before they reached the log are not in it.")
	}
}

// Scenario writes the network for a file at path. Its two groups are in series, and so have one size. With positions
// of zero, no call waits.
func (p *Plan) Scenario(path string, trunks, positions int) []byte {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	line("# One trunk group for the calls of a log. Assumed:")
	for _, assumption := range p.Assumptions {
		line("# - %s", textfmt.Plain(assumption))
	}
	line("version: 1")
	// Go's quoted strings are valid YAML.
	line("name: %q", filepath.Base(p.Paths[0]))
	line("timing: ideal")
	line("tandems: [{id: tandem}]")
	line("switches: [{id: switch, routes: [incoming]}]")
	if positions > 0 {
		line("psaps: [{id: psap, positions: %d}]", positions)
	} else {
		line("psaps: [{id: psap}]")
	}
	line("trunk_groups:")
	line("  - {id: incoming, from: switch, to: tandem, trunks: %d}", trunks)
	line("  - {id: onward, from: tandem, to: psap, trunks: %d}", trunks)
	line("traffic:")
	line("  - switch: switch")
	for _, key := range p.trafficKeys(filepath.Dir(path)) {
		line("    %s", key)
	}
	return []byte(text.String())
}

func (p *Plan) trafficKeys(folder string) []string {
	exponential := func(seconds float64) string { return fmt.Sprintf("talk: {exponential: %ss}", decimal(seconds, 6)) }
	if p.isSteady {
		busy := p.Report.Busiest
		return []string{"calls_per_hour: " + decimal(busy.Calls, 6), exponential(*busy.Erlangs * 3600 / busy.Calls)}
	}
	var paths []string
	for _, path := range p.Paths {
		paths = append(paths, strconv.Quote(outfile.WayTo(folder, path)))
	}
	keys := []string{"log: [" + strings.Join(paths, ", ") + "]"}
	if p.isCounted {
		keys = append(keys, "resample: true")
	}
	if p.Talk > 0 {
		keys = append(keys, exponential(p.Talk.Seconds()))
	}
	if p.Where != "" {
		keys = append(keys, fmt.Sprintf("where: %q", p.Where))
	}
	for field, value := range reflect.ValueOf(p.Reading).Fields() {
		if !value.IsZero() {
			key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
			keys = append(keys, fmt.Sprintf("%s: %#v", key, value.Interface()))
		}
	}
	return keys
}

// MeasuredDays is the whole number of days nearest to those that the log covers, and at least one.
func (p *Plan) MeasuredDays() int { return max(1, int(math.Round(p.Report.Days))) }
