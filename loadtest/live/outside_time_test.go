package live_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/proto/mlp"
)

// pace is how long outside equipment takes, against the time-out that the scenario gives it.
type pace struct {
	speed          float64
	timeout, delay time.Duration
}

func (p pace) isLate() bool { return p.delay > p.timeout }

// Between the twin's own elements both time-outs here would run for 3 real seconds, and so give the wrong verdict.
func TestOutsideEquipmentHasTheScenariosTimeoutInRealTime(t *testing.T) {
	testenv.Slow(t, "it runs live networks in real time")
	servers := livetest.Servers(t)
	for verdict, p := range map[string]pace{
		"late":    {speed: 1, timeout: time.Second, delay: 2500 * time.Millisecond},
		"in time": {speed: 10, timeout: 5 * time.Second, delay: 3200 * time.Millisecond},
	} {
		for name, test := range map[string]func(*testing.T, live.Servers, pace){
			"an ECRF":            timeAnECRF,
			"an MPC":             timeAnMPC,
			"a caller's server":  timeACallersServer,
			"an ALI host":        timeAnALIHost,
			"a PSAP's equipment": timeAPSAP,
		} {
			t.Run(name+" "+verdict, func(t *testing.T) {
				t.Parallel()
				test(t, servers, p)
			})
		}
	}
}

func (p pace) start(t *testing.T, servers live.Servers, keys ...string) *sipRig {
	return startRigAt(t, servers, p.speed, sipNetwork(t, keys...))
}

func (p pace) tandem(key string) string {
	return fmt.Sprintf("tandems: [{id: t1, routes_by: location, %s: %v}]", key, p.timeout)
}

func (p pace) expectRouting(r *sipRig, ifLate event.Cause) {
	r.t.Helper()
	if p.isLate() {
		r.expectRouting("west", ifLate)
	} else {
		r.expectRouting("east", event.NoCause)
	}
}

const mappingToEast = "<findServiceResponse><mapping><displayName>east</displayName></mapping></findServiceResponse>"

func timeAnECRF(t *testing.T, servers live.Servers, p pace) {
	ecrf := startOutsideServer(t, mappingToEast)
	ecrf.delay.Store(int64(p.delay))
	r := p.start(t, servers, byLocation(p.tandem("ecrf_timeout"), "ecrfs: [{id: theirs, url: '"+ecrf.URL+"'}]")...)
	r.callWith(inTheEast, withESRD)
	p.expectRouting(r, event.ECRFFailed)
}

func timeAnMPC(t *testing.T, servers live.Servers, p pace) {
	mpc := httptest.NewServer(mlphttp.Handler{Locate: func(ctx context.Context, r mlp.Request) (mlp.Answer, error) {
		if r.IsHeartbeat() || !bus.Pause(ctx, p.delay) {
			return r.Fail(mlp.UnknownSubscriber, time.Now()), nil
		}
		position := mlp.Position{Latitude: 45.01, Longitude: -74.95, RadiusMetres: 30, ConfidencePercent: 90}
		return r.Locate(position, time.Now()), nil
	}})
	t.Cleanup(mpc.Close)
	carriers := fmt.Sprintf("carriers: [{id: abc, name: %q, mpcs: [mpc], mlp: {urls: [%q]}}]",
		rand.Text()[:12], mpc.URL)
	r := p.start(t, servers, byLocation(p.tandem("location_wait"), carriers)...)
	r.dial(1, 0)
	p.expectRouting(r, event.LocationTimeout)
}

func timeACallersServer(t *testing.T, servers live.Servers, p pace) {
	server := startOutsideServer(t, "<locationResponse>"+inTheEast+"</locationResponse>")
	server.delay.Store(int64(p.delay))
	r := p.start(t, servers, byLocation(p.tandem("location_wait"), following(server.URL))...)
	r.callWith("", withESRD, "Geolocation: <"+server.URL+"/a1>")
	p.expectRouting(r, event.LocationServerFailed)
}

func timeAnALIHost(t *testing.T, servers live.Servers, p pace) {
	host := vendorsHost(t, func() bool { return bus.Pause(t.Context(), p.delay) })
	r := p.start(t, servers, fmt.Sprintf("ali: {bid_timeout: %v}", p.timeout),
		fmt.Sprintf("ali_hosts: [{id: ali, address: %q}]", host))
	r.dial(1, clock.FromSeconds(5*p.speed))
	<-r.records
	first := r.lastRecord().Displays[0]
	if inTime := first.Shown == event.PhaseI && !first.Late; inTime == p.isLate() {
		t.Errorf("the first display is %+v", first)
	}
}

func timeAPSAP(t *testing.T, servers live.Servers, p pace) {
	want := "answered city"
	if p.isLate() {
		want = "answered county alternate not_taken:equipment_silent"
	}
	equipment := siptest.NewPhone(t, loopback)
	r := p.start(t, servers, fmt.Sprintf("sip: {timeout: %v}", p.timeout),
		psaps(equipmentAt(equipment.Address())+", alternate: county", simulated))
	r.dial(1, clock.FromSeconds(2*p.speed))
	invite := equipment.Expect("INVITE")
	time.Sleep(p.delay)
	equipment.Respond(invite, "200 OK", siptest.Audio(4000))
	equipment.Respond(equipment.Expect("BYE"), "200 OK", "")
	r.expect(want)
}

func TestAResultNamesTheTimeoutsThatWereStretchedUnderAFault(t *testing.T) {
	testenv.Slow(t, "it runs live networks")
	servers := livetest.Servers(t)
	const slow = "faults: [{slow: ecrf1, delay: 2500ms}]"
	for _, c := range []struct {
		speed        float64
		faults, want string
	}{
		{5, slow, "stretched (ecrf_timeout from 1s to 3s), so a fault may have been found late, or a slow answer " +
			"taken as in time; --speed 1 or less keeps them."},
		{1, slow, ""},
		{5, "faults: []", ""},
	} {
		t.Run(fmt.Sprint(c.speed, c.faults), func(t *testing.T) {
			t.Parallel()
			net := sipNetwork(t, byLocation(c.faults, "tandems: [{id: t1, routes_by: location}]",
				"calls: [{at: 1s, sector: 416-511-0001, talk: 1s}]")...)
			plan, err := traffic.NewPlan(net, traffic.Length{Calls: 1})
			if err != nil {
				t.Fatal(err)
			}
			_, machinery, err := livetest.Start(t, servers, net).Play(t.Context(), plan, live.Options{Speed: c.speed})
			if err != nil {
				t.Fatal(err)
			}
			notes := strings.Join(machinery.Notes, " ")
			if strings.Contains(notes, "stretched") != (c.want != "") || !strings.Contains(notes, c.want) {
				t.Errorf("the notes are %q", notes)
			}
		})
	}
}
