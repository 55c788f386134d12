package table

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// DecodeText turns a text file into UTF-8 with no byte-order mark. It knows UTF-8, UTF-16 and
// UTF-32; bytes that are none of these are read as Windows-1252, and guessed is then true.
func DecodeText(data []byte) (text []byte, guessed bool, err error) {
	d, err := newDecoder(bufio.NewReader(bytes.NewReader(data)), "")
	if err != nil {
		return nil, false, err
	}
	text, err = io.ReadAll(d)
	return text, d.guessed, err
}

type decoder struct {
	io.Reader
	transform.NopResetter
	guessed bool
}

var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	{"\xef\xbb\xbf", nil},
}

func newDecoder(in *bufio.Reader, codePage string) (*decoder, error) {
	head, _ := in.Peek(512)
	chosen := unmarkedUTF16(head)
	if codePage != "" {
		var err error
		if chosen, err = encodingNamed(codePage); err != nil {
			return nil, err
		}
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			chosen = bom.encoding
			if _, err := in.Discard(len(bom.mark)); err != nil {
				return nil, err
			}
			break
		}
	}
	d := &decoder{}
	if chosen == nil {
		d.Reader = transform.NewReader(in, d)
	} else {
		d.Reader = chosen.NewDecoder().Reader(in)
	}
	return d, nil
}

func encodingNamed(name string) (encoding.Encoding, error) {
	windowsNames := map[string]string{
		"cp932": "shift_jis",
		"cp936": "gbk",
		"cp949": "euc-kr",
		"cp950": "big5",
		"cp874": "windows-874",
	}
	if alias, ok := windowsNames[strings.ToLower(name)]; ok {
		name = alias
	}
	if e, err := htmlindex.Get(name); err == nil {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("unknown encoding %q; use a name such as windows-1252, cp850 or utf-16le", name)
}

// unmarkedUTF16 knows UTF-16 by the zero half of each ASCII character.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch quarter := len(head) / 4; {
	case zeros[1] > quarter && zeros[0] < quarter:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > quarter && zeros[1] < quarter:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Transform passes UTF-8 and reads any other byte as Windows-1252. Deciding byte by byte needs no
// second pass, and also mends a file that was edited on two systems.
func (d *decoder) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		if src[read] < utf8.RuneSelf {
			dst[written] = src[read]
			written++
			read++
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		c, size := utf8.DecodeRune(src[read:])
		if size == 1 {
			c = charmap.Windows1252.DecodeByte(src[read])
			d.guessed = true
		}
		written += utf8.EncodeRune(dst[written:], c)
		read += size
	}
	return written, read, nil
}
