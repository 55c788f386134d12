package calllog

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// chooseIntervalLength finds how long the calls of an interval were, as a mean or a total. Counts may have neither.
func (c *chooser) chooseIntervalLength() error {
	at := &c.at
	if c.options.DurationColumn == none || at.spread != nil {
		at.durations = nil
		return nil
	}
	chosen := at.durations
	if chosen == nil {
		chosen = c.findIntervalDurations()
	}
	if chosen == nil {
		return nil
	}
	chosen = c.separateAbandonedWait(chosen)
	main := chosen[0]
	if err := c.correctUsage(main); err != nil {
		return err
	}
	unitName := c.unitOf(main).name
	at.usage = main.isUsage() || unitName == ccs || unitName == erlangs || at.kind == TrunkUsage
	at.timesAnsweredOnly = !at.usage && (main.part() == talking || main.part() == handling)
	at.usageIsOffered = main.isUsage() && main.has("offer*")
	if main.isUsage() && c.unitOf(main).size == 0 && main.isNumber {
		if err := c.chooseUsageUnit(main); err != nil {
			return err
		}
	}
	c.setDurations(chosen)
	return c.chooseMeanOrTotal(main)
}

// separateAbandonedWait gives the abandoned calls their own mean length, since talk is a mean of the answered calls
// alone. It returns the rest of the durations, whether they were found or named.
func (c *chooser) separateAbandonedWait(chosen columns) columns {
	at := &c.at
	isWait := func(k *column) bool { return k.measuresLength() && k.part() == abandoning && k.has(meanTerms) }
	talk := chosen.first(func(k *column) bool { return k.part() == talking || k.part() == handling })
	if talk == nil || !talk.has(meanTerms) {
		return chosen
	}
	if at.abandoned != nil {
		at.abandonedWait = c.use(cmp.Or(chosen.first(isWait), c.free().first(isWait)))
	}
	if at.abandonedWait != nil {
		at.units[at.abandonedWait] = c.unitOf(at.abandonedWait)
	}
	return append(columns{talk}, chosen.where(func(k *column) bool { return k != talk && k != at.abandonedWait })...)
}

// correctUsage finds what turns a reported usage into that of the group's calls: the number of trunks if it is given
// for one trunk, and the maintenance usage if it is a total.
func (c *chooser) correctUsage(usage *column) error {
	at := &c.at
	if !usage.isUsage() {
		return nil
	}
	maintenance := c.free().first(func(k *column) bool { return k.isDuration && k.isMaintenanceUsage() })
	if maintenance != nil && c.options.DurationColumn == "" && usage.has(sumTerms) &&
		!c.numbers(maintenance).sometimesExceeds(c.numbers(usage), 1) {
		at.deducted = c.use(maintenance)
		c.warn("%q is taken out of %q, since a trunk that is busy for maintenance carries no call; to keep it in, "+
			"set %s to %q", maintenance.header, usage.header, optionName("duration_column"), usage.header)
	}
	if !usage.isPerTrunk() {
		return nil
	}
	at.trunks = c.use(c.free().best(func(k *column) int {
		isSize := k.isNumber && k.has("trunks trks circuits ckts members channels size") && !k.isUsage() &&
			!k.has("busy out required needed "+maintenanceTerms)
		return when(isSize, 1+when(k.has("service svc working wkg"), 1))
	}))
	if at.trunks == nil {
		return fmt.Errorf("%s: column %q is the usage of one trunk, and no column says how many the group had; "+
			`add a column "Trunks", or export the usage of the whole group`, c.path, usage.header)
	}
	c.note("%q is the usage of one trunk, and is multiplied by %q", usage.header, at.trunks.header)
	return nil
}

// usageColumn prefers carried traffic, which is measured, to offered traffic, which someone has worked out.
func (c *chooser) usageColumn() *column {
	return append(c.free(), c.at.durations...).best(func(k *column) int {
		switch {
		case !k.isUsage() || !k.isDuration:
			return 0
		case k.isPerTrunk():
			return 1
		case k.has("offer* " + overflowTerms + " in out incoming outgoing"):
			return 2
		case unitOfHeader(k.header).size == 0:
			return 3
		}
		return 4
	})
}

func (c *chooser) findIntervalDurations() columns {
	at := &c.at
	lengths := c.free().where(func(k *column) bool {
		return k.measuresLength() && k != at.answered && k != at.abandoned && !c.isIntervalLength(k)
	})
	if usage := c.usageColumn(); usage != nil {
		c.explain(lengths...)
		return columns{usage}
	}
	main := c.mainDuration(lengths)
	if main == nil {
		return nil
	}
	// A report may give both the totals and the means. Only like can be added to like.
	alike := lengths.where(func(k *column) bool { return k.has(meanTerms) == main.has(meanTerms) })
	of := func(part callPart) *column { return alike.first(func(k *column) bool { return k.part() == part }) }
	if main.part() == wholeCall {
		if of(talking) != nil && !c.lengths(of(talking)).agrees(c.lengths(main), 0) {
			c.explain(lengths...)
		}
		return columns{main}
	}
	// The speed of answer is not added: it is mostly queueing, which depends on the positions and is simulated.
	if main.part() == talking {
		return present(main, of(ringing), of(onHold), of(parked))
	}
	c.explain(of(onHold))
	return present(main, of(ringing))
}

// isIntervalLength recognises a "Duration" that is the row's own length, in seconds or minutes, whatever the calls.
func (c *chooser) isIntervalLength(k *column) bool {
	step := cmp.Or(c.at.length, regularStep(c.clocksOf(c.at.start)))
	usual := c.lengths(k).median()
	isStep := usual == step.Seconds() || usual == step.Minutes() && c.unitOf(k).size == 0
	return k.distinct == 1 && k.part() == wholeCall && !k.has(meanTerms+" call*") && isStep
}

// timedCalls gives the calls of each row that a total length is spread over.
func (c *chooser) timedCalls() series {
	return c.eachRow(func(_ int, row table.Row) (float64, bool) {
		counted, err := c.readCounts(row)
		return counted.timed, err == nil
	})
}

// chooseUsageUnit finds the unit in which a usage with none gives calls of a likely length.
func (c *chooser) chooseUsageUnit(usage *column) error {
	at := &c.at
	interval := cmp.Or(at.length, regularStep(c.clocksOf(at.start)), time.Hour)
	carried := c.sumOf(at.counts, c.numbers)
	if at.overflow != nil && !at.overflowIsShare {
		carried = carried.minus(c.numbers(at.overflow))
	}
	statedHold := c.free().first(func(k *column) bool { return k.measuresLength() && !k.has(sumTerms) })
	trunks := c.free().first(func(k *column) bool { return k.isNumber && k.has("trunks circuits members channels") })
	var fitting []unit
	var readings []string
	for _, spelling := range []string{ccs, erlangs, "minutes", "seconds"} {
		u := unitNamed(spelling)
		busy := c.lengthsIn(usage, u)
		if u.name == erlangs {
			busy = busy.times(interval.Hours())
		}
		if at.trunks != nil {
			sizes := c.numbers(at.trunks)
			for i := range busy {
				busy[i] *= sizes[i]
			}
		}
		hold := busy.total() / carried.total()
		fits := at.counts == nil || hold >= 20 && hold <= 900
		if statedHold != nil {
			fits = math.Abs(hold/c.lengths(statedHold).median()-1) < 0.2
		}
		if fits && (trunks == nil || busy.staysWithin(c.numbers(trunks).times(interval.Seconds()), 1)) {
			fitting = append(fitting, u)
		}
		readings = append(readings,
			fmt.Sprintf("%.3g erlangs on average as %s", busy.mean()/interval.Seconds(), u.name))
	}
	hasPegCount := slices.ContainsFunc(at.counts, func(k *column) bool { return k.has("peg* pc seiz* attmpt*") })
	switch {
	case len(fitting) == 1:
		c.note("%q fits the other columns only if it is in %s", usage.header, fitting[0].name)
	case len(fitting) > 1 && fitting[0].name == ccs && hasPegCount:
		c.warn("%q states no unit and is read as CCS, as is usual in a switch's report, though %s would fit too; "+
			"if that is wrong, set %s", usage.header, fitting[1].name, optionName("duration_unit"))
	default:
		problem := fmt.Sprintf("column %q states no unit, and the rest of the file does not settle it: it gives %s",
			usage.header, strings.Join(readings, ", "))
		return &OptionError{c.path, problem, "duration_unit", "ccs, erlangs, min or s"}
	}
	at.units[usage] = fitting[0]
	return nil
}

// chooseMeanOrTotal holds the durations against the counts: a total rises and falls with them, and a mean does not.
func (c *chooser) chooseMeanOrTotal(main *column) error {
	at := &c.at
	unitName := at.units[main].name
	if c.options.DurationIs != "" {
		at.summed = c.options.DurationIs == durationIsTotal
		return nil
	}
	if unitName == ccs || unitName == erlangs || main.isUsage() && !main.has("percall*") {
		at.summed = true
		return nil
	}
	lengths := c.sumOf(at.durations, c.lengths)
	calls := c.timedCalls()
	asTotal := lengths.total() / calls.total()
	weighted := c.eachRow(func(i int, _ table.Row) (float64, bool) { return lengths[i] * calls[i], true })
	asMean := weighted.total() / calls.total()
	slope, standardError := lengths.growthWith(calls)
	fitsSlope := func(expected float64) bool { return math.Abs(slope-expected) <= 0.4+3*standardError }
	meanFits := fitsSlope(0)
	totalFits := fitsSlope(1)
	namedMean := main.has(meanTerms)
	namedTotal := main.has(sumTerms) && !namedMean
	switch {
	case namedMean && (meanFits || !totalFits):
	case namedTotal && (totalFits || !meanFits):
		at.summed = true
	case meanFits != totalFits && !namedMean && !namedTotal:
		at.summed = totalFits
		c.note("%q grows with the number of calls to the power %.2f; a mean has 0 and a total 1", main.header, slope)
	case isPlausibleCall(asMean) != isPlausibleCall(asTotal):
		at.summed = isPlausibleCall(asTotal)
		c.note("%q gives calls of %.4g s as a mean and of %.4g s as a total, and only one is likely",
			main.header, asMean, asTotal)
	case math.Abs(asMean-asTotal) > 0.01*asMean:
		problem := fmt.Sprintf("column %q gives calls of %.4g s if it is the mean, and of %.4g s if it is the total",
			main.header, asMean, asTotal)
		return &OptionError{c.path, problem, "duration_is", "mean or total"}
	}
	return nil
}
