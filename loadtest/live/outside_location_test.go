package live_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/proto/held"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

func TestAnOutsideCallersLocation(t *testing.T) {
	testenv.Slow(t, "it runs live networks in real time")
	servers := livetest.Servers(t)
	for name, test := range map[string]func(*testing.T, live.Servers){
		"in the result":       theResultAccountsForEveryOutsideLocation,
		"a rebid":             aRebidFollowsTheCallersReference,
		"equipment's request": equipmentGetsTheCallersNewPosition,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, servers)
		})
	}
}

func circleAt(position string, radiusM int) string {
	return presenceAt(fmt.Sprintf("<Circle><pos>%s</pos><radius>%d</radius></Circle>", position, radiusM))
}

func heldAnswer(presence string) string {
	return "<locationResponse>" + presence + "</locationResponse>"
}

// The ECRF here sends every position to the east.
func theResultAccountsForEveryOutsideLocation(t *testing.T, servers live.Servers) {
	ecrf := startOutsideServer(t, mappingToEast)
	server := startOutsideServer(t, "")
	reference := "Geolocation: <" + server.URL + "/a1>"
	civic := presenceAt("<civicAddress><RD>KING</RD></civicAddress>")
	swapped := circleAt("-120.3 47.2", 30)
	calls := []struct {
		byValue, byReference, header, cause string
	}{
		{byValue: inTheEast, header: withESRD},
		{byReference: inTheEast, header: reference},
		{byValue: circleAt("45 -75.1", 9000)},
		{byValue: circleAt("50 -75", 30)},
		{byValue: circleAt("45 -74.9", 200_000), cause: "too_coarse"},
		{byValue: presenceAt("<Point><pos>0 0</pos></Point>"), cause: "unusable_position"},
		{byValue: circleAt("0 0", 30), cause: "unusable_position"},
		{byValue: swapped, cause: "unusable_position"},
		{header: "Geolocation: <sip:lis@example.com>", cause: "unusable_position"},
		{byReference: swapped, header: reference, cause: "unusable_position"},
		{byValue: civic, cause: "civic_only"},
		{byReference: civic, header: reference, cause: "civic_only"},
		{},
	}
	net := sipNetwork(t, byLocation(following(server.URL), "ecrfs: [{id: theirs, url: '"+ecrf.URL+"'}]",
		"boundaries: {file: parity/areas.geojson, transfer_after: 1h}")...)
	plan := traffic.NewOutsidePlan(net, traffic.Length{Calls: uint64(len(calls))})
	r := &sipRig{t: t, running: livetest.Start(t, servers, net), records: make(chan report.Detail, len(calls))}
	started := make(chan *live.Session, 1)
	ended := make(chan error, 1)
	var run *tally.Run
	go func() {
		var err error
		run, _, err = r.running.Play(t.Context(), plan, live.Options{
			Speed:    1,
			Started:  func(s *live.Session) { started <- s },
			Observer: tally.Observer{Record: func(c *lifecycle.Record) { r.records <- report.NewDetail(net, c) }},
		})
		close(started)
		ended <- err
	}()
	r.Session = <-started
	if r.Session == nil {
		t.Fatal(<-ended)
	}
	for i, c := range calls {
		server.answer.Store(heldAnswer(c.byReference))
		r.callWith(c.byValue, slices.DeleteFunc([]string{c.header}, func(h string) bool { return h == "" })...)
		causes := strings.Join((<-r.records).Causes, " ")
		if strings.Contains(causes, "fell_back") != (c.cause != "") || !strings.Contains(causes, c.cause) {
			t.Errorf("call %d has the causes %q, want %q", i+1, causes, c.cause)
		}
	}
	if err := <-ended; err != nil {
		t.Fatal(err)
	}
	result := report.New(net, report.Live, run)
	j := result.Jurisdiction
	if j.Judged != 3 || result.Calls.WrongJurisdiction != 1 || len(j.Sectors) != 0 {
		t.Errorf("%d calls are wrong, of %+v", result.Calls.WrongJurisdiction, j)
	}
	if result.Calls.FellBack != 8 || result.Routing.NoPosition != 1 || result.Calls.Phase2 > 4 {
		t.Errorf("the calls are %+v, and their routing %+v", result.Calls, result.Routing)
	}
	requireAll(t, strings.Join(append(result.RoutingSummary(), result.JurisdictionSummary()...), "\n"),
		"5 fell back because the location from outside could not be read",
		"2 fell back because the location from outside was an address with no position.",
		"Not judged: 1 call from outside every area; 9 calls from outside equipment, with no position that")
}

func (r *sipRig) lastRecord() lifecycle.Record {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.ended[len(r.ended)-1]
}

func aRebidFollowsTheCallersReference(t *testing.T, servers live.Servers) {
	named := startOutsideServer(t, heldAnswer(circleAt("45.02 -74.95", 20)))
	unnamed := startOutsideServer(t, heldAnswer(circleAt("45.03 -74.95", 20)))
	r := startSIPRig(t, servers, byLocation(following(named.URL),
		"psaps: [{id: west, positions: 9}, {id: east, positions: 9, rebid: {after: 1s, every: 1s}}]")...)
	shows := func(call uint64, shown event.Shown, cause event.Cause, lat float64) {
		t.Helper()
		r.awaitMessage(fmt.Sprint("a rebid shows ", shown, cause, lat), func(m *event.Message) bool {
			return m.Kind == event.Displayed && m.Call.Number()%10 == call && m.Bid.Rebids > 0 && m.Shown == shown &&
				m.Cause == cause && m.Position.Lat == lat
		})
	}
	hangUp := r.answeredWith(inTheEast, "Geolocation: <"+named.URL+"/a1>")
	shows(1, event.PhaseII, event.NoCause, 45.02)
	requireAll(t, string(<-named.requests), `responseTime="emergencyDispatch"`)
	named.answer.Store("not HELD")
	shows(1, event.LocationError, event.LocationServerFailed, 45.02)
	hangUp()
	r.expectRouting("east", event.NoCause)
	if first := r.lastRecord().Displays[0]; first.Position.Lat != 45.01 {
		t.Errorf("the first display is %+v", first)
	}

	hangUp = r.answeredWith(inTheEast, "Geolocation: <"+unnamed.URL+"/a1>")
	shows(2, event.PhaseII, event.NoCause, 45.01)
	hangUp()
	r.expectRouting("east", event.NoCause)
	if len(unnamed.requests) > 0 {
		t.Error("a reference was followed to a host that the scenario does not name")
	}
}

func equipmentGetsTheCallersNewPosition(t *testing.T, servers live.Servers) {
	server := startOutsideServer(t, heldAnswer(inTheEast))
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, byLocation(following(server.URL), eastEquipment(equipment))...)
	phone := r.phone()
	call := phone.Dial("4165550123", sos)
	call.Send("INVITE", "", withESRD, "Geolocation: <"+server.URL+"/a1>")
	invite := equipment.Expect("INVITE")
	if invite.Has(server.URL) {
		t.Error("the PSAP was given the caller's own reference")
	}
	equipment.Respond(invite, "486 Busy Here", "")
	phone.Expect("486")
	call.Send("ACK", "")
	<-r.records
	reference := regexp.MustCompile(`http://[^>]+`).FindString(invite.GetHeaders("Geolocation")[0].Value())
	for _, c := range []struct {
		answer string
		time   held.ResponseTime
		lat    float64
	}{
		{heldAnswer(circleAt("45.02 -74.95", 20)), held.EmergencyRouting, 45.01},
		{heldAnswer(circleAt("45.02 -74.95", 20)), held.EmergencyDispatch, 45.02},
		{"not HELD", held.EmergencyDispatch, 45.02},
	} {
		server.answer.Store(c.answer)
		got, err := follow(t, reference, held.Request{ResponseTime: c.time})
		if err != nil || got.Shape.Centre.Latitude != c.lat {
			t.Errorf("%+v gives %+v (%v)", c, got.Shape, err)
		}
	}
}
