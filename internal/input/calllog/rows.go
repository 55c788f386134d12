package calllog

import "runtime"

// rows are the calls between parsing and the calendar, when each Start is still a Unix time. A log may be in any
// order, so all must be held; they are sorted in place, and become the log's own.
type rows struct {
	calls []Call
	lines []uint32
}

func (r *rows) reserve(n int) {
	r.calls = make([]Call, 0, n)
	r.lines = make([]uint32, 0, n)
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

func (r *rows) Len() int { return len(r.calls) }

func (r *rows) Less(i, j int) bool {
	a := r.calls[i].Start
	b := r.calls[j].Start
	return a < b || a == b && r.lines[i] < r.lines[j]
}

func (r *rows) Swap(i, j int) {
	r.calls[i], r.calls[j] = r.calls[j], r.calls[i]
	r.lines[i], r.lines[j] = r.lines[j], r.lines[i]
}
