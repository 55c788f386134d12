package calllog

import (
	"fmt"
	"maps"
	"math"
	"time"

	"github.com/e911twin/e911twin/internal/input/table"
)

// chooseIdentity finds the columns that tell whether two rows are about the same thing.
func (c *chooser) chooseIdentity() error {
	at := &c.at
	if at.counted {
		// Rows of one interval may be its parts, by queue or class of service. A column that differs in nearly every
		// row, such as a row number, shows nothing of the kind.
		at.identity = c.free().where(func(k *column) bool {
			isMeasure := k.measuresLength() ||
				k.isNumber && !k.has(identityTerms+" no number queue skill split position")
			isCalendar := k.hasDate || k.hasClock || k.has("day weekday dow month year week")
			return !isMeasure && !isCalendar && k.distinct > 1 && 2*k.distinct <= max(4, k.filled)
		})
		return nil
	}
	if c.options.IDColumn == "" {
		id := c.free().best((*column).callIDRank)
		if id == nil {
			id = c.free().first(c.joinsLegs)
		}
		// No call has so many legs, so a value that is this common is a placeholder.
		const mostLegs = 10
		if id == nil || id.distinct*mostLegs < id.filled {
			return nil
		}
		at.identity = columns{id}
		if id.has("globalcallid*") {
			// Each of Cisco's servers numbers its own calls.
			at.identity = append(at.identity, c.free().where(func(k *column) bool {
				return k.is("globalcallidcallmanagerid")
			})...)
		}
		c.useAll(at.identity)
	}
	// Avaya marks each record that a further one continues. All have the call's start, and their own lengths.
	if continuation := c.free().first(func(k *column) bool { return k.is("continuation") }); continuation != nil {
		c.legsFollow = true
	}
	return nil
}

// joinsLegs recognises a call's id under any name: some rows share a value, and each starts with the first of them or
// just as the one before it ends.
func (c *chooser) joinsLegs(k *column) bool {
	const idTerms = "id no num number ref reference key uuid guid call record incident event session"
	if !k.has(idTerms) || 3*k.distinct < k.filled {
		return false
	}
	// Calls follow one another on a busy trunk or position too.
	isEquipment := k.has("trunk* line* position* agent* channel* circuit* ext*")
	firstStart := map[string]stamp{}
	lastEnd := map[string]int64{}
	lengths := c.sumOf(c.at.durations, c.lengths)
	if c.at.ends != nil {
		lengths = c.untilLatest(c.at.ends)
	}
	var repeats, together float64
	for i, row := range c.sample {
		value := row.Text(k.index)
		start, known := firstStart[value]
		follows := time.Duration(c.starts[i].wall()-lastEnd[value]).Abs() <= rounding*time.Second
		if !math.IsNaN(lengths[i]) {
			lastEnd[value] = c.starts[i].wall() + int64(seconds(lengths[i]))
		}
		switch {
		case value == "":
		case !known:
			firstStart[value] = c.starts[i]
		case start == c.starts[i], follows && !isEquipment:
			together++
			fallthrough
		default:
			repeats++
		}
	}
	const tooManyForChance = 5
	return together >= tooManyForChance && together >= nearlyAll*repeats && c.tolerance() == rounding
}

// identityOf is an FNV-1a hash of the row's identity columns, or zero if they are empty.
func (r *reading) identityOf(row table.Row) uint64 {
	const offset, prime = 14695981039346656037, 1099511628211
	hash := uint64(offset)
	length := 0
	for _, k := range r.at.identity {
		text := row.Text(k.index)
		length += len(text)
		for i := range len(text) {
			hash = (hash ^ uint64(text[i])) * prime
		}
		hash *= prime
	}
	if length == 0 {
		return 0
	}
	return hash
}

// legGap is the longest pause between two legs of a call. After a longer one, the id has been used again.
const legGap = time.Minute

// mergeLegs makes one call of the rows that share an id, from the first start to the last end. The rows are sorted.
func (r *reading) mergeLegs() error {
	if r.identities == nil {
		return nil
	}
	follow := r.options.Legs == legsFollow || r.options.Legs == "" && r.legsFollow
	isSettled := r.options.Legs != "" || r.legsFollow || r.log.Columns.End != "" || r.durationMatchesEnds
	// open has the index of the first leg of each call that may go on.
	open := map[uint64]int{}
	merged := make([]bool, len(r.calls))
	var legs int
	var traffic, inDoubt float64
	for i, leg := range r.calls {
		const pruneEvery = 1 << 12
		hasEnded := func(_ uint64, first int) bool { return r.calls[first].end()+legGap < leg.Start }
		if i%pruneEvery == 0 {
			maps.DeleteFunc(open, hasEnded)
		}
		traffic += leg.Duration.Seconds()
		if r.identities[i] == 0 {
			continue
		}
		id := r.identities[i] + uint64(leg.Label)
		first, known := open[id]
		if !known || hasEnded(id, first) {
			open[id] = i
			continue
		}
		call := &r.calls[first]
		before := call.Duration
		switch {
		case follow && leg.Start == call.Start:
			call.Duration += leg.Duration
		case leg.Start == call.Start && leg.Duration != call.Duration:
			inDoubt += min(leg.Duration, call.Duration).Seconds()
			fallthrough
		default:
			call.Duration = max(call.end(), leg.end()) - call.Start
		}
		traffic += (call.Duration - before - leg.Duration).Seconds()
		merged[i] = true
		legs++
	}
	if legs == 0 {
		return nil
	}
	r.retain(func(i int) bool { return !merged[i] })
	calls := float64(len(r.calls))
	if !isSettled && inDoubt > 0.02*traffic {
		problem := fmt.Sprintf("rows with the same %q have one start and different durations: the mean call is %.4g s "+
			"if they overlap, and %.4g s if one follows another", r.log.Columns.CallID, traffic/calls,
			(traffic+inDoubt)/calls)
		return &OptionError{r.log.Path, problem, "legs", "overlap or follow"}
	}
	r.log.Kind = Legs
	r.warn("%d rows are further legs of a call with the same %q, and were joined to it; to count each row as a call, "+
		"set %s to none", legs, r.log.Columns.CallID, optionName("id_column"))
	return nil
}

func (c Call) end() time.Duration { return c.Start + c.Duration }
