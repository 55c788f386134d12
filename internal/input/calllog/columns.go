package calllog

import (
	"fmt"
	"slices"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// positions are column indexes, -1 where there is none.
type positions struct{ start, date, end, endDate, duration, count, label int }

// column is what a column's name and first rows suggest.
type column struct {
	name
	hasDate, hasClock, isDuration, isNumber bool
	// rounded is set if every time is a multiple of five minutes, as the start of an interval is.
	rounded bool
	// lead is how far to go back from an interval that is named by its end, to be in its clock hour.
	lead time.Duration
}

func survey(header string, index int, sample []table.Row) column {
	c := column{name: nameOf(header), rounded: true}
	readers := []stampReader{newStampReader(monthFirst), newStampReader(dayFirst), newStampReader(yearFirst)}
	var filled, dates, clocks, durations, numbers int
	var pastTheHour, pastMidnight, zero, twentyFour bool
	for _, row := range sample {
		if row.Text(index) == "" {
			continue
		}
		filled++
		if _, err := parseDuration(row, index, unit{}); err == nil {
			durations++
		}
		if _, err := row.Number(index); err == nil {
			numbers++
		}
		for _, reader := range readers {
			s, ok := c.read(reader, row, index)
			if !ok {
				continue
			}
			if s.hasDate {
				dates++
			}
			if s.hasClock {
				clocks++
			}
			c.rounded = c.rounded && s.clock%(5*time.Minute) == 0
			pastTheHour = pastTheHour || s.clock%time.Hour != 0
			pastMidnight = pastMidnight || s.clock != 0
			zero = zero || s.clock == 0
			twentyFour = twentyFour || s.clock == day
			break
		}
	}
	most := func(n int) bool { return n > 0 && 3*n >= filled }
	c.hasDate = most(dates)
	c.isDuration = most(durations)
	c.isNumber = most(numbers)
	// A date that was exported with 00:00:00 after it is only a date.
	c.hasClock = most(clocks) && (pastMidnight || !c.hasDate || filled == 1 && !c.has("date"))
	c.lead = c.leadOf(twentyFour && !zero, pastTheHour)
	return c
}

func (c column) leadOf(oneToTwentyFour, pastTheHour bool) time.Duration {
	switch {
	case !c.isHour(), !oneToTwentyFour && !c.has("end ending hourend*"):
		return 0
	case pastTheHour:
		return 5 * time.Minute
	}
	return time.Hour
}

func (c column) read(reader stampReader, row table.Row, index int) (stamp, bool) {
	if c.isHour() {
		return reader.readHour(row, index)
	}
	return reader.read(row, index)
}

// chooser fills one role after another, and never gives a column two.
type chooser struct {
	path    string
	reader  *table.Reader
	columns []column
	taken   []int
	err     error
}

func (c *chooser) named(key, wanted string) int {
	if wanted == "" || wanted == none || c.err != nil {
		return -1
	}
	var i int
	i, c.err = c.reader.Column(wanted)
	if i < 0 && c.err == nil {
		c.err = c.missing(fmt.Sprintf("no column is named %q", wanted), key)
	}
	c.taken = append(c.taken, i)
	return i
}

func (c *chooser) missing(problem, key string) error {
	return &OptionError{c.path, problem, key, fmt.Sprintf("one of %q", c.reader.Header())}
}

// best is the free column of highest rank, the leftmost of equals.
func (c *chooser) best(rank func(column) int) int {
	best := -1
	top := 0
	for i, candidate := range c.columns {
		if r := rank(candidate); r > top && !slices.Contains(c.taken, i) {
			best = i
			top = r
		}
	}
	c.taken = append(c.taken, best)
	return best
}

func when(suits bool, rank int) int {
	if suits {
		return rank
	}
	return 0
}

func (r *reading) chooseColumns(reader *table.Reader) error {
	c := &chooser{path: r.log.Path, reader: reader}
	o := r.options
	for i, header := range reader.Header() {
		n := nameOf(header)
		if n.startRank()+n.endRank()+n.durationRank()+n.countRank() == 0 &&
			o.StartColumn+o.DateColumn+o.EndColumn == "" {
			c.columns = append(c.columns, column{name: n})
			continue
		}
		c.columns = append(c.columns, survey(header, i, reader.Sample()))
	}
	r.columns = c.columns
	r.at = positions{
		start: c.named("start_column", o.StartColumn), date: c.named("date_column", o.DateColumn),
		end: c.named("end_column", o.EndColumn), duration: c.named("duration_column", o.DurationColumn),
		count: c.named("count_column", o.CountColumn), label: c.named("label_column", o.LabelColumn), endDate: -1,
	}
	if c.err != nil {
		return c.err
	}
	if err := r.chooseStart(c); err != nil {
		return err
	}
	if err := r.chooseMeasure(c); err != nil {
		return err
	}
	if o.LabelColumn == "" {
		r.at.label = c.best(column.labelRank)
	}
	return nil
}

func (r *reading) chooseStart(c *chooser) error {
	at := &r.at
	if at.start < 0 {
		at.start = c.best(func(k column) int {
			return when(k.hasClock && (k.countRank() == 0 || k.hasDate), k.startRank())
		})
	}
	if at.start < 0 {
		return c.missing("no column holds the time of day at which calls start", "start_column")
	}
	start := c.columns[at.start]
	if start.hasDate && !start.hasClock {
		return c.missing(fmt.Sprintf("column %q holds dates with no time of day", c.reader.Header()[at.start]),
			"start_column")
	}
	if at.date < 0 && !start.hasDate {
		at.date = c.best(func(k column) int { return when(k.hasDate, k.startRank()) })
	}
	if at.count < 0 && r.options.CountColumn != none && r.options.EndColumn == "" && start.rounded {
		at.count = c.best(func(k column) int { return when(k.isNumber, k.countRank()) })
	}
	r.log.Counted = at.count >= 0
	r.log.Undated = at.date < 0 && !start.hasDate
	if r.log.Undated && !r.log.Counted {
		return c.missing(fmt.Sprintf("column %q holds no dates, and no other column was found to",
			c.reader.Header()[at.start]), "date_column")
	}
	return nil
}

// chooseMeasure prefers what gives the whole time for which a trunk is held: a duration, then an end, then talk time.
func (r *reading) chooseMeasure(c *chooser) error {
	at := &r.at
	open := func() bool { return at.duration < 0 && at.end < 0 }
	if open() {
		at.duration = c.best(func(k column) int {
			return when(k.isDuration && k.durationRank() >= wholeCallRank, k.durationRank())
		})
	}
	if open() && !r.log.Counted {
		at.end = c.best(func(k column) int { return when(k.hasClock, k.endRank()) })
	}
	if open() {
		at.duration = c.best(func(k column) int { return when(k.isDuration, k.durationRank()) })
	}
	if open() {
		// No cell could be read; the rows will say why.
		at.duration = c.best(func(k column) int { return when(!r.log.Counted, k.durationRank()) })
	}
	if at.end >= 0 && !c.columns[at.end].hasDate {
		at.endDate = c.best(func(k column) int { return when(k.hasDate, k.endRank()) })
	}
	if open() && !r.log.Counted {
		return c.missing("no column holds the calls' durations or ends", "duration_column")
	}
	return nil
}

func (r *reading) describeColumns(reader *table.Reader) {
	at := r.at
	described := &r.log.Columns
	roles := map[int]*string{
		at.start: &described.Start, at.date: &described.Date, at.end: &described.End, at.endDate: &described.EndDate,
		at.duration: &described.Duration, at.count: &described.Count, at.label: &described.Label,
	}
	for i, header := range reader.Header() {
		if role := roles[i]; role != nil {
			*role = header
		} else if header != "" && (roles[i-1] == nil || !r.hasHalfDay(i-1)) {
			described.Unused = append(described.Unused, header)
		}
	}
	if at.duration < 0 {
		return
	}
	sample := reader.Sample()
	if r.unit.size == 0 {
		r.unit = unitOfHeader(described.Duration)
		if r.unit.size == 0 {
			r.unit = unitNamed(table.Key(sample[0].Text(at.duration))) // a row of units below the header
		}
	}
	described.DurationAs = describeDurations(reader.Sample(), at.duration, r.unit)
	chosen := r.columns[at.duration]
	if r.log.Counted {
		r.summed = (chosen.has("total* sum usage") || r.unit.name == "CCS" || r.unit.name == "erlangs") &&
			!chosen.has("avg* average* mean* moy*")
		if r.summed {
			described.DurationAs += ", the sum over the calls"
		} else {
			described.DurationAs += ", the mean per call"
		}
	} else if chosen.durationRank() < wholeCallRank && slices.ContainsFunc(r.columns, func(k column) bool {
		return k.has("ring* queue* wait* hold") && k.key != chosen.key
	}) {
		r.log.warn("column %q may leave out ringing, queueing or hold, during which a trunk is busy too",
			described.Duration)
	}
}
