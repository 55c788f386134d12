package logstats

import (
	"iter"
	"math"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// selection is some of a log's calls, in order, at a sixth of the cost of a copy.
type selection struct {
	log     *calllog.Log
	indexes []uint32
}

func (s selection) each(yield func(calllog.Call) bool) {
	for _, i := range s.indexes {
		if !yield(s.log.Calls[i]) {
			return
		}
	}
}

func byLabel(log *calllog.Log) []selection {
	if len(log.Labels) == 0 {
		return nil
	}
	counts := make([]int, len(log.Labels))
	parts := make([]selection, len(log.Labels))
	for _, call := range log.Calls {
		counts[call.Label]++
	}
	for label, count := range counts {
		parts[label] = selection{log, make([]uint32, 0, count)}
	}
	for i, call := range log.Calls {
		parts[call.Label].indexes = append(parts[call.Label].indexes, uint32(i))
	}
	return parts
}

// walk visits every start and end in order of time, with the number of calls in progress just
// before it. At one instant, ends come first.
func walk(calls iter.Seq[calllog.Call], visit func(at time.Duration, inProgress int, isStart bool)) {
	var ends endings
	endUntil := func(at time.Duration) {
		for len(ends) > 0 && ends[0] <= at {
			visit(ends[0], len(ends), false)
			ends.pop()
		}
	}
	for call := range calls {
		endUntil(call.Start)
		visit(call.Start, len(ends), true)
		if call.Duration > 0 {
			ends.push(call.Start + call.Duration)
		}
	}
	endUntil(math.MaxInt64)
}

// endings is a heap of the times at which the calls in progress end. container/heap would allocate for each.
type endings []time.Duration

func (e *endings) push(at time.Duration) {
	heap := append(*e, at)
	for i := len(heap) - 1; i > 0 && at < heap[(i-1)/2]; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
		heap[(i-1)/2] = at
	}
	*e = heap
}

func (e *endings) pop() {
	heap := *e
	last := len(*e) - 1
	heap[0] = heap[last]
	*e = heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1] < heap[child] {
			child++
		}
		if heap[i] <= heap[child] {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
