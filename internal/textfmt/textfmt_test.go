package textfmt

import "testing"

func TestAFigureHasThreeDigitsEvenWhenItRoundsUp(t *testing.T) {
	for x, want := range map[float64]string{
		0.009996: "0.0100",
		0.009994: "0.00999",
		-0.9996:  "-1.00",
		99.96:    "100",
		1:        "1.00",
		1234.4:   "1234",
	} {
		if got := Figure(x); got != want {
			t.Errorf("%v is %s, want %s", x, got, want)
		}
	}
}
