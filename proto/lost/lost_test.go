package lost

import (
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

const sos = "urn:service:sos"

var (
	centre   = pidf.Position{Latitude: 45, Longitude: -75}
	aloft    = pidf.Position{Latitude: 45, Longitude: -75, AltitudeMetres: 70}
	triangle = []pidf.Position{centre, {Latitude: 45, Longitude: -74}, {Latitude: 46, Longitude: -74}}
	shapes   = []pidf.Shape{
		{Kind: pidf.Point, Centre: centre},
		{Kind: pidf.Circle, Centre: centre, RadiusMetres: 50},
		{Kind: pidf.Ellipse, Centre: centre, SemiMajorMetres: 9, SemiMinorMetres: 4, OrientationDegrees: 30},
		{Kind: pidf.ArcBand, Centre: centre, InnerRadiusMetres: 1, RadiusMetres: 9, OpeningDegrees: 120},
		{Kind: pidf.Polygon, Ring: triangle},
	}
)

func findService(t testing.TB, shape pidf.Shape) []byte {
	t.Helper()
	data, err := MarshalFindService(sos, shape)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAQueryReadsBackWithItsShape(t *testing.T) {
	for _, shape := range shapes {
		request, err := ParseRequest(findService(t, shape))
		if err != nil || request.Service != sos || !reflect.DeepEqual(*request.Location.Shape, shape) {
			t.Errorf("%+v is read as %+v (%v)", shape, request, err)
		}
	}
	sphere := pidf.Shape{Kind: pidf.Sphere, Centre: aloft, HasAltitude: true, RadiusMetres: 50}
	if string(findService(t, sphere)) != string(findService(t, shapes[1])) {
		t.Errorf("a sphere is not sent as its circle:\n%s", findService(t, sphere))
	}
}

func TestXmllintAcceptsEveryQuery(t *testing.T) {
	validate := testenv.Validator(t, testenv.LoSTSchema)
	for _, shape := range shapes {
		err := validate(findService(t, shape))
		if err != nil {
			t.Error(err)
		}
	}
}

func TestAResponseReadsBackTheSame(t *testing.T) {
	when := time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)
	want := Found{
		Mappings: []Mapping{{"A & B", sos, "sip:a@example.com", "911", "1", when, when.Add(time.Hour)}},
		Warnings: []Exception{{Kind: DefaultMappingReturned, Message: "the nearest"}},
	}
	response := Server("a.example").Mapping(&Request{Query: FindService}, want.Mappings[0], &want.Warnings[0])
	got, err := ParseFound(response)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v (%v)", got, err)
	}
	refusal := &Exception{Kind: LocationProfileUnrecognized, Message: "no", Profiles: []string{"civic", "new"}}
	_, err = ParseFound(Server("a.example").Errors(refusal))
	if !reflect.DeepEqual(err, refusal) {
		t.Errorf("read %+v", err)
	}
}

const redirect = `<redirect target="east.example" source="west.example" message="Failed over." xml:lang="en"/>`

func TestOtherServersResponsesAreRead(t *testing.T) {
	_, err := ParseFound([]byte(redirect))
	if !reflect.DeepEqual(err, &Redirect{Target: "east.example", Message: "Failed over."}) {
		t.Errorf("a redirect is read as %v", err)
	}
	found, err := ParseFound([]byte(`<findServiceResponse><mapping expires="NO-CACHE"><uri>xmpp:a@b</uri>` +
		`<uri>SIPS:a@b</uri><uri>sip:c@d</uri></mapping></findServiceResponse>`))
	if err != nil || !reflect.DeepEqual(found.Mappings, []Mapping{{URI: "SIPS:a@b"}}) {
		t.Errorf("read %+v (%v)", found, err)
	}
	for _, text := range []string{
		"", "<errors/>", "<findServiceResponse/>", "<html/>", redirect + strings.Repeat(" ", MaxDocumentBytes),
		`<!DOCTYPE a [<!ENTITY e "x">]>` + redirect,
	} {
		_, err = ParseFound([]byte(text))
		if !errors.Is(err, ErrResponse) {
			t.Errorf("%.60s gives %v", text, err)
		}
	}
}

func TestEverySampleIsRead(t *testing.T) {
	responses := map[string][2]string{
		"findServiceResponse.xml":                 {"New York City Police Department", "sip:nypd@example.com"},
		"findServiceResponse_for_not_in_ecrf.xml": {"Bronx Police Department", "sip:bronx-psap@example.com"},
	}
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "ng911", "samples", "lost"), "*"))
	if len(paths) < 19 {
		t.Errorf("there are only %d samples", len(paths))
	}
	for _, path := range paths {
		name := filepath.Base(path)
		data, _ := os.ReadFile(path)
		want, isResponse := responses[name]
		if isResponse {
			found, err := ParseFound(data)
			if err != nil || [2]string{found.Mappings[0].DisplayName, found.Mappings[0].URI} != want {
				t.Errorf("%s is read as %+v (%v)", name, found, err)
			}
			continue
		}
		request, err := ParseRequest(data)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		needsShape := request.Query != ListServices && !strings.Contains(name, "civic")
		if !strings.HasPrefix(name, string(request.Query)+"_") || request.Service == "" ||
			needsShape != (request.Location.Shape != nil) {
			t.Errorf("%s is read as %+v", name, request)
		}
	}
}

// FuzzParse checks that any request that is read can be answered, and its shape asked about in turn.
func FuzzParse(f *testing.F) {
	for _, shape := range shapes {
		f.Add(findService(f, shape))
	}
	f.Add([]byte(redirect))
	f.Add(Server("a.example").Mapping(&Request{Query: FindService}, Mapping{URI: "sip:a@b"}, &Exception{Kind: Loop}))
	f.Fuzz(func(t *testing.T, data []byte) {
		found, err := ParseFound(data)
		if err == nil && len(found.Mappings) == 0 {
			t.Error("a response with no mapping is accepted")
		}
		request, err := ParseRequest(data)
		if err != nil || request.Query != FindService || request.Location.Shape == nil {
			return
		}
		findService(t, *request.Location.Shape)
		response := Server("a.example").Mapping(request, Mapping{URI: "sip:a@b"}, nil)
		_, err = ParseFound(response)
		if err != nil && len(response) <= MaxDocumentBytes {
			t.Errorf("%s cannot be read: %v", response, err)
		}
	})
}
