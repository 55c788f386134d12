package capture_test

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/capture"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func parityNetwork(t *testing.T, name string) *network.Network {
	t.Helper()
	net, _, err := provision.Build(scenario.Load("../live/testdata/parity/" + name))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func simulate(t *testing.T, net *network.Network, observe func(clock.Time, *event.Message)) {
	t.Helper()
	plan, err := traffic.NewPlan(net, traffic.Length{})
	if err == nil {
		_, err = sim.Simulate(t.Context(), net, plan, sim.Options{Seed: 1, Observer: tally.Observer{Message: observe}})
	}
	if err != nil {
		t.Fatal(err)
	}
}

// dissect captures a scenario's calls, and returns a line of fields for each packet. tshark must find them all sound.
func dissect(t *testing.T, name, fields string) []byte {
	t.Helper()
	tshark := testenv.Tool(t, "tshark")
	net := parityNetwork(t, name)
	path := filepath.Join(t.TempDir(), "calls.pcap")
	file, err := capture.Create(path, net)
	if err != nil {
		t.Fatal(err)
	}
	simulate(t, net, file.Message)
	err = file.Close()
	if err != nil {
		t.Fatal(err)
	}
	args := []string{
		"-n", "-r", path, "-o", "mtp3.standard:ANSI", "-o", "udp.check_checksum:TRUE", "-o", "ip.check_checksum:TRUE",
		"-Y", "!_ws.malformed && !(_ws.expert.severity >= 0x600000)", "-T", "fields",
	}
	for _, field := range strings.Fields(fields) {
		args = append(args, "-e", field)
	}
	out, err := exec.Command(tshark, args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	if bytes.Count(out, []byte("\n")) != file.Messages {
		t.Errorf("tshark finds %d of %d packets sound", bytes.Count(out, []byte("\n")), file.Messages)
	}
	return out
}

func TestTsharkReadsPositionsByValueAndByReference(t *testing.T) {
	out := dissect(t, "location.yaml", "sip.Call-ID sip.Geolocation xml.tag")
	for _, want := range []string{
		`(?m)^1\..*\t<http://198\.18\.0\.\d+/simulated-call-1>, <http://[^>]+>\t$`,
		`(?m)^2\..*\t<cid:[^>]+>\t.*<gs:Circle .*<confidence `,
	} {
		// Each call has an INVITE to the tandem, and one to its PSAP.
		if found := regexp.MustCompile(want).FindAll(out, -1); len(found) != 2 {
			t.Errorf("%d packets match %s in\n%s", len(found), want, out)
		}
	}
}

func TestTsharkReadsISUPAndSIPFromOneCapture(t *testing.T) {
	out := dissect(t, "sip.yaml", "sip.Call-ID sip.Method sip.Status-Code sip.pai.user sip.P-Charge-Info "+
		"sip.reason_cause_q850 sdp.media_attr isup.message_type isup.cause_indicator")
	sessions := map[string]string{}
	var packets []string
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(line, "\t")
		sessions[fields[0]] += " " + fields[1] + fields[2]
		packets = append(packets, strings.Join(strings.Fields(strings.Join(fields[1:], " ")), " "))
	}
	for callID, want := range map[string]string{
		"2.1.1":  "INVITE 100 180 200 ACK BYE 200",
		"10.1.1": "INVITE 100 180 CANCEL 200 487 ACK",
		"11.1.1": "INVITE 100 486 ACK",
		"8.1.3":  "INVITE INVITE INVITE INVITE CANCEL",
	} {
		got := strings.TrimSpace(sessions[callID+"@e911twin.invalid"])
		if got != want {
			t.Errorf("session %s is %q, want %q", callID, got, want)
		}
	}
	for _, want := range []string{
		"INVITE +14165550103 <sip:+14165110003@198.18.0.4;user=phone> rtpmap:0 PCMU/8000,inactive",
		"486 17", "12 17", "OPTIONS",
	} {
		if !slices.Contains(packets, want) {
			t.Errorf("no packet is %q among\n%s", want, strings.Join(packets, "\n"))
		}
	}
}

func TestXmllintAcceptsTheLocationOfEveryInvite(t *testing.T) {
	validate := testenv.Validator(t, testenv.LocationSchema)
	net := parityNetwork(t, "sip.yaml")
	location := regexp.MustCompile(`(?s)<\?xml.*</presence>`)
	locations := map[string]bool{}
	simulate(t, net, func(_ clock.Time, m *event.Message) {
		packets, _ := signalling.SIP(net, m)
		for _, packet := range packets {
			locations[string(location.Find(packet.Data))] = true
		}
	})
	delete(locations, "")
	if len(locations) != 2 {
		t.Fatalf("two sectors have a place, but the INVITEs have %d", len(locations))
	}
	for document := range locations {
		err := validate([]byte(document))
		if err != nil {
			t.Error(err)
		}
	}
}
