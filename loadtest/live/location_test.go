package live_test

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"math"
	"net/http"
	"net/http/httptest"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/bus"
	"github.com/e911twin/e911twin/internal/infra/heldhttp"
	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/signalling"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/internal/testenv/siptest"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/proto/held"
	"github.com/e911twin/e911twin/proto/pidf"
)

func TestLocationWithOutsideEquipment(t *testing.T) {
	testenv.Slow(t, "it runs live networks in real time")
	servers := livetest.Servers(t)
	for name, test := range map[string]func(*testing.T, live.Servers){
		"an outside ECRF":               anOutsideECRFRoutesCalls,
		"a LoST redirect":               aRedirectToANamedECRFIsFollowed,
		"a caller's PIDF-LO":            aCallersPositionRoutesItsCall,
		"a caller's reference":          onlyANamedHostsReferenceIsFollowed,
		"a PSAP's reference":            equipmentFollowsItsReference,
		"an expired reference":          aReferenceExpires,
		"faults on the ECRF":            outsideClientsSeeAnECRFsFaults,
		"faults on the location server": outsideClientsSeeALocationServersFaults,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, servers)
		})
	}
}

// byLocation gives the keys of a network whose one sector is in the east, and has the ESN of the west. A later key
// takes the place of an earlier one.
func byLocation(keys ...string) []string {
	all := []string{
		"boundaries: {file: parity/areas.geojson, transfer_after: 0s}",
		"tandems: [{id: t1, routes_by: location, ecrf_timeout: 5s}]",
		"psaps: [{id: west, positions: 9}, {id: east, positions: 9}]",
		"esns: [{esn: 1, psap: west}, {esn: 2, psap: east}]",
		"sectors: [{esrd: 416-511-0001, switch: msc, esn: 1, class: WL2, lat: 45, lon: -74.9, address: 1 KING ST}]",
		"trunk_groups: [{id: msc-t1, from: msc, to: t1, trunks: 9, default_esn: 1}, " +
			"{id: t1-west, from: t1, to: west, trunks: 9, signalling: SIP, location: value}, " +
			"{id: t1-east, from: t1, to: east, trunks: 9, signalling: SIP}]",
	}
	for _, key := range keys {
		name, _, _ := strings.Cut(key, ":")
		all = slices.DeleteFunc(all, func(earlier string) bool { return strings.HasPrefix(earlier, name+":") })
		all = append(all, key)
	}
	return all
}

// outsideServer answers every request with the text that it is given, and keeps the requests' bodies.
type outsideServer struct {
	URL    string
	answer atomic.Value
	// delay is how long it takes over an answer.
	delay    atomic.Int64
	requests chan []byte
}

// startOutsideServer takes an answer that is a URL for an HTTP redirect to it.
func startOutsideServer(t *testing.T, answer string) *outsideServer {
	return startOutsideServerWith(t, answer, nil)
}

// startOutsideServerWith serves https, unless the settings are nil.
func startOutsideServerWith(t *testing.T, answer string, settings *tls.Config) *outsideServer {
	s := &outsideServer{requests: make(chan []byte, 100)}
	s.answer.Store(answer)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		s.requests <- body
		if r.Header.Get("E911twin-Call") != "" {
			t.Error("an outside server was sent the twin's own note")
		}
		if !bus.Pause(r.Context(), time.Duration(s.delay.Load())) {
			return
		}
		answer := s.answer.Load().(string)
		if strings.HasPrefix(answer, "http") {
			http.Redirect(w, r, answer, http.StatusTemporaryRedirect)
			return
		}
		fmt.Fprint(w, answer)
	}))
	server.TLS = settings
	if settings == nil {
		server.Start()
	} else {
		server.StartTLS()
	}
	t.Cleanup(server.Close)
	s.URL = server.URL
	return s
}

// expectRouting holds the next call's record against its PSAP, and the cause if it fell back.
func (r *sipRig) expectRouting(psap string, fallback event.Cause) {
	r.t.Helper()
	select {
	case d := <-r.records:
		what := fmt.Sprintf("call %d is routed with the cause %q", d.Call, fallback)
		r.awaitMessage(what, func(m *event.Message) bool {
			return m.Kind == event.LocationRouted && m.Call.Number() == d.Call && m.Cause == fallback
		})
		if d.PSAP != psap {
			r.t.Fatalf("call %d went to %q, want %q", d.Call, d.PSAP, psap)
		}
	case <-time.After(time.Minute):
		r.t.Fatalf("no call ended at %s", psap)
	}
}

func anOutsideECRFRoutesCalls(t *testing.T, servers live.Servers) {
	mapping := func(content, warning string) string {
		return "<findServiceResponse><mapping>" + content + "</mapping>" + warning + "</findServiceResponse>"
	}
	toEast := mapping("<displayName>Eastside</displayName><uri>sip:sos@east.esinet.example</uri>", "")
	byDefault := mapping("<uri>sip:east@a.example</uri>", "<warnings><defaultMappingReturned/></warnings>")
	ecrf := startOutsideServer(t, "")
	unnamed := startOutsideServer(t, toEast)
	r := startSIPRig(t, servers, byLocation("ecrfs: [{id: theirs, url: '"+ecrf.URL+"/lost'}]")...)
	for i, c := range []struct {
		answer, psap string
		cause        event.Cause
	}{
		{toEast, "east", event.NoCause},
		{mapping("<uri>sip:nypd@example.com</uri>", ""), "west", event.UnknownPSAP},
		{byDefault, "west", event.NoArea},
		{"<errors><notFound/></errors>", "west", event.NoArea},
		{`<redirect target="localhost"/>`, "west", event.ECRFFailed},
		{unnamed.URL, "west", event.ECRFFailed},
		{toEast + strings.Repeat(" ", 1<<20), "west", event.ECRFFailed},
	} {
		ecrf.answer.Store(c.answer)
		r.dial(uint64(i+1), 0)
		r.expectRouting(c.psap, c.cause)
	}
	if len(unnamed.requests) > 0 || len(ecrf.requests) != 7 {
		t.Errorf("the ECRF had %d requests, and the other server %d", len(ecrf.requests), len(unnamed.requests))
	}
	err := testenv.Validator(t, testenv.LoSTSchema)(<-ecrf.requests)
	if err != nil {
		t.Error(err)
	}
}

func aRedirectToANamedECRFIsFollowed(t *testing.T, servers live.Servers) {
	first := startOutsideServer(t, `<redirect target="127.0.0.1"/>`)
	second := startOutsideServer(t,
		"<findServiceResponse><mapping><displayName>east</displayName></mapping></findServiceResponse>")
	ecrfs := fmt.Sprintf("ecrfs: [{id: first, url: %q}, {id: second, url: %q}]", first.URL, second.URL)
	r := startSIPRig(t, servers, byLocation(ecrfs)...)
	r.dial(1, 0)
	r.expectRouting("east", event.NoCause)
	r.awaitMessage("the first query has the answer", func(m *event.Message) bool {
		return m.Kind == event.LocationRouted && m.Host == r.id("first")
	})
}

func presenceAt(shape string) string {
	return "<presence><device><geopriv><location-info>" + shape + "</location-info></geopriv></device></presence>"
}

var inTheEast = presenceAt("<Circle><pos>45.01 -74.95</pos><radius>30</radius></Circle>")

// callWith places a call from outside that has a location object or none, and hangs up once it is answered.
func (r *sipRig) callWith(presence string, headers ...string) {
	r.t.Helper()
	r.answeredWith(presence, headers...)()
}

// answeredWith is callWith that leaves the call up.
func (r *sipRig) answeredWith(presence string, headers ...string) (hangUp func()) {
	r.t.Helper()
	phone := r.phone()
	call := phone.Dial("4165550123", sos)
	phone.Send(strings.Replace(call.Request("INVITE", presence, headers...), "application/sdp", pidf.MediaType, 1))
	call.Learn(phone.Expect("200"))
	call.Send("ACK", siptest.Audio(4000))
	return func() { call.Send("BYE", "") }
}

func eastEquipment(phone *siptest.Phone) string {
	return "psaps: [{id: west, positions: 9}, {id: east, " + equipmentAt(phone.Address()) + "}]"
}

func aCallersPositionRoutesItsCall(t *testing.T, servers live.Servers) {
	equipment := siptest.NewPhone(t, loopback)
	psaps := "psaps: [{id: east, positions: 9}, {id: west, " + equipmentAt(equipment.Address()) + "}]"
	r := startSIPRig(t, servers, byLocation(psaps)...)
	// With no ESRD, only its position can take this call to the east.
	r.callWith(inTheEast)
	r.expectRouting("east", event.NoCause)

	phone := r.phone()
	square := presenceAt("<Polygon><exterior><LinearRing><posList>45 -75.126 45 -75.124 45.002 -75.124 45.002 -75.126" +
		"</posList></LinearRing></exterior></Polygon>")
	call := phone.Dial("4165550123", sos)
	phone.Send(strings.Replace(call.Request("INVITE", square, withESRD), "application/sdp", pidf.MediaType, 1))
	invite := equipment.Expect("INVITE", "Geolocation: <cid:")
	conveyed, err := pidf.Parse(regexp.MustCompile(`(?s)<\?xml.*</presence>`).Find(invite.Body()))
	// The square's half sides are 111.3 m and 78.7 m, so its corners are 136.3 m from its centre.
	got := signalling.PositionIn(conveyed)
	if err != nil || math.Hypot(got.Lat-45.001, got.Lon+75.125) > 1e-6 || got.RadiusM != 137 {
		t.Errorf("the west was given %+v (%v)", got, err)
	}
	equipment.Respond(invite, "486 Busy Here", "")
	phone.Expect("486")
	call.Send("ACK", "")
	<-r.records
}

func following(hosts ...string) string {
	return "switches: [{id: msc, carrier: abc, routes: [msc-t1], sip: {listen: 0, location_hosts: ['" +
		strings.Join(hosts, "', '") + "']}}]"
}

func onlyANamedHostsReferenceIsFollowed(t *testing.T, servers live.Servers) {
	named := startOutsideServer(t, "<locationResponse>"+inTheEast+"</locationResponse>")
	unnamed := startOutsideServer(t, "<locationResponse>"+inTheEast+"</locationResponse>")
	r := startSIPRig(t, servers, byLocation(following(named.URL))...)
	call := func(reference string) { r.callWith("", withESRD, "Geolocation: <"+reference+">") }
	call(named.URL + "/a1b2")
	r.expectRouting("east", event.NoCause)
	call(unnamed.URL + "/a1b2")
	r.expectRouting("west", event.UnknownReference)
	call(named.URL + "@" + strings.TrimPrefix(unnamed.URL, "http://") + "/a1b2")
	r.expectRouting("west", event.UnknownReference)
	named.answer.Store(unnamed.URL + "/a1b2")
	call(named.URL + "/a1b2")
	r.expectRouting("west", event.LocationServerFailed)
	if len(unnamed.requests) > 0 || len(named.requests) != 2 {
		t.Fatalf("the named server had %d requests, and the other %d", len(named.requests), len(unnamed.requests))
	}
	request := <-named.requests
	requireAll(t, string(request), `responseTime="emergencyRouting"`)
	err := testenv.Validator(t, testenv.LocationSchema)(request)
	if err != nil {
		t.Error(err)
	}
}

// referencesOfACall places a call to the east's equipment, which refuses it. The references outlive the call.
func referencesOfACall(t *testing.T, servers live.Servers, keys ...string) (*sipRig, []string) {
	t.Helper()
	equipment := siptest.NewPhone(t, loopback)
	r := startSIPRig(t, servers, byLocation(append(keys, eastEquipment(equipment))...)...)
	r.dial(1, clock.Second)
	invite := equipment.Expect("INVITE", "Geolocation-Routing: yes")
	equipment.Respond(invite, "486 Busy Here", "")
	<-r.records
	return r, regexp.MustCompile(`http://[^>]+`).FindAllString(invite.GetHeaders("Geolocation")[0].Value(), -1)
}

func follow(t *testing.T, reference string, request held.Request) (pidf.Location, error) {
	answer, err := heldhttp.Dereference(t.Context(), reference, request, nil)
	if err != nil {
		return pidf.Location{}, err
	}
	if answer.Header.Get("E911twin-Call") != "" {
		t.Error("an outside client was sent the twin's own note")
	}
	return answer.Location.Locations[0], nil
}

func get(t *testing.T, reference, accept string) string {
	t.Helper()
	request, _ := http.NewRequestWithContext(t.Context(), http.MethodGet, reference, nil)
	request.Header.Set("Accept", accept)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK || response.Header.Get("Cache-Control") != "no-store" {
		t.Errorf("the response is %s, %v", response.Status, response.Header)
	}
	return string(body)
}

func equipmentFollowsItsReference(t *testing.T, servers live.Servers) {
	r, references := referencesOfACall(t, servers)
	if len(references) != 2 || !strings.Contains(references[1], r.address("lis2")) {
		t.Fatalf("the references are %q", references)
	}
	site, err := follow(t, references[0], held.Request{ResponseTime: held.Within(0)})
	if err != nil || site.Method != "Cell" || site.Civic[pidf.Description] != "1 KING ST" {
		t.Errorf("at once there is %+v (%v)", site, err)
	}
	var fixes []pidf.Position
	for _, reference := range []string{references[0], references[1], references[0]} {
		fix, err := follow(t, reference, held.Request{ResponseTime: held.EmergencyDispatch})
		if err != nil || fix.Method != "" || math.Abs(fix.Shape.Centre.Longitude+74.9) > 0.1 {
			t.Fatalf("for dispatch there is %+v (%v)", fix, err)
		}
		fixes = append(fixes, fix.Shape.Centre)
	}
	if fixes[0] != fixes[1] || fixes[0] == fixes[2] {
		t.Errorf("the two servers' first positions, and then a rebid, are %v", fixes)
	}
	validate := testenv.Validator(t, testenv.LocationSchema)
	for _, c := range [][3]string{
		{references[0], "*/*", "?>\n<locationResponse "},
		{references[0], "application/pidf+xml,application/held+xml;q=0.5", "?>\n<presence "},
		{references[0] + "A", held.MediaType, `code="locationUnknown"`},
	} {
		body := get(t, c[0], c[1])
		requireAll(t, body, c[2])
		err := validate([]byte(body))
		if err != nil || strings.Contains(body, "4165") {
			t.Errorf("%s is not valid, or names the caller: %v", body, err)
		}
	}
}

func aReferenceExpires(t *testing.T, servers live.Servers) {
	_, references := referencesOfACall(t, servers, "location_servers: [{id: lis1, reference_life: 5s}, {id: lis2}]")
	siptest.Eventually(t, "the first reference expires", func() bool {
		_, err := follow(t, references[0], held.Request{})
		return reflect.DeepEqual(err, heldhttp.ErrUnknown)
	})
	_, err := follow(t, references[1], held.Request{})
	if err != nil {
		t.Errorf("the reference that has an hour gives %v", err)
	}
}

// during puts a fault into the network for the length of a check.
func (r *sipRig) during(fault string, check func()) {
	r.t.Helper()
	parsed, err := r.running.ParseFault(fault)
	if err != nil {
		r.t.Fatal(err)
	}
	id := r.Inject(parsed)
	check()
	r.Lift(id)
}

// requireFaultsShow holds one client's view of an element against each fault.
func (r *sipRig) requireFaultsShow(element string, ask func(context.Context) error) {
	r.t.Helper()
	askFor := func(wait time.Duration) error {
		ctx, cancel := context.WithTimeout(r.t.Context(), wait)
		defer cancel()
		return ask(ctx)
	}
	r.during("{slow: "+element+", delay: 1s}", func() {
		began := time.Now()
		if err := askFor(time.Minute); err != nil || time.Since(began) < time.Second {
			r.t.Errorf("slowed by a second, it gives %v after %v", err, time.Since(began))
		}
	})
	r.during("{hung: "+element+"}", func() {
		if err := askFor(time.Second); !errors.Is(err, context.DeadlineExceeded) {
			r.t.Errorf("hung, it gives %v", err)
		}
	})
	if err := askFor(time.Minute); err != nil {
		r.t.Errorf("recovered, it gives %v", err)
	}
	r.during("{down: "+element+"}", func() {
		if err := askFor(time.Minute); !errors.Is(err, io.EOF) {
			r.t.Errorf("down, it gives %v", err)
		}
	})
}

func outsideClientsSeeAnECRFsFaults(t *testing.T, servers live.Servers) {
	r := startSIPRig(t, servers, byLocation()...)
	point := pidf.Shape{Kind: pidf.Point, Centre: pidf.Position{Latitude: 45, Longitude: -74.9}}
	find := func(ctx context.Context, want string) error {
		found, err := losthttp.Find(ctx, "http://"+r.address("ecrf1"), point, nil)
		if err == nil && found.Mappings[0].DisplayName != want {
			return fmt.Errorf("the mapping %+v", found.Mappings[0])
		}
		return err
	}
	r.requireFaultsShow("ecrf1", func(ctx context.Context) error { return find(ctx, "east") })

	older, err := r.running.ReadECRFBoundaries(r.id("ecrf1"), "testdata/parity/older-areas.geojson")
	if err != nil {
		t.Fatal(err)
	}
	stale := network.Impairment{Effect: network.StaleBoundaries, Node: r.id("ecrf1"), Boundaries: older}
	r.Stage(network.Change{Impairment: stale})
	whileStale := find(t.Context(), "west")
	r.Stage(network.Change{Impairment: stale, Ends: true})
	err = errors.Join(whileStale, find(t.Context(), "east"))
	if err != nil {
		t.Errorf("with stale boundaries and then without, it gives %v", err)
	}
}

func outsideClientsSeeALocationServersFaults(t *testing.T, servers live.Servers) {
	r, references := referencesOfACall(t, servers)
	r.requireFaultsShow("lis1", func(ctx context.Context) error {
		_, err := heldhttp.Dereference(ctx, references[0], held.Request{}, nil)
		return err
	})
	r.during("{slow: mpc, delay: 3s}", func() {
		site, err := follow(t, references[1], held.Request{ResponseTime: held.Within(300 * time.Millisecond)})
		if err != nil || site.Method != "Cell" {
			t.Errorf("with no position in time there is %+v (%v)", site, err)
		}
	})
}
