package sipmsg

import (
	"errors"
	"fmt"
	"net/netip"
	"os"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/emiago/sipgo/sip"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/pidf"
)

var (
	address  = netip.MustParseAddrPort("127.0.0.1:5060")
	callback = nanp.New(416, 555, 123)
	esrd     = nanp.New(416, 511, 1)
	site     = &pidf.Document{Entity: "pres:site@example.com", Locations: []pidf.Location{{
		Shape: &pidf.Shape{Kind: pidf.Circle, Centre: pidf.Position{Latitude: 43, Longitude: -79}, RadiusMetres: 900},
	}}}
)

func written(t testing.TB, invite Invite) string {
	t.Helper()
	dialog := Dialog{
		CallID: "1", Local: invite.Caller(address.Addr(), "a"), Remote: Party{URI: URN(ServiceSOS)},
		Target: URN(ServiceSOS), Address: address, Transport: UDP,
	}
	request, err := dialog.Invite(invite, "b")
	if err != nil {
		t.Fatal(err)
	}
	return request.String()
}

func read(t testing.TB, text string) (Received, error) {
	t.Helper()
	message, err := sip.ParseMessage([]byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return ReadInvite(message.(*sip.Request))
}

func TestAnInviteReadsBackTheSame(t *testing.T) {
	hostile := &pidf.Document{Entity: site.Entity, Locations: []pidf.Location{{
		Civic: pidf.Civic{pidf.Description: "--" + boundary + "-- <x> Via: evil"},
	}}}
	for _, invite := range []Invite{
		{Callback: callback, ESRD: esrd, Location: site},
		{Callback: callback, ESRD: callback, Location: hostile},
		{Callback: nanp.New(60, 911, 7), ESRD: esrd},
		{Callback: nanp.New(911, 123, 7)},
		{ESRD: esrd},
		{},
	} {
		invite.SDP = SilentOffer(address.Addr())
		got, err := read(t, written(t, invite))
		if err != nil || !reflect.DeepEqual(got, Received{Invite: invite, Emergency: true}) {
			t.Errorf("%+v reads back as %+v (%v)", invite, got, err)
		}
	}
}

func TestAReferenceTravelsWithOrWithoutALocation(t *testing.T) {
	for _, location := range []*pidf.Document{nil, site} {
		references := []string{"http://[::1]:80/a?b,c", "https://lis/1"}
		invite := Invite{Location: location, References: references, SDP: SilentOffer(address.Addr())}
		got, err := read(t, written(t, invite))
		if err != nil || !reflect.DeepEqual(got.Invite, invite) {
			t.Errorf("%+v reads back as %+v (%v)", invite, got, err)
		}
	}
	_, err := (&Dialog{Address: address}).Invite(Invite{References: []string{"http://lis/>\r\nVia: x"}}, "1")
	if err == nil {
		t.Error("a reference can end its header")
	}
}

func TestLineEndsInAnAddressCannotEndItsPart(t *testing.T) {
	location := &pidf.Document{Entity: site.Entity, Locations: []pidf.Location{{
		Civic: pidf.Civic{pidf.Description: "a\r\n--" + boundary + "--\r\n\r\nb"},
	}}}
	got, err := read(t, written(t, Invite{Location: location}))
	if err != nil || got.LocationError != nil || !strings.HasSuffix(got.Location.Locations[0].Civic["LOC"], "-- b") {
		t.Errorf("read %+v (%v)", got, err)
	}
}

func TestNumbersAreReadFromTheUsualPlaces(t *testing.T) {
	for _, c := range []struct {
		target, headers string
		want            Received
	}{
		{"sip:911@h", "From: <sip:4165550123@h>", Received{Invite: Invite{Callback: callback}, Emergency: true}},
		{"tel:911;phone-context=+1", "f: sip:14165550123@h", Received{
			Invite:    Invite{Callback: callback},
			Emergency: true,
		}},
		{"urn:service:sos.fire", "From: <sip:sipp@h>\r\nX-ESRD: 416-511-0001", Received{
			Invite:    Invite{ESRD: esrd},
			Emergency: true,
		}},
		{"urn:service:test.sos", "x-esrk: <tel:+14165110001>", Received{Invite: Invite{ESRD: esrd}, Emergency: true}},
		{"sip:psap@h", "To: <urn:service:sos>", Received{Emergency: true}},
		{"sip:+14165110001@h;user=phone", "From: <sip:1001@h>", Received{Called: esrd}},
		{
			"sip:h", "From: <sip:9055550000@h>\r\nP-Asserted-Identity: \"<1>, x\" <sip:al@h>, <tel:+1-416-555-0123>",
			Received{Invite: Invite{Callback: callback}},
		},
		{"sip:h", "Remote-Party-ID: <sip:%2B14165550123;oli=62@h>", Received{Invite: Invite{Callback: callback}}},
		{"sip:192.168.10.10", "From: <sip:+4512345678@h>", Received{}},
		{"urn:service:sossy", "Geolocation: <sip:lis>, <http://a b>, <https://lis/1>", Received{
			Invite:       Invite{References: []string{"https://lis/1"}},
			LocationURIs: []string{"sip:lis", "http://a b", "https://lis/1"},
		}},
		{"sip:9110@h", "Geolocation: <cid:a>", Received{LocationError: errNoLocationPart}},
	} {
		got, err := read(t, "INVITE "+c.target+" SIP/2.0\r\n"+c.headers+"\r\n\r\n")
		if err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s with %q is read as %+v (%v), want %+v", c.target, c.headers, got, err, c.want)
		}
	}
}

func TestTheSampleInviteIsRead(t *testing.T) {
	sample, err := os.ReadFile(testenv.Shared(t, "ng911", "samples", "invite.sip"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := read(t, regexp.MustCompile(`\r?\n`).ReplaceAllString(string(sample), "\r\n"))
	if err != nil || got.LocationError != nil {
		t.Fatal(err, got.LocationError)
	}
	if !got.Emergency || got.Callback != nanp.New(818, 555, 3333) || got.ESRD != 0 ||
		got.SDP.index("m=audio 20014 ") < 0 || got.Location.Locations[0].Civic[pidf.Road] != "Stonebrook" ||
		got.Location.Geodetic().Shape.Centre.Latitude != 34.247493 {
		t.Errorf("read %+v", got)
	}
}

func TestBodiesThatCannotBeReadAreRefused(t *testing.T) {
	const mixed = "multipart/mixed;boundary=b"
	for _, c := range []struct {
		contentType, body string
		want              error
	}{
		{sdpType, "hello", ErrSDP},
		{sdpType, "v=0\r\n--" + boundary, ErrSDP},
		{sdpType, "v=0\r\nm=audio", ErrSDP},
		{sdpType, "v=0\r\ns=a\rVia: b", ErrSDP},
		{mixed, "--c\r\n\r\nx\r\n--c--", ErrBody},
		{mixed, strings.Repeat("--b\r\n\r\nx\r\n", MaxParts+1), ErrBody},
		{mixed, "--b\r\nContent-Type: application/sdp\r\n\r\nv=0\r\n", nil},
	} {
		_, err := read(t, "INVITE sip:911@h SIP/2.0\r\nContent-Type: "+c.contentType+"\r\n\r\n"+c.body)
		if !errors.Is(err, c.want) {
			t.Errorf("%.60q: got %v, want %v", c.body, err, c.want)
		}
	}
}

// TestCausesAreMappedAsRFC3398Prints holds both tables against the RFC's own text.
func TestCausesAreMappedAsRFC3398Prints(t *testing.T) {
	rfc, err := os.ReadFile(testenv.Shared(t, "ng911", "rfc", "rfc3398.txt"))
	if err != nil {
		t.Fatal(err)
	}
	rows := func(from, to string) map[int]int {
		_, text, _ := strings.Cut(string(rfc), "\n"+from)
		text, _, _ = strings.Cut(text, "\n"+to)
		table := map[int]int{}
		for _, row := range regexp.MustCompile(`(?m)^   (\d+) .*\S {3,}(\d+) `).FindAllStringSubmatch(text, -1) {
			left, _ := strconv.Atoi(row[1])
			// Cause 22 and status 504 are each printed twice, and the first row is the one that applies.
			if table[left] == 0 {
				table[left], _ = strconv.Atoi(row[2])
			}
		}
		if len(table) < 30 {
			t.Fatalf("found %d rows in section %s", len(table), from)
		}
		return table
	}
	for cause, status := range rows("7.2.4.1 ", "7.2.5 ") {
		if StatusOf(isup.Cause(cause)) != Status(status) {
			t.Errorf("cause %d gives %v, want %d", cause, StatusOf(isup.Cause(cause)), status)
		}
	}
	for status, cause := range rows("8.2.6.1 ", "8.2.7 ") {
		if CauseOf(Status(status)) != isup.Cause(cause) {
			t.Errorf("status %d gives %v, want %d", status, CauseOf(Status(status)), cause)
		}
	}
	if StatusOf(99) != 500 || CauseOf(499) != 31 {
		t.Error("what the tables leave out must give status 500 and cause 31")
	}
}

func TestAReasonHeaderOverridesTheStatus(t *testing.T) {
	response := sip.NewResponse(503, "")
	if ReleaseCause(response) != 41 {
		t.Errorf("503 gives %v", ReleaseCause(response))
	}
	response.AppendHeader(sip.NewHeader("Reason", `SIP;cause=100, Q.850 ;text="x" ;cause=34`))
	if ReleaseCause(response) != 34 {
		t.Errorf("cause 34 is read as %v", ReleaseCause(response))
	}
}

func TestASilentAnswerHasAStreamForEachOffered(t *testing.T) {
	offer, err := ParseSDP([]byte("v=0\no=a 7 41 IN IP4 h\nm=video 5 RTP/AVP 31\nm=audio 6 RTP/AVP 96 0\n" +
		"a=rtpmap:96 opus/48000/2\nm=audio 7 RTP/AVP 8\n"))
	if err != nil {
		t.Fatal(err)
	}
	answer := SilentAnswer(offer, address.Addr())
	want := "[m=video 0 RTP/AVP 31 m=audio 9 RTP/AVP 96 a=rtpmap:96 opus/48000/2 a=inactive m=audio 0 RTP/AVP 8]"
	if fmt.Sprint(answer[5:]) != want || !strings.Contains(answer[2], "no audio") {
		t.Errorf("the answer is %q", answer)
	}
	if answer.Replacing(offer)[1] != "o=a 7 42 IN IP4 h" {
		t.Errorf("its next version is %q", answer.Replacing(offer))
	}
}

func TestTargets(t *testing.T) {
	for text, want := range map[string]string{
		"sip:psap@127.0.0.1":            "sip:psap@127.0.0.1:5060",
		"sips:[::1]":                    "sip:[::1]:5061;transport=tls",
		"SIP:a@Host:7;lr;Transport=TCP": "sip:a@host:7;transport=tcp",
		"sip:a@h\r\nVia: x":             "",
		"sip:a:secret@h":                "",
		"sip:a@h?Route=x":               "",
		"sip:h:70000":                   "",
		"sip:h;transport=ws":            "",
		"tel:911":                       "",
	} {
		target, err := ParseTarget(text)
		if (err != nil) != (want == "") || err == nil && target.String() != want {
			t.Errorf("%q is read as %v (%v), want %q", text, target, err, want)
		}
	}
}

// FuzzReadInvite checks that whatever is read from outside can be sent on, and then reads the same.
func FuzzReadInvite(f *testing.F) {
	f.Add(written(f, Invite{Callback: callback, ESRD: esrd, Location: site}))
	f.Add(written(f, Invite{}))
	f.Add("REFER tel:911 SIP/2.0\r\nr: <sip:a@b>\r\nReason: Q.850;cause=17\r\nX-ESRD: \"a\" <tel:4165110001>\r\n\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		message, _ := sip.ParseMessage([]byte(text))
		request, isRequest := message.(*sip.Request)
		if !isRequest {
			return
		}
		ReferTarget(request)
		ReleaseCause(request)
		first, err := ReadInvite(request)
		if err != nil || first.SDP == nil || len(text) > 20_000 {
			return
		}
		first.Location = site
		second, err := read(t, written(t, first.Invite))
		if err != nil || !reflect.DeepEqual(second.Invite, first.Invite) {
			t.Errorf("%+v reads back as %+v (%v)", first.Invite, second.Invite, err)
		}
	})
}

func FuzzParseSDP(f *testing.F) {
	f.Add(SilentOffer(address.Addr()).Bytes())
	f.Fuzz(func(t *testing.T, data []byte) {
		offer, err := ParseSDP(data)
		if err != nil {
			return
		}
		answer := SilentAnswer(offer, address.Addr()).Replacing(offer)
		_, err = ParseSDP(answer.Bytes())
		if err != nil {
			t.Errorf("the answer %q to %q cannot be read: %v", answer, offer, err)
		}
	})
}

func FuzzParseTarget(f *testing.F) {
	f.Add("sips:psap@[::1]:5070;transport=tcp")
	f.Fuzz(func(t *testing.T, text string) {
		target, err := ParseTarget(text)
		if err == nil && strings.ContainsAny(target.String(), "\r\n<>\" ,?") {
			t.Errorf("%q is written as %q, which could break a header", text, target)
		}
	})
}
