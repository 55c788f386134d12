package nanp_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/nanp"
)

func TestParseReadsNumbersAsPeopleWriteThem(t *testing.T) {
	for _, text := range []string{"416-511-0001", "4165110001", "(416) 511 0001", "+1 416.511.0001", " 416–511–0001 "} {
		if got, err := nanp.Parse(text); err != nil || got != nanp.New(416, 511, 1) {
			t.Errorf("Parse(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "511-0001", "416-511-000I", "4.16511E+09", "24165110001"} {
		if got, err := nanp.Parse(text); err == nil {
			t.Errorf("Parse(%q) = %v, want an error", text, got)
		}
	}
}

func TestDigitsSurviveWithTheirLeadingZeros(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		digits := rapid.StringMatching(`[0-9]{0,15}`).Draw(t, "digits")
		number, err := nanp.FromDigits(digits)
		if err != nil || number.Digits() != digits {
			t.Fatalf("FromDigits(%q) = %q, %v", digits, number.Digits(), err)
		}
		var back nanp.Number
		if err := back.UnmarshalText([]byte(number.String())); err != nil || back != number {
			t.Fatalf("%v came back as %v, %v", number, back, err)
		}
		if want := digits[max(0, len(digits)-7):]; number.Last(7).Digits() != want {
			t.Fatalf("last 7 of %q = %q", digits, number.Last(7).Digits())
		}
	})
}
