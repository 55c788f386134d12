package sipua_test

import (
	"bufio"
	"cmp"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/sipua"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/sipmsg"
)

const (
	loopback = "127.0.0.1"
	sos      = sipmsg.ServiceSOS
	// quiet is how long a test listens to show that nothing comes.
	quiet = 200 * time.Millisecond
)

func listen(t *testing.T, config sipua.Config) (*sipua.Agent, *siptest.Phone, chan *sipua.Incoming) {
	t.Helper()
	calls := make(chan *sipua.Incoming, 100)
	config.OnCall = func(call *sipua.Incoming) { calls <- call }
	agent, err := sipua.Listen(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(agent.Close)
	phone := siptest.NewPhone(t, loopback)
	phone.Peer = agent.Address()
	return agent, phone, calls
}

func awaitNoDialogs(t *testing.T, agent *sipua.Agent) {
	t.Helper()
	siptest.Eventually(t, "no dialog is left", func() bool { return agent.Dialogs() == 0 })
}

// progress writes down what a call out is told.
type progress chan string

func (p progress) Proceeding(status sipmsg.Status) { p <- fmt.Sprint(int(status)) }
func (p progress) Answered(sipmsg.SDP)             { p <- "answered" }
func (p progress) Unreachable(error)               { p <- "unreachable" }
func (p progress) HungUp()                         { p <- "hung up" }
func (p progress) Referred(string) bool            { return false }

func (p progress) Refused(status sipmsg.Status, cause isup.Cause) {
	p <- fmt.Sprintf("%d, cause %d", status, cause)
}

func (p progress) expect(t *testing.T, want string) {
	t.Helper()
	for {
		select {
		case got := <-p:
			if got == want {
				return
			} else if got != "100" {
				t.Fatalf("the call was told %q, want %q", got, want)
			}
		case <-time.After(30 * time.Second):
			t.Fatalf("the call was not told %q", want)
		}
	}
}

func connect(t *testing.T, uri string, settings *tls.Config) *sipua.Agent {
	t.Helper()
	target, err := sipmsg.ParseTarget(uri)
	if err != nil {
		t.Fatal(err)
	}
	peer := sipua.Peer{Target: target, RequestURI: sipmsg.URN(sos), TLS: settings}
	agent, err := sipua.Connect(t.Context(), sipua.Config{}, peer)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(agent.Close)
	return agent
}

func TestLostAndRepeatedMessagesLeaveNoDialog(t *testing.T) {
	t.Parallel()
	agent, phone, calls := listen(t, sipua.Config{})
	leg := phone.Dial("4165550123", sos)
	phone.Send(leg.Send("INVITE", siptest.Audio(4000)))
	call := <-calls
	call.Answer()
	// The first 200 is lost, and the release must wait for the ACK of the second.
	phone.Expect("200", "a=inactive", sipmsg.TestHeader)
	call.Release(isup.CauseTemporaryFailure)
	answer, _ := phone.Next(30 * time.Second)
	if !strings.HasPrefix(answer.Text, "SIP/2.0 200") {
		t.Fatalf("before the ACK came\n%s", answer.Text)
	}
	leg.Learn(answer)
	phone.Send(leg.Send("ACK", ""))
	phone.Expect("BYE", "cause=41")
	phone.Send(phone.Respond(phone.Expect("BYE"), "200 OK", ""))
	awaitNoDialogs(t, agent)
	if len(calls) > 0 {
		t.Error("the repeated INVITE became a second call")
	}
}

func TestCancelEndsARingingCall(t *testing.T) {
	t.Parallel()
	agent, phone, calls := listen(t, sipua.Config{})
	leg := phone.Dial("4165550123", sos)
	leg.Send("INVITE", "")
	call := <-calls
	call.Ring()
	tag := phone.Expect("180").To().Value()
	leg.Send("CANCEL", "")
	phone.Expect("200", "CANCEL", sipmsg.TestHeader)
	phone.Expect("487", tag, sipmsg.TestHeader)
	hungUp := make(chan bool)
	call.OnHangUp(func() { close(hungUp) })
	<-hungUp
	awaitNoDialogs(t, agent)
}

func TestEachLimitHasItsRefusal(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		name           string
		config         sipua.Config
		callsBefore    int
		method, body   string
		header         string
		status, detail string
	}{
		{name: "size", method: "INVITE", body: strings.Repeat("a", sipua.MaxMessageBytes), status: "513"},
		{
			name:        "dialogs",
			config:      sipua.Config{MaxCalls: 2},
			callsBefore: 2,
			method:      "INVITE",
			status:      "503",
			detail:      "at once",
		},
		{
			name:   "loop",
			config: sipua.Config{Mark: "m"},
			method: "INVITE",
			header: sipmsg.TestHeader + ": m",
			status: "482",
		},
		{name: "body", method: "INVITE", body: "hello", status: "400", detail: "SDP"},
		{name: "extension", method: "INVITE", header: "Require: 100rel", status: "420", detail: "Unsupported: 100rel"},
		{name: "registration", method: "REGISTER", status: "405", detail: "Allow: INVITE"},
		{name: "no such call", method: "BYE", status: "481"},
		{name: "referral", method: "REFER", status: "403"},
		{name: "options", method: "OPTIONS", status: "200"},
		{
			name: "peer", config: sipua.Config{Allow: []netip.Prefix{netip.MustParsePrefix("127.0.0.2/32")}},
			method: "INVITE", status: "403", detail: "allowed peers",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, phone, calls := listen(t, c.config)
			for range c.callsBefore {
				phone.Dial("a", sos).Send("INVITE", "")
				<-calls
			}
			phone.Dial("a", sos).Send(c.method, c.body, cmp.Or(c.header, "Subject: test"))
			phone.Expect(c.status, c.detail)
			if len(calls) > 0 {
				t.Error("it became a call all the same")
			}
		})
	}
}

func TestCallsPastTheRateAreRefused(t *testing.T) {
	t.Parallel()
	_, phone, _ := listen(t, sipua.Config{CallsPerSecond: 1})
	for range 20 {
		phone.Dial("a", sos).Send("INVITE", "")
	}
	phone.Expect("503", "Retry-After", "1 calls a second")
}

func TestOnlyLoopbackIsListenedOnWithoutAListOfPeers(t *testing.T) {
	t.Parallel()
	_, err := sipua.Listen(sipua.Config{Listen: "0.0.0.0:0"})
	if err == nil || !strings.Contains(err.Error(), "peers") {
		t.Errorf("got %v", err)
	}
	agent, _, _ := listen(t, sipua.Config{Listen: ":0"})
	if !agent.Address().Addr().IsLoopback() {
		t.Errorf("an address with no host is %v", agent.Address())
	}
}

func TestStreamsAreLimitedToo(t *testing.T) {
	t.Parallel()
	agent, phone, _ := listen(t, sipua.Config{})
	dial := func() net.Conn {
		conn, err := net.Dial("tcp", agent.Address().String())
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { conn.Close() })
		_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
		return conn
	}
	isServed := func(conn net.Conn, size int, status string) bool {
		invite := phone.Dial("a", sos).Request("OPTIONS", strings.Repeat("a", size))
		_, _ = io.WriteString(conn, strings.Replace(invite, "/UDP", "/TCP", 1))
		line, err := bufio.NewReader(conn).ReadString('\n')
		if timeout, isNet := err.(net.Error); isNet && timeout.Timeout() { //nolint:errorlint // It is not wrapped.
			t.Fatal("the connection was neither served nor closed")
		}
		return strings.Contains(line, status)
	}
	first := dial()
	if !isServed(first, 200_000, "513") || isServed(first, 2<<20, "SIP") {
		t.Error("a large message must get 513, and a huge one must end its connection")
	}
	for range sipua.MaxConnections {
		if !isServed(dial(), 0, "200") {
			t.Fatal("a connection within the limit was not served")
		}
	}
	if isServed(dial(), 0, "200") {
		t.Error("a connection past the limit was served")
	}
}

// The bystander is the test's own socket. Every header that could draw a request to it names it.
func TestRequestsGoOnlyToThePeerItself(t *testing.T) {
	t.Parallel()
	bystander := siptest.NewPhone(t, loopback)
	lures := []string{
		"Contact: <sip:" + bystander.Address() + ">", "Record-Route: <sip:" + bystander.Address() + ";lr>",
	}

	_, caller, calls := listen(t, sipua.Config{})
	leg := caller.Dial("a", sos)
	leg.Send("INVITE", "", lures...)
	call := <-calls
	call.Answer()
	leg.Learn(caller.Expect("200"))
	leg.Send("ACK", "")
	leg.Send("REFER", "", "Refer-To: <sip:"+bystander.Address()+">")
	caller.Expect("403")
	call.Release(isup.CauseNormal)
	caller.Expect("BYE")

	callee := siptest.NewPhone(t, loopback)
	agent := connect(t, "sip:psap@"+callee.Address(), nil)
	told := make(progress, 10)
	agent.Call(sipmsg.Invite{}, told)
	callee.Respond(callee.Expect("INVITE"), "302 Moved Temporarily", "", lures...)
	told.expect(t, "302, cause 31")
	callee.Expect("ACK", sipmsg.TestHeader)
	out := agent.Call(sipmsg.Invite{}, told)
	callee.Respond(callee.Expect("INVITE", out.CallID()), "200 OK", "", lures...)
	told.expect(t, "answered")
	out.Release(isup.CauseNormal)
	callee.Expect("BYE")

	if message, came := bystander.Next(quiet); came {
		t.Errorf("the bystander was sent\n%s", message.Text)
	}
}

func TestAnAnswerThatCrossesACancelIsHungUpOn(t *testing.T) {
	t.Parallel()
	callee := siptest.NewPhone(t, loopback)
	agent := connect(t, "sip:psap@"+callee.Address(), nil)
	told := make(progress, 10)
	call := agent.Call(sipmsg.Invite{}, told)
	callee.Expect("INVITE", "Route: <sip:psap@"+callee.Address()+";lr>")
	call.Release(isup.CauseNormal)
	// No CANCEL may come before a provisional response, so what comes is the INVITE again.
	invite, _ := callee.Next(30 * time.Second)
	callee.Respond(invite, "180 Ringing", "")
	callee.Respond(callee.Expect("CANCEL", invite.Via().Value()), "200 OK", "")
	answer := callee.Respond(invite, "200 OK", "")
	callee.Expect("ACK")
	callee.Send(answer)
	callee.Expect("ACK")
	callee.Respond(callee.Expect("BYE"), "200 OK", "")
	awaitNoDialogs(t, agent)
	if !strings.HasPrefix(invite.Text, "INVITE") || len(told) > 0 {
		t.Errorf("after its release the call was told %d things, and sent\n%s", len(told), invite.Text)
	}
}

func TestTwoAgentsTalkOverEveryTransport(t *testing.T) {
	t.Parallel()
	server, client := testenv.Certificates(t)
	serverTLS, _ := server.Server()
	clientTLS, _ := client.Client()
	callee, _, calls := listen(t, sipua.Config{TLSListen: ":0", ServerTLS: serverTLS})
	secure := "sips:" + callee.TLSAddress().String()
	for _, uri := range []string{
		"sip:" + callee.Address().String(), "sip:" + callee.Address().String() + ";transport=tcp", secure,
	} {
		caller := connect(t, uri, clientTLS)
		told := make(progress, 10)
		caller.Call(sipmsg.Invite{}, told)
		call := <-calls
		call.Answer()
		told.expect(t, "answered")
		call.Release(isup.CauseNormal)
		told.expect(t, "hung up")
		caller.Call(sipmsg.Invite{}, told)
		(<-calls).Release(isup.CauseNoCircuit)
		told.expect(t, "503, cause 34")
		if !caller.Ping(t.Context()) {
			t.Errorf("%s does not answer OPTIONS", uri)
		}
		awaitNoDialogs(t, caller)
		awaitNoDialogs(t, callee)
	}
	told := make(progress, 10)
	connect(t, secure, nil).Call(sipmsg.Invite{}, told)
	told.expect(t, "unreachable")
}
