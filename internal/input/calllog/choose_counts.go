package calllog

import (
	"fmt"
	"slices"
	"strings"
)

// halfACall is the tolerance for counts, which are whole unless they are averages.
const halfACall = 0.5

// chooseCounts finds the calls offered in an interval: answered, abandoned and overflowed alike.
func (c *chooser) chooseCounts() error {
	at := &c.at
	if at.spread != nil {
		return nil
	}
	if at.overflow == nil && c.options.OverflowColumn != none {
		at.overflow = c.largest(c.countsOf(overflowCount))
	}
	if at.overflow == nil && c.options.OverflowColumn != none {
		at.overflow = c.free().first(func(k *column) bool { return k.isNumber && k.isShare() && k.isOverflow() })
	}
	c.use(at.overflow)
	at.overflowIsShare = at.overflow != nil && at.overflow.isShare()
	at.answered = c.largest(c.countsOf(answeredCount))
	at.abandoned = c.largest(c.countsOf(abandonedCount))
	if at.counts != nil {
		return nil
	}
	counts, err := c.findOffered()
	at.counts = c.useAll(counts)
	return err
}

func (c *chooser) classOf(k *column) countClass { return k.countClass(c.at.kind == TrunkUsage) }

func (c *chooser) countsOf(classes ...countClass) columns {
	return c.free().where(func(k *column) bool { return k.isNumber && slices.Contains(classes, c.classOf(k)) })
}

// unnamedCounts lists the columns of numbers whose names say nothing against their being counts of calls.
func (c *chooser) unnamedCounts() columns {
	return c.free().where(func(k *column) bool {
		isOther := k.has(identityTerms+" "+timeTerms+" "+meanTerms+" no number row index line year month week "+
			"weekday dow trunks circuits members channels size agent* position* staff* queue skill split priority") ||
			k.namesLength() || k.isUsage() || k.isStatistic() || k.groupRank() > 0 || k.header == ""
		return k.isNumber && !k.hasDate && !isOther && c.classOf(k) == notCount
	})
}

// largest is the column with the greatest sum, or nil.
func (c *chooser) largest(list columns) *column {
	var largest *column
	for _, k := range list {
		if largest == nil || c.numbers(k).total() > c.numbers(largest).total() {
			largest = k
		}
	}
	return largest
}

func (c *chooser) findOffered() (columns, error) {
	at := &c.at
	candidates := c.countsOf(offeredCount, totalCount, plainCount)
	incoming := candidates.first(func(k *column) bool { return k.has("in inc incoming inbound") })
	outgoing := candidates.first(func(k *column) bool { return k.has("out outgoing outbound") })
	if len(candidates) == 2 && incoming != nil && outgoing != nil {
		c.note("the group is two-way, so %q and %q are added", incoming.header, outgoing.header)
		return columns{incoming, outgoing}, nil
	}
	if len(candidates) == 0 && at.answered != nil {
		return c.addOutcomes(columns{at.answered}, at.abandoned, at.overflow), nil
	}
	if len(candidates) == 0 {
		candidates = c.unnamedCounts()
	}
	if len(candidates) == 0 {
		if c.usageColumn() != nil {
			return nil, nil
		}
		return nil, c.missing("the rows are intervals, but no column holds the number of calls", "count_column")
	}
	offered, err := c.chooseAmongCounts(candidates)
	if err != nil {
		return nil, err
	}
	return c.completeOffered(offered), nil
}

// chooseAmongCounts holds the largest count against the others, as a total against its parts.
func (c *chooser) chooseAmongCounts(candidates columns) (columns, error) {
	total := c.largest(candidates)
	others := slices.Concat(c.countsOf(foreignCount, offeredCount, totalCount, plainCount), c.unnamedCounts())
	others = others.where(func(k *column) bool {
		return k != total && c.numbers(k).total() > 0 && !c.numbers(k).agrees(c.numbers(total), 0)
	})
	if parts := c.partsThatAddUp(total, append(others, present(c.at.answered, c.at.abandoned)...)); parts != nil {
		own := parts.where(func(k *column) bool { return c.classOf(k) != foreignCount })
		c.note("%q agrees with %q", total.header, parts.String())
		c.explain(parts...)
		if len(own) < len(parts) && len(own) > 0 {
			c.explain(total)
			c.warn("%q includes outbound or administrative calls, so only %q is counted; to count them all, set %s",
				total.header, own.String(), optionName("count_column"))
			return own, nil
		}
		if slices.ContainsFunc(parts, func(k *column) bool { return slices.Contains(others, k) }) {
			return columns{total}, nil
		}
	}
	if emergency := others.where((*column).isEmergency); len(emergency) == 1 && !total.isEmergency() {
		return emergency, nil
	}
	rivals := others.where(func(k *column) bool {
		isSubtotal := c.classOf(total) > c.classOf(k) && c.classOf(total) > plainCount
		return slices.Contains(candidates, k) && !isSubtotal && (k.isEmergency() || !total.isEmergency())
	})
	if len(rivals) == 0 {
		return columns{total}, nil
	}
	rivals = append(columns{total}, rivals...)
	var readings []string
	for _, k := range rivals {
		readings = append(readings, fmt.Sprintf("%q has %.0f", k.header, c.numbers(k).total()))
	}
	problem := fmt.Sprintf("several columns could be the calls offered, and none is the total of the others: "+
		"in the first %d rows %s", len(c.sample), strings.Join(readings, ", "))
	return nil, &OptionError{c.path, problem, "count_column", fmt.Sprintf("one of them, or their sum %q", rivals)}
}

// partsThatAddUp searches for two or more columns whose sum is the total. It prefers a set with foreign calls in it,
// since those must be taken out.
func (c *chooser) partsThatAddUp(total *column, candidates columns) columns {
	const mostCandidates = 12
	candidates = candidates[:min(len(candidates), mostCandidates)]
	wanted := c.numbers(total)
	wantedSum := wanted.total()
	sums := make([]float64, len(candidates))
	for i, k := range candidates {
		sums[i] = c.numbers(k).total()
	}
	var found columns
	for set := range 1 << len(candidates) {
		var parts columns
		sum := 0.0
		for i, k := range candidates {
			if set>>i&1 == 1 {
				parts = append(parts, k)
				sum += sums[i]
			}
		}
		// Comparing the sums first spares most sets the test row by row.
		isNear := sum >= 0.98*wantedSum && sum <= 1.02*wantedSum
		if len(parts) < 2 || !isNear || !c.sumOf(parts, c.numbers).agrees(wanted, halfACall) {
			continue
		}
		if slices.ContainsFunc(parts, func(k *column) bool { return c.classOf(k) == foreignCount }) {
			return parts
		}
		if found == nil {
			found = parts
		}
	}
	return found
}

// completeOffered adds the abandoned and overflowed calls where the rows show that a count leaves them out.
func (c *chooser) completeOffered(offered columns) columns {
	at := &c.at
	count := c.sumOf(offered, c.numbers)
	isOffered := c.classOf(offered[0]) == offeredCount
	if at.abandoned != nil && !slices.Contains(offered, at.abandoned) {
		isAnswered := at.answered != nil && count.agrees(c.numbers(at.answered), 0) &&
			count.total() < c.numbers(at.answered).total()+c.numbers(at.abandoned).total()/2
		if isAnswered || !isOffered && c.numbers(at.abandoned).sometimesExceeds(count, halfACall) {
			offered = c.addOutcomes(offered, at.abandoned)
		} else if isOffered || at.answered != nil {
			c.explain(at.abandoned)
		}
	}
	if at.overflow == nil || at.overflowIsShare {
		return offered
	}
	overflow := c.numbers(at.overflow)
	carried := c.sumOf(present(at.answered, at.abandoned), c.numbers)
	isCarried := at.answered != nil && overflow.total() > 0 && count.agrees(carried, 0) &&
		count.total() < carried.total()+overflow.total()/2
	if isCarried || overflow.share(count, func(lost, all float64) bool { return lost > all }) > 0 {
		return c.addOutcomes(offered, at.overflow)
	}
	if !isOffered && at.answered == nil && overflow.total() > 0 {
		c.warn("%q is taken to include %q; if it counts only the calls carried, set %s to %q", offered.String(),
			at.overflow.header, optionName("count_column"), append(offered, at.overflow).String())
	}
	return offered
}

func (c *chooser) addOutcomes(counts columns, outcomes ...*column) columns {
	added := present(outcomes...).where(func(k *column) bool { return !k.isShare() })
	if len(added) > 0 {
		c.note("%q leaves out %q, which is added", counts.String(), added.String())
	}
	return append(counts, added...)
}
