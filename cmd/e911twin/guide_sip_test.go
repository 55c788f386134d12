//go:build linux

package main

import (
	"context"
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
)

// sipGuide is the guide's directory, with its files in place and its two ports moved to free ones.
type sipGuide struct {
	*guideReader
	text                 string
	switchPort, psapPort int
}

func newSIPGuide(t *testing.T) *sipGuide {
	testenv.Slow(t, "it runs live networks")
	testenv.Tool(t, "sipp")
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	g := &sipGuide{
		guideReader: &guideReader{rig: &rig{T: t}, ctx: ctx, dir: t.TempDir()},
		switchPort:  siptest.FreePort(t),
		psapPort:    siptest.FreePort(t),
	}
	text, err := os.ReadFile(testenv.Root(t) + "/docs/guides/sip.md")
	g.must(err)
	g.text = strings.NewReplacer("5060", fmt.Sprint(g.switchPort), "5070", fmt.Sprint(g.psapPort)).Replace(string(text))
	g.run("e911twin init")
	for _, file := range regexp.MustCompile("(?s)as `([\\w-]+\\.yaml)`.*?```yaml\n(.*?)```").
		FindAllStringSubmatch(g.text, -1) {
		g.must(os.WriteFile(filepath.Join(g.dir, file[1]), []byte(file[2]), 0o600))
	}
	return g
}

// run types the guide's line that starts with the given words.
func (g *sipGuide) run(start string, more ...string) {
	g.Helper()
	line := regexp.MustCompile("(?m)^" + regexp.QuoteMeta(start) + ".*").FindString(g.text)
	output, err := g.shell(strings.Join(append([]string{line}, more...), " ")).CombinedOutput()
	if line == "" || err != nil {
		g.Fatalf("%q, which starts with %q: %v\n%s", line, start, err, output)
	}
}

func TestSIPGuideCallsInAndAKilledTandemReleasesThem(t *testing.T) {
	g := newSIPGuide(t)
	g.scenario = filepath.Join(g.dir, "calls-in.yaml")
	processes := g.up()
	g.run("sipp -sd uac")
	g.run("sipp -sf caller.xml", "-nostdin -mi 127.0.0.1 -ci 127.0.0.1 -bind_local -p", fmt.Sprint(g.psapPort))

	phone := siptest.NewPhone(t, "127.0.0.1")
	phone.Peer = netip.MustParseAddrPort(fmt.Sprint("127.0.0.1:", g.switchPort))
	call := func() *siptest.Leg {
		leg := phone.Dial("4165550123", "urn:service:sos")
		leg.Send("INVITE", "", "X-ESRD: 9055110001")
		leg.Learn(phone.Expect("200", leg.CallID()))
		leg.Send("ACK", "")
		return leg
	}
	call()
	g.kill(processes["t1"])
	phone.Respond(phone.Expect("BYE", "Reason: Q.850;cause=41"), "200 OK", "")
	// The next call overflows to the mate.
	call().Send("BYE", "")
	phone.Expect("200", "BYE")
}

func TestSIPGuideCallsOut(t *testing.T) {
	tshark := testenv.Tool(t, "tshark")
	g := newSIPGuide(t)
	siptest.StartSIPp(t, g.psapPort, "-sn", "uas").AwaitListening("udp", g.psapPort)
	g.run("e911twin run calls-out.yaml")
	count := func(filter string) int {
		out, err := exec.Command(tshark, "-n", "-r", filepath.Join(g.dir, "calls.pcap"), "-o", "mtp3.standard:ANSI",
			"-d", fmt.Sprintf("udp.port==%d,sip", g.psapPort), "-Y", filter).Output()
		g.must(err)
		return strings.Count(string(out), "\n")
	}
	iams := count("isup.message_type == 1")
	answers := count(`sip.Status-Code == 200 && sip.CSeq.method == "INVITE" && sip.from.display.info contains "TEST"`)
	malformed := count("_ws.malformed || _ws.expert.severity >= 0x600000")
	if iams != 10 || answers == 0 || malformed > 0 {
		t.Errorf("the capture has %d IAMs, %d answers from SIPp and %d malformed packets", iams, answers, malformed)
	}
}

func TestSIPGuideFailsADeadSystemAndDoesNotBlameItsTrunks(t *testing.T) {
	g := newSIPGuide(t)
	written, err := g.shell("e911twin run calls-out.yaml --live --calls 10").CombinedOutput()
	output := string(written)
	if err == nil {
		t.Errorf("the run passed:\n%s", output)
	}
	for _, want := range []string{`FAIL +alternate_routed = 0`, `not taken +equipment_silent`, `city was found silent`} {
		if !regexp.MustCompile(want).MatchString(output) || strings.Contains(output, "fail P.001") {
			t.Errorf("want %q, and no group that fails P.001, in\n%s", want, output)
		}
	}
}
