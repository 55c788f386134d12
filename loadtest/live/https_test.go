package live_test

import (
	"crypto/tls"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
)

const (
	certificateVariable = "E911TWIN_TEST_CERTIFICATE"
	keyVariable         = "E911TWIN_TEST_KEY"
)

// A process reads the system's authorities once, so the test runs again in a process that has SSL_CERT_FILE.
func TestOutsideServersAreVerifiedOverHTTPS(t *testing.T) {
	testenv.Slow(t, "it runs a live network in real time")
	if runtime.GOOS != "linux" {
		t.Skip("SSL_CERT_FILE is documented for Linux")
	}
	testenv.Infra(t)
	files, _ := testenv.Certificates(t)
	if os.Getenv(certificateVariable) == "" {
		again := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v")
		again.Env = append(os.Environ(), "SSL_CERT_FILE="+files.CA, certificateVariable+"="+files.Cert,
			keyVariable+"="+files.Key)
		output, _ := again.CombinedOutput()
		requireAll(t, string(output), "--- PASS: "+t.Name(), "certificate signed by unknown authority")
		return
	}
	trusted := tlsWith(t, os.Getenv(certificateVariable), os.Getenv(keyVariable))
	untrusted := tlsWith(t, files.Cert, files.Key)
	ecrf := startOutsideServerWith(t, mappingToEast, trusted)
	falseECRF := startOutsideServerWith(t, mappingToEast, untrusted)
	server := startOutsideServerWith(t, heldAnswer(inTheEast), trusted)
	falseServer := startOutsideServerWith(t, heldAnswer(inTheEast), untrusted)
	r := startSIPRig(t, livetest.Servers(t), byLocation(following(server.URL, falseServer.URL),
		fmt.Sprintf("ecrfs: [{id: first, url: %q}, {id: second, url: %q}]", falseECRF.URL, ecrf.URL))...)

	r.callWith("", withESRD, "Geolocation: <"+server.URL+"/a1>")
	r.expectRouting("east", event.NoCause)
	r.callWith("", withESRD, "Geolocation: <"+falseServer.URL+"/a1>")
	r.expectRouting("west", event.LocationServerFailed)
	if len(ecrf.requests) != 1 || len(server.requests) != 1 || len(falseECRF.requests)+len(falseServer.requests) > 0 {
		t.Errorf("the trusted servers had %d and %d requests, and the others %d and %d", len(ecrf.requests),
			len(server.requests), len(falseECRF.requests), len(falseServer.requests))
	}
}

func tlsWith(t *testing.T, certificate, key string) *tls.Config {
	t.Helper()
	pair, err := tls.LoadX509KeyPair(certificate, key)
	if err != nil {
		t.Fatal(err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}}
}
