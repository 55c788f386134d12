package held

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// ResponseTime is what a location is wanted for, or how long the client will wait for it (RFC 5985, section 6.1).
// The zero value leaves that to the server.
type ResponseTime string

// The purposes.
const (
	EmergencyRouting  ResponseTime = "emergencyRouting"
	EmergencyDispatch ResponseTime = "emergencyDispatch"
)

// Within is the response time of a client that will wait so long.
func Within(wait time.Duration) ResponseTime {
	return ResponseTime(strconv.FormatInt(max(0, wait.Milliseconds()), 10))
}

// Limit returns the wait, and false for a purpose or for no response time.
func (t ResponseTime) Limit() (time.Duration, bool) {
	digits := strings.TrimPrefix(string(t), "+")
	if digits == "" || strings.Trim(digits, "0123456789") != "" {
		return 0, false
	}
	// A number that is out of range gives the largest one, which is 49 days.
	milliseconds, _ := strconv.ParseUint(digits, 10, 32)
	return time.Duration(milliseconds) * time.Millisecond, true
}

func (t ResponseTime) isValid() bool {
	_, isLimit := t.Limit()
	return isLimit || t == "" || t == EmergencyRouting || t == EmergencyDispatch
}

// LocationType is a form of location (RFC 5985, section 6.2).
type LocationType string

// The forms.
const (
	Geodetic    LocationType = "geodetic"
	Civic       LocationType = "civic"
	LocationURI LocationType = "locationURI"
)

func (t LocationType) isValid() bool { return t == Geodetic || t == Civic || t == LocationURI }

// Request is a locationRequest.
type Request struct {
	ResponseTime ResponseTime
	// Types are in order of preference. With none, any will do.
	Types []LocationType
	// Exact asks for all of the Types and no other, or else for an error.
	Exact bool
}

// GetRequest is the request that an HTTP GET of a reference stands for (RFC 6753, section 3.2).
func GetRequest() Request { return Request{Types: []LocationType{Geodetic, Civic}} }

// Marshal writes the request.
func (r Request) Marshal() ([]byte, error) {
	if !r.ResponseTime.isValid() {
		return nil, fmt.Errorf("%w: %.40q is not a response time", ErrMessage, r.ResponseTime)
	}
	var names []string
	for _, wanted := range r.Types {
		if !wanted.isValid() {
			return nil, fmt.Errorf("%w: %.40q is not a type of location", ErrMessage, wanted)
		}
		names = append(names, string(wanted))
	}
	w := xmldoc.NewDocument()
	if r.ResponseTime == "" {
		w.Line(`<locationRequest xmlns="%s">`, namespace)
	} else {
		w.Line(`<locationRequest xmlns="%s" responseTime="%s">`, namespace, string(r.ResponseTime))
	}
	if names != nil {
		w.Line(`<locationType exact="%s">%s</locationType>`, strconv.FormatBool(r.Exact), strings.Join(names, " "))
	}
	w.Lines("</locationRequest>")
	return w.Bytes(), nil
}

// ParseRequest reads a request, and ignores the parts that it does not understand (RFC 5985, section 5.1). Any error
// is an *Error to send back.
func ParseRequest(data []byte) (Request, error) {
	document, err := xmldoc.Read(data)
	if err != nil {
		return Request{}, &Error{Code: XMLError, Message: err.Error()}
	}
	root := document.Child("locationRequest")
	if root == nil {
		return Request{}, &Error{Code: UnsupportedMessage, Message: "the only request is locationRequest"}
	}
	var request Request
	responseTime := ResponseTime(strings.TrimSpace(root.Attribute("responseTime")))
	if responseTime.isValid() {
		request.ResponseTime = responseTime
	}
	request.readTypes(root.Child("locationType"))
	return request, nil
}

func (r *Request) readTypes(element *xmldoc.Element) {
	names := strings.Fields(element.Text())
	if slices.Contains(names, "any") {
		return
	}
	for _, name := range names {
		wanted := LocationType(name)
		if wanted.isValid() && !slices.Contains(r.Types, wanted) {
			r.Types = append(r.Types, wanted)
		}
	}
	exact := strings.TrimSpace(element.Attribute("exact"))
	r.Exact = r.Types != nil && (exact == "true" || exact == "1")
}
