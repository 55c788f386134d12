package live_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

const (
	loopback = "127.0.0.1"
	sos      = "urn:service:sos"
	withESRD = "X-ESRD: 4165110001"
)

// sipRig is testdata/sip.yaml, running live.
type sipRig struct {
	t *testing.T
	*live.Session
	running *live.Network
	records chan report.Detail

	mu sync.Mutex
	// heard has every message of the session.
	heard []event.Message
	ended []lifecycle.Record
}

func sipNetwork(t testing.TB, keys ...string) *network.Network {
	t.Helper()
	// The name of a carrier keeps apart the networks of tests that are otherwise the same.
	text := "version: 1\nextends: sip.yaml\n" + strings.Join(keys, "\n")
	if !strings.Contains(text, "\ncarriers:") {
		text += fmt.Sprintf("\ncarriers: [{id: abc, name: %q, mpcs: [mpc], fix_time: 0s}]", rand.Text()[:12])
	}
	net, _, err := provision.Build(scenario.Parse("testdata/outside.yaml", []byte(text)))
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// psaps gives the three PSAPs, with further keys for the first two.
func psaps(city, county string) string {
	return fmt.Sprintf("psaps: [{id: city, %s}, {id: county, %s}, {id: fire, positions: 9}]", city, county)
}

func equipmentAt(address string, keys ...string) string {
	return fmt.Sprintf("positions: 9, sip: {%s}", strings.Join(append(keys, "uri: 'sip:psap@"+address+"'"), ", "))
}

func startSIPRig(t *testing.T, servers live.Servers, keys ...string) *sipRig {
	t.Helper()
	return startRigAt(t, servers, 1, sipNetwork(t, keys...))
}

func startRigAt(t *testing.T, servers live.Servers, speed float64, net *network.Network) *sipRig {
	t.Helper()
	r := &sipRig{t: t, running: livetest.Start(t, servers, net), records: make(chan report.Detail, 100)}
	observer := tally.Observer{
		Record: func(record *lifecycle.Record) {
			r.mu.Lock()
			r.ended = append(r.ended, *record)
			r.mu.Unlock()
			r.records <- report.NewDetail(net, record)
		},
		Message: func(_ clock.Time, m *event.Message) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.heard = append(r.heard, *m)
		},
	}
	var err error
	r.Session, err = r.running.Begin(t.Context(), live.Settings{
		Seed: 1, Speed: speed, Observer: observer, Trace: true, Outside: live.OutsideCalls{Most: live.AnyNumber},
	})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(r.Close)
	t.Cleanup(r.checkIdle)
	return r
}

func (r *sipRig) id(name string) network.NodeID {
	id, _ := r.running.NodeNamed(name)
	return id
}

func (r *sipRig) address(element string) string { return r.States()[r.id(element)].Address }

// phone can call the switch.
func (r *sipRig) phone() *siptest.Phone {
	phone := siptest.NewPhone(r.t, loopback)
	phone.Peer = netip.MustParseAddrPort(r.address("msc"))
	return phone
}

// dial places a call of the twin's own.
func (r *sipRig) dial(number uint64, talk clock.Time) {
	r.Dial(lifecycle.Caller{ID: event.FirstAttempt(number), Dialled: max(0, r.Now()), Talk: talk})
}

// expect holds the next call's record against a line: outcome, PSAP, routing, transfers and causes.
func (r *sipRig) expect(want string) report.Detail {
	r.t.Helper()
	select {
	case d := <-r.records:
		got := strings.Join(strings.Fields(fmt.Sprint(d.Outcome, " ", d.PSAP, " ", strings.Join(d.Routing, " "), " ",
			strings.Join(d.Transfers, " "), " ", strings.Join(d.Causes, " "))), " ")
		if got != want {
			r.t.Fatalf("the call was %q, want %q", got, want)
		}
		return d
	case <-time.After(time.Minute):
		r.t.Fatalf("no call ended as %q", want)
		return report.Detail{}
	}
}

func (r *sipRig) awaitMessage(what string, matches func(*event.Message) bool) {
	r.t.Helper()
	siptest.Eventually(r.t, what, func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		for i := range r.heard {
			if matches(&r.heard[i]) {
				return true
			}
		}
		return false
	})
}

// checkIdle ends every test.
func (r *sipRig) checkIdle() {
	if r.t.Failed() {
		r.mu.Lock()
		defer r.mu.Unlock()
		for _, m := range r.heard {
			r.t.Log(m.Call, m.Kind, r.running.Nodes[m.From].ID, r.running.Nodes[m.To].ID, m.Cause)
		}
		return
	}
	siptest.Eventually(r.t, "no trunk, position or dialog is held", func() bool {
		held := len(r.Open())
		for _, state := range r.running.Survey(context.Background()) {
			held += state.Census.Held() + state.Dialogs
		}
		return held == 0
	})
	if troubles := r.Troubles(); len(troubles) > 0 || len(r.records) > 0 {
		r.t.Errorf("%d more calls ended, and the run had the troubles %q", len(r.records), troubles)
	}
}
