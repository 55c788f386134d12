// Package held reads and writes the messages of HTTP-Enabled Location Delivery (RFC 5985), which is also how a location
// reference is followed (RFC 6753). What it writes is valid against the RFC's schema, and it reads as leniently as
// package pidf does. Documents have the same limits as MLP messages.
package held

import (
	"errors"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// MediaType names HELD in the Accept header.
const MediaType = "application/held+xml"

// ContentType is that of every message. RFC 5985, section 5, requires the charset.
const ContentType = MediaType + ";charset=utf-8"

// MaxDocumentBytes is the size of the largest message that is read.
const MaxDocumentBytes = xmldoc.MaxBytes

const namespace = "urn:ietf:params:xml:ns:geopriv:held"

// ErrMessage marks a response that cannot be read, and a message that cannot be written.
var ErrMessage = errors.New("not a HELD message")

// Code says why a request has failed (RFC 5985, section 6.3).
type Code string

// The codes of RFC 5985. A response that is read may have any other.
const (
	RequestError        Code = "requestError"
	XMLError            Code = "xmlError"
	GeneralLISError     Code = "generalLisError"
	LocationUnknown     Code = "locationUnknown"
	UnsupportedMessage  Code = "unsupportedMessage"
	Timeout             Code = "timeout"
	CannotProvideLIType Code = "cannotProvideLiType"
	NotLocatable        Code = "notLocatable"
)

// Error is a server's answer to a request that it cannot meet.
type Error struct {
	Code Code
	// Message is for people to read, and is written as English.
	Message string
}

func (e *Error) Error() string { return string(e.Code) + ": " + e.Message }

// Marshal writes the error message.
func (e *Error) Marshal() []byte {
	w := xmldoc.NewDocument()
	w.Line(`<error xmlns="%s" code="%s">`, namespace, string(e.Code))
	if e.Message != "" {
		w.Line(`<message xml:lang="en">%s</message>`, e.Message)
	}
	w.Lines("</error>")
	return w.Bytes()
}
