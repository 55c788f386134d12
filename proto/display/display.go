// Package display lays out what a PSAP is shown of a call, and reads it back.
//
// The ways of writing telephone numbers follow the report of the Ontario wireless E9-1-1 trial, and the field
// widths the BellSouth Wireless E9-1-1 guide. Neither publishes a whole screen: the order of fields is this package's
// own.
package display

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Status says what the ALI knows of a call.
type Status uint8

// The kinds of display.
const (
	Found        Status = iota
	NoRecord            // the ALI has no record for the pANI
	LineSide            // only Carrier and Time are shown
	Unavailable         // no ALI host answered; any record or position shown is from an earlier answer
	LastPosition        // the record is current, and the position is from an earlier answer
	Awaited             // no ALI host has answered yet, and the numbers are those that came with the call
)

// MaxLength is the most characters in a display of any format. It is NENA's limit on the text of a legacy ALI answer.
const MaxLength = 511

// Class is a class of service of up to four characters.
type Class string

// BellSouth's classes for wireless calls.
const (
	WirelessPhase1 Class = "WRLS"
	WirelessPhase2 Class = "WPH2"
)

// ALIError is the location error for an MPC's answer that did not come or failed validation.
const ALIError mlp.Result = -1

// Display is what a PSAP is shown. Fields that are zero are left blank.
type Display struct {
	Status    Status
	PANI      nanp.Number // or a wireline ANI, or an ESCO
	Callback  nanp.Number
	Class     Class
	Carrier   string // or a wireline customer's name
	CarrierID string
	Address   string // of the cell site
	Location  string // more about the address, such as the sector
	Community string // or municipality
	State     string // or province
	ESN       int
	Police    string
	Fire      string
	Ambulance string
	Time      time.Time // shown to the second by its own zone's clock, and read back as UTC

	Located       bool // Position is shown
	Position      mlp.Position
	LocationError mlp.Result // the MPC's result, or ALIError
	Pending       bool       // a rebid waits for its position; shown in place of LocationError
}

// Format is a layout for a screen or printer.
type Format uint8

// The formats. Lines end in CR on a screen, and in CR LF on the printer.
const (
	OntarioCAD Format = iota
	OntarioPrinter
	BellSouth
)

var formatNames = []string{"ontario-cad", "ontario-printer", "bellsouth"}

// String is the format's name.
func (f Format) String() string {
	if int(f) >= len(formatNames) {
		return fmt.Sprintf("Format(%d)", uint8(f))
	}
	return formatNames[f]
}

// MarshalText writes what String does.
func (f Format) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText reads a name in either case.
func (f *Format) UnmarshalText(text []byte) error {
	index := slices.Index(formatNames, strings.ToLower(string(text)))
	if index < 0 {
		return fmt.Errorf("%q is not a display format: want one of %s", text, strings.Join(formatNames, ", "))
	}
	*f = Format(index)
	return nil
}

// Render lays a display out, always to the same size. Text is reduced to printable ASCII and cut to its field,
// so it can neither break a frame nor pass for another field. A position that is out of range is shown as ALIError.
func (f Format) Render(d Display) string {
	if d.Status == LineSide {
		d = Display{Status: LineSide, Carrier: d.Carrier, Time: d.Time}
	}
	if d.Located && d.Position.Validate() != nil {
		d.Located = false
		d.LocationError = ALIError
	}
	l := f.layout()
	var text strings.Builder
	_, moreLocation := wrapLocation(&d)
	for _, line := range l.linesWith(moreLocation != "") {
		for _, c := range line {
			text.WriteString(c.label + fit(c.show(&d), c.width))
		}
		text.WriteString(l.lineEnd)
	}
	return text.String()
}

// ErrLayout marks text that is not a display in the format asked for.
var ErrLayout = errors.New("unreadable display")

// Parse reads what Render wrote, with any line ends and with or without trailing spaces.
// What Render cut off is gone: BellSouth's format keeps only the last three digits of an ESN.
func (f Format) Parse(text string) (Display, error) {
	l := f.layout()
	lines := splitLines(text)
	if len(lines) != len(l.lines) {
		return Display{}, fmt.Errorf("%w: %v has %d lines, not %d", ErrLayout, f, len(l.lines), len(lines))
	}
	var d Display
	cells := l.linesWith(strings.HasPrefix(lines[positionLine], moreLocationLabel))
	for i, rest := range lines {
		for _, c := range cells[i] {
			end := min(len(c.label)+c.width, len(rest))
			if value := strings.TrimSpace(rest[min(len(c.label), end):end]); value != "" {
				c.read(&d, value)
			}
			rest = rest[end:]
		}
	}
	// Fields read leniently; a wrong label or a value that was misread shows up here.
	for i, want := range splitLines(f.Render(d)) {
		if strings.TrimRight(lines[i], " ") != strings.TrimRight(want, " ") {
			return Display{}, fmt.Errorf("%w: line %d, %.100q, is not as %v has it", ErrLayout, i+1, lines[i], f)
		}
	}
	return d, nil
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func splitLines(text string) []string {
	return strings.Split(strings.TrimRight(lineEnds.Replace(text), "\n"), "\n")
}
