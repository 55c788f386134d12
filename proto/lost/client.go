package lost

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
	"github.com/e911twin/e911twin/proto/pidf"
)

// MarshalFindService writes a query for the service at a shape. It asks the server to recurse, since a client that
// has no DNS discovery can do little with a redirect. A solid is written as the flat shape under it, because the
// geodetic-2d profile has no solids (RFC 5222, section 12.2).
func MarshalFindService(service string, shape pidf.Shape) ([]byte, error) {
	w := xmldoc.NewDocument()
	w.Line(`<findService xmlns="%s" `+pidf.ShapeNamespaces+` recursive="true">`, namespace)
	w.Lines(`<location id="caller" profile="geodetic-2d">`)
	err := pidf.WriteLocation(w, pidf.Location{Shape: new(shape.Flattened())})
	if err != nil {
		return nil, err
	}
	w.Lines("</location>")
	w.Optional("service", service)
	w.Lines("</findService>")
	return w.Bytes(), nil
}

// ErrResponse marks a response that cannot be read.
var ErrResponse = errors.New("not a LoST response")

// Found is a findServiceResponse.
type Found struct {
	// Mappings has at least one.
	Mappings []Mapping
	Warnings []Exception
}

// Redirect is a server's answer that another should be asked (RFC 5222, section 13.3).
type Redirect struct {
	// Target is the name of that server, which is not a URL.
	Target, Message string
}

func (r *Redirect) Error() string {
	return fmt.Sprintf("redirected to %.100q: %.200s", r.Target, r.Message)
}

// ParseFound reads the response to findService. A server's first error is returned as an *Exception, and its redirect
// as a *Redirect. Any other error wraps ErrResponse.
func ParseFound(data []byte) (Found, error) {
	document, err := xmldoc.Read(data)
	if err != nil {
		return Found{}, fmt.Errorf("%w: %w", ErrResponse, err)
	}
	refusals := readExceptions(document.Child("errors"))
	if len(refusals) > 0 {
		return Found{}, &refusals[0]
	}
	redirect := document.Child("redirect")
	if redirect != nil {
		target := strings.TrimSpace(redirect.Attribute("target"))
		return Found{}, &Redirect{Target: target, Message: redirect.Attribute("message")}
	}
	var found Found
	for _, child := range document.Child("findServiceResponse").Children() {
		switch child.Name.Local {
		case "mapping":
			found.Mappings = append(found.Mappings, readMapping(child))
		case "warnings":
			found.Warnings = append(found.Warnings, readExceptions(child)...)
		}
	}
	if found.Mappings == nil {
		return Found{}, fmt.Errorf("%w: it has no mapping, error or redirect", ErrResponse)
	}
	return found, nil
}

func readExceptions(parent *xmldoc.Element) []Exception {
	var exceptions []Exception
	for _, child := range parent.Children() {
		exception := Exception{Kind: ExceptionKind(child.Name.Local), Message: child.Attribute("message")}
		exception.Profiles = append(exception.Profiles, strings.Fields(child.Attribute("unsupportedProfiles"))...)
		exceptions = append(exceptions, exception)
	}
	return exceptions
}

// readMapping takes the first display name. Of several URIs, which differ in their schemes, it prefers SIP's.
func readMapping(element *xmldoc.Element) Mapping {
	mapping := Mapping{
		DisplayName:   strings.Join(strings.Fields(element.Child("displayName").Text()), " "),
		Service:       element.Child("service").Text(),
		URI:           element.Child("uri").Text(),
		ServiceNumber: element.Child("serviceNumber").Text(),
		SourceID:      element.Attribute("sourceId"),
	}
	// A time stays zero if it is NO-CACHE or NO-EXPIRATION, or cannot be read.
	mapping.LastUpdated, _ = time.Parse(time.RFC3339, element.Attribute("lastUpdated"))
	mapping.Expires, _ = time.Parse(time.RFC3339, element.Attribute("expires"))
	for _, child := range element.Children() {
		if child.Name.Local == "uri" && isSIP(child.Text()) && !isSIP(mapping.URI) {
			mapping.URI = child.Text()
		}
	}
	return mapping
}

func isSIP(uri string) bool {
	scheme, _, _ := strings.Cut(strings.ToLower(uri), ":")
	return scheme == "sip" || scheme == "sips"
}
