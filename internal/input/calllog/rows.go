package calllog

import (
	"runtime"
	"slices"
)

// rows are the calls between parsing and the calendar, when each Start is still a Unix time. A log may be in any
// order, so all must be held; they are sorted in place, and become the log's own.
type rows struct {
	calls []Call
	// lines are numbered through all the files of the log.
	lines []uint32
	// identities and intervals are empty, or have an entry for each call.
	identities []uint64
	intervals  []interval
}

func (r *rows) reserve(n int) {
	if r.calls == nil {
		r.calls = make([]Call, 0, n)
	}
	r.calls = slices.Grow(r.calls, n)
	r.lines = slices.Grow(r.lines, n)
}

// collectEvery keeps the text of rows that have been read from piling up. Left alone, the collector would let
// it grow as large as the calls themselves.
const collectEvery = 1 << 17

func (r *rows) keep(call Call, line int) {
	r.calls = append(r.calls, call)
	r.lines = append(r.lines, uint32(line))
	if len(r.calls)%collectEvery == 0 {
		runtime.GC()
	}
}

// identify gives the last call its identity. Calls before it that were given none have zero.
func (r *rows) identify(identity uint64) {
	if r.identities == nil {
		r.identities = make([]uint64, 0, cap(r.calls))
	}
	r.padIdentities()
	r.identities[len(r.calls)-1] = identity
}

func (r *rows) padIdentities() {
	for r.identities != nil && len(r.identities) < len(r.calls) {
		r.identities = append(r.identities, 0)
	}
}

func (r *rows) identityAt(i int) uint64 {
	if r.identities == nil {
		return 0
	}
	return r.identities[i]
}

// retain removes the rows that keep rejects. It calls keep in order, before that row or any later one has moved.
func (r *rows) retain(keep func(i int) bool) {
	kept := 0
	for i := range r.calls {
		if keep(i) {
			r.Swap(kept, i)
			kept++
		}
	}
	r.calls = r.calls[:kept]
	r.lines = r.lines[:kept]
	r.identities = r.identities[:min(kept, len(r.identities))]
	r.intervals = r.intervals[:min(kept, len(r.intervals))]
}

func (r *rows) Len() int { return len(r.calls) }

func (r *rows) Less(i, j int) bool {
	a := r.calls[i].Start
	b := r.calls[j].Start
	return a < b || a == b && r.lines[i] < r.lines[j]
}

func (r *rows) Swap(i, j int) {
	r.calls[i], r.calls[j] = r.calls[j], r.calls[i]
	r.lines[i], r.lines[j] = r.lines[j], r.lines[i]
	if r.identities != nil {
		r.identities[i], r.identities[j] = r.identities[j], r.identities[i]
	}
	if r.intervals != nil {
		r.intervals[i], r.intervals[j] = r.intervals[j], r.intervals[i]
	}
}
