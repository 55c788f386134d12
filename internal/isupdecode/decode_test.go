package isupdecode

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
)

func iam(o isup.Option, callback nanp.Number) isup.Message {
	return isup.Message{Type: isup.IAM, Digits: o.Send(nanp.New(416, 511, 1), callback, isup.LocationDigits)}
}

// spellings are the ways in which tools and people write bytes.
var spellings = map[string]func([]byte) string{
	"plain":   hex.EncodeToString,
	"spaced":  func(b []byte) string { return fmt.Sprintf("% X # a comment", b) },
	"colons":  func(b []byte) string { return strings.ReplaceAll(fmt.Sprintf("% x", b), " ", ":") },
	"C":       func(b []byte) string { return strings.ReplaceAll(fmt.Sprintf("% #x", b), " ", ", ") },
	"wrapped": func(b []byte) string { return fmt.Sprintf("%x\r\n%x\r", b[:7], b[7:]) },
	"hexdump": func(b []byte) string { return fmt.Sprintf("%s%08x", hex.Dump(b), len(b)) },
	"xxd": func(b []byte) (text string) {
		for i, row := range slices.Collect(slices.Chunk(b, 16)) {
			var pairs string
			for pair := range slices.Chunk(row, 2) {
				pairs += fmt.Sprintf("%x ", pair)
			}
			text += fmt.Sprintf("%08x: %-40s ab #.\n", 16*i, pairs)
		}
		return text
	},
	"Wireshark": func(b []byte) (text string) {
		for i, row := range slices.Collect(slices.Chunk(b, 16)) {
			text += fmt.Sprintf("%04x   %-47s   ab #.\n", 16*i, fmt.Sprintf("% x", row))
		}
		return text
	},
}

func TestHexRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := iam(rapid.SampledFrom(isup.Options()).Draw(t, "option"),
			nanp.FromValue(rapid.Uint64().Draw(t, "callback"), rapid.IntRange(0, 15).Draw(t, "length")))
		want, _ := m.MarshalBinary()
		for name, spell := range spellings {
			text := spell(want) + "\n" + spell(want)
			if rapid.Bool().Draw(t, "UTF-16") {
				text, _ = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
			}
			if got, err := readHex(strings.NewReader(text)); err != nil || len(got) != 2 ||
				!bytes.Equal(got[0].data, want) || !bytes.Equal(got[1].data, want) {
				t.Fatalf("%s: %v, %v", name, got, err)
			}
		}
	})
}

func capture(t testing.TB) []byte {
	var file bytes.Buffer
	w, err := isup.NewCaptureWriter(&file)
	for _, m := range []isup.Message{
		iam(isup.Bell11, nanp.New(416, 555, 123)), iam(isup.Bell, 0), {Type: isup.REL, Cause: 34}, {Type: isup.RLC},
		{Type: isup.BLO},
	} {
		err = errors.Join(err, w.Write(time.Unix(1e9, 0), m))
	}
	if err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestCountsCoverWhatIsNotListed(t *testing.T) {
	r, err := Read(t.Context(), bytes.NewReader(capture(t)), Settings{Limit: 3})
	var text strings.Builder
	if err := errors.Join(err, r.Fault, r.WriteText(&text)); err != nil {
		t.Fatal(err)
	}
	want := "3  2001-09-09T01:46:40.000000Z  REL from 0-0-0 to 0-0-0, circuit 0, cause 34 (no circuit)\n" +
		"... and 2 more; --limit 0 lists them all\n\n" +
		"5 messages: 1 BLO, 2 IAM, 1 REL, 1 RLC, 0 other, 0 malformed\nIAMs by option: 1 BELL-11; 1 none\n"
	if !strings.HasSuffix(text.String(), want) {
		t.Error(text.String())
	}
}

func TestADamagedCaptureIsReadAsFarAsItGoes(t *testing.T) {
	file := capture(t)
	endingIn := func(kind ...byte) []byte { return append(bytes.Clone(file[:len(file)-1]), kind...) }
	for _, c := range []struct {
		file   []byte
		counts []int
		fault  string
	}{
		{endingIn(), []int{4, 0, 0}, "after packet 4: unreadable capture: it is cut short"},
		{endingIn(byte(isup.REL)), []int{5, 0, 1}, "packet 5: byte 11, pointer: cut short"},
		{endingIn(0x2c), []int{5, 1, 0}, "<nil>"},
	} {
		r, err := Read(t.Context(), bytes.NewReader(c.file), Settings{})
		if err != nil || !reflect.DeepEqual([]int{r.Total, r.Other, r.Malformed}, c.counts) ||
			fmt.Sprint(r.Fault) != c.fault {
			t.Errorf("%+v, %v", r, err)
		}
	}
}

func TestACaptureOfOtherTrafficIsNotTakenForAnEmptyOne(t *testing.T) {
	file := capture(t)
	file[20] = 1 // Ethernet
	if _, err := Read(t.Context(), bytes.NewReader(file), Settings{}); fmt.Sprint(err) != "none of its 5 frames has "+
		"an SS7 message" {
		t.Error(err)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(capture(f))
	data, _ := iam(isup.Bell, nanp.New(416, 555, 123)).MarshalBinary()
	for _, spell := range spellings {
		f.Add([]byte(spell(data)))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		r, err := Read(t.Context(), bytes.NewReader(input), Settings{})
		if err != nil {
			return
		}
		if _, err := json.Marshal(r); err != nil || r.WriteText(io.Discard) != nil || len(r.Messages) != r.Total {
			t.Fatalf("%+v, %v", r, err)
		}
	})
}
