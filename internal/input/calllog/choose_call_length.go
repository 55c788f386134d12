package calllog

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// chooseCallLength finds how long each call held its trunk: from the seizure to the release, ringing and hold included.
func (c *chooser) chooseCallLength() error {
	at := &c.at
	defer c.prepareEnds()
	if at.ends != nil || c.options.DurationColumn == none {
		c.explain(c.lengthColumns()...)
		return nil
	}
	ends := c.endColumns()
	if at.startIsEnd {
		c.note("%q is the end of a call, so its start is counted back from there", at.start.header)
		ends = nil
	}
	lengths := c.lengthColumns()
	if at.durations != nil {
		c.checkNamedDuration(ends)
		return nil
	}
	duration := c.mainDuration(lengths)
	if ends != nil {
		useEnds, err := c.weighAgainstEnds(duration, ends, lengths)
		if useEnds {
			at.ends = c.useAll(ends)
			c.explain(lengths...)
		}
		if useEnds || err != nil {
			return err
		}
	}
	if duration != nil {
		c.chooseAmongLengths(duration, lengths)
		return nil
	}
	return c.chooseWithoutNames()
}

// endColumns lists the times at which a call may have ended. A log that follows a call through menu, queue and agent
// has several, of which the latest counts.
func (c *chooser) endColumns() columns {
	ends := c.free().where(func(k *column) bool {
		return k.hasClock && k.endRank() > 0 && (!k.measuresLength() || c.followsStart(k))
	})
	best := ends.best((*column).endRank)
	if best == nil {
		return nil
	}
	return ends.where(func(k *column) bool { return k == best || k.endRank() == releaseRank && c.followsStart(k) })
}

func (c *chooser) lengthColumns() columns {
	return c.free().where(func(k *column) bool {
		isTime := k.hasDate && !k.isNumber || c.followsStart(k)
		return (k.measuresLength() || k.isUsage() && k.isDuration) && !isTime
	})
}

// mainDuration is the column that comes nearest to the whole call.
func (c *chooser) mainDuration(lengths columns) *column {
	return lengths.best(func(k *column) int {
		part := k.part()
		switch {
		case part == wholeCall && (k.has("total* call* trunk*") || len(k.words) == 1):
			return 6
		case part == wholeCall && !k.has("transfer* before after"), k.isUsage():
			return 5
		case part == talking:
			return 4
		case part == handling:
			return 3
		}
		// With nothing beside it, "hold time" is the trade's holding time.
		return when(part == onHold, 1)
	})
}

// untilLatest gives the seconds from the start to the latest of the ends.
func (c *chooser) untilLatest(ends columns) series {
	latest := c.sinceStart(ends[0])
	for _, end := range ends[1:] {
		for i, x := range c.sinceStart(end) {
			if x > latest[i] || math.IsNaN(latest[i]) {
				latest[i] = x
			}
		}
	}
	return latest
}

// tolerance is how far a duration may be from the difference of two times through rounding alone.
func (c *chooser) tolerance() float64 {
	if slices.ContainsFunc(c.starts, func(s stamp) bool { return s.clock%time.Minute != 0 }) {
		return rounding
	}
	return 60
}

// rounding is the seconds by which a sum of rounded durations may be off.
const rounding = 2

// weighAgainstEnds holds a duration against end minus start, and reports whether the ends are the better reading.
func (c *chooser) weighAgainstEnds(duration *column, ends, lengths columns) (bool, error) {
	if duration == nil {
		return true, nil
	}
	span := c.untilLatest(ends)
	stated := c.lengths(duration)
	tolerance := c.tolerance()
	between := fmt.Sprintf("the time from %q to %q", c.at.start.header, ends.join(" or "))
	if stated.agrees(span, tolerance) && duration.part() == wholeCall {
		c.note("%q agrees with %s", duration.header, between)
		c.explain(append(lengths, c.answerColumn())...)
		c.durationMatchesEnds = true
		return false, nil
	}
	if u, found := c.unitThatAgrees(duration, span); found {
		c.note("%q agrees with %s if it is in %s", duration.header, between, u.name)
		return true, nil
	}
	// longestRing is the most that ringing and queueing add to the usual call.
	const longestRing = 120
	parts := c.sumOf(c.partsOf(lengths), c.lengths)
	isPart := stated.staysWithin(span, tolerance)
	isExplained := parts.agrees(span, tolerance) || stated.plus(parts).agrees(span, tolerance)
	if answer := c.answerColumn(); answer != nil {
		isExplained = isExplained || stated.plus(c.sinceStart(answer)).agrees(span, tolerance)
	}
	if duration.part() != wholeCall && c.unitOf(duration).size == 0 {
		// Talk cannot outlast the call, so a column that seems to is in a finer unit.
		isPart = isPart || stated.median() > 100*span.median()
	}
	isClosing := ends[0].endRank() == closingRank
	switch {
	case isPart && (isExplained || duration.part() != wholeCall && !isClosing):
		c.note("%q is only a part of %s, for all of which a trunk is busy", duration.header, between)
		return true, nil
	case isPart && span.median() <= stated.median()+longestRing:
		c.warn("%s (mean %.4g s) is taken as the call, since %q is shorter (mean %.4g s) and may leave out ringing; "+
			"to use that column instead, set %s", between, span.mean(), duration.header, stated.mean(),
			optionName("duration_column"))
		return true, nil
	case isClosing:
		c.warn("%q (mean %.4g s) is taken as the call, and not %s (mean %.4g s); to use that instead, set %s",
			duration.header, stated.mean(), between, span.mean(), optionName("end_column"))
		return false, nil
	case stated.agrees(span.plus(c.sumOf(beforeAnswer(c.partsOf(lengths)), c.lengths)), tolerance):
		c.note("%q is %s and the wait before it", duration.header, between)
		c.explain(lengths...)
		return false, nil
	}
	problem := fmt.Sprintf("two readings disagree: column %q gives a mean call of %.4g s, and %s gives %.4g s",
		duration.header, stated.mean(), between, span.mean())
	values := fmt.Sprintf("%q, or set %s to %q", duration.header, optionName("end_column"), ends[0].header)
	return false, &OptionError{c.path, problem, "duration_column", values}
}

// unitThatAgrees finds the unit of a column that states none, from the lengths that the calls are known to have.
func (c *chooser) unitThatAgrees(k *column, span series) (unit, bool) {
	if c.unitOf(k).size != 0 {
		return unit{}, false
	}
	candidates := []series{span}
	if answer := c.answerColumn(); answer != nil {
		candidates = append(candidates, span.minus(c.sinceStart(answer)))
	}
	for _, u := range units {
		lengths := c.lengthsIn(k, u)
		agrees := func(known series) bool { return lengths.agrees(known, max(c.tolerance(), min(u.size, 60))) }
		if u.name != "seconds" && slices.ContainsFunc(candidates, agrees) {
			return u, true
		}
	}
	return unit{}, false
}

// checkNamedDuration obeys the option, and says so if the file's own times disagree.
func (c *chooser) checkNamedDuration(ends columns) {
	named := c.at.durations
	if ends == nil {
		if len(named) == 1 {
			c.recognisePackedDurations(named[0])
		}
		c.setDurations(named)
		return
	}
	span := c.untilLatest(ends)
	if u, found := c.unitThatAgrees(named[0], span); found && len(named) == 1 {
		c.note("%q agrees with the start and the end if it is in %s", named[0].header, u.name)
		c.at.units[named[0]] = u
	}
	c.setDurations(named)
	if stated := c.sumOf(named, c.lengths); stated.agrees(span, c.tolerance()) {
		c.explain(append(c.lengthColumns(), c.answerColumn())...)
	} else {
		c.warn("%q gives a mean call of %.4g s, but the time from %q to %q has a mean of %.4g s",
			named.String(), stated.mean(), c.at.start.header, ends[0].header, span.mean())
	}
}

func (c *chooser) answerColumn() *column {
	return c.free().first(func(k *column) bool { return k.isAnswer() && c.followsStart(k) })
}

// partsOf picks one column for each stretch of a call during which a trunk is busy, so that they can be added up.
func (c *chooser) partsOf(lengths columns) columns {
	of := func(part callPart) *column { return lengths.first(func(k *column) bool { return k.part() == part }) }
	wait := present(of(queueing), of(ringing))
	if total := of(waiting); total != nil && c.sumOf(wait, c.lengths).sometimesExceeds(c.lengths(total), rounding) {
		wait = append(wait, total)
	} else if total != nil {
		wait = columns{total}
	}
	talk := present(of(talking), of(onHold), of(parked))
	if of(talking) == nil && of(handling) != nil {
		talk = columns{of(handling)}
	}
	return slices.Concat(present(of(settingUp), of(inMenu)), wait, talk)
}

func beforeAnswer(parts columns) columns {
	return parts.where(func(k *column) bool {
		return slices.Contains([]callPart{settingUp, inMenu, queueing, ringing, waiting}, k.part())
	})
}

// chooseAmongLengths holds a total against its parts, where no end time settles the matter.
func (c *chooser) chooseAmongLengths(duration *column, lengths columns) {
	c.recognisePackedDurations(duration)
	parts := c.partsOf(lengths)
	before := beforeAnswer(parts)
	stated := c.lengths(duration)
	sum := c.sumOf(parts, c.lengths)
	talk := parts.where(func(k *column) bool { return k.part() == talking || k.part() == handling })
	wrapUp := c.sumOf(lengths.where(func(k *column) bool { return k.part() == wrappingUp }), c.lengths)
	chosen := columns{duration}
	switch {
	case c.explained[duration]:
	case duration.part() != wholeCall && !duration.isUsage():
		chosen = parts
		c.explain(lengths...)
	case len(talk) > 0 && stated.agrees(sum, rounding):
		c.note("%q agrees with %q", duration.header, parts.String())
		c.explain(append(lengths, c.answerColumn())...)
	case len(talk) > 0 && (stated.staysWithin(sum, rounding) || stated.agrees(sum.plus(wrapUp), rounding)):
		c.note("%q is not the time on the trunk, which is the sum of the parts", duration.header)
		chosen = parts
		c.explain(lengths...)
	case len(talk) > 0:
		c.explain(lengths...)
	case c.sumOf(before, c.lengths).sometimesExceeds(stated, rounding):
		c.note("%q is sometimes longer than %q, so it is no part of it and is added", before.String(), duration.header)
		chosen = append(chosen, before...)
	}
	answer := c.answerColumn()
	if answer != nil && !c.explained[answer] && len(beforeAnswer(chosen)) == 0 {
		isTalk := duration.part() != wholeCall || c.described.Vendor == cisco
		if isTalk || c.sinceStart(answer).sometimesExceeds(stated, c.tolerance()) {
			c.note("%q runs from %q, so the time before that is added", duration.header, answer.header)
			c.at.answer = c.use(answer)
		}
	}
	c.setDurations(chosen)
}

// recognisePackedDurations notices 2 minutes and 17 seconds written as 217, 000217 or 2.17. The last two digits are
// then never 60 or more, which in plain seconds or minutes they would be two times in five. That evidence overrules
// a name such as Avaya's "Sec-Dur", though not an option.
func (c *chooser) recognisePackedDurations(k *column) {
	if c.unit.size != 0 || !k.isNumber {
		return
	}
	values := c.numbers(k).known()
	u := unitNamed("hhmmss")
	if slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }) {
		u = unitNamed("mm.ss")
	}
	stated := c.unitOf(k).name
	couldBePacked := stated == "" || stated == "seconds" && u.name == "hhmmss" ||
		stated == "minutes" && u.name == "mm.ss"
	if !couldBePacked {
		return
	}
	telling := map[float64]bool{}
	minutes := map[int]bool{}
	for _, value := range values {
		digits := value * u.packing
		if math.Abs(digits-math.Round(digits)) > 1e-6 || math.Mod(math.Round(digits), 100) >= 60 {
			return
		}
		minutes[int(math.Round(digits))/100] = true
		if digits >= 100 {
			telling[math.Mod(math.Round(digits), 100)] = true
		}
	}
	const tooManyForChance = 20
	first := c.sample[0].Text(k.index)
	isTold := len(telling) >= tooManyForChance && len(minutes) > 1
	if isTold || stated == "" && isPackedDate(first) && first[0] == '0' {
		c.at.units[k] = u
		c.warn("column %q is read as %s, since its last two digits never reach 60; if that is wrong, set %s",
			k.header, u.name, optionName("duration_unit"))
	}
}

// applyUnitToClocks makes the unit option work on minutes and seconds that a spreadsheet took for hours and minutes,
// as 2:17:00 for 2:17. On other cells with two colons it can have no effect, and the user is told so.
func (c *chooser) applyUnitToClocks(k *column) {
	var clocks, wholeMinutes int
	for _, row := range c.sample {
		text := row.Text(k.index)
		isClock := strings.Count(text, ":") == 2
		clocks += when(isClock, 1)
		wholeMinutes += when(isClock && strings.HasSuffix(text, ":00"), 1)
	}
	if 2*clocks <= k.filled {
		return
	}
	c.hasShiftedClocks = wholeMinutes == clocks
	switch {
	case c.hasShiftedClocks && c.unit.name == "mm.ss":
		c.at.units[k] = shiftedClock
	case c.unit.size != 0 && c.unit.name != "hhmmss" && len(c.at.durations) == 1:
		c.warn("column %q is written as h:mm:ss and is read so; %s is for plain numbers", k.header,
			optionName("duration_unit"))
	}
}

// chooseWithoutNames is for a table in which no name says how long the calls were.
func (c *chooser) chooseWithoutNames() error {
	at := &c.at
	if c.talk > 0 {
		return nil
	}
	// If a column is named for it but no cell could be read, the rows will say why.
	if named := c.free().first(func(k *column) bool { return k.part() == wholeCall }); named != nil {
		c.setDurations(columns{named})
		return nil
	}
	if !c.reader.HasHeader() {
		if later := c.free().where(c.followsStart); len(later) > 0 {
			at.ends = c.useAll(later)
			c.warn("the file has no header, so the latest time in a row (column %s) is taken as the call's end",
				later.join(" or "))
			return nil
		}
		lengths := c.free().where(func(k *column) bool { return k.isDuration && isPlausibleCall(c.lengths(k).mean()) })
		if len(lengths) == 1 {
			c.setDurations(lengths)
			c.warn("the file has no header, so column %s is taken as the duration: no other could be", lengths)
			return nil
		}
	}
	missing := c.missing("no column holds the calls' durations or ends", "duration_column")
	return fmt.Errorf("%w. For a log of starts alone give --talk (talk in a scenario)", missing)
}

// isPlausibleCall reports whether 9-1-1 calls could have this mean length in seconds.
func isPlausibleCall(mean float64) bool { return mean >= 10 && mean <= 1800 }

// prepareEnds finds what reading the ends needs: their date, and whether 0:00:00 is a placeholder.
func (c *chooser) prepareEnds() {
	at := &c.at
	for _, end := range at.ends {
		for i, row := range c.sample {
			s, ok := c.readStamp(row, end, nil)
			if ok && s.clock == 0 && !s.hasDate && c.starts[i].clock < 23*time.Hour {
				end.zeroMeansNone = true
			}
		}
	}
	if len(at.ends) > 0 && !at.ends[0].hasDate {
		at.endDate = c.use(c.free().best(func(k *column) int { return when(k.hasDate, k.endRank()) }))
	}
	if at.ends != nil {
		c.explain(c.answerColumn())
	}
}
