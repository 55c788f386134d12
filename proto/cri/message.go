package cri

import (
	"bufio"
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"regexp"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// The subjects of ATID-0004 section 4.2.2.
const (
	SubjectCRI         = "CRI"
	SubjectFileError   = "FILE ERROR"
	SubjectRecordError = "RECORD ERROR"
)

// Message is the envelope of an e-mail that carries one file. The Entrust encryption that Aliant
// puts around the file is proprietary, so the attachment is the plain file.
type Message struct {
	From, To string // bare addresses
	Subject  string
	Date     time.Time
	FileName string
}

const (
	maxHeaderBytes = 1 << 20
	maxNesting     = 5
)

// mailboxLine starts a message that a mail program has exported from its mailbox.
const mailboxLine = "From "

var headerLine = regexp.MustCompile(`^(` + mailboxLine + `.*\n)?[A-Za-z][A-Za-z0-9-]*:[ \t]`)

// IsMessage reports whether a file that starts with head is an e-mail message.
func IsMessage(head string) bool {
	// One in UTF-16 counts, so that its refusal can name the cause.
	return headerLine.MatchString(strings.ReplaceAll(strings.TrimPrefix(strings.TrimPrefix(head, "\xff\xfe"),
		"\xfe\xff"), "\x00", ""))
}

// checkSaving refuses a message that was saved in a way that may also have altered its attachment.
func checkSaving(head string) error {
	firstLine, _, _ := strings.Cut(head, "\n")
	switch {
	case strings.Contains(firstLine, "\x00"):
		return errors.New("the message is in UTF-16, and must be saved as ASCII")
	case strings.Contains(strings.TrimRight(firstLine, "\r"), "\r"):
		return errors.New("the message's lines end in CR alone, and must end in CR LF or LF")
	}
	return nil
}

// ReadMessage copies a message's one attachment to file.
func ReadMessage(in io.Reader, file io.Writer) (Message, error) {
	limited := &io.LimitedReader{R: in, N: maxHeaderBytes}
	buffered := bufio.NewReader(limited)
	head, _ := buffered.Peek(1024) // the next read reports a failure
	if err := checkSaving(string(head)); err != nil {
		return Message{}, err
	}
	if start, _ := buffered.Peek(3); string(start) == "\xef\xbb\xbf" {
		_, _ = buffered.Discard(3) // they were just peeked
	}
	if start, _ := buffered.Peek(len(mailboxLine)); string(start) == mailboxLine {
		_, _ = buffered.ReadString('\n') // the next read reports a failure
	}
	parsed, err := mail.ReadMessage(buffered)
	if err != nil {
		return Message{}, fmt.Errorf("the message's headers cannot be read: %.200s", err.Error())
	}
	limited.N = 1 << 62
	m := Message{
		From:    firstAddress(parsed.Header, "From"),
		To:      firstAddress(parsed.Header, "To"),
		Subject: decodeWords(parsed.Header.Get("Subject")),
	}
	m.Date, _ = parsed.Header.Date() // the date is optional
	if err := m.readPart(textproto.MIMEHeader(parsed.Header), parsed.Body, file, 0); err != nil {
		return m, err
	}
	if m.FileName == "" {
		return m, errors.New("the message has no attached file")
	}
	return m, nil
}

func firstAddress(header mail.Header, name string) string {
	if list, err := header.AddressList(name); err == nil && len(list) > 0 {
		return list[0].Address
	}
	return ""
}

func decodeWords(text string) string {
	if decoded, err := new(mime.WordDecoder).DecodeHeader(text); err == nil {
		text = decoded
	}
	return strings.TrimSpace(text)
}

func (m *Message) readPart(header textproto.MIMEHeader, body io.Reader, file io.Writer, depth int) error {
	// A header that cannot be parsed names no file, which the caller reports.
	mediaType, typeParams, _ := mime.ParseMediaType(header.Get("Content-Type"))
	_, disposition, _ := mime.ParseMediaType(header.Get("Content-Disposition"))
	if strings.HasPrefix(mediaType, "multipart/") {
		return m.readParts(multipart.NewReader(plainLineEnds{bufio.NewReader(body)}, typeParams["boundary"]), file,
			depth+1)
	}
	name := decodeWords(cmp.Or(disposition["filename"], typeParams["name"]))
	switch {
	case name == "":
		return nil
	case m.FileName != "":
		return fmt.Errorf("the message carries both %.80q and %.80q, and may carry only one file", m.FileName, name)
	}
	m.FileName = name
	switch strings.ToLower(header.Get("Content-Transfer-Encoding")) {
	case "base64":
		body = base64.NewDecoder(base64.StdEncoding,
			transform.NewReader(body, runes.Remove(runes.In(unicode.White_Space))))
	case "quoted-printable":
		body = quotedprintable.NewReader(body)
	}
	if _, err := io.Copy(file, body); err != nil {
		return fmt.Errorf("the attachment %.80q cannot be decoded: %w", name, err)
	}
	return nil
}

func (m *Message) readParts(parts *multipart.Reader, file io.Writer, depth int) error {
	if depth > maxNesting {
		return fmt.Errorf("the message's parts are nested more than %d deep", maxNesting)
	}
	for {
		part, err := parts.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF means that the message is cut short
			return nil
		} else if err != nil {
			return fmt.Errorf("the message is cut short or malformed: %w", err)
		}
		if err := m.readPart(part.Header, part, file, depth); err != nil {
			return err
		}
	}
}

// plainLineEnds reads CRLF as LF. A message that has been edited has both, and the reader of parts expects only one.
type plainLineEnds struct{ in *bufio.Reader }

func (p plainLineEnds) Read(to []byte) (n int, err error) {
	for ; n < len(to); n++ {
		if ahead, _ := p.in.Peek(2); string(ahead) == "\r\n" {
			_, _ = p.in.Discard(1) // it was just peeked
		}
		if to[n], err = p.in.ReadByte(); err != nil {
			break
		}
	}
	return n, err
}

// Write writes the message, with what file writes as its attachment.
func (m Message) Write(out io.Writer, file func(io.Writer) error) error {
	const boundary = "=_cri" // base64 has no underscore
	w := bufio.NewWriter(out)
	for _, header := range [][2]string{{"From", m.From}, {"To", m.To}} {
		if header[1] != "" {
			fmt.Fprintf(w, "%s: %s\r\n", header[0], &mail.Address{Address: strings.Join(strings.Fields(header[1]), "")})
		}
	}
	fmt.Fprintf(w, "Subject: %s\r\nDate: %s\r\nMIME-Version: 1.0\r\nContent-Type: multipart/mixed; boundary=%q\r\n\r\n",
		mime.QEncoding.Encode("utf-8", m.Subject), m.Date.Format(time.RFC1123Z), boundary)
	fmt.Fprintf(w, "--%s\r\nContent-Type: application/octet-stream\r\nContent-Disposition: %s\r\n"+
		"Content-Transfer-Encoding: base64\r\n\r\n",
		boundary, mime.FormatMediaType("attachment", map[string]string{"filename": m.FileName}))
	encoder := base64.NewEncoder(base64.StdEncoding, &lineBreaker{out: w})
	if err := errors.Join(file(encoder), encoder.Close()); err != nil {
		return err
	}
	fmt.Fprintf(w, "\r\n--%s--\r\n", boundary)
	return w.Flush()
}

// lineBreaker keeps base64 to the 76 columns of RFC 2045.
type lineBreaker struct {
	out    *bufio.Writer
	column int
}

func (l *lineBreaker) Write(text []byte) (int, error) {
	for i, c := range text {
		if l.column == 76 {
			l.column = 0
			_, _ = l.out.WriteString("\r\n") // the next write reports a failure
		}
		if err := l.out.WriteByte(c); err != nil {
			return i, err
		}
		l.column++
	}
	return len(text), nil
}
