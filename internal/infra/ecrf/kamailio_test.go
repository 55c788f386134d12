//go:build unix

package ecrf

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/proto/pidf"
)

// kamailioConfig redirects each request to the URI that LoST gives for the location in its body.
const kamailioConfig = `#!KAMAILIO
children=1
disable_tcp=yes
auto_aliases=no
dns=no
rev_dns=no
listen=udp:%s
loadmodule "sl.so"
loadmodule "pv.so"
loadmodule "textops.so"
loadmodule "http_client.so"
loadmodule "lost.so"
modparam("http_client", "httpcon", "ecrf=>%s")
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

// startKamailio returns its address on loopback.
func startKamailio(t *testing.T, ecrfURL string) string {
	t.Helper()
	kamailio := testenv.Tool(t, "kamailio")
	dir := t.TempDir()
	address := fmt.Sprintf("127.0.0.1:%d", siptest.FreePort(t))
	config := filepath.Join(dir, "kamailio.cfg")
	err := os.WriteFile(config, fmt.Appendf(nil, kamailioConfig, address, ecrfURL), 0o600)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), kamailio, "-DD", "-E", "-f", config, "-Y", dir, "-w", dir)
	// An empty environment keeps its HTTP client from using a proxy.
	cmd.Env = []string{}
	cmd.Stderr = t.Output()
	// SIGTERM lets it stop its own child processes.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	err = cmd.Start()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // It ends by the signal.
	return address
}

// invite repeats an INVITE until there is a response, since the server may still be starting.
func invite(t *testing.T, address string, body []byte) string {
	t.Helper()
	conn, err := net.Dial("udp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	request := fmt.Sprintf("INVITE sip:911@%s SIP/2.0\r\nVia: SIP/2.0/UDP %s;branch=z9hG4bK1\r\nMax-Forwards: 70\r\n"+
		"From: <sip:caller@%[2]s>;tag=1\r\nTo: <sip:911@%[1]s>\r\nCall-ID: %[2]s\r\nCSeq: 1 INVITE\r\n"+
		"Content-Type: %[3]s\r\nContent-Length: %[4]d\r\n\r\n%[5]s",
		address, conn.LocalAddr(), pidf.MediaType, len(body), body)
	response := make([]byte, 4096)
	length := 0
	siptest.Eventually(t, "Kamailio responds", func() bool {
		// A failure of either shows in the read.
		_ = conn.SetDeadline(time.Now().Add(time.Second))
		_, _ = conn.Write([]byte(request))
		length, err = conn.Read(response)
		return err == nil
	})
	return string(response[:length])
}

func TestKamailioGetsTheRightPSAP(t *testing.T) {
	address := startKamailio(t, start(t))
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
		response := invite(t, address, body)
		if !strings.Contains(response, want) {
			t.Errorf("%+v gets\n%swhich lacks %q", shape, response, want)
		}
	}
}
