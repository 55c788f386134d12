package draw_test

import (
	"math"
	"testing"

	"github.com/e911twin/e911twin/internal/model/draw"
)

func TestExponentialIsTheLogarithmOfUniform(t *testing.T) {
	keys := []draw.Key{0, math.MaxUint64, 1 << 63, 1<<63 - 1}
	for n := range uint64(100_000) {
		keys = append(keys, draw.Seed(n)>>(n%64))
	}
	for _, key := range keys {
		got := key.Exponential()
		want := -math.Log(key.Uniform())
		if got < 0 || math.Abs(got-want) > 1e-14 {
			t.Fatalf("key %#x gives %v, want %v", key, got, want)
		}
	}
}
