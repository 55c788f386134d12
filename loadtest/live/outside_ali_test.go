package live_test

import (
	"context"
	"errors"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/services/shell"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// vendorsHost answers every bid in a layout of its own. It fails the test on any byte that is not part of a bid.
func vendorsHost(t *testing.T, answers func() bool) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		defer conn.Close()
		for bids := alilink.NewBidReader(conn); ; {
			bid, err := bids.Next()
			if errors.Is(err, alilink.ErrDamaged) {
				t.Errorf("the host was sent something other than a bid: %v", err)
			}
			if err != nil {
				return
			}
			if answers() {
				frame := alilink.Frame{
					Type:     alilink.OneLink,
					Position: bid.Position,
					Text:     "SITE OF\r" + bid.Number.String(),
				}
				data, _ := alilink.AppendAnswer([]byte{byte(alilink.ACK)}, frame)
				_, _ = conn.Write(data)
			}
		}
	}()
	return listener.Addr().String()
}

// The operator's first host is another twin's, standing alone. It is stopped after call 1. The second misses one bid
// of call 2, as a standby that has yet to take over would.
func TestAPSAPBidsAnOutsidePairOfHostsThroughTheirFailover(t *testing.T) {
	t.Parallel()
	base, plan := wired(t, "", "", callFrom(1)+strings.Replace(callFrom(2), "at: 0s", "at: 40s", 1))
	primary, stopPrimary := context.WithCancel(t.Context())
	defer stopPrimary()
	theirs, _ := wired(t, "", "", callFrom(1))
	host, err := shell.Start(primary, theirs, theirs.ALIHosts[0], nil, shell.Options{})
	if err != nil {
		t.Fatal(err)
	}
	missed := 0
	standby := vendorsHost(t, func() bool {
		if primary.Err() != nil {
			missed++
		}
		return missed > 1
	})
	file := *base.Scenario
	file.ALIHosts[0].Address = scenario.Address(host.Status().Address)
	file.ALIHosts[1].Address = scenario.Address(standby)
	// The twin's own hosts have no record, so any that is shown came from outside.
	file.Faults = []scenario.Fault{{Emptied: "ali1"}, {Emptied: "ali2"}}
	network, err := base.Variant(&file)
	if err != nil {
		t.Fatal(err)
	}

	var displays [][]lifecycle.Display
	_, _, err = livetest.Start(t, livetest.Servers(t), network).Play(t.Context(), plan, live.Options{
		Speed: 5,
		Observer: tally.Observer{Record: func(r *lifecycle.Record) {
			displays = append(displays, slices.Clone(r.Displays))
			stopPrimary()
		}},
	})
	if err != nil || len(displays) != 2 || len(displays[0]) == 0 || len(displays[1]) != 1 {
		t.Fatalf("the displays are %+v: %v", displays, err)
	}
	if d := displays[0][0]; d.Shown != event.PhaseI || d.Host != network.ALIHosts[0] || d.Late ||
		d.Record.Address != "100 MAIN ST" {
		t.Errorf("call 1 shows %+v", d)
	}
	if d := displays[1][0]; d.Shown != event.PhaseI || d.Host != network.ALIHosts[1] || !d.Late ||
		d.Record.Address != "SITE OF 416-511-0001" {
		t.Errorf("call 2 shows %+v", d)
	}
}
