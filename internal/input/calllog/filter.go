package calllog

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// filter leaves rows out by the value in one column.
type filter struct {
	column *column
	// reason is what the rows that it rejects are counted under.
	reason  string
	accepts func(row table.Row) bool
	// verdicts remembers the outcome for each value, since a column has few.
	verdicts map[string]bool
}

func (f *filter) keeps(row table.Row) bool {
	const mostRemembered = 1000
	text := row.Text(f.column.index)
	verdict, known := f.verdicts[text]
	if !known {
		verdict = f.accepts(row)
		if len(f.verdicts) < mostRemembered {
			f.verdicts[text] = verdict
		}
	}
	return verdict
}

// rejecting is the first filter that leaves the row out, or nil.
func (l *layout) rejecting(row table.Row) *filter {
	for _, f := range l.filters {
		if !f.keeps(row) {
			return f
		}
	}
	return nil
}

const (
	directionTerms = "direction* dir inout* sens calltype* callcategory* callclass* linetype* trunktype* typeofcall*"
	// lineTerms name the line that a call came in on.
	lineTerms = "line lines trunk trk circuit queue skill split route source"
	// otherLineTerms mark a value as no 9-1-1 call under any header.
	otherLineTerms = "outgoing outbound admin* nonemerg* non911* 10digit* tendigit* 7digit*"
	// conditionTerms name Avaya's condition code, which tells incoming calls from outgoing ones.
	conditionTerms = "condcode* conditioncode*"
	dialledTerms   = "dst called* dialed* dialled* dnis destination*"
)

// chooseFilters applies the filter option, and leaves out calls that take no incoming 9-1-1 trunk.
func (c *chooser) chooseFilters() error {
	if c.options.Filter != none {
		for condition := range strings.SplitSeq(c.options.Filter, ";") {
			if strings.TrimSpace(condition) == "" {
				continue
			}
			if err := c.addCondition(strings.TrimSpace(condition)); err != nil {
				return err
			}
		}
		for _, k := range c.free() {
			if (k.has(directionTerms) || k.is("type category class io")) && !c.explained[k] {
				c.leaveOutForeignCalls(k)
			}
			if !c.explained[k] && c.separatesLines(k) {
				c.leaveOutForeignCalls(k)
			}
			if k.has(foreignTerms+" inbound incoming") && !c.explained[k] {
				c.leaveOutByFlag(k)
			}
		}
	}
	c.sample = slices.DeleteFunc(slices.Clone(c.reader.Sample()), func(row table.Row) bool {
		return c.at.rejecting(row) != nil
	})
	if len(c.sample) == 0 {
		c.sample = c.reader.Sample()
	}
	return nil
}

func (c *chooser) addFilter(k *column, reason string, accepts func(table.Row) bool) {
	c.explain(k)
	c.at.filters = append(c.at.filters, &filter{k, reason, accepts, map[string]bool{}})
}

var conditionPattern = regexp.MustCompile(`^(.+?) *(!=|<=|>=|==|=|<|>) *(.*)$`)

func (c *chooser) addCondition(condition string) error {
	const examples = `a condition such as "Direction=IN", "Type!=Admin,Test", "dst=911*" or "Duration>0"`
	m := conditionPattern.FindStringSubmatch(condition)
	if m == nil {
		return &OptionError{c.path, fmt.Sprintf("%q is not understood", condition), "filter", examples}
	}
	k, err := c.find("filter", m[1])
	if err != nil {
		return err
	}
	operator := m[2]
	reason := "does not meet " + condition
	if !strings.ContainsAny(operator, "<>") {
		values := regexp.MustCompile(`(?i)^(?:` + alternatives(m[3]) + `)$`)
		c.addFilter(k, reason, func(row table.Row) bool {
			return values.MatchString(row.Text(k.index)) != (operator == "!=")
		})
		return nil
	}
	bound, err := strconv.ParseFloat(m[3], 64)
	if err != nil {
		return &OptionError{c.path, fmt.Sprintf("%q in %q is not a number", m[3], condition), "filter", examples}
	}
	c.addFilter(k, reason, func(row table.Row) bool {
		value, err := parseDuration(row, k.index, unit{})
		return err == nil && (value < bound && operator[0] == '<' || value > bound && operator[0] == '>' ||
			value == bound && len(operator) == 2)
	})
	return nil
}

// alternatives turns values that are separated by commas, and may have * for any text, into a pattern.
func alternatives(list string) string {
	var patterns []string
	for value := range strings.SplitSeq(strings.ToValidUTF8(list, "?"), ",") {
		patterns = append(patterns, strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(value)), `\*`, ".*"))
	}
	return strings.Join(patterns, "|")
}

// separatesLines recognises a column of lines or queues that names both 9-1-1 ones and others. A trunk group's usage is
// left whole, and so is a label, whose values are reported apart.
func (c *chooser) separatesLines(k *column) bool {
	isUsage := c.expectsUsage || c.at.all.first((*column).isUsage) != nil
	if isUsage || !k.has(lineTerms) || k.has("transfer* to") || k.labelRank() > 0 {
		return false
	}
	sample := c.reader.Sample()
	return k.hasValue(sample, name.isEmergency) && k.hasValue(sample, name.isOtherLine)
}

func (n name) isOtherLine() bool { return n.has(otherLineTerms) }

// hasValue searches a column of categories. A column with many values is free text, and has none.
func (c *column) hasValue(rows []table.Row, suits func(name) bool) bool {
	const mostCategories = 100
	return c.distinct <= mostCategories &&
		slices.ContainsFunc(c.values(rows), func(value string) bool { return suits(nameOf(value)) })
}

// values lists the different cells of a column, in order of appearance.
func (c *column) values(rows []table.Row) []string {
	var values []string
	for _, row := range rows {
		if text := row.Text(c.index); text != "" && !slices.Contains(values, text) {
			values = append(values, text)
		}
	}
	return values
}

// leaveOutForeignCalls adds a filter unless every row would fail it. A switch's own log has only outgoing calls.
func (c *chooser) leaveOutForeignCalls(k *column) {
	isOwn := func(row table.Row) bool {
		value := nameOf(row.Text(k.index))
		return !value.is("o og") && !value.has(foreignTerms)
	}
	var own, foreign, known int
	for _, row := range c.reader.Sample() {
		value := nameOf(row.Text(k.index))
		switch {
		case !isOwn(row):
			foreign++
		case value.is("i ic") || value.has("in inbound incoming entrant* wireless wireline voip") ||
			value.isEmergency():
			known++
			own++
		case value.key != "":
			own++
		}
	}
	if own > 0 && foreign+known > 0 {
		c.addFilter(k, foreignReason(k), isOwn)
		c.guessedFilter = true
	}
}

// leaveOutByFlag reads a column of yes and no, such as "Is Outgoing". Ones and zeros may be counts, and are left alone.
func (c *chooser) leaveOutByFlag(k *column) {
	isYes := func(row table.Row) bool { return nameOf(row.Text(k.index)).is("y yes t true oui vrai") }
	isNo := func(row table.Row) bool { return nameOf(row.Text(k.index)).is("n no f false non faux") }
	isOwn := isYes
	isForeign := isNo
	if k.has(foreignTerms) {
		isOwn = isNo
		isForeign = isYes
	}
	if slices.ContainsFunc(c.reader.Sample(), isOwn) {
		c.addFilter(k, foreignReason(k), func(row table.Row) bool { return !isForeign(row) })
		c.guessedFilter = true
	}
}

func foreignReason(k *column) string {
	return fmt.Sprintf("outbound or administrative by column %q", k.header)
}
