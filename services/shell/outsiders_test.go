package shell_test

import (
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/shell"
)

// connectTo serves one element alone, and connects to its bid or CAD port.
func connectTo(t *testing.T, element string) *net.TCPConn {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(err)
	address := free.Addr().String()
	must(free.Close())
	twin, _, err := network.Build(scenario.Parse("alone.yaml", fmt.Appendf(nil, `
version: 1
tandems: [{id: t1}]
ali_hosts: [{id: ali1}]
carriers: [{id: abc}]
switches: [{id: msc1, carrier: abc, routes: [msc1-t1]}]
psaps: [{id: city, positions: 2, cad: {listen: %q}}]
esns: [{esn: 47, psap: city}]
sectors: [{esrd: 416-511-0001, switch: msc1, esn: 47, address: 100 MAIN ST}]
trunk_groups: [{id: msc1-t1, from: msc1, to: t1, trunks: 2}]`, address)))
	must(err)
	id, _ := twin.NodeNamed(element)
	_, err = shell.Start(t.Context(), twin, id, nil, shell.Options{Listen: address})
	must(err)
	conn, err := net.Dial("tcp", address)
	must(err)
	t.Cleanup(func() { conn.Close() })
	must(conn.SetDeadline(time.Now().Add(40 * time.Second)))
	return conn.(*net.TCPConn)
}

func expect(t *testing.T, frames *alilink.FrameReader, types ...alilink.Type) (last alilink.Frame) {
	t.Helper()
	for _, want := range types {
		var err error
		if last, err = frames.Next(); err != nil || last.Type != want {
			t.Fatalf("got %+v and the error %v, want type %q", last, err, want)
		}
	}
	return last
}

func goodBid() string {
	data, _ := alilink.Bid{Number: nanp.New(416, 511, 1), Position: 7}.AppendBinary(nil)
	return string(data)
}

func TestNoiseOnABidLinkCostsOnlyTheBidThatItHits(t *testing.T) {
	conn := connectTo(t, "ali1")
	frames := alilink.NewAnswerReader(conn)
	for noise := range byte(' ') {
		if noise != '\r' && noise != '\n' {
			fmt.Fprintf(conn, "%c%s", noise, goodBid())
			expect(t, frames, alilink.NAK)
		}
	}
	fmt.Fprint(conn, goodBid())
	expect(t, frames, alilink.ACK)
}

func TestABidderThatHasFinishedSendingStillGetsItsAnswer(t *testing.T) {
	conn := connectTo(t, "ali1")
	fmt.Fprint(conn, goodBid())
	if err := conn.CloseWrite(); err != nil {
		t.Fatal(err)
	}
	if frame := expect(t, alilink.NewAnswerReader(conn), alilink.ACK, alilink.OneLink); !strings.Contains(frame.Text,
		"100 MAIN ST") {
		t.Errorf("the answer is %+v", frame)
	}
}

func TestACADThatSendsNothingStaysConnected(t *testing.T) {
	t.Parallel()
	conn := connectTo(t, "city")
	if err := conn.CloseWrite(); err != nil {
		t.Fatal(err)
	}
	expect(t, alilink.Spill{}.NewReader(conn), alilink.Heartbeat, alilink.Heartbeat)
}
