package live_test

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/isup"
	"github.com/e911twin/e911twin/proto/nanp"
)

const simulated = "positions: 9"

func TestOutsideEquipment(t *testing.T) {
	testenv.Slow(t, "it runs live networks in real time")
	servers := livetest.Servers(t)
	for name, test := range map[string]func(*testing.T, live.Servers){
		"SIPp calls SIPp":           sippCallsSIPp,
		"SIPp calls the twin":       sippCallsTheTwin,
		"the twin calls SIPp":       theTwinCallsSIPp,
		"busy":                      callersHearBusy,
		"CANCEL":                    cancelReachesThePSAP,
		"a dead PSAP":               aDeadPSAPOverflows,
		"OPTIONS":                   optionsFindDeadEquipment,
		"refusal after ringing":     refusalAfterRinging,
		"a failed tandem":           aFailedTandemReleasesBothEnds,
		"lost and repeated":         lostAndRepeatedMessages,
		"REFER":                     referIsATransfer,
		"an ALI bid":                equipmentBidsForItsCall,
		"the sample INVITE and TLS": theSampleInviteOverTLS,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, servers)
		})
	}
}

func requireAll(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func sippCallsSIPp(t *testing.T, servers live.Servers) {
	port := siptest.FreePort(t)
	callee := siptest.StartSIPp(t, port, "-sn", "uas", "-m", "3")
	r := startSIPRig(t, servers, psaps(equipmentAt(fmt.Sprint(loopback, ":", port)), simulated))
	callee.AwaitListening("udp", port)
	caller := siptest.StartSIPp(t, siptest.FreePort(t), "-sn", "uac", "-m", "3", "-d", "1500", "-s", "4165110001",
		r.address("msc"))
	sent := caller.Wait()
	received := callee.Wait()
	requireAll(t, received, "INVITE urn:service:sos", "P-Charge-Info: <sip:+14165110001@", "<gml:pos>43.64 -79.39<",
		"X-E911twin-Test")
	if strings.Contains(sent+received, "no audio") {
		t.Errorf("the twin put its own SDP in place of SIPp's:\n%s", sent+received)
	}
	// SIPp's own scenario has no callback number, by which the MPC would find the handset.
	for range 3 {
		r.expect("answered city display:unknown_subscriber")
	}
}

func sippCallsTheTwin(t *testing.T, servers live.Servers) {
	r := startSIPRig(t, servers)
	for _, transport := range []string{"u1", "t1"} {
		messages := siptest.StartSIPp(t, siptest.FreePort(t), "-sn", "uac", "-m", "1", "-t", transport, "-d", "1500",
			"-s", "911", r.address("msc")).Wait()
		requireAll(t, messages, "180 Ringing", "no audio", "a=inactive")
		r.expect("answered county default default_routed:missing_esrd display:missing_esrd")
	}
}

func theTwinCallsSIPp(t *testing.T, servers live.Servers) {
	port := siptest.FreePort(t)
	callee := siptest.StartSIPp(t, port, "-sn", "uas", "-m", "1", "-t", "t1")
	r := startSIPRig(t, servers,
		psaps(equipmentAt(fmt.Sprint(loopback, ":", port, ";transport=tcp"), "service: 911"), simulated))
	callee.AwaitListening("tcp", port)
	r.dial(1, clock.Second)
	d := r.expect("answered city")
	requireAll(t, callee.Wait(), "INVITE sip:911@",
		"P-Asserted-Identity: <sip:+1"+strings.ReplaceAll(d.Callback, "-", ""),
		"no audio", "Reason: Q.850;cause=16")
}

func callersHearBusy(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address()), "positions: 0"))
	phone := r.phone()
	phone.Dial("4165550123", sos).Send("INVITE", "")
	phone.Expect("486", "cause=17")
	r.expect("blocked default blocked:psap_closed default_routed:missing_esrd")
	// Each refusal crosses a SIP group and an ISUP group, and is mapped as in RFC 3398.
	for _, c := range []struct {
		refusal string
		cause   isup.Cause
		heard   string
	}{{"486 Busy Here", 17, "486"}, {"404 Not Found", 1, "404"}, {"603 Decline", 21, "403"}, {"500 Error", 41, "503"}} {
		leg := phone.Dial("4165550123", sos)
		leg.Send("INVITE", "", withESRD)
		invite := equipment.Expect("INVITE")
		equipment.Respond(invite, c.refusal, "")
		equipment.Expect("ACK", invite.CallID().Value())
		phone.Expect(c.heard, leg.CallID(), fmt.Sprintf("cause=%d", c.cause))
		r.expect("blocked blocked:equipment_refused")
		r.awaitMessage("the REL has the cause", func(m *event.Message) bool {
			return m.Kind == event.Clear && m.To == r.id("msc") && m.Extra != nil && m.Extra.ISUPCause == c.cause
		})
	}
	phone.Dial("4165550123", "sip:9055550000@"+r.address("msc")).Send("INVITE", "")
	phone.Expect("404", "call 911")
}

func cancelReachesThePSAP(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address()), simulated))
	phone := r.phone()
	leg := phone.Dial("4165550123", sos)
	leg.Send("INVITE", "", withESRD)
	invite := equipment.Expect("INVITE", "P-Asserted-Identity: <sip:+14165550123@")
	equipment.Respond(invite, "180 Ringing", "")
	phone.Expect("180")
	leg.Send("CANCEL", "")
	phone.Expect("487")
	equipment.Respond(equipment.Expect("CANCEL", "cause=16"), "200 OK", "")
	equipment.Respond(invite, "487 Request Terminated", "")
	equipment.Expect("ACK")
	r.expect("abandoned city")
}

// answeredCall waits for a call's 200, and acknowledges it.
func answeredCall(phone *siptest.Phone, leg *siptest.Leg) {
	leg.Learn(phone.Expect("200", leg.CallID(), "INVITE"))
	leg.Send("ACK", "")
}

func aDeadPSAPOverflows(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address())+", alternate: county", simulated))
	phone := r.phone()
	leg := phone.Dial("4165550123", sos)
	leg.Send("INVITE", "", withESRD)
	answeredCall(phone, leg)
	leg.Send("BYE", "")
	if d := r.expect("answered county alternate not_taken:equipment_silent"); *d.RingS < 2 {
		t.Errorf("the call rang at the alternate after %v s, before the time-out", *d.RingS)
	}
	r.awaitMessage("the silence is reported", func(m *event.Message) bool {
		return m.Kind == event.Notice && m.Extra.Finding == event.SIPDown
	})
	// Equipment that wakes up late is told that the call has gone.
	invite := equipment.Expect("INVITE")
	equipment.Respond(invite, "100 Trying", "")
	equipment.Expect("CANCEL", "cause=102")
	equipment.Respond(invite, "487 Request Terminated", "")
}

func optionsFindDeadEquipment(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, "sip: {timeout: 2s, options_every: 2s, missed: 1}",
		psaps(equipmentAt(equipment.Address(), "options: true")+", alternate: county", simulated))
	found := func(finding event.Finding) func(*event.Message) bool {
		return func(m *event.Message) bool { return m.Kind == event.Notice && m.Extra.Finding == finding }
	}
	r.awaitMessage("the equipment is given up on", found(event.SIPDown))
	r.dial(1, 2*clock.Second)
	r.expect("answered county alternate not_taken:equipment_silent")
	for deadline := time.Now().Add(3 * time.Second); time.Now().Before(deadline); {
		request, came := equipment.Next(time.Until(deadline))
		if came && !strings.HasPrefix(request.Text, "OPTIONS ") {
			t.Fatalf("equipment that does not answer OPTIONS was sent\n%s", request.Text)
		} else if came {
			equipment.Respond(request, "200 OK", "")
		}
	}
	r.awaitMessage("it is heard again", found(event.SIPUp))
	r.dial(2, 2*clock.Second)
	equipment.Respond(equipment.Expect("INVITE"), "486 Busy Here", "")
	r.expect("answered county alternate not_taken:equipment_refused")
}

func refusalAfterRinging(t *testing.T, servers live.Servers) {
	city := siptest.NewPhone(t, loopback)
	county := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers,
		psaps(equipmentAt(city.Address(), "ring_timeout: 2s")+", alternate: county", equipmentAt(county.Address())))
	r.dial(1, clock.Hour)
	unanswered := city.Expect("INVITE")
	city.Respond(unanswered, "180 Ringing", "")
	city.Expect("CANCEL")
	city.Respond(unanswered, "487 Request Terminated", "")
	invite := county.Expect("INVITE")
	county.Respond(invite, "200 OK", "")
	county.Expect("ACK")
	r.awaitMessage("the alternate has its display", func(m *event.Message) bool {
		return m.Kind == event.Displayed && m.From == r.id("county") && m.Shown == event.PhaseII
	})
	county.Take(invite).Send("BYE", "")
	if d := r.expect("answered county alternate not_taken:never_answered"); *d.AnswerS-*d.RingS < 2 {
		t.Errorf("the wait of %v s leaves out the ringing at the first PSAP", *d.AnswerS-*d.RingS)
	}
}

func aFailedTandemReleasesBothEnds(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address()), simulated))
	phone := r.phone()
	talking := phone.Dial("4165550123", sos)
	talking.Send("INVITE", "", withESRD)
	equipment.Respond(equipment.Expect("INVITE"), "200 OK", "")
	answeredCall(phone, talking)
	r.awaitMessage("the bid is answered", func(m *event.Message) bool { return m.Shown == event.PhaseII })
	r.Stage(network.Change{Impairment: network.Impairment{Effect: network.Down, Node: r.id("t1")}})
	phone.Respond(phone.Expect("BYE", "cause=41"), "200 OK", "")
	equipment.Respond(equipment.Expect("BYE", "cause=41"), "200 OK", "")
	r.expect("answered city cut_off:out_of_service")
	phone.Dial("4165550123", sos).Send("INVITE", "", withESRD)
	phone.Expect("503", "cause=41")
	r.expect("blocked blocked:out_of_service")
}

// Each side loses the first of every message that it is sent, and says everything twice.
func lostAndRepeatedMessages(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address()), simulated))
	phone := r.phone()
	leg := phone.Dial("4165550123", sos)
	first := leg.Send("INVITE", siptest.Audio(4000), withESRD)
	phone.Send(first)
	equipment.Expect("INVITE")
	invite := equipment.Expect("INVITE", "m=audio 4000 ")
	equipment.Send(equipment.Respond(invite, "180 Ringing", ""))
	answer := equipment.Respond(invite, "200 OK", siptest.Audio(5000))
	equipment.Expect("ACK")
	equipment.Send(answer)
	equipment.Expect("ACK")
	phone.Expect("200")
	leg.Learn(phone.Expect("200", "m=audio 5000 "))
	phone.Send(first)
	phone.Send(leg.Send("ACK", ""))
	bye := leg.Send("BYE", "")
	phone.Expect("200", "BYE")
	phone.Send(bye)
	phone.Expect("200", "BYE")
	equipment.Expect("BYE")
	equipment.Send(equipment.Respond(equipment.Expect("BYE"), "200 OK", ""))
	r.expect("answered city")
}

func referIsATransfer(t *testing.T, servers live.Servers) {
	city := siptest.NewPhone(t, loopback)
	county := siptest.NewPhone(t, loopback)
	stranger := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(city.Address()), equipmentAt(county.Address())))
	phone := r.phone()
	caller := phone.Dial("4165550123", sos)
	caller.Send("INVITE", siptest.Audio(4000), withESRD)
	invite := city.Expect("INVITE")
	city.Respond(invite, "200 OK", siptest.Audio(5000))
	answeredCall(phone, caller)
	first := city.Take(invite)
	refer := func(uri string) { first.Send("REFER", "", "Refer-To: <"+uri+">") }
	notified := func(status string) {
		city.Respond(city.Expect("NOTIFY", "100 Trying"), "200 OK", "")
		city.Respond(city.Expect("NOTIFY", "terminated", "SIP/2.0 "+status), "200 OK", "")
	}

	refer("sip:fire@" + stranger.Address())
	city.Expect("403")
	refer("urn:service:sos.police")
	notified("503")
	refer("sip:psap@" + county.Address())
	onward := county.Expect("INVITE", "m=audio 4000 ", "+14165550123")
	county.Respond(onward, "200 OK", siptest.Audio(6000))
	notified("200")
	phone.Respond(phone.Expect("INVITE", "m=audio 6000 ", "o=phone 1 2 "), "200 OK", siptest.Audio(4000))
	phone.Expect("ACK")
	first.Send("BYE", "")
	city.Expect("200", "BYE")

	// The second PSAP hangs up as soon as its own REFER is accepted.
	second := county.Take(onward)
	second.Send("REFER", "", "Refer-To: <urn:service:sos.fire>")
	county.Expect("202")
	second.Send("BYE", "")
	r.awaitMessage("fire answers", func(m *event.Message) bool {
		return m.Kind == event.Answered && m.From == r.id("fire")
	})
	r.awaitMessage("county leaves", func(m *event.Message) bool {
		return m.Kind == event.Clear && m.From == r.id("county")
	})
	caller.Send("BYE", "")
	phone.Expect("200", "BYE")
	r.expect("answered city county:fixed fire:selective transfer_failed:no_route")
	if message, came := stranger.Next(time.Millisecond); came {
		t.Errorf("a URI that the scenario does not name was sent\n%s", message.Text)
	}
}

func equipmentBidsForItsCall(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, psaps(equipmentAt(equipment.Address()), simulated))
	phone := r.phone()
	leg := phone.Dial("4165550123", sos)
	leg.Send("INVITE", "", withESRD)
	equipment.Respond(equipment.Expect("INVITE"), "200 OK", "")
	answeredCall(phone, leg)
	link, err := net.Dial("tcp", r.address("ali"))
	if err != nil {
		t.Fatal(err)
	}
	defer link.Close()
	_ = link.SetDeadline(time.Now().Add(30 * time.Second))
	bid, _ := alilink.Bid{Number: nanp.New(416, 511, 1), Position: 1, Trunk: 1}.AppendBinary(nil)
	_, _ = link.Write(bid)
	for frames := alilink.NewAnswerReader(link); ; {
		frame, err := frames.Next()
		if err != nil {
			t.Fatal(err)
		}
		if frame.Text != "" {
			requireAll(t, frame.Text, "4165550123", "1 KING ST")
			break
		}
	}
	leg.Send("BYE", "")
	equipment.Respond(equipment.Expect("BYE"), "200 OK", "")
	r.expect("answered city")
}

func theSampleInviteOverTLS(t *testing.T, servers live.Servers) {
	sample, err := os.ReadFile(testenv.Shared(t, "ng911", "samples", "invite.sip"))
	if err != nil {
		t.Fatal(err)
	}
	server, client := testenv.Certificates(t)
	address := fmt.Sprint(loopback, ":", siptest.FreePort(t))
	r := startSIPRig(t, servers, fmt.Sprintf(
		"switches: [{id: msc, carrier: abc, routes: [msc-t1], sip: {listen: 0, tls: {listen: %q, cert: %q, key: %q}}}]",
		address, server.Cert, server.Key), psaps(simulated, "positions: 0"))
	settings, _ := client.Client()
	conn, err := tls.Dial("tcp", address, settings)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
	head, body, _ := strings.Cut(regexp.MustCompile(`\r?\n`).ReplaceAllString(string(sample), "\r\n"), "\r\n\r\n")
	// The sample names addresses of another network, so its headers are made to name this connection.
	head = regexp.MustCompile(`10\.1\.\d+\.\d+(:5060)?`).ReplaceAllString(head, conn.LocalAddr().String())
	_, _ = io.WriteString(conn, head+"\r\n\r\n"+body)
	for lines := bufio.NewScanner(conn); lines.Text() != "SIP/2.0 486 Busy Here"; {
		if !lines.Scan() {
			t.Fatalf("no 486 came: %v", lines.Err())
		}
	}
	d := r.expect("blocked default blocked:psap_closed default_routed:missing_esrd")
	if d.Callback != "818-555-3333" {
		t.Errorf("the callback number is %s", d.Callback)
	}
}
