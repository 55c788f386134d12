package calllog

import (
	"fmt"
	"math"
)

// source is what a row of counts is about: its label, and any other column that divides an interval.
type source struct {
	label    uint16
	identity uint64
}

// rowsBySource lists the indexes of each source's rows, in order of time.
func (r *reading) rowsBySource() [][]int {
	var lists [][]int
	numbers := map[source]int{}
	for i, call := range r.calls {
		key := source{call.Label, r.identityAt(i)}
		number, known := numbers[key]
		if !known {
			number = len(lists)
			numbers[key] = number
			lists = append(lists, nil)
		}
		lists[number] = append(lists[number], i)
	}
	return lists
}

// settleRollUps deals with rows that are the sum of the others, under any name. Among trunk groups that is no roll-up,
// since one group may carry all that the others bring.
func (r *reading) settleRollUps() error {
	if r.log.Kind == TrunkUsage || r.options.Repeats == repeatsAdd {
		return nil
	}
	rollUp := r.findRollUp()
	if rollUp == nil {
		return nil
	}
	first := rollUp[0]
	label := ""
	if len(r.at.identity) == 0 && r.log.Labels != nil {
		label = r.log.Labels[r.calls[first].Label]
	}
	// A forecast may give one PSAP exactly half of the calls, so the figures alone do not settle it.
	if !nameOf(label).has("wide* all total* combined overall region* system* consolidated aggregate*") {
		condition := "leave them out"
		if label != "" {
			condition = fmt.Sprintf("%q", r.log.Columns.Label+"!="+label)
		}
		problem := fmt.Sprintf("%s, and the rows like it, have as many calls as all the others of their interval, so "+
			"they may be a total that would double the traffic", r.place(first))
		values := fmt.Sprintf("%s, or if they are calls of their own, set %s to add", condition, optionName("repeats"))
		return &OptionError{r.log.Path, problem, "filter", values}
	}
	r.warn("%q is the sum of the other rows of each interval, and is left out; if it has calls of its own, "+
		"set %s to add", label, optionName("repeats"))
	sum := r.calls[first].Label
	r.retain(func(i int) bool {
		isTotal := r.calls[i].Label == sum
		if isTotal {
			r.leaveOut(&r.log.LeftOut, string(totalRow), i, label)
		}
		return !isTotal
	})
	return nil
}

// findRollUp gives the rows of a source that has half of the calls in nearly every interval, or nil.
func (r *reading) findRollUp() []int {
	const fewestSources, fewestValues = 3, 5
	sources := r.rowsBySource()
	if len(sources) < fewestSources {
		return nil
	}
	totals := map[int64]float64{}
	for i, call := range r.calls {
		totals[int64(call.Start)] += r.intervals[i].calls
	}
	var found []int
	for _, rows := range sources {
		var busy, halves float64
		values := map[float64]bool{}
		for _, i := range rows {
			own := r.intervals[i].calls
			all := totals[int64(r.calls[i].Start)]
			if all > 0 {
				busy++
			}
			if all > 0 && math.Abs(all-2*own) < halfACall {
				halves++
				values[own] = true
			}
		}
		if len(values) < fewestValues || halves < nearlyAll*busy {
			continue
		}
		// Two equal sources beside an idle one are not a total and its parts.
		if found != nil {
			return nil
		}
		found = rows
	}
	return found
}
