package tally

import (
	"math"
	"math/bits"

	"github.com/e911twin/e911twin/internal/model/clock"
)

// A bucket spans 1/64 of its value or less.
const subBucketBits = 6

// Histogram holds spans of time in constant memory.
type Histogram struct {
	Count      uint64
	SumSeconds float64
	Buckets    []Bucket
	// Marks are the bounds of expectations. A quantile is always on the right side of each.
	Marks []Mark
}

// Mark counts the spans that are shorter than a time, and those that are no longer.
type Mark struct {
	At            clock.Time
	Below, AtMost uint64
}

// Bucket counts near-equal spans. Keeping its extremes makes the quantiles of constant times exact, and those of a
// constant time to which some calls add a wait.
type Bucket struct {
	Count    uint64
	Greatest clock.Time
	// LeastCount counts the spans that are exactly Least.
	Least      clock.Time
	LeastCount uint64
}

func (b *Bucket) merge(o Bucket) {
	switch {
	case o.Count == 0:
	case b.Count == 0 || o.Least < b.Least:
		b.Least = o.Least
		b.LeastCount = o.LeastCount
	case o.Least == b.Least:
		b.LeastCount += o.LeastCount
	}
	b.Count += o.Count
	b.Greatest = max(b.Greatest, o.Greatest)
}

func (h *Histogram) add(span clock.Time) {
	span = max(span, 0)
	shift := max(0, bits.Len64(uint64(span))-subBucketBits-1)
	index := shift<<subBucketBits + int(span>>shift)
	if index >= len(h.Buckets) {
		h.grow(index + 1)
	}
	h.Buckets[index].merge(Bucket{Count: 1, Greatest: span, Least: span, LeastCount: 1})
	for i := range h.Marks {
		mark := &h.Marks[i]
		mark.Below += one(span < mark.At)
		mark.AtMost += one(span <= mark.At)
	}
	h.Count++
	h.SumSeconds += float64(span) * (1 / float64(clock.Second))
}

func (h *Histogram) grow(size int) {
	h.Buckets = append(h.Buckets, make([]Bucket, max(0, size-len(h.Buckets)))...)
}

func (h *Histogram) merge(o *Histogram) {
	h.grow(len(o.Buckets))
	for i, bucket := range o.Buckets {
		h.Buckets[i].merge(bucket)
	}
	for i, mark := range o.Marks {
		h.Marks[i].Below += mark.Below
		h.Marks[i].AtMost += mark.AtMost
	}
	h.Count += o.Count
	h.SumSeconds += o.SumSeconds
}

// MeanSeconds is zero for an empty histogram.
func (h *Histogram) MeanSeconds() float64 {
	return math.Round(h.SumSeconds/float64(max(h.Count, 1))*1e6) / 1e6
}

// Quantile is never too low, and at most 1.6% too high.
func (h *Histogram) Quantile(q float64) clock.Time {
	rank := max(1, uint64(math.Ceil(q*float64(h.Count)-1e-9)))
	span := h.ranked(rank)
	for _, mark := range h.Marks {
		switch {
		case rank <= mark.Below:
			span = min(span, mark.At-1)
		case rank <= mark.AtMost:
			span = mark.At
		}
	}
	return span
}

// ranked is an upper bound on the span of a given rank, counted from 1 for the shortest.
func (h *Histogram) ranked(rank uint64) clock.Time {
	var seen uint64
	for _, bucket := range h.Buckets {
		if rank <= seen+bucket.LeastCount {
			return bucket.Least
		}
		seen += bucket.Count
		if rank <= seen {
			return bucket.Greatest
		}
	}
	return 0
}
