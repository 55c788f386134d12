//go:build unix

package shell

import (
	"fmt"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/proto/pidf"
)

// kamailioConfig redirects each request to the URI that LoST gives for the location in its body.
const kamailioConfig = `modparam("http_client", "httpcon", "ecrf=>%s")
request_route {
	$var(result) = lost_query("ecrf", "$rb", "urn:service:sos", "$var(uri)", "$var(name)", "$var(error)");
	if ($var(result) == 200) {
		append_to_reply("Contact: <$var(uri)>\r\n");
		sl_send_reply("302", "$var(name)");
	} else {
		sl_send_reply("404", "$var(error)");
	}
}
`

func TestKamailioGetsTheRightPSAP(t *testing.T) {
	address := siptest.StartKamailio(t, fmt.Sprintf(kamailioConfig, startECRF(t)))
	at := func(lat, lon float64) pidf.Position { return pidf.Position{Latitude: lat, Longitude: lon} }
	for want, shape := range map[string]pidf.Shape{
		"Contact: <sip:west@": {Kind: pidf.Point, Centre: at(45, -75.001)},
		"Contact: <sip:east@": {Kind: pidf.Circle, Centre: at(45, -74.999), RadiusMetres: 200},
		"404 notFound":        {Kind: pidf.Point, Centre: at(46, -75)},
	} {
		document := pidf.Document{Entity: "pres:caller@example.com", Locations: []pidf.Location{{Shape: &shape}}}
		body, err := document.MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		response := siptest.AskKamailio(t, address, "Content-Type: "+pidf.MediaType, body)
		if !strings.Contains(response, want) {
			t.Errorf("%+v gets\n%swhich lacks %q", shape, response, want)
		}
	}
}
