package sipmsg

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/pidf"
)

// Received is an INVITE as it was read.
type Received struct {
	Invite
	// Emergency is set if the Request-URI or the To header is 911, urn:service:sos or one of its sub-services.
	Emergency bool
	// Called is the ten-digit number in either of those, if there is one. Some switches send the ESRD there.
	Called nanp.Number
	// LocationError says why a location that the INVITE refers to in its own body is not in Location. That is no
	// reason to refuse an emergency call.
	LocationError error
	// LocationURIs are the references in the Geolocation header to locations held elsewhere.
	// References has the first MaxReferences of them that are http or https URLs.
	LocationURIs []string
}

// MaxReferences is the limit on the location references that are taken from one INVITE.
const MaxReferences = 8

// The headers in which each number is looked for, in order.
var (
	callbackHeaders = []string{"P-Asserted-Identity", "Remote-Party-ID", "P-Preferred-Identity"}
	esrdHeaders     = []string{"X-ESRD", "X-ESRK", "X-pANI", "P-Charge-Info"}
)

// ReadInvite takes the numbers, the location and the SDP from an INVITE. It fails only if the body cannot be read.
func ReadInvite(request *sip.Request) (Received, error) {
	var received Received
	for _, target := range []string{request.Recipient.String(), firstURI(headerValue(request, "To"))} {
		received.Emergency = received.Emergency || isEmergency(target)
		received.Called = cmp.Or(received.Called, numberIn(target))
	}
	received.ESRD = numberInHeaders(request, esrdHeaders...)
	received.Callback = numberInHeaders(request, callbackHeaders...)
	from := numberInHeaders(request, "From")
	if received.Callback == 0 && from != received.ESRD {
		received.Callback = from
	}
	parts, err := readParts(request)
	if err != nil {
		return received, err
	}
	received.SDP, err = sdpIn(parts)
	received.readLocation(request, parts)
	return received, err
}

// readLocation prefers the part that the Geolocation header names, and otherwise takes the first location object.
func (r *Received) readLocation(request *sip.Request, parts []part) {
	chosen := firstOfType(parts, pidf.MediaType)
	named := false
	for _, header := range request.GetHeaders("Geolocation") {
		for _, uri := range urisIn(header.Value()) {
			id, inBody := strings.CutPrefix(uri, "cid:")
			if !inBody {
				r.LocationURIs = append(r.LocationURIs, uri)
			} else if !named {
				named = true
				chosen = cmp.Or(partWithID(parts, unescaped(id)), chosen)
			}
		}
	}
	for _, uri := range r.LocationURIs {
		if len(r.References) < MaxReferences && isReference(uri) {
			r.References = append(r.References, uri)
		}
	}
	switch {
	case chosen != nil:
		r.Location, r.LocationError = pidf.Parse(chosen.content)
	case named:
		r.LocationError = errNoLocationPart
	}
}

func isEmergency(uri string) bool {
	service, isService := strings.CutPrefix(strings.ToLower(uri), "urn:service:")
	if isService {
		service = strings.TrimPrefix(service, "test.")
		return service == "sos" || strings.HasPrefix(service, "sos.")
	}
	return userOf(uri) == "911"
}

var (
	quotedString = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	bracketedURI = regexp.MustCompile(`<([^<>]*)>`)
)

// urisIn lists the URIs in a header's value, which may have display names, brackets, or neither.
func urisIn(value string) []string {
	value = quotedString.ReplaceAllString(value, "")
	var uris []string
	for _, match := range bracketedURI.FindAllStringSubmatch(value, -1) {
		uris = append(uris, strings.TrimSpace(match[1]))
	}
	if uris != nil {
		return uris
	}
	for uri := range strings.SplitSeq(value, ",") {
		uris = append(uris, strings.TrimSpace(uri))
	}
	return uris
}

func firstURI(value string) string { return urisIn(value)[0] }

// userOf returns the user of a SIP URI, the number of a tel URI, or a bare number, without parameters.
func userOf(uri string) string {
	scheme, rest, hasScheme := strings.Cut(uri, ":")
	if !hasScheme {
		rest = scheme
	}
	end := strings.IndexAny(rest, "@;")
	if end >= 0 {
		rest = rest[:end]
	}
	return unescaped(rest)
}

func unescaped(text string) string {
	plain, err := url.PathUnescape(text)
	if err != nil {
		return text
	}
	return plain
}

// numberIn returns a URI's ten-digit number, or none.
func numberIn(uri string) nanp.Number {
	user := userOf(uri)
	// An address with no user has dots and digits too, and a foreign number may have ten digits.
	isHost := strings.HasPrefix(strings.ToLower(uri), "sip") && !strings.Contains(uri, "@") &&
		strings.Count(user, ".") == 3
	if isHost || strings.HasPrefix(user, "+") && !strings.HasPrefix(user, "+1") {
		return 0
	}
	number, _ := nanp.Parse(user) // Anything else is no number.
	return number
}

func numberInHeaders(message sip.Message, names ...string) nanp.Number {
	for _, name := range names {
		for _, header := range message.GetHeaders(name) {
			for _, uri := range urisIn(header.Value()) {
				number := numberIn(uri)
				if number != 0 {
					return number
				}
			}
		}
	}
	return 0
}

// ReferTarget returns the URI in a REFER's Refer-To header, or an empty string.
func ReferTarget(request *sip.Request) string {
	return firstURI(cmp.Or(headerValue(request, "Refer-To"), headerValue(request, "r")))
}
