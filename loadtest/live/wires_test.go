package live_test

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

// wired is a network with room for a carrier's MLP settings, a PSAP's further keys, and calls.
func wired(t *testing.T, mlpKeys, psapKeys, calls string) (*network.Network, *traffic.Plan) {
	t.Helper()
	file, problems := scenario.Parse("wired.yaml", fmt.Appendf(nil, `
version: 1
timing: ideal
tandems: [{id: t1}]
ali_hosts: [{id: ali1}, {id: ali2}]
carriers: [{id: abc, name: "ABC\u0003\r\u0002WIRELESS", mpcs: [mpc1, mpc2], fix_time: 2s, mlp: {%s}}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
psaps: [{id: city, positions: 9, answer_time: 1s, %s}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47, class: WL2, address: 100 MAIN ST, lat: 43.77, lon: -79.41}]
trunk_groups:
  - {id: msc1-t1, from: msc1, to: t1, trunks: 9, default_esn: 47}
  - {id: t1-city, from: t1, to: city, trunks: 9, signalling: MF8}
calls: [%s]`, mlpKeys, psapKeys, calls))
	net, problems, err := network.Build(file, problems)
	if err != nil {
		t.Fatal(problems)
	}
	plan, err := traffic.NewPlan(net, traffic.Length{})
	if err != nil {
		t.Fatal(err)
	}
	return net, plan
}

func withPSAPTrunks(t *testing.T, base *network.Network, signalling scenario.Signalling) *network.Network {
	t.Helper()
	file := *base.Scenario
	file.TrunkGroups[1].Signalling = &signalling
	net, err := base.Variant(&file)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func callFrom(line int) string {
	return fmt.Sprintf("{at: 0s, sector: 416-511-0001, talk: 30s, callback: 416-555-%04d},", line)
}

// carriersMPC answers as the callback number's last digit says, and notes who asked.
type carriersMPC struct {
	mu         sync.Mutex
	heartbeats map[string]int
	faults     []string
}

func (c *carriersMPC) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	request, err := mlp.ParseRequest(body)
	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil || !r.Close || r.Proto != "HTTP/1.1" || request.Client.ID != "bell" ||
		request.Client.Password != "secret" || r.Header.Get("E911twin-Call") != "" {
		c.faults = append(c.faults, fmt.Sprint(err, r.Proto, r.Header, request.Client))
	}
	answer := request.Locate(mlp.Position{Latitude: 45.5, Longitude: -73.25, RadiusMetres: 77, ConfidencePercent: 90},
		time.Now())
	switch request.MSID.Line() {
	case 0:
		c.heartbeats[request.Client.ServiceID]++
		answer = request.Fail(mlp.UnknownSubscriber, time.Now())
	case 2:
		answer = request.Fail(mlp.PositionMethodFailure, time.Now())
	case 3:
		answer = mlp.Refuse(mlp.Congestion, "")
	case 4:
		answer.MSID++
	}
	text, _ := answer.Marshal()
	if request.MSID.Line() == 5 {
		text = regexp.MustCompile(`<X>[^<]*`).ReplaceAll(text, []byte("<X>45.5"))
	}
	_, _ = w.Write(text)
}

func TestAnOutsideMPCIsAskedInPlaceOfTheTwins(t *testing.T) {
	t.Parallel()
	mpc := &carriersMPC{heartbeats: map[string]int{}}
	server := httptest.NewServer(mpc)
	t.Cleanup(server.Close)
	net, plan := wired(t, fmt.Sprintf("client_id: bell, password: secret, urls: [%q]", server.URL), "",
		callFrom(1)+callFrom(2)+callFrom(3)+callFrom(4)+callFrom(5))
	// The calls share an ESRD and an instant, so each needs its number on the trunk.
	net = withPSAPTrunks(t, net, scenario.TwentyDigit)
	calls := play(t, livetest.Start(t, livetest.Servers(t), net), plan, live.Options{Speed: 10}).calls

	for i, cause := range []string{
		"", "display:position_method_failure", "display:mpc_error", "display:malformed_answer",
		"display:malformed_answer",
	} {
		if got := strings.Join(calls[i].Causes, " "); got != cause || calls[i].Outcome != "answered" ||
			calls[i].Displays[0] != "city:phase1" {
			t.Errorf("call %d has the causes %q, want %q: %+v", i+1, got, cause, calls[i])
		}
	}
	if c := calls[0]; c.Lat == nil || *c.Lat != 45.5 || *c.Lon != -73.25 || *c.RadiusM != 77 {
		t.Errorf("the PSAP was not shown the outside MPC's position: %+v", c)
	}
	mpc.mu.Lock()
	defer mpc.mu.Unlock()
	if mpc.heartbeats["ali1"] == 0 || mpc.heartbeats["ali2"] == 0 || mpc.faults != nil {
		t.Errorf("heartbeats %v, want some from each host; faulty requests: %v", mpc.heartbeats, mpc.faults)
	}
}

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

func connect(t *testing.T, address string) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	return conn
}

func next(t *testing.T, frames *alilink.FrameReader, want alilink.Type) alilink.Frame {
	t.Helper()
	frame, err := frames.Next()
	for err == nil && frame.Type == alilink.Heartbeat && want != alilink.Heartbeat {
		frame, err = frames.Next()
	}
	if err != nil || frame.Type != want && (want != alilink.OneLink || frame.Type != alilink.BothLinks) {
		t.Fatalf("got the frame %+v and the error %v, want type %q", frame, err, want)
	}
	return frame
}

func TestACADHearsEachDisplayAndTheEndOfTheCall(t *testing.T) {
	t.Parallel()
	address := freePort(t)
	network, plan := wired(t, "", fmt.Sprintf("cad: {listen: %q, position_width: 3}", address), callFrom(9483))
	running := livetest.Start(t, livetest.Servers(t), network)
	frames := alilink.Spill{PositionWidth: 3}.NewReader(connect(t, address))
	next(t, frames, alilink.Heartbeat)
	play(t, running, plan, live.Options{Speed: 10})

	for _, located := range []bool{false, true} {
		frame := next(t, frames, alilink.OneLink)
		shown, err := display.OntarioCAD.Parse(frame.Text)
		// The trunk has only 8 digits, so the callback number came by way of the ALI.
		if err != nil || frame.Position != 1 || shown.Located != located || shown.Address != "100 MAIN ST" ||
			shown.Carrier != "ABC   WIRELESS" || !strings.Contains(frame.Text, "CBN:4165559483") {
			t.Errorf("position %d was sent\n%s\n%v", frame.Position, frame.Text, err)
		}
	}
	if erase := next(t, frames, alilink.Erase); erase.Position != 1 {
		t.Errorf("position %d was erased", erase.Position)
	}
}

func TestAPSAPsOwnEquipmentBidsBothHosts(t *testing.T) {
	t.Parallel()
	network, _ := wired(t, "client_id: bell, password: secret", "", callFrom(1))
	session, err := livetest.Start(t, livetest.Servers(t), network).Begin(t.Context(), live.Settings{Speed: 1})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	states := session.States()
	active := connect(t, states[network.ALIHosts[0]].Address)
	standby := connect(t, states[network.ALIHosts[1]].Address)
	answers := alilink.NewAnswerReader(active)
	silence := alilink.NewAnswerReader(standby)
	bid := func(number nanp.Number) {
		data, _ := alilink.Bid{Number: number, Position: 7, Trunk: 1}.AppendBinary(nil)
		_, _ = io.MultiWriter(active, standby).Write(data)
		next(t, answers, alilink.ACK)
		next(t, silence, alilink.ACK)
	}

	bid(nanp.New(416, 511, 9999))
	next(t, answers, alilink.NoRecord)
	fmt.Fprint(active, "416511000107019\r")
	next(t, answers, alilink.NAK)
	for _, number := range []nanp.Number{nanp.New(416, 511, 1), nanp.FromValue(5110001, 8)} {
		bid(number)
		if frame := next(t, answers, alilink.OneLink); frame.Position != 7 ||
			!strings.Contains(frame.Text, "100 MAIN ST") {
			t.Errorf("a bid for %v got %+v", number, frame)
		}
		// No call is in progress, so there is no number to ask the MPC about.
		if shown, _ := display.OntarioCAD.Parse(next(t, answers, alilink.OneLink).Text); shown.LocationError !=
			display.ALIError {
			t.Errorf("the second display is %+v", shown)
		}
	}

	client, _ := mlphttp.NewClient("http://"+states[slices.Min(network.Carriers[0].MPCs)].Address, nil)
	answer, err := client.Locate(context.Background(), mlp.NewHeartbeat(mlp.Client{ID: "bell", Password: "wrong"}, ""),
		nil)
	if err != nil || answer.Result != mlp.UnauthorizedApplication {
		t.Errorf("a wrong password got %+v, %v", answer, err)
	}
}

// The answers are those of the twin's own PSAP, which the outside controller stands beside.
func TestAnOutsideBidDuringACallGetsItsNumberAndPosition(t *testing.T) {
	t.Parallel()
	for _, trunks := range []scenario.Signalling{scenario.EightDigit, scenario.TwentyDigit} {
		t.Run(trunks.String(), func(t *testing.T) {
			t.Parallel()
			base, plan := wired(t, "", "", callFrom(9483))
			network := withPSAPTrunks(t, base, trunks)
			running := livetest.Start(t, livetest.Servers(t), network)
			sessions := make(chan *live.Session, 1)
			played := make(chan *details, 1)
			go func() {
				played <- play(t, running, plan, live.Options{
					Speed:   5,
					Started: func(s *live.Session) { sessions <- s },
				})
			}()
			session := <-sessions
			session.Until(t.Context(), 15*clock.Second)
			link := connect(t, session.States()[network.ALIHosts[0]].Address)
			data, _ := alilink.Bid{Number: nanp.New(416, 511, 1), Position: 7, Trunk: 1}.AppendBinary(nil)
			_, _ = link.Write(data)
			answers := alilink.NewAnswerReader(link)
			next(t, answers, alilink.ACK)
			first, _ := display.OntarioCAD.Parse(next(t, answers, alilink.OneLink).Text)
			second, _ := display.OntarioCAD.Parse(next(t, answers, alilink.OneLink).Text)

			call := (<-played).calls[0]
			if first.Callback != nanp.New(416, 555, 9483) || second.Callback != first.Callback {
				t.Errorf("the displays have the callback numbers %v and %v", first.Callback, second.Callback)
			}
			if p := second.Position; !second.Located || p.Latitude != *call.Lat || p.Longitude != *call.Lon {
				t.Errorf("the outside bid got %+v, and the call is at %v %v", second, *call.Lat, *call.Lon)
			}
		})
	}
}
