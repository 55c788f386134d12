package probe

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/mlphttp"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

var settings = Settings{
	Client:   mlp.Client{ID: "ali", Password: "secret"},
	MSIDType: mlp.MDN,
	Callback: nanp.New(416, 555, 123),
	ESRD:     nanp.New(416, 511, 1),
}

func locate(_ context.Context, r mlp.Request) (mlp.Answer, error) {
	if r.ESRD != settings.ESRD {
		return r.Fail(mlp.UnknownSubscriber, time.Now()), nil
	}
	return r.Locate(mlp.Position{Latitude: 43.5, Longitude: -79.25, RadiusMetres: 50, ConfidencePercent: 90},
		time.Now()), nil
}

var sound = mlphttp.Handler{Locate: locate, Credentials: settings.Client}

// rewriting is a sound MPC whose answers are then spoiled.
func rewriting(pattern, replacement string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		recorder := httptest.NewRecorder()
		sound.ServeHTTP(recorder, r)
		fmt.Fprint(w, regexp.MustCompile("(?s)"+pattern).ReplaceAllString(recorder.Body.String(), replacement))
	}
}

// raw is a sound MPC behind an HTTP server with faults of its own.
func raw(head string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		recorder := httptest.NewRecorder()
		sound.ServeHTTP(recorder, r)
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			fmt.Fprintf(conn, "%s\r\nContent-Length: %d\r\n\r\n%s", head, recorder.Body.Len(), recorder.Body)
			conn.Close()
		}
	}
}

// downAt is a sound MPC that drops its nth request.
func downAt(n int32) http.HandlerFunc {
	var count atomic.Int32
	return func(w http.ResponseWriter, r *http.Request) {
		if count.Add(1) == n {
			panic(http.ErrAbortHandler)
		}
		sound.ServeHTTP(w, r)
	}
}

func run(t *testing.T, h http.Handler, s Settings) Report {
	t.Helper()
	server := httptest.NewServer(h)
	defer server.Close()
	client, err := mlphttp.NewClient(server.URL, nil)
	if err != nil {
		t.Fatal(err)
	}
	report, err := MPC(t.Context(), client, s)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func having(r Report, v Verdict) string {
	var ids []string
	for _, c := range r.Checks {
		if c.Verdict == v {
			ids = append(ids, c.ID)
		}
	}
	return strings.Join(ids, " ")
}

func TestASoundMPCPassesEverything(t *testing.T) {
	if r := run(t, sound, settings); r.Passed != len(cases) {
		t.Errorf("%+v", r)
	}
}

func TestEachFaultIsFoundUnderItsOwnCheck(t *testing.T) {
	locatesAnyone := mlphttp.Handler{
		Credentials: settings.Client,
		Locate: func(_ context.Context, r mlp.Request) (mlp.Answer, error) {
			return r.Locate(mlp.Position{}, time.Now()), nil
		},
	}
	for name, c := range map[string]struct {
		mpc         http.Handler
		fails, warn string
	}{
		"HTTP/1.0":    {raw("HTTP/1.0 200 OK"), "http", ""},
		"keeps alive": {raw("HTTP/1.1 200 OK"), "", "non_persistent"},
		"not an MPC": {http.NotFoundHandler(), "http heartbeat two_hosts position unknown_call still_up",
			"broken_request"},
		"unhealthy":           {rewriting(`resid="4"`, `resid="1"`), "heartbeat two_hosts still_up", ""},
		"heartbeat, format 2": {rewriting(`<eme_pos>.*(<result.*</result>).*</eme_pos>`, `$1`), "", "heartbeat"},
		"one host at a time":  {downAt(3), "two_hosts", ""},
		"falls over":          {downAt(8), "still_up", ""},
		"adds a country code": {rewriting(`>4165550123`, `>14165550123`), "position msid", ""},
		"always MSISDN":       {rewriting(`MDN`, `MSISDN`), "position msid", ""},
		"no confidence":       {rewriting(`<lev_conf>.*</lev_conf>`, ``), "position elements", ""},
		"decimal latitude":    {rewriting(`43 30 00.000N`, `43.5`), "position latitude", ""},
		"X and Y swapped": {rewriting(`<X>(.*)</X>.*<Y>(.*)</Y>`, `<X>$2</X><Y>$1</Y>`),
			"position latitude longitude", ""},
		"another ESRD":         {rewriting(`4165110001`, `4165110002`), "", "position"},
		"format 2 lacks resid": {rewriting(` resid="(3|106)"`, ``), "password broken_request", ""},
		"format 1 lacks resid": {rewriting(`(5555550199.*) resid="4"`, `$1`), "unknown_call", ""},
		"ignores the password": {mlphttp.Handler{Locate: locate}, "password", ""},
		"locates anyone":       {locatesAnyone, "heartbeat two_hosts unknown_call still_up", ""},
		"copies the misprint":  {rewriting(`resid="4"`, `resid=4`), "", "form"},
	} {
		if r := run(t, c.mpc, settings); having(r, Fail) != c.fails || having(r, Warn) != c.warn {
			t.Errorf("%s: failed %q and warned %q", name, having(r, Fail), having(r, Warn))
		}
	}
}

func TestWhatIsNotTestedDoesNotPass(t *testing.T) {
	if r := run(t, sound, Settings{Client: settings.Client, ValidOnly: true}); having(r, Skip) !=
		"position msid elements latitude longitude password broken_request" {
		t.Errorf("with no test call, skipped %q", having(r, Skip))
	}
	if r := run(t, rewriting(`<coord>.*</coord>`, ``), settings); having(r, Skip) != "msid latitude longitude" {
		t.Errorf("with no coordinates, skipped %q", having(r, Skip))
	}
	if r := run(t, downAt(1), settings); r.Failed != 1 || r.Skipped != len(cases)-1 {
		t.Errorf("with no answer: %+v", r)
	}
}

func TestASilentMPCFailsOnceTheTimerRunsOut(t *testing.T) {
	t.Parallel()
	silent := http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		sound.ServeHTTP(httptest.NewRecorder(), r)
		<-r.Context().Done()
	})
	if c := run(t, silent, settings).Checks[0]; c.Verdict != Fail ||
		!strings.Contains(c.Detail, "within the request's 5 s") {
		t.Errorf("%+v", c)
	}
}
