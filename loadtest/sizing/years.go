package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/calculator"
	"github.com/e911twin/e911twin/loadtest/study"
)

// The limits on a forecast.
const (
	MostYears = 20
	// MostGrowth is a doubling each year.
	MostGrowth = 1.0
	// mostGrowthInAll is the largest factor on today's traffic.
	mostGrowthInAll = 100
	// lastMonth is the furthest ahead that a group is said to run out.
	lastMonth = 12 * 30
)

// sizedYear is the network sized for one year's traffic.
type sizedYear struct {
	*sizer
	// runs are those of the whole network as sized.
	runs   []*run
	result *Result
}

// ParseGrowth reads a yearly growth, such as 6% or 0.06. A bare 1 is refused with the larger numbers, since it may mean
// 1%.
func ParseGrowth(text string) (float64, error) {
	growth, err := calculator.ParseShare(text)
	if err != nil || growth == 1 && !strings.Contains(text, "%") {
		return 0, errors.New("a growth from 0% to 100% a year is needed, such as 6% or 0.06")
	}
	return growth, nil
}

// ParseYears reads the length of a forecast.
func ParseYears(text string) (int, error) {
	years, err := calculator.ParseCount(text)
	if err != nil || years > MostYears {
		return 0, fmt.Errorf("a whole number from 0 to %d is needed", MostYears)
	}
	return years, nil
}

func (o *Options) growthBy(year int) float64 { return math.Pow(1+o.Growth, float64(year)) }

func (o *Options) checkForecast() error {
	switch {
	case o.Years < 0 || o.Years > MostYears:
		return fmt.Errorf("a forecast is for 0 to %d years, not %d", MostYears, o.Years)
	case !(o.Growth >= 0 && o.Growth <= MostGrowth):
		return fmt.Errorf("growth must be from 0%% to %g%% a year", 100*MostGrowth)
	case o.growthBy(o.Years) > mostGrowthInAll:
		return fmt.Errorf("that growth makes %.0f times today's calls, and the limit is %d times",
			o.growthBy(o.Years), mostGrowthInAll)
	}
	return nil
}

// sizeYears sizes today's network, and then each year's on top of the one before.
func sizeYears(ctx context.Context, net *network.Network, options Options) (years []sizedYear, err error) {
	runner := &study.Runner{Options: options.Options}
	// Every year is prepared first, so that traffic which cannot grow is refused before any time is spent.
	var sizers []*sizer
	for year := range options.Years + 1 {
		s := &sizer{Options: options, runner: runner, givenTarget: net.GradeOfService}
		from := net
		if year > 0 {
			// The year before has already read the logs in the form that growth needs.
			s.earlier = sizers[year-1]
			from = s.earlier.net
		}
		if err := s.prepare(from, net.Scenario, options.growthBy(year)); err != nil {
			return nil, err
		}
		sizers = append(sizers, s)
	}
	for year, s := range sizers {
		if year > 0 && options.Growth == 0 {
			years = append(years, years[0])
			continue
		}
		runs, err := s.size(ctx)
		if err != nil && year > 0 {
			return nil, fmt.Errorf("in year %d: %w", year, err)
		}
		if err != nil {
			return nil, err
		}
		years = append(years, sizedYear{s, runs, s.result(net.Scenario, runs)})
	}
	return years, nil
}

// grow multiplies the calls of each source. A log grows by having its days drawn at random.
func grow(sources []scenario.Traffic, factor float64) {
	for i := range sources {
		source := &sources[i]
		growth := factor
		if source.Growth != nil {
			growth *= *source.Growth
		}
		source.Growth = &growth
		source.Resample = len(source.Log) > 0
	}
}

// keepEarlierTrunks holds a search at the size that the year before needed, since trunks once ordered stay.
func (s *sizer) keepEarlierTrunks(q *search) {
	if s.earlier == nil {
		return
	}
	for _, r := range q.routes {
		before := s.earlier.routeOf[r.groups[0]]
		q.atLeast = max(q.atLeast, before.trunks)
		q.ruledOut = max(q.ruledOut, s.earlier.fewestPossible(before.search)-1)
		q.heldEndToEnd = q.heldEndToEnd || before.search.heldEndToEnd
	}
}

// runsOutMonth is the month in which today's trunks stop being enough: 0 if they are too few already, and 1 for the
// coming month. It is nil if that is not within lastMonth, or cannot be told.
func runsOutMonth(years []sizedYear, id network.GroupID) *int {
	shortIn := slices.IndexFunc(years, func(y sizedYear) bool {
		g := y.result.group(id)
		return g.Trunks > g.Today
	})
	if shortIn == 0 {
		return new(0)
	}
	lastEnough := len(years) - 1
	if shortIn > 0 {
		lastEnough = shortIn - 1
	}
	months, known := years[lastEnough].monthsLeft(id)
	switch {
	case shortIn > 0:
		// The years' own sizes say in which year it is.
		return new(12*lastEnough + min(months, 12))
	case known && 12*lastEnough+months <= lastMonth:
		return new(12*lastEnough + months)
	default:
		return nil
	}
}

// monthsLeft is the month, counted from this year's sizing, in which growth uses up today's trunks. It is 1, and not
// known, for a group whose need does not follow from its own traffic.
func (y sizedYear) monthsLeft(id network.GroupID) (month int, known bool) {
	r := y.routeOf[id]
	if r == nil || r.takesOnlyOverflow() || y.Growth == 0 || r.search.unproved {
		return 1, false
	}
	// The route grows until its share for this group is more than the group has.
	index := slices.Index(r.groups, id)
	trunks := r.trunks
	if len(r.groups) == 1 {
		trunks = r.today[0]
	}
	for trunks < r.most() && r.share(trunks + 1)[index] <= r.today[index] {
		trunks++
	}
	g := y.graderOf(r, y.runs)
	growth := g.growthToTarget(trunks)
	if !y.hasFallback(r.search, trunks) {
		// The runs measured the size needed, and each further trunk is taken to add what it does in an Erlang B table.
		growth = g.growthToTarget(r.trunks) * tableErlangs(trunks, y.Target) / tableErlangs(r.trunks, y.Target)
	}
	months := 12 * math.Log(max(1, growth)) / math.Log1p(y.Growth)
	return int(min(months, lastMonth)) + 1, true
}

// group is a trunk group or a pool of ESRKs, which the network numbers one after the other.
func (r *Result) group(id network.GroupID) *Group {
	if int(id) <= len(r.TrunkGroups) {
		return &r.TrunkGroups[id-1]
	}
	return &r.ESRKPools[int(id)-1-len(r.TrunkGroups)]
}

// combine makes one result of all years: the last year's sizes, with the order that leads to them.
func combine(years []sizedYear) *Result {
	last := years[len(years)-1]
	r := last.result
	r.Growth = last.Growth
	r.Prices = last.Prices
	r.Traffic = years[0].describeTraffic()
	var warnings, notShown []string
	for number, year := range years {
		r.Years = append(r.Years, newYear(number, year.growthBy(number), year.result, r.Years, r.Prices))
		r.Failing = r.Failing || year.result.Failing
		r.Confirmed = r.Confirmed && year.result.Confirmed
		warnings = appendNew(warnings, year.result.Warnings...)
		notShown = appendNew(notShown, year.result.NotShown...)
	}
	r.Warnings = append([]string{}, warnings...)
	r.NotShown = append([]string{}, notShown...)
	for id := network.GroupID(1); int(id) <= len(r.TrunkGroups)+len(r.ESRKPools); id++ {
		g := r.group(id)
		g.RunsOutMonth = runsOutMonth(years, id)
		g.NeededToday = years[0].result.group(id).Trunks
		g.fewestToday = years[0].result.group(id).FewestPossible
	}
	r.addUp()
	return r
}

func appendNew(list []string, more ...string) []string {
	for _, text := range more {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}
