//go:build unix

package live_test

import (
	"fmt"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
)

// kamailioRouting follows the reference in a request, and asks the ECRF about what it gets. Without
// query_result, Kamailio keeps only the first line of a HELD response.
const kamailioRouting = `modparam("http_client", "httpcon", "ecrf=>http://%s/")
modparam("http_client", "connection_timeout", 20)
modparam("http_client", "query_result", 0)
request_route {
	$var(held) = lost_held_dereference("$hdr(X-Reference)", "emergencyRouting", "geodetic", "$var(pidf)", "$var(error)");
	if ($var(held) != 202) {
		sl_send_reply("404", "HELD $var(held) $var(error)");
		exit;
	}
	lost_query("ecrf", "$var(pidf)", "urn:service:sos", "$var(uri)", "$var(name)", "$var(error)");
	sl_send_reply("302", "$var(name) $var(error)");
}
`

func TestKamailioFollowsAReferenceToTheRightPSAP(t *testing.T) {
	testenv.Tool(t, "kamailio")
	r, references := referencesOfACall(t, livetest.Servers(t))
	address := siptest.StartKamailio(t, fmt.Sprintf(kamailioRouting, r.address("ecrf1")))
	requireAll(t, siptest.AskKamailio(t, address, "X-Reference: "+references[0], nil), "302 east")
	requireAll(t, siptest.AskKamailio(t, address, "X-Reference: "+references[0]+"A", nil), "locationUnknown")
}
