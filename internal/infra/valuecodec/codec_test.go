package valuecodec

import (
	"bytes"
	"math"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

type inner struct {
	Small  int8
	Wide   uint64
	Ratio  float64
	Flag   bool
	Window [2]int64
}

type sample struct {
	Name     string
	Optional *int
	hidden   []inner
	byName   map[string]*inner
	Hook     func()
}

func samples() *rapid.Generator[sample] {
	return rapid.Custom(func(t *rapid.T) sample {
		return sample{
			Name: rapid.String().Draw(t, "name"), Optional: rapid.Ptr(rapid.IntRange(-1, 1), true).Draw(t, "optional"),
			hidden: rapid.Make[[]inner]().Draw(t, "hidden"), byName: rapid.Make[map[string]*inner]().Draw(t, "byName"),
		}
	})
}

func TestACopyIsEqualAndHasTheSameBytes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := samples().Draw(t, "sample")
		data, err := Encode(want)
		if err != nil {
			t.Fatal(err)
		}
		got, err := Decode[sample](data)
		if again, _ := Encode(got); err != nil || !reflect.DeepEqual(got, want) || !bytes.Equal(again, data) {
			t.Fatalf("got %+v, %v", got, err)
		}
		if _, err := Decode[sample](data[:rapid.IntRange(0, len(data)-1).Draw(t, "cut")]); err == nil {
			t.Fatal("bytes that were cut short were taken")
		}
	})
}

func TestFloatsKeepEveryBit(t *testing.T) {
	for _, want := range []float64{math.Copysign(0, -1), math.Inf(1), math.NaN(), math.SmallestNonzeroFloat64} {
		data, _ := Encode(want)
		if got, err := Decode[float64](data); err != nil || math.Float64bits(got) != math.Float64bits(want) {
			t.Errorf("%v came back as %v, %v", want, got, err)
		}
	}
}

func TestWhatCannotBeCopiedIsRefused(t *testing.T) {
	if _, err := Encode(sample{Hook: func() {}}); err == nil {
		t.Error("a function was left out in silence")
	}
	if _, err := Decode[[]inner]([]byte{0xff, 0xff, 0xff, 0xff, 0xff, 0x7f}); err == nil {
		t.Error("a length beyond the data was taken")
	}
}
