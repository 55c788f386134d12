package calllog

import (
	"fmt"
	"slices"
	"time"
)

// chooseKind decides whether a row is a call, an interval, or an interval of one trunk group.
func (c *chooser) chooseKind() error {
	at := &c.at
	if at.spread != nil {
		at.counted = true
		return nil
	}
	clocks := c.clocksOf(at.start)
	intervalEnd := c.findIntervalEnd(clocks)
	at.counted = c.expectsUsage || c.isCounted(clocks)
	if !at.counted {
		at.kind = SingleCalls
		at.length = 0
		if at.undated {
			return c.missing(fmt.Sprintf("column %q holds no dates, and neither does another", at.start.header),
				"date_column")
		}
		return nil
	}
	c.use(intervalEnd)
	at.ends = nil
	at.snap = !c.isOnGrid(clocks, 0) && c.isNearGrid(clocks)
	at.busyHourOnly = at.start.has("busy* peak* bh")
	at.kind = Intervals
	if c.expectsUsage || c.isTrunkUsage() {
		at.kind = TrunkUsage
	}
	if length := max(at.length, regularStep(clocks)); length > time.Hour && !at.busyHourOnly {
		return fmt.Errorf("%s: each row covers %v hours, which cannot show a busy hour; export intervals of an hour "+
			"or less", c.path, length.Hours())
	}
	at.lead = c.leadOf(clocks)
	return nil
}

// findIntervalEnd sets the length of the intervals if the file states it, and gives the column that ends them.
func (c *chooser) findIntervalEnd(clocks []time.Duration) *column {
	at := &c.at
	at.length = at.start.rangeLength
	if at.length > 0 || !c.isOnGrid(clocks, 0) {
		return nil
	}
	for _, k := range append(c.free(), at.ends...) {
		if !k.hasClock || k.measuresLength() || k.isNumber && k.endRank() == 0 && !k.isHour() {
			continue
		}
		elapsed := c.sinceStart(k)
		usual := elapsed.median()
		isConstant := elapsed.share(elapsed, func(x, _ float64) bool { return x == usual }) >= nearlyAll
		// An interval may end a second or a minute short of the next.
		if length := seconds(usual).Round(grid); isConstant && length > 0 && length-seconds(usual) <= time.Minute {
			at.length = length
			return k
		}
	}
	return nil
}

// isNearGrid recognises a report that a program polled, a few seconds after each interval.
func (c *chooser) isNearGrid(clocks []time.Duration) bool {
	const tooManyForChance = 12
	return len(clocks) >= tooManyForChance && c.isOnGrid(clocks, time.Minute)
}

func (c *chooser) isCounted(clocks []time.Duration) bool {
	at := &c.at
	if at.counts != nil || c.options.CountColumn == none {
		return at.counts != nil
	}
	isRegular := regularStep(clocks) > 0
	hasNamedCount := c.free().first(func(k *column) bool {
		return k.isNumber && k.countClass(false) > subsetCount
	}) != nil
	hasUsage := c.usageColumn() != nil
	if hasNamedCount || hasUsage {
		return c.isOnGrid(clocks, 0) || c.isNearGrid(clocks) || isRegular
	}
	if len(c.unnamedCounts()) == 0 {
		return at.start.rangeLength > 0
	}
	// No name gives the counts away, so the times must: the rows tile the day, and nothing ends or times one call.
	timesOneCall := c.free().first(func(k *column) bool {
		return k.hasClock && k.endRank() > 0 || k.measuresLength() && !k.has(meanTerms+" "+sumTerms)
	}) != nil || at.ends != nil
	return at.length > 0 || isRegular && (!timesOneCall || at.start.isHour() && c.startsAreUnique())
}

func (c *chooser) startsAreUnique() bool {
	seen := map[stamp]bool{}
	for _, start := range c.starts {
		seen[start] = true
	}
	return float64(len(seen)) >= nearlyAll*float64(len(c.starts))
}

// isTrunkUsage recognises a switch's report on its trunk groups.
func (c *chooser) isTrunkUsage() bool {
	has := func(suits func(*column) bool) bool { return c.at.all.first(suits) != nil }
	hasPeg := has(func(k *column) bool { return k.isNumber && k.has("peg* seiz* bids") })
	hasOverflow := has(func(k *column) bool { return k.isNumber && k.isOverflow() })
	hasUsage := c.usageColumn() != nil
	hasGroup := has(func(k *column) bool { return k.groupRank() > k.labelRank() })
	return hasPeg || hasUsage && (hasOverflow || hasGroup) || hasOverflow && has((*column).isTrunkGroup)
}

// leadOf is the length of an interval if intervals are named by their end, as hours numbered 1 to 24 are.
func (c *chooser) leadOf(clocks []time.Duration) time.Duration {
	start := c.at.start
	if start.form != nil {
		for _, value := range c.clockValues {
			if clock, ok := start.form.clock(value); ok {
				clocks = append(clocks, clock)
			}
		}
	}
	endsAtMidnight := slices.Contains(clocks, day) && !slices.Contains(clocks, 0)
	if c.at.length > 0 || !endsAtMidnight && !start.has("end ending hourend* fin") {
		return 0
	}
	step := time.Hour
	for _, clock := range clocks {
		step = commonStep(step, clock.Round(grid))
	}
	return step
}

// commonStep is the greatest common divisor.
func commonStep(a, b time.Duration) time.Duration {
	for b != 0 {
		a, b = b, a%b
	}
	return a.Abs()
}
