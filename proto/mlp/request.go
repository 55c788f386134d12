// Package mlp reads and writes the emergency location request (ELIR) and answer (ELIA) of the Mobile
// Location Protocol 3.2, as Bell Canada's BID-0028 version 4 section 7 profiles them.
package mlp

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
	"github.com/e911twin/e911twin/proto/nanp"
)

// How long an ALI gives an MPC to answer (7.2.1 and 7.4.1).
const (
	LocationTimer  = 30 * time.Second
	HeartbeatTimer = 5 * time.Second
)

const (
	maxTimer      = time.Hour
	maxCredential = 24
	noNumber      = "0000000000"
)

// MSIDType says what kind of number identifies a mobile. An empty one is written as MSISDN.
type MSIDType string

// The types whose identifiers are telephone numbers.
const (
	MSISDN MSIDType = "MSISDN"
	MDN    MSIDType = "MDN"
	MIN    MSIDType = "MIN"
)

// UnmarshalText reads a type's name in either case.
func (t *MSIDType) UnmarshalText(text []byte) error {
	*t = MSIDType(strings.ToUpper(string(text)))
	return t.validate()
}

func (t MSIDType) orDefault() MSIDType { return cmp.Or(t, MSISDN) }

func (t MSIDType) validate() error {
	if !slices.Contains([]MSIDType{MSISDN, MDN, MIN}, t.orDefault()) {
		return fmt.Errorf("msid type %.40q is not MSISDN, MDN or MIN", string(t))
	}
	return nil
}

// LocationType says which fix is wanted. An empty one is written as CURRENT.
type LocationType string

// The types of MLP 3.2.
const (
	Initial       LocationType = "INITIAL"
	Current       LocationType = "CURRENT"
	Last          LocationType = "LAST"
	CurrentOrLast LocationType = "CURRENT_OR_LAST"
)

// Client is how an ALI identifies itself to an MPC.
type Client struct {
	ID        string
	Password  string
	ServiceID string // optional: which ALI host is asking
}

// Validate holds the id and password to 24 characters (7.2.1), and all three to printable text.
func (c Client) Validate() error {
	for _, field := range [...]struct {
		name, value string
		limit       int
	}{{"id", c.ID, maxCredential}, {"password", c.Password, maxCredential}, {"service id", c.ServiceID, 255}} {
		if utf8.RuneCountInString(field.value) > field.limit {
			return fmt.Errorf("the client's %s is longer than %d characters", field.name, field.limit)
		}
		if !utf8.ValidString(field.value) ||
			strings.ContainsFunc(field.value, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			return fmt.Errorf("the client's %s has a character that is not printable", field.name)
		}
	}
	return nil
}

// Request is an ELIR. A missing MSID or ESRD travels as ten zeros.
type Request struct {
	Client   Client
	MSIDType MSIDType
	MSID     nanp.Number // the callback number
	ESRD     nanp.Number
	// ESRK asks for the call that holds this key; the answer then supplies the MSID and ESRD. It stands in for
	// J-STD-036's E2 interface, and is no part of BID-0028.
	ESRK     nanp.Number
	Timer    time.Duration // in whole seconds, rounded up; zero states none
	Location LocationType
}

// NewRequest is a call's first request (7.2.1). For a rebid, set Location to Current.
func NewRequest(client Client, kind MSIDType, callback, esrd nanp.Number) Request {
	return Request{
		Client:   client,
		MSIDType: kind.orDefault(),
		MSID:     callback,
		ESRD:     esrd,
		Timer:    LocationTimer,
		Location: Initial,
	}
}

// NewHeartbeat is the request of 7.4.1.
func NewHeartbeat(client Client, kind MSIDType) Request {
	return Request{Client: client, MSIDType: kind.orDefault(), Timer: HeartbeatTimer, Location: Current}
}

// IsHeartbeat reports whether the request names no call.
func (r Request) IsHeartbeat() bool { return r.MSID == 0 && r.ESRD == 0 && r.ESRK == 0 }

func (r Request) violations() (found Violations) {
	for _, err := range []error{r.Client.Validate(), r.MSIDType.validate()} {
		if err != nil {
			found.addf(ErrRequest, "%v", err)
		}
	}
	if !slices.Contains([]LocationType{"", Initial, Current, Last, CurrentOrLast}, r.Location) {
		found.addf(ErrRequest, "%.40q is not a loc_type", r.Location)
	}
	if r.Timer < 0 || r.Timer > maxTimer {
		found.addf(ErrRequest, "resp_timer is not from 0 to %.0f seconds", maxTimer.Seconds())
	}
	for _, key := range []nanp.Number{r.ESRD, r.ESRK} {
		if key != 0 && key.Len() != 10 {
			found.addf(ErrRequest, "the ESRD or ESRK %v is not ten digits", key)
		}
	}
	return found
}

// Marshal writes the request.
func (r Request) Marshal() ([]byte, error) {
	if found := r.violations(); found != nil {
		return nil, found
	}
	var d document
	d.Lines(`<?xml version="1.0"?>`, `<!DOCTYPE svc_init SYSTEM "MLP_SVC_INIT_320.DTD">`, `<svc_init ver="3.2.0">`,
		`<hdr ver="3.2.0">`, `<client>`)
	d.Line("<id>%s</id>", r.Client.ID)
	d.Optional("pwd", r.Client.Password)
	d.Optional("serviceid", r.Client.ServiceID)
	d.Lines(`</client>`, `</hdr>`, `<eme_lir res_type="SYNC" ver="3.2.0">`)
	d.msid(r.MSIDType, r.MSID)
	d.keys(r.ESRD, r.ESRK)
	if r.Timer > 0 {
		d.Line("<eqop>\n<resp_timer>%s</resp_timer>\n</eqop>", strconv.Itoa(int((r.Timer+time.Second-1)/time.Second)))
	}
	d.Lines(`<geo_info>`, `<CoordinateReferenceSystem>`, `<Identifier>`, `<code>4326</code>`,
		`<codeSpace>EPSG</codeSpace>`,
		`<edition>6.1</edition>`, `</Identifier>`, `</CoordinateReferenceSystem>`, `</geo_info>`)
	d.Line(`<loc_type type="%s" />`, string(cmp.Or(r.Location, Current)))
	d.Lines(`</eme_lir>`, `</svc_init>`)
	return d.Bytes(), nil
}

func (d *document) msid(kind MSIDType, n nanp.Number) {
	d.Line(`<msid type="%s">%s</msid>`, string(kind.orDefault()), digitsOf(n))
}

func (d *document) keys(esrd, esrk nanp.Number) {
	if esrd != 0 || esrk == 0 {
		d.Optional("esrd", digitsOf(esrd))
	}
	d.Optional("esrk", esrk.Digits())
}

func digitsOf(n nanp.Number) string { return cmp.Or(n.Digits(), noNumber) }

func numberOf(e *xmldoc.Element) (nanp.Number, error) {
	if e.Text() == noNumber {
		return 0, nil
	}
	return nanp.FromDigits(e.Text())
}

// ParseRequest reads an ELIR. [ResultFor] gives the result with which to answer its errors.
func ParseRequest(data []byte) (Request, error) {
	doc, err := readDocument(data)
	if err != nil {
		return Request{}, err
	}
	client := doc.Child("svc_init", "hdr", "client")
	body := doc.Child("svc_init", "eme_lir")
	if body == nil {
		return Request{}, violationf(ErrService, "there is no svc_init/eme_lir")
	}
	r := Request{
		Client: Client{
			client.Child("id").ExactText(), client.Child("pwd").ExactText(), client.Child("serviceid").ExactText(),
		},
		MSIDType: MSIDType(subject(body, "msid").Attribute("type")).orDefault(),
		Location: cmp.Or(LocationType(body.Child("loc_type").Attribute("type")), Current),
	}
	found := requestShape(client, body)
	number := func(name string) nanp.Number {
		n, err := numberOf(subject(body, name))
		if err != nil {
			found.addf(ErrRequest, "%s: %v", name, err)
		}
		return n
	}
	r.MSID = number("msid")
	r.ESRD = number("esrd")
	r.ESRK = number("esrk")
	if timer := body.Child("eqop", "resp_timer"); timer != nil {
		seconds, err := strconv.ParseUint(timer.Text(), 10, 32)
		if err != nil {
			found.addf(ErrRequest, "resp_timer %.40q is not a number of seconds", timer.Text())
		} else {
			r.Timer = time.Duration(seconds) * time.Second
		}
	}
	found = append(found, r.violations()...)
	if found != nil {
		return Request{}, found
	}
	return r, nil
}

// subject finds an element that says which call is meant. BID-0028 puts them straight under eme_lir; OMA's DTD also
// allows the msid, with its keys, in a list named msids.
func subject(body *xmldoc.Element, name string) *xmldoc.Element {
	return cmp.Or(body.Child(name), body.Child("msids", name))
}

func listsSeveralMobiles(body *xmldoc.Element) bool {
	mobiles := 0
	for _, child := range body.Child("msids").Children() {
		if child.Name.Local == "msid" {
			mobiles++
		}
	}
	return mobiles > 1 || body.Child("msids", "msid_range") != nil
}

func requestShape(client, body *xmldoc.Element) (found Violations) {
	if client.Child("id") == nil {
		found.addf(ErrRequest, "there is no hdr/client/id")
	}
	if subject(body, "msid").Text() == "" {
		found.addf(ErrRequest, "there is no msid")
	}
	if subject(body, "esrd").Text() == "" && subject(body, "esrk").Text() == "" {
		found.addf(ErrRequest, "there is no esrd")
	}
	if listsSeveralMobiles(body) {
		found.addf(ErrRequest, "msids names more than one mobile, and a request may locate only one")
	}
	if kind := cmp.Or(body.Attribute("res_type"), "SYNC"); kind != "SYNC" {
		found.addf(ErrRequest, "res_type is %.40q, not SYNC", kind)
	}
	if code := body.Child("geo_info", "CoordinateReferenceSystem", "Identifier", "code"); code != nil &&
		code.Text() != "4326" {
		found.addf(ErrRequest, "the coordinate system is %.40q, not 4326", code.Text())
	}
	return found
}
