package display

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// field converts one part of a display. read is given only text that is not blank, and reports nothing:
// Parse checks the whole display afterwards.
type field struct {
	show func(*Display) string
	read func(*Display, string)
}

var (
	carrier   = text(func(d *Display) *string { return &d.Carrier })
	carrierID = text(func(d *Display) *string { return &d.CarrierID })
	class     = text(func(d *Display) *string { return (*string)(&d.Class) })
	address   = text(func(d *Display) *string { return &d.Address })
	location  = text(func(d *Display) *string { return &d.Location })
	community = text(func(d *Display) *string { return &d.Community })
	state     = text(func(d *Display) *string { return &d.State })
	police    = text(func(d *Display) *string { return &d.Police })
	fire      = text(func(d *Display) *string { return &d.Fire })
	ambulance = text(func(d *Display) *string { return &d.Ambulance })

	latitude   = angle(func(d *Display) *float64 { return &d.Position.Latitude })
	longitude  = angle(func(d *Display) *float64 { return &d.Position.Longitude })
	radius     = measure(func(d *Display) *int { return &d.Position.RadiusMetres })
	confidence = measure(func(d *Display) *int { return &d.Position.ConfidencePercent })

	houseNumber = field{func(d *Display) string { house, _ := splitAddress(d.Address); return house }, address.read}
	street      = field{
		func(d *Display) string {
			_, rest := splitAddress(d.Address)
			return rest[:min(len(rest), len(suffixAndPrefix.FindString(rest))+streetWidth)]
		},
		func(d *Display, s string) { d.Address = strings.TrimSpace(d.Address + " " + s) },
	}

	locationStart = field{func(d *Display) string { start, _ := wrapLocation(d); return start }, location.read}
	locationEnd   = field{
		func(d *Display) string { _, end := wrapLocation(d); return end },
		func(d *Display, s string) { d.Location += " " + s },
	}

	locationError = field{
		func(d *Display) string {
			switch {
			case d.Pending:
				return pending
			case d.LocationError < 0 || d.LocationError > math.MaxInt32:
				return "ALI ERROR"
			case d.LocationError > 0:
				return fmt.Sprintf("ERROR %03d", int(d.LocationError))
			}
			return ""
		},
		func(d *Display, s string) {
			if s == pending {
				d.Pending = true
				return
			}
			d.LocationError = ALIError
			if code, err := strconv.Atoi(strings.TrimPrefix(s, "ERROR ")); err == nil {
				d.LocationError = mlp.Result(code)
			}
		},
	}
)

const pending = "REBID PENDING"

// suffixAndPrefix matches what may be a house number's suffix and a street's prefix, which BellSouth's Table E sends
// in addition to the street.
var suffixAndPrefix = regexp.MustCompile(`^(\S{1,4} )?(([NS][EW]?|[EW]) )?`)

// wrapLocation breaks a location that is too long for Ontario's line, unless a position needs the room for its end.
func wrapLocation(d *Display) (start, end string) {
	whole := ascii(d.Location)
	if d.Located || len(whole) <= ontarioLocationWidth {
		return whole, ""
	}
	whole = strings.Join(strings.Fields(whole), " ")
	if len(whole) <= ontarioLocationWidth {
		return whole, ""
	}
	cut := strings.LastIndex(whole[:ontarioLocationWidth+1], " ")
	if cut < 0 {
		cut = ontarioLocationWidth
	}
	return whole[:cut], whole[cut:]
}

func pani(d *Display) *nanp.Number     { return &d.PANI }
func callback(d *Display) *nanp.Number { return &d.Callback }

func text(of func(*Display) *string) field {
	return field{func(d *Display) string { return *of(d) }, func(d *Display, s string) { *of(d) = s }}
}

// number writes ten digits by a picture of area code, exchange and line, and any other length bare.
func number(of func(*Display) *nanp.Number, picture string) field {
	npa := strings.Index(picture, "AAA")
	nxx := strings.Index(picture, "NNN")
	line := strings.Index(picture, "LLLL")
	return field{
		func(d *Display) string {
			digits := of(d).Digits()
			if len(digits) != 10 {
				return digits
			}
			shown := []byte(picture)
			copy(shown[npa:], digits[:3])
			copy(shown[nxx:], digits[3:6])
			copy(shown[line:], digits[6:])
			return string(shown)
		},
		func(d *Display, s string) {
			n, err := nanp.FromDigits(s)
			if err != nil && len(s) == len(picture) {
				n, _ = nanp.FromDigits(s[npa:npa+3] + s[nxx:nxx+3] + s[line:line+4])
			}
			*of(d) = n
		},
	}
}

func clock(layout string) field {
	return field{
		func(d *Display) string { return shownIf(!d.Time.IsZero(), d.Time.Format(layout)) },
		func(d *Display, s string) { d.Time, _ = time.Parse(layout, s) },
	}
}

func esn(digits int) field {
	return field{
		func(d *Display) string {
			n := nanp.FromValue(uint64(d.ESN), digits)
			return shownIf(d.ESN > 0 && n.Value() > 0, n.Digits())
		},
		func(d *Display, s string) { d.ESN, _ = strconv.Atoi(s) },
	}
}

func status(noRecord string) field {
	words := []string{
		Found: "", NoRecord: noRecord, LineSide: "LINE-SIDE CALL", Unavailable: "ALI UNAVAILABLE",
		LastPosition: "LAST POSITION", Awaited: "WAITING FOR ALI",
	}
	return field{
		func(d *Display) string {
			if int(d.Status) >= len(words) {
				return ""
			}
			return words[d.Status]
		},
		func(d *Display, s string) { d.Status = Status(max(0, slices.Index(words, s))) },
	}
}

func angle(of func(*Display) *float64) field {
	return field{
		func(d *Display) string { return shownIf(d.Located, fmt.Sprintf("%+.6f", *of(d))) },
		func(d *Display, s string) {
			*of(d), _ = strconv.ParseFloat(s, 64)
			d.Located = true
		},
	}
}

func measure(of func(*Display) *int) field {
	return field{
		func(d *Display) string { return shownIf(d.Located, strconv.Itoa(*of(d))) },
		func(d *Display, s string) { *of(d), _ = strconv.Atoi(s) },
	}
}

func shownIf(present bool, value string) string {
	if present {
		return value
	}
	return ""
}

func splitAddress(address string) (house, street string) {
	address = ascii(address)
	if address == "" || !unicode.IsDigit(rune(address[0])) {
		return "", address
	}
	house, street, _ = strings.Cut(address, " ")
	return house, street
}

func fit(value string, width int) string { return fmt.Sprintf("%-*.*s", width, width, ascii(value)) }

// ascii drops accents, so that Montréal stays readable on a seven-bit terminal.
func ascii(value string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r >= ' ' && r <= '~':
			return r
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsSpace(r) || unicode.IsControl(r):
			return ' '
		case unicode.Is(unicode.Pd, r):
			return '-'
		case r == '’' || r == '‘':
			return '\''
		}
		return '?'
	}, norm.NFKD.String(value)))
}
