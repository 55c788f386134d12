package display

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

var (
	formats = []Format{OntarioCAD, OntarioPrinter, BellSouth}
	sample  = Display{
		PANI:      nanp.New(416, 808, 2222),
		Callback:  nanp.New(416, 555, 9483),
		Class:     WirelessPhase2,
		Carrier:   "ABC WIRELESS",
		CarrierID: "ABCW",
		Address:   "100 MAIN ST E",
		Location:  "SECTOR NE",
		Community: "TORONTO",
		State:     "ON",
		ESN:       42,
		Police:    "METRO PD",
		Fire:      "METRO FD",
		Ambulance: "METRO EMS",
		Time:      time.Date(2002, 2, 28, 17, 5, 9, 0, time.UTC),
		Located:   true,
		Position:  mlp.Position{Latitude: 43.6425, Longitude: -79.3875, RadiusMetres: 50, ConfidencePercent: 90},
	}
)

func TestBellSouthScreen(t *testing.T) {
	const want = `(416) 808-2222  WPH2 02/28/2002 17:05:09
ABC WIRELESS                     CO=ABCW
100      MAIN ST E
SECTOR NE            TORONTO            ON
CALLBK=(416) 555-9483  ESN=042

LAT=+43.642500 LON=-79.387500  UNC=50     CF=90
POLICE=METRO PD
FIRE=METRO FD
EMS=METRO EMS
`
	if got := regexp.MustCompile(` *\r`).ReplaceAllString(BellSouth.Render(sample), "\n"); got != want {
		t.Errorf("got\n%s", got)
	}
	if got, err := BellSouth.Parse(want); err != nil || got != sample {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestPublishedWording(t *testing.T) {
	missing := Display{Status: NoRecord, PANI: nanp.New(416, 511, 1234), LocationError: mlp.PositionMethodFailure}
	for _, c := range []struct {
		format Format
		shown  Display
		want   string
	}{
		{OntarioCAD, sample, "416 808-2222 "},
		{OntarioCAD, sample, ":4165559483 "},
		{OntarioPrinter, sample, " CBN#:555-9483 (416)"},
		{OntarioPrinter, missing, "511-1234 (416)"},
		{OntarioCAD, missing, "No ANI/ALI Address ERROR 006"},
		{BellSouth, missing, "NO RECORD FOUND"},
		{BellSouth, Display{Located: true, Position: mlp.Position{Latitude: math.NaN()}}, "ALI ERROR"},
	} {
		if got := c.format.Render(c.shown); !strings.Contains(got, c.want) {
			t.Errorf("%v lacks %q: %q", c.format, c.want, got)
		}
	}
}

func TestBellSouthWidths(t *testing.T) {
	long := strings.Repeat("X", 80)
	got, err := BellSouth.Parse(BellSouth.Render(Display{
		Carrier:   long,
		CarrierID: long,
		Address:   "1234567890 " + long,
		Location:  long,
		Community: long,
		ESN:       12345,
	}))
	want := Display{
		Carrier:   long[:32],
		CarrierID: long[:5],
		Address:   "12345678 " + long[:48],
		Location:  long[:20],
		Community: long[:18],
		ESN:       345,
	}
	if err != nil || got != want {
		t.Errorf("%+v, %v", got, err)
	}
}

// BellSouth's Table E sends a suffix, a prefix and 48 characters of street. BID-0028 v3 has 60 of additional
// information, which follow the apartment.
func TestFullFieldsAreShownWhole(t *testing.T) {
	street := Display{Address: "12345 1/2A NE MARTIN LUTHER KING JUNIOR MEMORIAL PARKWAY RD SW"}
	apartment := Display{Location: "APARTMENT 305 USE REAR DOOR OFF LANEWAY - OXYGEN IN USE - DEAF OCCUPANT"}
	for format, want := range map[Format]Display{BellSouth: street, OntarioCAD: apartment, OntarioPrinter: apartment} {
		text := format.Render(want)
		got, err := format.Parse(text)
		if err != nil || got != want || len(text) > MaxLength || len(text) != len(format.Render(sample)) {
			t.Errorf("%v, in %d characters: %+v, %v", format, len(text), got, err)
		}
	}
}

func TestLineSideShowsOnlyTheCarrier(t *testing.T) {
	d := sample
	d.Status = LineSide
	d.Carrier = "Télé\x03Québec – l’Est"
	if got, err := OntarioCAD.Parse(OntarioCAD.Render(d)); err != nil ||
		got != (Display{Status: LineSide, Carrier: "Tele Quebec - l'Est", Time: d.Time}) {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestOtherTextIsRefused(t *testing.T) {
	good := OntarioCAD.Render(sample)
	for _, bad := range []string{
		"", good + "x", BellSouth.Render(sample), strings.Replace(good, "+43.", "+93.", 1),
		strings.Replace(good, "808", "8O8", 1),
	} {
		if _, err := OntarioCAD.Parse(bad); !errors.Is(err, ErrLayout) {
			t.Errorf("%q: %v", bad, err)
		}
	}
}

func drawDisplay(t *rapid.T, words *rapid.Generator[string]) Display {
	number := func() nanp.Number {
		return nanp.FromValue(rapid.Uint64().Draw(t, "number"),
			rapid.SampledFrom([]int{10, 10, 0, 7, 12, 14, 15}).Draw(t, "length"))
	}
	d := Display{
		Status:        rapid.SampledFrom([]Status{Found, NoRecord, Unavailable, LastPosition, Awaited}).Draw(t, "s"),
		PANI:          number(),
		Callback:      number(),
		Class:         WirelessPhase1,
		State:         "AL",
		ESN:           rapid.IntRange(0, 999).Draw(t, "esn"),
		Time:          time.Unix(rapid.Int64Range(0, 1e10).Draw(t, "time"), 0).UTC(),
		LocationError: mlp.Result(rapid.IntRange(-1, 999).Draw(t, "error")),
		Located:       rapid.Bool().Draw(t, "located"),
	}
	for _, field := range []*string{
		&d.Carrier, &d.CarrierID, &d.Address, &d.Location, &d.Community, &d.Police, &d.Fire, &d.Ambulance,
	} {
		*field = words.Draw(t, "text")
	}
	d.Pending = d.LocationError == 0 && rapid.Bool().Draw(t, "pending")
	if d.Located {
		d.Position = mlp.Position{
			Latitude:          float64(rapid.IntRange(-90e6, 90e6).Draw(t, "latitude")) / 1e6,
			Longitude:         float64(rapid.IntRange(-180e6, 180e6).Draw(t, "longitude")) / 1e6,
			RadiusMetres:      rapid.IntRange(0, 999999).Draw(t, "radius"),
			ConfidencePercent: rapid.IntRange(0, 100).Draw(t, "confidence"),
		}
	}
	return d
}

func TestRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := drawDisplay(t, rapid.StringMatching(`([!-~]{1,2} ?[!-~]{1,2})?`))
		for _, f := range formats {
			if got, err := f.Parse(f.Render(want)); err != nil || got != want {
				t.Fatalf("%v: %+v, %v", f, got, err)
			}
		}
	})
}

var printableLines = regexp.MustCompile(`^([ -~]*\r\n?){10}$`)

func checkContained(t rapid.TB, d Display) {
	for _, f := range formats {
		shown := f.Render(d)
		got, err := f.Parse(shown)
		if !printableLines.MatchString(shown) || len(shown) > MaxLength || len(shown) != len(f.Render(Display{})) ||
			err != nil ||
			got.Status != d.Status || got.Callback != d.Callback || got.Position != d.Position ||
			got.LocationError != d.LocationError {
			t.Fatalf("%v: %q read as %+v (%v)", f, shown, got, err)
		}
	}
}

func TestAnyTextStaysInItsField(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkContained(t,
			drawDisplay(t, rapid.OneOf(rapid.String(), rapid.StringMatching(`(NO RECORD FOUND|[\x00-\x20]|1){0,40}`))))
	})
}

func FuzzParse(f *testing.F) {
	for _, format := range formats {
		f.Add(uint8(format), format.Render(sample))
	}
	f.Fuzz(func(t *testing.T, format uint8, text string) {
		if d, err := Format(format).Parse(text); err == nil {
			checkContained(t, d)
		}
		checkContained(t, Display{Carrier: text, Address: text, Class: Class(text)})
	})
}

func TestEveryFormatFitsALegacyALIAnswer(t *testing.T) {
	for _, f := range formats {
		if length := len(f.Render(sample)); length > 511 {
			t.Errorf("%v has %d characters", f, length)
		}
	}
}
