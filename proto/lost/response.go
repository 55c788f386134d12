package lost

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// ExceptionKind is an error or a warning (RFC 5222, section 13). Its value is the name of its element.
type ExceptionKind string

// The errors, and then the warnings. A response that is read may have any other.
const (
	BadRequest                  ExceptionKind = "badRequest"
	InternalError               ExceptionKind = "internalError"
	LocationInvalid             ExceptionKind = "locationInvalid"
	LocationProfileUnrecognized ExceptionKind = "locationProfileUnrecognized"
	Loop                        ExceptionKind = "loop"
	NotFound                    ExceptionKind = "notFound"
	ServiceNotImplemented       ExceptionKind = "serviceNotImplemented"

	ServiceSubstitution    ExceptionKind = "serviceSubstitution"
	DefaultMappingReturned ExceptionKind = "defaultMappingReturned"
)

// Exception is an error or a warning, with a message in English.
type Exception struct {
	Kind    ExceptionKind
	Message string
	// Profiles are those that were not recognised.
	Profiles []string
}

func (e *Exception) Error() string { return string(e.Kind) + ": " + e.Message }

// Mapping says where a service is reached from a location.
type Mapping struct {
	DisplayName, Service, URI, ServiceNumber string
	// SourceID tells this mapping from the server's others.
	SourceID             string
	LastUpdated, Expires time.Time
}

// Server writes responses. Its value is its name, in the form of a domain name.
type Server string

// Mapping answers findService. The warning may be nil.
func (s Server) Mapping(request *Request, mapping Mapping, warning *Exception) []byte {
	w := begin("findServiceResponse")
	w.Line(`<mapping expires="%s" lastUpdated="%s" source="%s" sourceId="%s">`,
		mapping.Expires.UTC().Format(time.RFC3339), mapping.LastUpdated.UTC().Format(time.RFC3339), string(s),
		mapping.SourceID)
	w.Line(`<displayName xml:lang="en">%s</displayName>`, mapping.DisplayName)
	w.Optional("service", mapping.Service)
	w.Optional("uri", mapping.URI)
	w.Optional("serviceNumber", mapping.ServiceNumber)
	w.Lines("</mapping>")
	if warning != nil {
		w.Line(`<warnings source="%s">`, string(s))
		warning.write(w)
		w.Lines("</warnings>")
	}
	return s.end(w, request)
}

// Services answers listServices and listServicesByLocation.
func (s Server) Services(request *Request, services []string) []byte {
	w := begin(string(request.Query) + "Response")
	w.Line("<serviceList>%s</serviceList>", strings.Join(services, " "))
	return s.end(w, request)
}

// Errors answers any request that has failed.
func (s Server) Errors(exception *Exception) []byte {
	w := xmldoc.NewDocument()
	w.Line(`<errors xmlns="%s" source="%s">`, namespace, string(s))
	exception.write(w)
	w.Lines("</errors>")
	return w.Bytes()
}

const namespace = "urn:ietf:params:xml:ns:lost1"

func begin(root string) *xmldoc.Writer {
	w := xmldoc.NewDocument()
	w.Line(`<%s xmlns="%s">`, root, namespace)
	return w
}

// end adds this server to the request's path (RFC 5222, section 6).
func (s Server) end(w *xmldoc.Writer, request *Request) []byte {
	w.Lines("<path>")
	for _, source := range request.Path {
		w.Line(`<via source="%s"/>`, source)
	}
	w.Line(`<via source="%s"/>`, string(s))
	w.Lines("</path>")
	if request.LocationID != "" {
		w.Line(`<locationUsed id="%s"/>`, request.LocationID)
	}
	w.Line("</%sResponse>", string(request.Query))
	return w.Bytes()
}

// notInTokens matches what the schema's list of profiles cannot hold.
var notInTokens = regexp.MustCompile(`[^A-Za-z0-9._: -]`)

func (e *Exception) write(w *xmldoc.Writer) {
	if e.Kind != LocationProfileUnrecognized {
		w.Line(`<%s message="%s" xml:lang="en"/>`, string(e.Kind), e.Message)
		return
	}
	profiles := notInTokens.ReplaceAllString(strings.Join(e.Profiles, " "), "_")
	w.Line(`<%s unsupportedProfiles="%s" message="%s" xml:lang="en"/>`, string(e.Kind), cmp.Or(profiles, "unknown"),
		e.Message)
}
