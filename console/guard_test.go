package console

import (
	"errors"
	"net/http"
	"strings"
	"testing"
)

const testToken = "a-token-for-these-tests"

// concrete turns a route's pattern into a request for it.
func concrete(pattern string) string {
	return strings.NewReplacer("{id}", "1", "{call}", "1", "{number}", "4165110001").Replace(pattern)
}

func TestAnAddressBeyondLoopbackNeedsAToken(t *testing.T) {
	for _, address := range []string{"0.0.0.0:0", "[::]:0", "drill-room.example:0"} {
		if _, err := (Access{}).Listen(address); !errors.Is(err, ErrNeedsToken) {
			t.Errorf("%s: %v", address, err)
		}
	}
	if _, err := (Access{Hosts: []string{"drill-room.example"}}).Listen("0"); !errors.Is(err, ErrNeedsToken) {
		t.Errorf("a name with no token: %v", err)
	}
	if _, err := (Access{Token: "short"}).Listen("0"); err == nil || !strings.Contains(err.Error(), "at least 16") {
		t.Errorf("a short token: %v", err)
	}
	listener, err := Access{}.Listen(":0")
	must(t, err)
	defer listener.Close()
	if !strings.HasPrefix(listener.Addr().String(), "127.0.0.1:") {
		t.Errorf("an address with no host listens on %v", listener.Addr())
	}
}

func TestAnUnexpectedHostIsRefused(t *testing.T) {
	options := drillOptions(t)
	open := serve(t, options)
	options.Access = Access{Token: testToken, Hosts: []string{"Drill-Room.example"}}
	named := serve(t, options)
	const ok, refused = http.StatusOK, http.StatusMisdirectedRequest
	for host, want := range map[string][2]int{
		"localhost:8000":          {ok, ok},
		"127.0.0.1":               {ok, ok},
		"[::1]:9911":              {ok, ok},
		"192.0.2.7:9911":          {refused, ok},
		"drill-room.example:443":  {refused, ok},
		"other.example":           {refused, refused},
		"localhost.other.example": {refused, refused},
		"127.0.0.1.other.example": {refused, refused},
	} {
		for _, route := range []string{"GET /", "GET /api/state"} {
			for i, r := range []*rig{open, named} {
				if got := r.send(t, route, "", "Host", host, "Authorization",
					"Bearer "+testToken); got.status != want[i] {
					t.Errorf("%s as %s on console %d: got %d, want %d", route, host, i, got.status, want[i])
				}
			}
		}
	}
}

func TestAnotherOriginChangesNothingOnAnyRoute(t *testing.T) {
	r := serve(t, drillOptions(t))
	for pattern := range r.routes() {
		if strings.HasPrefix(pattern, "GET") {
			continue
		}
		for _, header := range [][]string{
			{"Sec-Fetch-Site", "cross-site"},
			{"Sec-Fetch-Site", "same-site"},
			{"Origin", "http://127.0.0.1:1"},
			{"Origin", "null"},
		} {
			r.send(t, concrete(pattern), "{}", header...).want(t, http.StatusForbidden, "another origin")
		}
	}
}

func TestEveryRouteOfTheAPINeedsTheToken(t *testing.T) {
	options := drillOptions(t)
	options.Access.Token = testToken
	r := serve(t, options)
	routes := r.routes()
	routes["POST /api/login"] = nil
	for pattern := range routes {
		r.send(t, concrete(pattern), "").want(t, http.StatusUnauthorized, "token")
		r.send(t, concrete(pattern), "", "Authorization", "Bearer "+testToken+"x").
			want(t, http.StatusUnauthorized, "token")
	}
	cookie := r.send(t, "POST /api/login", "", "Authorization", "Bearer "+testToken).
		want(t, http.StatusNoContent, "").header.Get("Set-Cookie")
	if strings.Contains(cookie, testToken) || !strings.Contains(cookie, "HttpOnly") ||
		!strings.Contains(cookie, "SameSite=Strict") {
		t.Errorf("the cookie is %s", cookie)
	}
	pass, _, _ := strings.Cut(cookie, ";")
	r.send(t, "GET /api/state", "", "Cookie", pass).want(t, http.StatusOK, "starting")
	r.send(t, "GET /api/state", "", "Cookie", pass+"x").want(t, http.StatusUnauthorized, "token")
}

func TestBadRequestsAreExplained(t *testing.T) {
	r := serve(t, drillOptions(t))
	for _, c := range []struct {
		route, body string
		status      int
		text        string
	}{
		{"GET /api/nothing", "", 404, "there is no GET /api/nothing"},
		{"POST /api/faults", `down: t1`, 400, "one JSON object"},
		{"POST /api/faults", `{"down": "t11"}`, 400, "t11"},
		{"POST /api/faults", `{"slow": "t1"}`, 400, "slow needs delay"},
		{"POST /api/faults", `{"down": "t1"}`, 503, "still starting"},
		{"POST /api/faults", `{"down": "` + strings.Repeat("x", maxRequestBytes) + `"}`, 413, "16 KiB"},
		{"PUT /api/load", `{"calls": 5}`, 400, "unknown field"},
		{"PUT /api/load", `{"calls_per_hour": "many"}`, 400, "calls_per_hour cannot be a string"},
		{"POST /api/calls", `{"esrd": "416-511-9999"}`, 400, "no sector or line"},
		{"GET /api/calls/7", "", 404, "call 7"},
		{"GET /api/records/numbers/511", "", 400, "ten digits"},
		{"POST /api/records/files?name=../AB00001I", "x", 400, "no folder"},
		{"POST /api/records/files?name=AB00001I", "", 422, "refused"},
		{"POST /api/cutover", `{"speed": 60}`, 409, "--cutover PLAN"},
		{"POST /api/cutover/approve", `{"by": "duty manager"}`, 400, "number of the stage"},
		{"POST /api/cutover/back-out", `{"reason": "two\nlines"}`, 400, "one line"},
		{"POST /api/runs?kind=sweep", "", 400, "kind must be"},
		{"POST /api/runs?call=5", "", 400, "is not one of"},
		{"POST /api/runs?calls=5&duration=1h", "", 400, "not both"},
		{"POST /api/runs?calls=50000001", "", 400, "limit is 50,000,000"},
		{"POST /api/runs?name=empty.yaml", "", 422, "empty.yaml has 1 error"},
	} {
		r.send(t, c.route, c.body).want(t, c.status, c.text)
	}
}
