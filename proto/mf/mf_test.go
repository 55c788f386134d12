package mf

import (
	"errors"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/nanp"
)

var (
	esrd   = nanp.New(416, 511, 1)
	mobile = nanp.New(647, 555, 123)
)

func trunk(f Format) Trunk { return Trunk{Format: f, NPA: 416, NPDs: [4]int{905, 416}} }

var calls = []struct {
	format     Format
	sent, want Numbers
	tones      string
	ms         time.Duration
}{
	{CAMA, Numbers{esrd, mobile}, Numbers{esrd, 0}, "KP 11 ST KP 05110001 ST", 2468},
	{CAMA, Numbers{nanp.New(905, 511, 1), 0}, Numbers{esrd, 0}, "KP 11 ST KP 05110001 ST", 2468},
	{CAMA, Numbers{0, mobile}, Numbers{}, "KP 11 ST KP 2 ST", 1516},
	{FeatureGroupC, Numbers{esrd, 0}, Numbers{esrd, 0}, "KP 911 ST KP 05110001 ST", 2604},
	{FeatureGroupD, Numbers{esrd, mobile}, Numbers{esrd, mobile}, "KP 626475550123 ST KP 4165110001 ST", 3850},
	{FeatureGroupD, Numbers{}, Numbers{}, "KP 02 ST KP 911 ST", 1538},
	{EightDigit, Numbers{esrd, mobile}, Numbers{esrd, 0}, "KP 15110001 ST", 1642},
	{EightDigit, Numbers{ESCO(416, 42), 0}, Numbers{nanp.New(416, 911, 42), 0}, "KP 19110042 ST", 1642},
	{EightDigit, Numbers{mobile, 0}, Numbers{nanp.New(905, 555, 123), 0}, "KP 05550123 ST", 1642},
	{TenDigit, Numbers{esrd, mobile}, Numbers{esrd, 0}, "KP 404165110001 STP", 2186},
	{TwentyDigit, Numbers{esrd, mobile}, Numbers{esrd, mobile}, "KP 406475550123 ST KP 4165110001 ST", 3850},
	{TwentyDigit, Numbers{esrd, 0}, Numbers{esrd, 0}, "KP 404165110001 STP", 2186},
	{TwentyDigit, Numbers{0, mobile}, Numbers{0, mobile}, "KP 406475550123 ST KP 0000000000 ST", 3850},
}

func TestCalls(t *testing.T) {
	for _, c := range calls {
		tr := trunk(c.format)
		tones := tr.Encode(c.sent.PANI, c.sent.Callback)
		got := tr.Deliver(c.sent.PANI, c.sent.Callback)
		took := tr.SetupTime(c.sent.PANI, c.sent.Callback)
		parsed, err := tr.Parse(c.tones)
		if tones != c.tones || got != c.want || parsed != c.want || err != nil || took != c.ms*time.Millisecond {
			t.Errorf("%+v: sent %q in %v, delivered %v, parsed %v (%v)", c, tones, took, got, parsed, err)
		}
		if c.sent.PANI != 0 && tr.KeepsNPA(c.sent.PANI.NPA()) != (c.sent.PANI == c.want.PANI) {
			t.Errorf("%+v: KeepsNPA disagrees", c)
		}
	}
}

// TestRulesAgreeWithTheTones holds the simulator's shortcuts to what the live services send.
func TestRulesAgreeWithTheTones(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.Custom(func(t *rapid.T) nanp.Number {
			n := nanp.New(rapid.SampledFrom([]int{416, 905, 212}).Draw(t, "npa"), rapid.IntRange(0, 999).Draw(t, "nxx"),
				rapid.IntRange(0, 9999).Draw(t, "line"))
			return nanp.FromValue(n.Value(), rapid.SampledFrom([]int{10, 10, 10, 0, 7, 12}).Draw(t, "length"))
		})
		tr := trunk(Format(rapid.IntRange(0, int(TwentyDigit)).Draw(t, "format")))
		pani := number.Draw(t, "pANI")
		callback := number.Draw(t, "callback")
		tones := tr.Encode(pani, callback)
		if got, err := tr.Parse(tones); err != nil || got != tr.Deliver(pani, callback) {
			t.Fatalf("%q read as %v (%v), delivered as %v", tones, got, err, tr.Deliver(pani, callback))
		}
		ms := 250 + 168*strings.Count(tones, "KP") +
			136*len(strings.NewReplacer("KP", "", "STP", "#", "ST", "#", " ", "").Replace(tones))
		if tr.Format == CAMA || tr.Format == FeatureGroupC {
			ms += 250
		}
		if got := tr.SetupTime(pani, callback); got != time.Duration(ms)*time.Millisecond {
			t.Fatalf("%q takes %v, want %d ms", tones, got, ms)
		}
	})
}

func TestWrongTonesAreRefused(t *testing.T) {
	for _, tones := range []string{
		"", "KP 11 ST", "KP 11 ST KP 0511000 ST", "KP 404165110001 STP", strings.Repeat(" ", 300),
	} {
		if _, err := trunk(CAMA).Parse(tones); !errors.Is(err, ErrTones) {
			t.Errorf("%q: %v", tones, err)
		}
	}
}

func TestFormatNames(t *testing.T) {
	var f Format
	if err := f.UnmarshalText([]byte("FGD")); err != nil || f != FeatureGroupD ||
		f.UnmarshalText([]byte("ss7")) == nil {
		t.Errorf("%v, %v", f, err)
	}
}

func TestRulesDoNotAllocate(t *testing.T) {
	if count := testing.AllocsPerRun(10, func() {
		for f := range TwentyDigit + 1 {
			trunk(f).Deliver(esrd, mobile)
			trunk(f).SetupTime(esrd, mobile)
		}
	}); count != 0 {
		t.Errorf("%v allocations", count)
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range calls {
		f.Add(uint8(c.format), c.tones)
	}
	f.Fuzz(func(t *testing.T, format uint8, tones string) {
		tr := trunk(Format(format))
		if got, err := tr.Parse(tones); err == nil {
			if again, err := tr.Parse(tr.Encode(got.PANI, got.Callback)); err != nil || again != got {
				t.Fatalf("%v became %v (%v)", got, again, err)
			}
		}
	})
}
