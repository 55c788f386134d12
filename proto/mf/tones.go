package mf

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/e911twin/e911twin/proto/nanp"
)

const (
	camaCalled = "11"
	emergency  = "911"
	noNumber   = "0000000000"

	// Information digits.
	identified    = "0"
	aniFailure    = "2"
	cellular      = "62"
	noCallback    = "02"
	steadyDisplay = "40"

	maxTones = 200
)

// ErrTones marks tones that are not in the trunk's format. The far end treats them as an ANI failure.
var ErrTones = errors.New("unreadable MF tones")

// Encode writes the tones of a call, such as "KP 11 ST KP 05110001 ST".
func (t Trunk) Encode(pani, callback nanp.Number) string {
	n := t.sendable(pani, callback)
	ani := cmp.Or(n.PANI.Digits(), noNumber)
	switch t.Format {
	case CAMA, FeatureGroupC:
		called := emergency
		if t.Format == CAMA {
			called = camaCalled
		}
		if n.PANI == 0 {
			return fields(called, aniFailure)
		}
		return fields(called, identified+ani[3:])
	case FeatureGroupD:
		first := noCallback
		if n.Callback != 0 {
			first = cellular + n.Callback.Digits()
		}
		return fields(first, cmp.Or(n.PANI.Digits(), emergency))
	case EightDigit:
		return fmt.Sprintf("KP %d%s ST", t.NPD(pani.NPA()), ani[3:])
	case TenDigit, TwentyDigit:
	}
	if n.Callback == 0 {
		return "KP " + steadyDisplay + ani + " STP"
	}
	return fields(steadyDisplay+n.Callback.Digits(), ani)
}

func fields(first, second string) string { return "KP " + first + " ST KP " + second + " ST" }

var (
	// Information digits 2 and 5 say that the office could not identify the line, and 1 and 4 that it never can.
	singleInformationDigit = regexp.MustCompile(`^KP9?11STKP(?:[03](?P<pani>\d{7})|[1245])ST$`)

	grammars = [...]*regexp.Regexp{
		CAMA:          singleInformationDigit,
		FeatureGroupC: singleInformationDigit,
		FeatureGroupD: regexp.MustCompile(`^KP\d\d(?P<callback>\d{10})?STKP(?:(?P<pani>\d{10})|9?11)ST$`),
		EightDigit:    regexp.MustCompile(`^KP(?P<npd>[0-7])(?P<pani>\d{7})ST$`),
		TenDigit:      regexp.MustCompile(`^KP\d\d(?P<pani>\d{10})STP$`),
		TwentyDigit:   regexp.MustCompile(`^KP\d\d(?:(?P<pani>\d{10})STP|(?P<callback>\d{10})STKP(?P<pani>\d{10})ST)$`),
	}
	separators = strings.NewReplacer(" ", "", "+", "")
)

// Parse reads tones as the far end does, ignoring spaces and plus signs. For tones from Encode it agrees with Deliver.
func (t Trunk) Parse(tones string) (Numbers, error) {
	if len(tones) > maxTones || int(t.Format) >= len(grammars) {
		return Numbers{}, fmt.Errorf("%w: %d characters on a %v trunk", ErrTones, len(tones), t.Format)
	}
	grammar := grammars[t.Format]
	match := grammar.FindStringSubmatch(separators.Replace(tones))
	if match == nil {
		return Numbers{}, fmt.Errorf("%w: %q is not %v, such as %q", ErrTones, tones, t.Format,
			t.Encode(nanp.New(416, 511, 1), nanp.New(416, 555, 123)))
	}
	var got Numbers
	npa := t.NPA
	for i, name := range grammar.SubexpNames() {
		number, _ := nanp.FromDigits(match[i]) // the named groups hold only digits
		switch {
		case number == 0:
		case name == "npd":
			npa = t.NPDs[number.Value()%4] // 4 to 7 are 0 to 3 on a flashing display
		case name == "callback":
			got.Callback = usable(number)
		case name == "pani" && number.Len() == 7:
			got.PANI = usable(withNPA(npa, number))
		case name == "pani":
			got.PANI = usable(number)
		}
	}
	return got, nil
}
