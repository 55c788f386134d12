// Package lost reads and writes the Location-to-Service Translation protocol (RFC 5222): every query for a server, and
// findService for a client. What it writes is valid against the RFC's schema, and it reads as leniently as package
// pidf does. Documents have the same limits as MLP messages.
package lost

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
	"github.com/e911twin/e911twin/proto/pidf"
)

// MediaType is the Content-Type of every request and response.
const MediaType = "application/lost+xml"

// MaxDocumentBytes is the size of the largest message that is read.
const MaxDocumentBytes = xmldoc.MaxBytes

// Query is a kind of request. Its value is the name of the root element.
type Query string

// The queries.
const (
	FindService            Query = "findService"
	ListServices           Query = "listServices"
	ListServicesByLocation Query = "listServicesByLocation"
	GetServiceBoundary     Query = "getServiceBoundary"
)

// Request is a client's query.
type Request struct {
	Query Query
	// Service is a URN, and may be empty.
	Service string
	// Location is the first of the request's locations that has a known profile, and LocationID is its id.
	// It has a shape or an address if the query takes a location.
	Location   pidf.Location
	LocationID string
	// Path names the servers that have passed the request on.
	Path []string
}

// serverName is the schema's appUniqueString.
var serverName = regexp.MustCompile(`^([a-zA-Z0-9-]+\.)+[a-zA-Z0-9]+$`)

// ParseRequest reads a request. Any error is an *Exception to send back.
func ParseRequest(data []byte) (*Request, error) {
	document, err := xmldoc.Read(data)
	if err != nil {
		return nil, &Exception{Kind: BadRequest, Message: err.Error()}
	}
	if len(document.Children()) != 1 {
		return nil, &Exception{Kind: BadRequest, Message: "a request has one root element"}
	}
	root := document.Children()[0]
	request := &Request{Query: Query(root.Name.Local), Service: root.Child("service").Text()}
	for _, via := range root.Child("path").Children() {
		source := strings.TrimSpace(via.Attribute("source"))
		if !serverName.MatchString(source) {
			return nil, &Exception{
				Kind:    BadRequest,
				Message: fmt.Sprintf("the via %.60q is not a server's name", source),
			}
		}
		request.Path = append(request.Path, source)
	}
	switch request.Query {
	case FindService, ListServicesByLocation:
		err = request.readLocation(root)
	case ListServices, GetServiceBoundary:
	default:
		err = &Exception{Kind: BadRequest, Message: fmt.Sprintf("%.60q is not a LoST request", root.Name.Local)}
	}
	if err != nil {
		return nil, err
	}
	return request, nil
}

// readLocation follows RFC 5222, section 12.1. A location with no profile is read for whatever it holds.
func (r *Request) readLocation(root *xmldoc.Element) error {
	var unknown []string
	for _, element := range root.Children() {
		if element.Name.Local != "location" {
			continue
		}
		profile := strings.TrimSpace(element.Attribute("profile"))
		if !slices.Contains([]string{"", "geodetic-2d", "civic"}, profile) {
			unknown = append(unknown, profile)
			continue
		}
		location, err := pidf.ReadLocation(element)
		if err != nil {
			return &Exception{Kind: LocationInvalid, Message: err.Error()}
		}
		if location.Shape == nil && len(location.Civic) == 0 {
			return &Exception{Kind: LocationInvalid, Message: "the location has no shape and no address"}
		}
		r.Location = location
		r.LocationID = element.Attribute("id")
		return nil
	}
	if unknown != nil {
		return &Exception{
			Kind:     LocationProfileUnrecognized,
			Message:  "no location has a known profile",
			Profiles: unknown,
		}
	}
	return &Exception{Kind: BadRequest, Message: "the request has no location"}
}
