package shell

import (
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/lost"
)

// startECRF serves, with no other service, two areas, west and east, that meet at 75° W and reach from 44.9° N
// to 45.1° N.
func startECRF(t *testing.T) string {
	t.Helper()
	net, _, err := network.Load(filepath.Join(testenv.Root(t), "examples", "boundaries", "by-location.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	service, err := Start(t.Context(), net, net.ECRFs[0], nil, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return "http://" + service.Status().Address + "/any/path"
}

func post(t *testing.T, url, request string) string {
	t.Helper()
	response, err := http.Post(url, lost.MediaType, strings.NewReader(request))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK || response.Header.Get("Content-Type") != lost.MediaType {
		t.Fatalf("the response is %s, %v, %v", response.Status, response.Header, err)
	}
	return string(body)
}

const sos = "<service>urn:service:sos</service>"

func query(kind lost.Query, content string) string {
	return fmt.Sprintf(`<%s xmlns="urn:ietf:params:xml:ns:lost1">%s</%[1]s>`, kind, content)
}

// located takes the shape's measures as names and values in turn.
func located(kind, position string, measures ...string) string {
	content := "<pos>" + position + "</pos>"
	if kind == "Polygon" {
		content = "<exterior><LinearRing><posList>" + position + "</posList></LinearRing></exterior>"
	}
	for i := 0; i < len(measures); i += 2 {
		content += fmt.Sprintf("<%s>%s</%[1]s>", measures[i], measures[i+1])
	}
	return fmt.Sprintf(`<location id="a&amp;b" profile="geodetic-2d"><%s srsName="urn:ogc:def:crs:EPSG::4326">%s</%[1]s>`+
		`</location>`, kind, content)
}

func find(location string) string { return query(lost.FindService, location+sos) }

// exchanges has requests, each with a part of its response.
func exchanges() [][2]string {
	const west, east = "<uri>sip:west@", "<uri>sip:east@"
	point := located("Point", "45 -75.1")
	band := func(start string) string {
		return located("ArcBand", "45 -75.001", "innerRadius", "500", "outerRadius", "2000", "startAngle", start,
			"openingAngle", "120")
	}
	// The ellipse is centred 2 km north of the areas, so it reaches them only if its long axis points south.
	ellipse := func(orientation string) string {
		return located("Ellipse", "45.118 -74.9", "semiMajorAxis", "4000", "semiMinorAxis", "300", "orientation",
			orientation)
	}
	return [][2]string{
		{find(point), west},
		{find(point), `<locationUsed id="a&amp;b"/>`},
		{find(located("Point", "45 -74.9999")), east},
		{find(located("Circle", "45 -75.003", "radius", "1000")), west},
		{find(located("Circle", "45 -74.79", "radius", "2000")), east},
		{find(band("30")), east},
		{find(band("210")), west},
		{find(ellipse("0")), east},
		{find(ellipse("90")), "<notFound "},
		{find(located("Polygon", "45 -75.01 45 -74.95 45.01 -74.95 45.01 -75.01 45 -75.01")), east},
		{find(located("Point", "46 -75.1")), "<notFound "},
		{find(located("Point", "145 -75.1")), "<locationInvalid "},
		{find(`<location id="1" profile="new"/>` + point), west},
		{find(`<location id="1" profile="new &lt;"/>`), `unsupportedProfiles="new _"`},
		{find(`<location id="1"><civicAddress><A1>ON</A1></civicAddress></location>`), `unsupportedProfiles="civic"`},
		{find(""), "<badRequest "},
		{query(lost.FindService, point), "<badRequest "},
		{query(lost.FindService, point+"<service>urn:service:sos.fire</service>"), "<serviceSubstitution "},
		{query(lost.FindService, point+"<service>urn:service:counseling</service>"), "<serviceNotImplemented "},
		{find(point + `<path><via source="a.example"/></path>`), "a.example\"/>\n<via source=\"ecrf."},
		{find(point + `<path><via source="ecrf.e911twin.invalid"/></path>`), "<loop "},
		{find(point + `<path><via source="?"/></path>`), "<badRequest "},
		{query(lost.ListServices, ""), "<serviceList>urn:service:sos<"},
		{query(lost.ListServices, sos), "<serviceList><"},
		{query(lost.ListServicesByLocation, point), "<serviceList>urn:service:sos<"},
		{query(lost.ListServicesByLocation, located("Point", "46 -75.1")), "<notFound "},
		{query(lost.GetServiceBoundary, ""), "<notFound "},
		{"", "<badRequest "},
		{"<other/>", "<badRequest "},
		{"<a>\x00\xff", "<badRequest "},
		{`<!DOCTYPE a [<!ENTITY e "x">]>` + find(point), "<badRequest "},
		{find(point + strings.Repeat(" ", lost.MaxDocumentBytes)), "<badRequest "},
	}
}

func TestEachRequestGetsItsPSAPOrItsError(t *testing.T) {
	url := startECRF(t)
	for _, exchange := range exchanges() {
		response := post(t, url, exchange[0])
		if !strings.Contains(response, exchange[1]) {
			t.Errorf("%.500s\ngets\n%swhich lacks %s", exchange[0], response, exchange[1])
		}
	}
}

func TestXmllintAcceptsEveryResponse(t *testing.T) {
	validate := testenv.Validator(t, testenv.LoSTSchema)
	url := startECRF(t)
	for _, exchange := range exchanges() {
		err := validate([]byte(post(t, url, exchange[0])))
		if err != nil {
			t.Error(err)
		}
	}
	if validate([]byte(strings.ReplaceAll(post(t, url, exchanges()[0][0]), "sourceId", "id"))) == nil {
		t.Error("xmllint accepts a mapping with no sourceId, so it is not checking")
	}
}
