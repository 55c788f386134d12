package sipmsg

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"strings"

	"github.com/emiago/sipgo/sip"
)

// The limits on a multipart body.
const (
	MaxParts   = 32
	maxNesting = 3
)

// ErrBody marks a multipart body that cannot be read.
var ErrBody = errors.New("unusable body")

var errNoLocationPart = errors.New("the Geolocation header names a part that the body does not have")

// part is a whole body, or one part of a multipart body.
type part struct {
	mediaType, id string
	content       []byte
}

func readParts(message sip.Message) ([]part, error) {
	if len(bytes.TrimSpace(message.Body())) == 0 {
		return nil, nil
	}
	return appendParts(nil, headerValue(message, "Content-Type"), headerValue(message, "Content-ID"), message.Body(), 0)
}

// appendParts flattens nested multipart bodies.
func appendParts(parts []part, contentType, id string, content []byte, depth int) ([]part, error) {
	mediaType, params, _ := mime.ParseMediaType(contentType) // A part of no known type is ignored.
	if len(parts) == MaxParts || depth > maxNesting {
		return nil, fmt.Errorf("%w: it has more than %d parts, or is nested more than %d deep", ErrBody, MaxParts,
			maxNesting)
	}
	if !strings.HasPrefix(mediaType, "multipart/") {
		return append(parts, part{mediaType, strings.Trim(id, "<> "), content}), nil
	}
	// Some senders leave out the closing boundary. If it is there, what follows it is ignored.
	closing := strings.NewReader("\r\n--" + params["boundary"] + "--\r\n")
	reader := multipart.NewReader(io.MultiReader(bytes.NewReader(content), closing), params["boundary"])
	for count := 0; ; count++ {
		next, err := reader.NextPart()
		if errors.Is(err, io.EOF) && count > 0 {
			return parts, nil
		}
		if err != nil {
			return nil, fmt.Errorf("%w: its parts cannot be told apart by the boundary %.70q", ErrBody,
				params["boundary"])
		}
		inner, err := io.ReadAll(next)
		if err != nil {
			return nil, fmt.Errorf("%w: part %d is cut short", ErrBody, count+1)
		}
		parts, err = appendParts(parts, next.Header.Get("Content-Type"), next.Header.Get("Content-ID"), inner, depth+1)
		if err != nil {
			return nil, err
		}
	}
}

func firstOfType(parts []part, mediaType string) *part {
	for i := range parts {
		if parts[i].mediaType == mediaType {
			return &parts[i]
		}
	}
	return nil
}

func partWithID(parts []part, id string) *part {
	for i := range parts {
		if parts[i].id == id {
			return &parts[i]
		}
	}
	return nil
}

func sdpIn(parts []part) (SDP, error) {
	found := firstOfType(parts, sdpType)
	if found == nil {
		return nil, nil
	}
	return ParseSDP(found.content)
}

// ReadSDP returns the session description in a message's body, or nil if it has none.
func ReadSDP(message sip.Message) (SDP, error) {
	parts, err := readParts(message)
	if err != nil {
		return nil, err
	}
	return sdpIn(parts)
}
