package mlp

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

// TestTheSpecificationsMessages fills in the placeholders of section 7's six messages. Each is read, and is
// written back the same but for indentation and the misprint in the last.
func TestTheSpecificationsMessages(t *testing.T) {
	spec, err := os.ReadFile(testenv.Shared(t, "specs", "bell-bid-0028-v4.txt"))
	if err != nil {
		t.Fatal(err)
	}
	printed := regexp.MustCompile(`(?s)<\?xml.*?</svc_(init|result)>`).FindAllString(string(spec), -1)
	heartbeat := NewHeartbeat(client, MSISDN)
	want := []message{
		asked, asked.Locate(toronto, noon), asked.Fail(1, noon), Refuse(1, ""), heartbeat,
		heartbeat.Fail(UnknownSubscriber, noon),
	}
	if len(printed) != len(want) {
		t.Fatalf("found %d messages", len(printed))
	}
	filler := strings.NewReplacer("clientId", "ali", "clientPwd", "secret", "client.serviceid", "host-a", "msidType",
		"MSISDN",
		"<esrd>NPANXXXXXX", "<esrd>4165110001", "NPA511XXXX", "4165110001", "NPANXXXXXXX", "4165550123", "NPANXXXXXX",
		"4165550123",
		"YYYYMMDDMMHHSS", "20100201123045", "YYYYMMDDMMHSS", "20100201123045", "DDD MM SS.sss", "079 23 15.000",
		"DD MM SS.sss", "43 38 33.000",
		"RRRRRR", "50", `"N">description`, `"1">SYSTEM FAILURE`)
	for i, text := range printed {
		text = filler.Replace(text)
		var got message
		got, err = ParseAnswer([]byte(text), asked)
		if strings.Contains(text, "svc_init") {
			got, err = ParseRequest([]byte(text))
		}
		if err != nil || got != want[i] {
			t.Errorf("message %d is read as %+v (%v)", i+1, got, err)
		}
		text = regexp.MustCompile(`\s*\n\s*`).ReplaceAllString(strings.Replace(text, "resid=4", `resid="4"`, 1), "\n") +
			"\n"
		if ours := written(t, want[i]); ours != text {
			t.Errorf("message %d is written as\n%s\nwant\n%s", i+1, ours, text)
		}
	}
	if !heartbeat.IsHeartbeat() || !heartbeat.Fail(UnknownSubscriber, noon).Healthy() ||
		heartbeat.Fail(SystemFailure, noon).Healthy() {
		t.Error("only UNKNOWN SUBSCRIBER is a healthy answer to a heartbeat")
	}
}

func TestXmllintAcceptsEveryMessage(t *testing.T) {
	xmllint := testenv.Tool(t, "xmllint")
	dtd := testenv.Shared(t, "wire", "mlp-dtd", "MLP_v3_4_1.dtd")
	validate := func(text string) ([]byte, error) {
		cmd := exec.Command(xmllint, "--nonet", "--noout", "--dtdvalid", dtd, "-")
		cmd.Stdin = strings.NewReader(strings.ReplaceAll(text, `ver="3.2.0"`, `ver="3.4.0"`))
		return cmd.CombinedOutput()
	}
	if _, err := validate(string(edited(t, asked.Locate(toronto, noon), `<time.*</time>`, ``))); err == nil {
		t.Fatal("xmllint accepts a position with no time, so it is not validating")
	}
	byKey := Request{ESRK: asked.ESRD, ESRD: asked.ESRD}
	for _, m := range []message{
		asked, byKey, Request{ESRK: asked.ESRD}, NewHeartbeat(Client{ID: `<&">é`}, MDN), asked.Locate(toronto, noon),
		byKey.Locate(toronto, noon),
		asked.Fail(PositionMethodFailure, noon), Answer{Kind: PositionError, Detail: "no fix"},
		Refuse(SyntaxError, "]]> </x> \x00\xff"),
	} {
		if out, err := validate(written(t, m)); err != nil {
			t.Errorf("%+v: %s", m, out)
		}
	}
}
