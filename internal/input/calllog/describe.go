package calllog

import (
	"fmt"
	"slices"
	"strings"
)

// warnOfUnused names each column that is not read and could change the answer.
func (c *chooser) warnOfUnused() {
	at := &c.at
	if at.label != nil && !c.explained[at.label] && c.mayMarkOtherCalls(at.label) {
		c.warnOfValues(at.label)
	}
	for _, k := range c.free() {
		if c.mayInclude(k) {
			c.warn("column %q is not used; no call holds a trunk then, so if %q includes it, set %s to %q", k.header,
				at.durations.String(), optionName("duration_column"), at.durations.String()+" - "+k.header)
			continue
		}
		if c.explained[k] || k.filled == 0 || k.isStatistic() {
			continue
		}
		switch {
		case c.mayMarkOtherCalls(k):
			c.warnOfValues(k)
		case !at.counted && k.has(dialledTerms):
			c.warnOfOtherNumbers(k)
		case !at.counted && k == c.answerColumn():
			c.warn("%q is taken to include the ringing before %q; if it does not, the traffic is understated",
				at.durations.String(), k.header)
		case k.measuresLength() && at.durations != nil && holdsTrunk(k.part()) && c.lengths(k).total() > 0:
			c.warn("column %q (mean %.4g s) is not used, though a trunk is busy then too; if %q leaves it out, "+
				"set %s to %q", k.header, c.lengths(k).mean(), at.durations.String(), optionName("duration_column"),
				append(slices.Clone(at.durations), k).String())
		case k.isNumber && c.numbers(k).total() > 0:
			c.warnOfCount(k)
		}
	}
}

func holdsTrunk(part callPart) bool {
	return !slices.Contains([]callPart{noPart, wholeCall, talking, handling, wrappingUp}, part)
}

func (c *chooser) warnOfCount(k *column) {
	at := &c.at
	class := c.classOf(k)
	switch {
	case at.counted && at.counts != nil && (class == overflowCount || class == abandonedCount):
		c.warn("column %q is not used; if %q leaves those calls out, set %s to %q", k.header, at.counts.String(),
			optionName("count_column"), append(slices.Clone(at.counts), k).String())
	case at.counted && at.counts != nil && (class == foreignCount || class >= plainCount),
		at.counted && at.counts != nil && k.isEmergency():
		c.warn("the calls are counted from %q, and column %q is not used; to change that, set %s",
			at.counts.String(), k.header, optionName("count_column"))
	case !at.counted && class >= plainCount && c.numbers(k).median() > 1 && c.options.CountColumn != none:
		c.warn("each row is taken as one call, and column %q is not used; if it is the number of calls, set %s",
			k.header, optionName("count_column"))
	case !at.counted && class == overflowCount:
		c.warn("column %q is not used; calls that were blocked count only for the time that the log gives them",
			k.header)
	}
}

// mayMarkOtherCalls reports whether a column could tell incoming 9-1-1 calls from others, by its name or its values.
func (c *chooser) mayMarkOtherCalls(k *column) bool {
	if k.distinct < 2 || c.options.Filter == none || len(k.values(c.sample)) < 2 {
		return false
	}
	isCall := !c.at.counted
	switch {
	case k.has(directionTerms) && (!k.isNumber || isCall), k.has("direction"):
		return true
	case isCall && (k.has(conditionTerms) || k.is("io")),
		isCall && k.has("outgoing outbound inbound incoming") && k.distinct == 2:
		return true
	case c.at.kind == TrunkUsage:
		return false
	}
	// Among numbered lines, 112 and 5911 are only numbers.
	isMarked := func(value name) bool { return value.is("911") || !k.isNumber && value.isEmergency() }
	isUnmarked := func(value name) bool { return !isMarked(value) }
	mixesLines := k.has(lineTerms) && k.hasValue(c.sample, isMarked) && k.hasValue(c.sample, isUnmarked)
	return mixesLines || k.hasValue(c.sample, name.isOtherLine)
}

// warnOfValues suggests no one value, since the file does not show which marks the incoming calls.
func (c *chooser) warnOfValues(k *column) {
	const mostShown = 6
	values := k.values(c.sample)
	values = values[:min(len(values), mostShown)]
	c.warn("every row is counted, whatever column %q says (%s); if only some are incoming 9-1-1 calls, set %s to %q, "+
		"with their value or values for VALUE", k.header, strings.Join(values, ", "), optionName("filter"),
		k.header+"=VALUE")
}

// mayInclude reports whether a column is time without a call on a trunk that the durations are likely to contain:
// wrap-up in a handle time, or maintenance in a usage.
func (c *chooser) mayInclude(k *column) bool {
	if c.at.durations == nil || !k.isDuration || c.lengths(k).total() == 0 {
		return false
	}
	main := c.at.durations[0]
	return main.part() == handling && k.part() == wrappingUp || main.isUsage() && k.isMaintenanceUsage()
}

// warnOfOtherNumbers notices a switch's whole log, in which calls to 9-1-1 are only some of the rows.
func (c *chooser) warnOfOtherNumbers(k *column) {
	emergency := 0
	for _, row := range c.sample {
		if row.Text(k.index) == "911" {
			emergency++
		}
	}
	if emergency > 0 && emergency < len(c.sample) {
		c.warn("only %d of the first %d rows have 911 in column %q, and all rows are counted; to keep only those, "+
			"set %s to %q", emergency, len(c.sample), k.header, optionName("filter"), k.header+"=911")
	}
}

// describe records how the file is read. Of several files, the first stands for all.
func (c *chooser) describe() {
	at := &c.at
	d := &c.described
	d.Start = present(at.start, at.minute, at.second).join(" and ")
	d.Date = present(at.date).String()
	d.End = at.ends.join(" or ")
	d.EndDate = present(at.endDate).String()
	d.Duration = at.durations.String()
	if at.deducted != nil {
		d.Duration += " - " + at.deducted.header
	}
	d.Count = at.counts.String()
	d.Overflow = present(at.overflow).String()
	d.Label = present(at.label).String()
	if !at.counted {
		d.CallID = at.identity.String()
	}
	if at.spread != nil {
		d.Count = fmt.Sprintf("%s to %s", at.spread[0].header, at.spread[len(at.spread)-1].header)
	}
	if at.start != nil && at.start.form != nil {
		d.ClockFormat = at.start.form.name
	}
	if at.durations != nil {
		main := at.durations[0]
		d.DurationAs = describeDurations(c.sample, main.index, at.units[main])
		switch {
		case at.summed:
			d.DurationAs += ", the sum over the calls"
		case at.counted:
			d.DurationAs += ", the mean per call"
		}
	}
	for _, k := range c.free() {
		if k.header != "" && !k.isHalfDay() {
			d.Unused = append(d.Unused, k.header)
		}
	}
	if len(c.files) == 0 {
		c.log.Columns = *d
	}
}
