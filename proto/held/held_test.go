package held

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/pidf"
)

var (
	circle  = &pidf.Shape{Kind: pidf.Circle, Centre: pidf.Position{Latitude: 45, Longitude: -75}, RadiusMetres: 50}
	address = pidf.Civic{pidf.City: "Ottawa"}
	expiry  = time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)

	requests = []Request{
		{},
		GetRequest(),
		{ResponseTime: EmergencyRouting, Types: []LocationType{Geodetic}, Exact: true},
		{ResponseTime: EmergencyDispatch, Types: []LocationType{Civic, LocationURI}},
		{ResponseTime: Within(0)},
		{ResponseTime: Within(5 * time.Second)},
	}
	responses = []Response{
		{Location: document(pidf.Location{Shape: circle, ConfidencePercent: 90})},
		{URIs: []string{"https://ls.example.com/a?b&c", "sip:a@ls.example.com"}, Expires: expiry},
		{URIs: []string{"http://ls.example.com/a"}, Expires: expiry, Location: document(pidf.Location{Civic: address})},
	}
	refusals = []*Error{{Code: Timeout}, {Code: LocationUnknown, Message: `</message> & "%s"`}}
)

func document(locations ...pidf.Location) *pidf.Document {
	return &pidf.Document{Entity: "pres:caller@example.com", Locations: locations}
}

func written(t testing.TB, message interface{ Marshal() ([]byte, error) }) []byte {
	t.Helper()
	data, err := message.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func everyMessage(t testing.TB) (messages [][]byte) {
	for _, request := range requests {
		messages = append(messages, written(t, request))
	}
	for _, response := range responses {
		messages = append(messages, written(t, response))
	}
	for _, refusal := range refusals {
		messages = append(messages, refusal.Marshal())
	}
	return messages
}

func TestEveryMessageReadsBackTheSame(t *testing.T) {
	for _, want := range requests {
		got, err := ParseRequest(written(t, want))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %+v (%v), want %+v", got, err, want)
		}
	}
	for _, want := range responses {
		got, err := ParseResponse(written(t, want))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("read %+v (%v), want %+v", got, err, want)
		}
	}
	for _, want := range refusals {
		_, err := ParseResponse(want.Marshal())
		if !reflect.DeepEqual(err, want) {
			t.Errorf("read %v, want %v", err, want)
		}
	}
}

func TestXmllintAcceptsEveryMessage(t *testing.T) {
	validate := testenv.Validator(t, testenv.LocationSchema)
	for _, message := range everyMessage(t) {
		err := validate(message)
		if err != nil {
			t.Error(err)
		}
	}
	if validate(bytes.ReplaceAll(written(t, responses[0]), []byte("gs:radius"), []byte("gs:size"))) == nil {
		t.Error("xmllint accepts a circle with no radius, so it is not checking inside a response")
	}
}

func TestWhatTheSchemaForbidsIsNotWritten(t *testing.T) {
	for _, message := range []interface{ Marshal() ([]byte, error) }{
		Request{ResponseTime: "soon"},
		Request{Types: []LocationType{"postal"}},
		Response{},
		Response{URIs: []string{"http://ls.example.com/a"}},
		Response{URIs: []string{"%"}, Expires: expiry},
	} {
		_, err := message.Marshal()
		if !errors.Is(err, ErrMessage) {
			t.Errorf("%+v gives %v", message, err)
		}
	}
}

func TestEverySampleIsRead(t *testing.T) {
	wantRequests := map[string]Request{
		"Location_request":                 {ResponseTime: EmergencyRouting},
		"Location_request_for_locationURI": {Types: []LocationType{LocationURI}},
		"Location_request_with_device_URI": {Types: []LocationType{LocationURI}},
	}
	wantPositions := map[string]pidf.Position{
		"Location_response": {Latitude: 40.71668300756087, Longitude: -73.99069756654683},
		"Default_location":  {Latitude: -63.184694571164925, Longitude: -56.641464837236164},
	}
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ng911", "samples", "held"), "*"))
	if len(paths) != len(wantRequests)+len(wantPositions) {
		t.Fatalf("the samples are %v", paths)
	}
	for _, path := range paths {
		name := filepath.Base(path)
		data, _ := os.ReadFile(path)
		want, isRequest := wantRequests[name]
		if isRequest {
			got, err := ParseRequest(data)
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s is read as %+v (%v)", name, got, err)
			}
			continue
		}
		got, err := ParseResponse(data)
		if err != nil || got.Location.Geodetic().Shape.Centre != wantPositions[name] {
			t.Errorf("%s is read as %+v (%v)", name, got, err)
		}
	}
}

func TestWhatIsNotUnderstoodInARequestIsIgnored(t *testing.T) {
	for text, want := range map[string]Request{
		`<locationRequest responseTime="-5"><other/></locationRequest>`:                       {},
		`<locationRequest><locationType exact="true">any</locationType></locationRequest>`:    {},
		`<locationRequest><locationType exact="true">postal</locationType></locationRequest>`: {},
		`<locationRequest><locationType exact="1">civic postal civic</locationType></locationRequest>`: {
			Types: []LocationType{Civic}, Exact: true,
		},
	} {
		got, err := ParseRequest([]byte(text))
		if err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is read as %+v (%v)", text, got, err)
		}
	}
	limit, isLimit := ResponseTime(strings.Repeat("9", 30)).Limit()
	if !isLimit || limit < 24*time.Hour {
		t.Errorf("a very long wait is read as %v", limit)
	}
}

func TestBadDocumentsAreRefused(t *testing.T) {
	for text, code := range map[string]Code{
		`<locationRequest>`: XMLError,
		`<!DOCTYPE a [<!ENTITY e "x">]><locationRequest/>`:           XMLError,
		`<locationRequest/>` + strings.Repeat(" ", MaxDocumentBytes): XMLError,
		strings.Repeat("<a>", 20) + strings.Repeat("</a>", 20):       XMLError,
		`<locationResponse/>`: UnsupportedMessage,
	} {
		_, err := ParseRequest([]byte(text))
		refusal, isRefusal := errors.AsType[*Error](err)
		if !isRefusal || refusal.Code != code {
			t.Errorf("the request %.60s gives %v, want %s", text, err, code)
		}
		_, err = ParseResponse([]byte(text))
		if !errors.Is(err, ErrMessage) {
			t.Errorf("the response %.60s gives %v", text, err)
		}
	}
}

func TestAnExactRequestGetsOnlyItsTypesOrAnError(t *testing.T) {
	both := *document(pidf.Location{Shape: circle, Civic: address})
	got, err := Request{Types: []LocationType{Civic, Geodetic}, Exact: true}.Dereference(both)
	if err != nil || !reflect.DeepEqual(got.Location.Locations, []pidf.Location{{Civic: address}, {Shape: circle}}) {
		t.Errorf("got %+v (%v)", got.Location, err)
	}
	got, err = Request{Types: []LocationType{LocationURI}}.Dereference(both)
	if err != nil || !reflect.DeepEqual(got, Response{Location: &both}) {
		t.Errorf("a request that is not exact got %+v (%v)", got, err)
	}
	for _, wanted := range []LocationType{Civic, LocationURI} {
		_, err = Request{Types: []LocationType{wanted}, Exact: true}.Dereference(*responses[0].Location)
		refusal, isRefusal := errors.AsType[*Error](err)
		if !isRefusal || refusal.Code != CannotProvideLIType {
			t.Errorf("a request for exactly %s gives %v", wanted, err)
		}
	}
}

// FuzzParse checks that any request that is read can be written and read back, and that any response has something.
func FuzzParse(f *testing.F) {
	for _, message := range everyMessage(f) {
		f.Add(message)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		response, err := ParseResponse(data)
		if err == nil && response.Location == nil && response.URIs == nil {
			t.Error("an empty response is accepted")
		}
		request, err := ParseRequest(data)
		if err != nil {
			return
		}
		rewritten := written(t, request)
		again, err := ParseRequest(rewritten)
		if len(rewritten) <= MaxDocumentBytes && (err != nil || !reflect.DeepEqual(again, request)) {
			t.Errorf("%+v reads back as %+v (%v)", request, again, err)
		}
	})
}
