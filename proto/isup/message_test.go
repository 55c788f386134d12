package isup

import (
	"bytes"
	"encoding/hex"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/nanp"
)

var (
	esrd   = nanp.New(416, 511, 1)
	mobile = nanp.New(416, 555, 123)
)

const (
	labelHex = "95 0210f5 0110f5 05 6500 "
	iamStart = labelHex + "01 002000e0 03060a 038090a2 0483101901 "
	iamHex   = iamStart + "0a07031314565510 32 eb07031014565510 32 c1060d1456110010 ea013e 00"
)

func labelled(m Message) Message {
	m.Origin = PointCode{245, 16, 1}
	m.Destination = PointCode{245, 16, 2}
	m.Link = 5
	m.Circuit = 101
	return m
}

func fromHex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

var examples = []struct {
	hex     string
	message Message
}{
	{iamHex, Message{Type: IAM, Digits: WirelessStandard.DefaultOption().Send(esrd, mobile, LocationDigits)}},
	{labelHex + "05 01", Message{Type: COT, Continuity: true}},
	{labelHex + "06 1504 00", Message{Type: ACM}},
	{labelHex + "09 00", Message{Type: ANM}},
	{labelHex + "0c 0200 028290", Message{Type: REL, Cause: CauseNormal}},
	{labelHex + "10", Message{Type: RLC}},
	{labelHex + "12", Message{Type: RSC}},
	{labelHex + "13", Message{Type: BLO}},
	{labelHex + "14", Message{Type: UBL}},
	{labelHex + "15", Message{Type: BLA}},
	{labelHex + "16", Message{Type: UBA}},
}

func TestBytesBothWays(t *testing.T) {
	for _, e := range examples {
		data := fromHex(t, e.hex)
		want := labelled(e.message)
		if got, err := want.MarshalBinary(); err != nil || !bytes.Equal(got, data) {
			t.Errorf("%v is written as % x (%v), want % x", want.Type, got, err, data)
		}
		if got, err := Parse(data); err != nil || got != want {
			t.Errorf("read %+v (%v), want %+v", got, err, want)
		}
		for length := range data {
			if _, err := Parse(data[:length]); !errors.Is(err, ErrTruncated) {
				t.Errorf("the first %d bytes of %v: %v", length, want.Type, err)
			}
		}
	}
}

func TestOtherSwitchesHabitsAreRead(t *testing.T) {
	want := Digits{
		Called:      number911,
		Generic:     esrd,
		GenericType: LocationDigits,
		Category:    CategoryEmergency,
		NoOLI:       true,
	}
	for name, text := range map[string]string{
		"jurisdiction and hop counter": iamStart + "c403145611 c1060d1456110010 3d010f 00",
		"account code first":           iamStart + "c103002143 c1060d1456110010 00",
		"account code last":            iamStart + "c1060d1456110010 c103002143 00",
		"IA5 digits":                   iamStart + "c10b4d34313635313130303031 00",
		"numbers not available":        iamStart + "0a02000b eb0102 c1060d1456110010 00",
		"end of pulsing":               labelHex + "01 002000e0 03060a 038090a2 04031019f1 c1060d1456110010 00",
		"called number first":          labelHex + "01 002000e0 08020a 0483101901 038090a2 c1060d1456110010 00",
	} {
		if got, err := Parse(fromHex(t, text)); err != nil || got.Digits != want {
			t.Errorf("%s: %+v, %v", name, got.Digits, err)
		}
	}
}

func TestBadMessagesArePlaced(t *testing.T) {
	for _, c := range []struct {
		hex    string
		want   error
		offset int
	}{
		{"83 0210f5", ErrNotISUP, 0},
		{labelHex + "2c 01 00", ErrMessageType, 10},
		{labelHex + "10 00", ErrValue, 11},
		{labelHex + "0c 0000 028290", ErrValue, 13},
		{iamStart + "0a03 0313 b1 00", ErrValue, 29},
		{iamStart + "c102 6d 01 00", ErrValue, 29},
		{iamStart + "ea00 00", ErrTruncated, 29},
		{iamStart + strings.Repeat("00", 300), ErrValue, maxMessage},
	} {
		var placed *ParseError
		if _, err := Parse(fromHex(t, c.hex)); !errors.Is(err, c.want) || !errors.As(err, &placed) ||
			placed.Offset != c.offset {
			t.Errorf("%s: %v, want %v at byte %d", c.hex, err, c.want, c.offset)
		}
	}
}

func TestValuesThatDoNotFitAreRefused(t *testing.T) {
	for _, m := range []Message{
		{},
		{Type: RLC, Circuit: MaxCircuit + 1},
		{Type: REL, Cause: 128},
		{Type: IAM, Digits: Digits{GenericType: 32}},
	} {
		if _, err := m.MarshalBinary(); err == nil {
			t.Errorf("%+v was written", m)
		}
	}
}

func TestPointCodeText(t *testing.T) {
	var p PointCode
	if err := p.UnmarshalText([]byte("245-016-001")); err != nil || p.String() != "245-16-1" {
		t.Errorf("%v, %v", p, err)
	}
	for _, bad := range []string{"", "1-2", "1-2-3-4", "256-0-0", "a-b-c"} {
		if p.UnmarshalText([]byte(bad)) == nil {
			t.Errorf("%q was read", bad)
		}
	}
}

func drawMessage(t *rapid.T) Message {
	number := func(name string) nanp.Number {
		return nanp.FromValue(rapid.Uint64().Draw(t, name), rapid.IntRange(0, nanp.MaxDigits).Draw(t, "length"))
	}
	m := Message{
		Type:        rapid.SampledFrom(append(slices.Sorted(maps.Keys(typeNames)), IAM, IAM, IAM)).Draw(t, "type"),
		Origin:      rapid.Make[PointCode]().Draw(t, "origin"),
		Destination: rapid.Make[PointCode]().Draw(t, "destination"),
		Link:        rapid.Uint8().Draw(t, "link"),
		Circuit:     Circuit(rapid.IntRange(0, int(MaxCircuit)).Draw(t, "circuit")),
	}
	m.Continuity = (m.Type == IAM || m.Type == COT) && rapid.Bool().Draw(t, "continuity")
	if m.Type == REL {
		m.Cause = Cause(rapid.IntRange(0, 127).Draw(t, "cause"))
	}
	if m.Type != IAM {
		return m
	}
	m.Digits = Digits{
		Called: number("called"), Calling: number("calling"), Charge: number("charge"), Generic: number("generic"),
		Category: Category(rapid.Uint8().Draw(t, "category")), NoOLI: rapid.Bool().Draw(t, "no OLI"),
	}
	if m.Digits.Generic != 0 {
		m.Digits.GenericType = DigitsType(rapid.IntRange(0, int(MaxDigitsType)).Draw(t, "generic type"))
	}
	if !m.Digits.NoOLI {
		m.Digits.OLI = OLI(rapid.Uint8().Draw(t, "OLI"))
	}
	return m
}

func roundTrip(t rapid.TB, m Message) {
	data, err := m.MarshalBinary()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Parse(data); err != nil || got != m {
		t.Fatalf("% x read as %+v (%v), want %+v", data, got, err, m)
	}
}

func TestRoundTrip(t *testing.T) {
	roundTrip(t, Message{Type: IAM, Digits: Digits{Called: number911, NoOLI: true}})
	rapid.Check(t, func(t *rapid.T) { roundTrip(t, drawMessage(t)) })
}

func FuzzParse(f *testing.F) {
	for _, e := range examples {
		f.Add(fromHex(f, e.hex))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := Parse(data); err == nil {
			roundTrip(t, m)
		}
	})
}
