package shell

import (
	"bufio"
	"encoding/base64"
	"io"

	"google.golang.org/protobuf/proto"

	"github.com/e911twin/e911twin/proto/callevent"
)

// A real bid or HTTP request has no room for what the twin needs, such as the call's id. Between the twin's own
// services, an encoded event called a note goes ahead of it. The numbers and the position that the protocol carries
// are never in the note, so they really cross the wire.
// On an ALI link the note stands between these two bytes, which no frame can hold; on HTTP it is a header.
const (
	noteStart    = 0x10
	noteEnd      = 0x04
	noteHeader   = "E911twin-Call"
	maxNoteBytes = 16 << 10
)

func writeNote(e *callevent.Event) string {
	bare := proto.CloneOf(e)
	bare.Position = nil
	switch e.Kind {
	case callevent.Kind_KIND_DEREFERENCE, callevent.Kind_KIND_DEREFERENCED:
		// HELD has no place for either number.
	case callevent.Kind_KIND_QUERY:
		// A bid has only the pANI. The callback number in its note is the one that the PSAP's trunk delivered, if any.
		bare.Pani = ""
	default:
		bare.Pani = ""
		bare.Callback = ""
	}
	data, _ := proto.Marshal(bare) // An event that has been built can be written.
	return base64.StdEncoding.EncodeToString(data)
}

// readNote returns nil if the text is not a note.
func readNote(text string) *callevent.Event {
	var e callevent.Event
	if data, err := base64.StdEncoding.DecodeString(text); text == "" || err != nil ||
		proto.Unmarshal(data, &e) != nil {
		return nil
	}
	return &e
}

func appendNote(data []byte, e *callevent.Event) []byte {
	return append(append(append(data, noteStart), writeNote(e)...), noteEnd)
}

// noteReader takes the notes out of an ALI link. It gives one byte at a time, so that its reader has seen no
// note beyond the frame that it has just read.
type noteReader struct {
	link *bufio.Reader
	note *callevent.Event
}

func newNoteReader(link io.Reader) *noteReader {
	return &noteReader{link: bufio.NewReaderSize(link, maxNoteBytes)}
}

func (r *noteReader) Read(into []byte) (int, error) {
	for {
		b, err := r.link.ReadByte()
		if err != nil {
			return 0, err
		}
		if b != noteStart || !r.readNote() {
			return copy(into, []byte{b}), nil
		}
	}
}

// readNote is false if the byte that starts a note was only noise, and then leaves what follows it to be read.
func (r *noteReader) readNote() bool {
	for length := 0; ; length++ {
		text, err := r.link.Peek(length + 1)
		if err != nil || text[length] < ' ' && text[length] != noteEnd {
			return false
		}
		if text[length] == noteEnd {
			r.note = readNote(string(text[:length]))
			_, _ = r.link.Discard(len(text)) // They are in the buffer.
			return true
		}
	}
}

// take is the note before the last frame, or nil.
func (r *noteReader) take() (note *callevent.Event) {
	note = r.note
	r.note = nil
	return note
}
