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
}

// Bucket counts near-equal spans. Keeping the greatest makes the quantiles of constant times exact.
type Bucket struct {
	Count    uint64
	Greatest clock.Time
}

func (h *Histogram) add(span clock.Time) {
	span = max(span, 0)
	shift := max(0, bits.Len64(uint64(span))-subBucketBits-1)
	index := shift<<subBucketBits + int(span>>shift)
	if index >= len(h.Buckets) {
		h.grow(index + 1)
	}
	bucket := &h.Buckets[index]
	bucket.Count++
	bucket.Greatest = max(bucket.Greatest, span)
	h.Count++
	h.SumSeconds += float64(span) * (1 / float64(clock.Second))
}

func (h *Histogram) grow(size int) {
	h.Buckets = append(h.Buckets, make([]Bucket, max(0, size-len(h.Buckets)))...)
}

func (h *Histogram) merge(o *Histogram) {
	h.grow(len(o.Buckets))
	for i, bucket := range o.Buckets {
		h.Buckets[i] = Bucket{h.Buckets[i].Count + bucket.Count, max(h.Buckets[i].Greatest, bucket.Greatest)}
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
	var seen uint64
	for _, bucket := range h.Buckets {
		seen += bucket.Count
		if seen >= rank {
			return bucket.Greatest
		}
	}
	return 0
}
