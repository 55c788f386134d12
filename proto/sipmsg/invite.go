package sipmsg

import (
	"bytes"
	"fmt"
	"net/netip"
	"regexp"
	"strings"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/pidf"
)

// The service URNs of an emergency call (RFC 5031), and of a test of one (RFC 6881, section 15).
const (
	ServiceSOS  = "urn:service:sos"
	ServiceTest = "urn:service:test.sos"
)

// Invite is what an emergency call's INVITE carries. Any part may be absent.
type Invite struct {
	Callback nanp.Number
	// ESRD is the number that the call is routed by: an ESRD, an ESRK or a wireline telephone's own number.
	ESRD     nanp.Number
	Location *pidf.Document
	SDP      SDP
	// References are the http or https URLs of a location that is held elsewhere.
	References []string
}

// URN returns a service URN as a URI.
func URN(service string) sip.Uri {
	var uri sip.Uri
	_ = sip.ParseUri(service, &uri) // The library keeps the text of any URN as it is.
	return uri
}

// Caller is the From of a call. With no callback number it shows the ESRD, as a trunk with room for one number does.
func (i Invite) Caller(host netip.Addr, tag string) Party {
	caller := Party{Name: "TEST CALL", Tag: tag}
	switch {
	case i.Callback != 0:
		caller.URI = numberURI(i.Callback, host)
	case i.ESRD != 0:
		caller.URI = numberURI(i.ESRD, host)
	default:
		caller.URI = sip.Uri{Scheme: "sip", User: "anonymous", Host: "anonymous.invalid"}
	}
	return caller
}

// numberURI writes a number in E.164 form only if it could be dialled, which 911-XXX-XXXX cannot.
func numberURI(number nanp.Number, host netip.Addr) sip.Uri {
	uri := sip.Uri{Scheme: "sip", User: number.Digits(), Host: hostOf(host)}
	if number.Len() == 10 && number.NPA() >= 200 && number.NPA() != 911 {
		uri.User = "+1" + uri.User
		uri.UriParams.Add("user", "phone")
	}
	return uri
}

// Invite builds the request that starts a call. The dialog's local party should be the call's Caller.
func (d *Dialog) Invite(invite Invite, branch string) (*sip.Request, error) {
	request := d.Request(sip.INVITE, 1, branch)
	add := func(name, value string) { request.AppendHeader(sip.NewHeader(name, value)) }
	addNumber := func(name string, number nanp.Number) {
		if number != 0 {
			add(name, "<"+new(numberURI(number, d.Address.Addr())).String()+">")
		}
	}
	add("Subject", "TEST CALL from e911twin, not an emergency")
	add("Allow", Methods)
	addNumber("P-Asserted-Identity", invite.Callback)
	addNumber("P-Charge-Info", invite.ESRD)
	sdp := invite.SDP
	if sdp == nil {
		sdp = SilentOffer(d.Address.Addr())
	}
	err := invite.addGeolocation(add)
	if err != nil {
		return nil, err
	}
	if invite.Location == nil {
		SetSDP(request, sdp)
		return request, nil
	}
	location, err := invite.Location.MarshalBinary()
	if err != nil {
		return nil, err
	}
	request.AppendHeader(new(sip.ContentTypeHeader("multipart/mixed;boundary=" + boundary)))
	request.SetBody(multipartBody(sdp, location))
	return request, nil
}

// addGeolocation names the location in the body, and then the references (RFC 6442, section 4.1).
func (i Invite) addGeolocation(add func(name, value string)) error {
	var values []string
	if i.Location != nil {
		values = append(values, "<cid:"+locationID+">")
	}
	for _, reference := range i.References {
		if !isReference(reference) {
			return fmt.Errorf("%.80q is not a location reference", reference)
		}
		values = append(values, "<"+reference+">")
	}
	if values != nil {
		add("Geolocation", strings.Join(values, ", "))
		add("Geolocation-Routing", "yes")
	}
	return nil
}

// referenceForm admits no character that could end a header or one of its values.
var referenceForm = regexp.MustCompile(`^(?i:https?)://[\w.~:/?#\[\]@!$&'()*+,;=%-]+$`)

// maxReferenceBytes is not part of the pattern, where a count so large would slow the start of every command.
const maxReferenceBytes = 1000

func isReference(uri string) bool {
	return len(uri) <= maxReferenceBytes && referenceForm.MatchString(uri)
}

// A fixed boundary is safe. Every line of an SDP starts with a letter, and every line of a location object with a
// tag, since line ends in its text are escaped.
const (
	boundary   = "e911twin-part"
	locationID = "location@e911twin.invalid"
)

func multipartBody(sdp SDP, location []byte) []byte {
	var body bytes.Buffer
	fmt.Fprintf(&body, "--%s\r\nContent-Type: %s\r\n\r\n%s\r\n", boundary, sdpType, sdp.Bytes())
	fmt.Fprintf(&body, "--%s\r\nContent-Type: %s\r\nContent-ID: <%s>\r\n\r\n%s\r\n", boundary, pidf.MediaType,
		locationID, location)
	fmt.Fprintf(&body, "--%s--\r\n", boundary)
	return body.Bytes()
}
