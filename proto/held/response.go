package held

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
	"github.com/e911twin/e911twin/proto/pidf"
)

// Response is a locationResponse. It has a location, references to one, or both.
type Response struct {
	Location *pidf.Document
	// URIs can be followed until Expires, which is zero if a response that was read does not say.
	URIs    []string
	Expires time.Time
}

// Marshal writes the response.
func (r Response) Marshal() ([]byte, error) {
	if r.Location == nil && len(r.URIs) == 0 {
		return nil, fmt.Errorf("%w: a response needs a location or a reference", ErrMessage)
	}
	w := xmldoc.NewDocument()
	w.Line(`<locationResponse xmlns="%s">`, namespace)
	err := r.writeURIs(w)
	if err == nil && r.Location != nil {
		err = r.Location.WritePresence(w)
	}
	if err != nil {
		return nil, err
	}
	w.Lines("</locationResponse>")
	return w.Bytes(), nil
}

func (r Response) writeURIs(w *xmldoc.Writer) error {
	if len(r.URIs) == 0 {
		return nil
	}
	if r.Expires.IsZero() {
		return fmt.Errorf("%w: references need a time at which they expire", ErrMessage)
	}
	w.Line(`<locationUriSet expires="%s">`, r.Expires.UTC().Format(time.RFC3339))
	for _, uri := range r.URIs {
		parsed, err := url.Parse(uri)
		if err != nil || !parsed.IsAbs() {
			return fmt.Errorf("%w: %.60q is not a URI", ErrMessage, uri)
		}
		w.Optional("locationURI", uri)
	}
	w.Lines("</locationUriSet>")
	return nil
}

// ParseResponse reads a locationResponse, or a bare location object (RFC 6753, section 3.2). A server's error message
// is returned as an *Error, and any other error wraps ErrMessage.
func ParseResponse(data []byte) (Response, error) {
	document, err := xmldoc.Read(data)
	if err != nil {
		return Response{}, fmt.Errorf("%w: %w", ErrMessage, err)
	}
	refusal := document.Child("error")
	if refusal != nil {
		return Response{}, &Error{
			Code: Code(strings.TrimSpace(refusal.Attribute("code"))),
			// The RFC's text makes the message an attribute, and its schema an element.
			Message: cmp.Or(refusal.Child("message").Text(), refusal.Attribute("message")),
		}
	}
	root := cmp.Or(document.Child("locationResponse"), document)
	var response Response
	response.readURIs(root.Child("locationUriSet"))
	if root.Child("presence") == nil && response.URIs != nil {
		return response, nil
	}
	response.Location, err = pidf.ReadPresence(root.Child("presence"))
	if err != nil {
		return Response{}, fmt.Errorf("%w: %w", ErrMessage, err)
	}
	return response, nil
}

func (r *Response) readURIs(set *xmldoc.Element) {
	for _, uri := range set.Children() {
		if uri.Name.Local == "locationURI" && uri.Text() != "" {
			r.URIs = append(r.URIs, uri.Text())
		}
	}
	// A reference is still of use when its time cannot be read.
	r.Expires, _ = time.Parse(time.RFC3339, strings.TrimSpace(set.Attribute("expires")))
}

// Dereference answers a request that was made of a reference, from all that is known of the target. That answer never
// has a reference (RFC 6753, section 3.1). Any error is an *Error to send back.
func (r Request) Dereference(known pidf.Document) (Response, error) {
	if !r.Exact {
		return Response{Location: &known}, nil
	}
	all := known.Locations
	known.Locations = nil
	for _, wanted := range r.Types {
		i := slices.IndexFunc(all, wanted.isIn)
		if i < 0 {
			message := "there is no location of type " + string(wanted)
			return Response{}, &Error{Code: CannotProvideLIType, Message: message}
		}
		known.Locations = append(known.Locations, wanted.partOf(all[i]))
	}
	return Response{Location: &known}, nil
}

func (t LocationType) isIn(location pidf.Location) bool {
	return t == Geodetic && location.Shape != nil || t == Civic && len(location.Civic) > 0
}

func (t LocationType) partOf(location pidf.Location) pidf.Location {
	if t == Geodetic {
		location.Civic = nil
	} else {
		location.Shape = nil
		location.ConfidencePercent = 0
	}
	return location
}
