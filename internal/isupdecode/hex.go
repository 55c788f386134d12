package isupdecode

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	textunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/e911twin/e911twin/proto/isup"
)

const maxHexBytes = 4 << 20

var (
	// dumpLine is an offset, up to sixteen bytes and perhaps their text, as Wireshark and hexdump -C write them. xxd
	// groups its bytes.
	dumpLine = regexp.MustCompile(
		`^([[:xdigit:]]{4,8}):?[ \t]+([[:xdigit:]]{2}(?:  ?[[:xdigit:]]{2}){0,15})(?:$|   |  \|)`)
	xxdLine = regexp.MustCompile(
		`^([[:xdigit:]]{7,8}): ((?:[[:xdigit:]]{2}){1,16}(?: (?:[[:xdigit:]]{2}){1,16})*)  `)
	punctuation = strings.NewReplacer("0x", " ", "0X", " ", `\x`, " ", ":", " ", ",", " ", "-", " ")
	lineEnds    = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\x1a", "")
)

// hexMessage is the bytes of one message and the line on which they start.
type hexMessage struct {
	line int
	data []byte
}

// readHex splits text into messages. A message continues over lines until it is complete, or until a blank line.
func readHex(r io.Reader) ([]hexMessage, error) {
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(r, textunicode.BOMOverride(transform.Nop)),
		maxHexBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxHexBytes {
		return nil, fmt.Errorf("not a capture, and longer than the %d MiB allowed for hex", maxHexBytes>>20)
	}
	var messages []hexMessage
	var open []byte // the last message, while it is incomplete
	for i, line := range strings.Split(lineEnds.Replace(string(text)), "\n") {
		data, err := hexLine(line, len(open))
		switch {
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		case strings.TrimSpace(line) == "":
			open = nil
		case open == nil && len(messages) > 0 &&
			strings.TrimSpace(line) == fmt.Sprintf("%08x", len(messages[len(messages)-1].data)):
			// hexdump ends with the length.
		case len(data) > 0:
			if open == nil {
				messages = append(messages, hexMessage{line: i + 1})
			}
			open = append(open, data...)
			messages[len(messages)-1].data = open
			if _, err := isup.Parse(open); !errors.Is(err, isup.ErrTruncated) {
				open = nil
			}
		}
	}
	if len(messages) == 0 {
		return nil, errors.New("there is no message to decode")
	}
	return messages, nil
}

// hexLine reads a line that follows the first offset bytes of a message.
func hexLine(line string, offset int) ([]byte, error) {
	line = strings.TrimSpace(line)
	for _, dump := range []*regexp.Regexp{dumpLine, xxdLine} {
		if match := dump.FindStringSubmatch(line); match != nil {
			if stated, _ := strconv.ParseUint(match[1], 16, 32); stated == uint64(offset) {
				line = match[2]
				break
			}
		}
	}
	line, _, _ = strings.Cut(line, "#")
	var data []byte
	for word := range strings.FieldsFuncSeq(punctuation.Replace(line), unicode.IsSpace) {
		var err error
		if data, err = hex.AppendDecode(data, []byte(word)); err != nil {
			return nil, fmt.Errorf("%.40q is not pairs of hex digits", word)
		}
	}
	return data, nil
}
