package alilink

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/nanp"
)

// stuttering gives one byte a read, and times out before each.
type stuttering struct {
	io.Reader
	ready bool
}

func (s *stuttering) Read(p []byte) (int, error) {
	s.ready = !s.ready
	if s.ready {
		return 0, iotest.ErrTimeout
	}
	return s.Reader.Read(p[:1])
}

func stream(data []byte) io.Reader { return &stuttering{Reader: bytes.NewReader(data)} }

func drain[T any](next func() (T, error)) (items []T, damaged int) {
	for {
		switch item, err := next(); {
		case err == nil:
			items = append(items, item)
		case errors.Is(err, ErrDamaged):
			damaged++
		case errors.Is(err, io.EOF):
			return items, damaged
		}
	}
}

func TestRealFrames(t *testing.T) {
	spill := Spill{PositionWidth: 3}
	for name, want := range map[string][]Frame{
		"heartbeat_erase.bin": {{Type: Heartbeat}, {Erase, 122, ""}},
		"spill_wph1.bin":      {{BothLinks, 137, "\r(719) 333-1234 WPH1"}},
		"spill_wph2.bin":      {{BothLinks, 0, "\r(719) 111-1234 WPH2"}},
		"spill_wrls.bin":      {{BothLinks, 122, "\r(719) 511-4540 WRLS"}},
	} {
		data, err := os.ReadFile(testenv.Shared(t, "wire", "cad", name))
		if err != nil {
			t.Fatal(err)
		}
		frames, damaged := drain(spill.NewReader(stream(data)).Next)
		if damaged != 0 || !slices.EqualFunc(frames, want, func(got, want Frame) bool {
			return got.Type == want.Type && got.Position == want.Position && strings.HasPrefix(got.Text, want.Text)
		}) {
			t.Errorf("%s: %+v and %d damaged", name, frames, damaged)
		}
		if again := encode(t, spill.Append, frames); !bytes.Equal(again, data) {
			t.Errorf("%s is written back as %q", name, again)
		}
	}
}

func encode[T any](t rapid.TB, add func([]byte, T) ([]byte, error), items []T) (data []byte) {
	for _, item := range items {
		var err error
		if data, err = add(data, item); err != nil {
			t.Fatal(err)
		}
	}
	return data
}

func appendBid(data []byte, b Bid) ([]byte, error) { return b.AppendBinary(data) }

func TestBids(t *testing.T) {
	want := []Bid{
		{Number: nanp.New(416, 511, 1), Position: 7, Trunk: 12},
		{Heartbeat: true},
		{Number: nanp.FromValue(5110001, 8)},
	}
	if got := string(encode(t, appendBid, want)); got != "416511000107123\rH\r0511000100000\r" {
		t.Errorf("%q", got)
	}
	noisy := "416511000107124\r416511000107123\r\n\rH\r" + strings.Repeat("8", 999) + "\r0511000100000\r416"
	if got, damaged := drain(NewBidReader(stream([]byte(noisy))).Next); !slices.Equal(got, want) || damaged != 3 {
		t.Errorf("%+v and %d damaged", got, damaged)
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	for _, b := range []Bid{
		{},
		{Number: nanp.New(416, 511, 1), Position: 100},
		{Number: nanp.New(416, 511, 1), Trunk: -1},
	} {
		if _, err := b.AppendBinary(nil); err == nil {
			t.Errorf("%+v was written", b)
		}
	}
	for _, f := range []Frame{
		{},
		{Type: ACK},
		{OneLink, 100, ""},
		{OneLink, -1, ""},
		{OneLink, 0, strings.Repeat("x", MaxText+1)},
	} {
		if _, err := (Spill{}).Append(nil, f); err == nil {
			t.Errorf("%.20v was written", f)
		}
	}
}

func TestTextCannotBreakAFrame(t *testing.T) {
	got := encode(t, AppendAnswer, []Frame{{Type: ACK}, {NoRecord, 5, "a\x03\x02b\x06é\r"}})
	if string(got) != "\x06\x02905a??b??\r\x03" {
		t.Errorf("%q", got)
	}
}

func TestAFrameWithNoEndIsGivenUp(t *testing.T) {
	data := "\x02101" + strings.Repeat("x", 3*MaxText) + "\x15"
	r := NewAnswerReader(strings.NewReader(data))
	if got, damaged := drain(r.Next); !slices.Equal(got, []Frame{{Type: NAK}}) || damaged == 0 ||
		len(r.body) > MaxText+4 {
		t.Errorf("%v, %d damaged, %d bytes held", got, damaged, len(r.body))
	}
}

var frames = rapid.Custom(func(t *rapid.T) Frame {
	f := Frame{Type: rapid.SampledFrom([]Type{OneLink, BothLinks, NoRecord, Erase, Heartbeat}).Draw(t, "type")}
	if f.Type != Heartbeat {
		f.Position = rapid.IntRange(0, 99).Draw(t, "position")
		f.Text = rapid.StringMatching(`[ -~\r\n]*`).Draw(t, "text")
	}
	return f
})

func TestRoundTrip(t *testing.T) {
	bids := rapid.Custom(func(t *rapid.T) Bid {
		number := nanp.FromValue(rapid.Uint64().Draw(t, "number"), rapid.SampledFrom([]int{8, 10}).Draw(t, "length"))
		return Bid{
			Number:   number,
			Position: rapid.IntRange(0, 99).Draw(t, "position"),
			Trunk:    rapid.IntRange(0, 99).Draw(t, "trunk"),
		}
	})
	rapid.Check(t, func(t *rapid.T) {
		asked := rapid.SliceOf(bids).Draw(t, "bids")
		if got, damaged := drain(NewBidReader(stream(encode(t, appendBid, asked))).Next); !slices.Equal(got, asked) ||
			damaged != 0 {
			t.Fatalf("bids: %v, %d damaged", got, damaged)
		}
		sent := rapid.SliceOf(frames).Draw(t, "frames")
		spill := Spill{rapid.IntRange(2, 4).Draw(t, "width")}
		if got, damaged := drain(spill.NewReader(stream(encode(t, spill.Append,
			sent))).Next); !slices.Equal(got, sent) ||
			damaged != 0 {
			t.Fatalf("spill: %v, %d damaged", got, damaged)
		}
		sent = append([]Frame{{Type: NAK}, {Type: ACK}}, sent...)
		if got, damaged := drain(NewAnswerReader(stream(encode(t, AppendAnswer,
			sent))).Next); !slices.Equal(got, sent) ||
			damaged != 0 {
			t.Fatalf("answers: %v, %d damaged", got, damaged)
		}
	})
}

// TestDamageCostsOneFrame changes each byte of a frame to each other value, and cuts the frame short at each byte.
func TestDamageCostsOneFrame(t *testing.T) {
	next := Frame{OneLink, 2, "next"}
	first := encode(t, Spill{}.Append, []Frame{{BothLinks, 1, "first"}})
	second := encode(t, Spill{}.Append, []Frame{next})
	for i := range first {
		for flip := range 256 {
			data := bytes.Clone(first)
			data[i] ^= byte(flip)
			if flip == 0 {
				data = data[:max(i, 1)]
			}
			if got, damaged := drain(Spill{}.NewReader(stream(append(data, second...))).Next); !slices.Equal(got,
				[]Frame{next}) || damaged == 0 {
				t.Fatalf("after %q: %v, %d damaged", data, got, damaged)
			}
		}
	}
}

func FuzzReaders(f *testing.F) {
	f.Add([]byte("416511000107123\rH\r0511000100000\r"))
	f.Add([]byte("\x06\x02201text\x03\x15\x02H\x03K\x02E122\x03w"))
	f.Fuzz(func(t *testing.T, data []byte) {
		bids, _ := drain(NewBidReader(bytes.NewReader(data)).Next)
		if again, damaged := drain(NewBidReader(stream(encode(t, appendBid, bids))).Next); !slices.Equal(again, bids) ||
			damaged != 0 {
			t.Fatalf("%v became %v", bids, again)
		}
		for _, open := range []func(io.Reader) *FrameReader{NewAnswerReader, Spill{3}.NewReader} {
			whole, damaged := drain(open(bytes.NewReader(data)).Next)
			if split, again := drain(open(stream(data)).Next); !slices.Equal(split, whole) || again != damaged {
				t.Fatalf("read whole: %v; a byte at a time: %v", whole, split)
			}
		}
	})
}
