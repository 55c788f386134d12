package live_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/proto/alilink"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/mlp"
)

// Calls 3, 4 and 5 get the MPC's results 5, 3 and 101 (BID-0028 v4, section 7.3.2). Both hosts have hung by call 8.
func TestTheCADIsSentTheCarriersRecordTheMPCsOwnCodeAndAnOutage(t *testing.T) {
	t.Parallel()
	mpc := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		request, _ := mlp.ParseRequest(body)
		position := mlp.Position{Latitude: 43.5, Longitude: -79.25, RadiusMetres: 20, ConfidencePercent: 90}
		answer := request.Locate(position, time.Now())
		switch request.MSID.Line() {
		case 0:
			answer = request.Fail(mlp.UnknownSubscriber, time.Now())
		case 109:
			answer = request.Fail(mlp.AbsentSubscriber, time.Now())
		case 110:
			answer = mlp.Refuse(mlp.UnauthorizedApplication, "")
		case 112:
			answer = mlp.Refuse(mlp.Congestion, "")
		}
		text, _ := answer.Marshal()
		_, _ = w.Write(text)
	}))
	t.Cleanup(mpc.Close)
	file, problems := scenario.Load(filepath.Join(testenv.Data(t), "displays", "live-ca.yaml"))
	for i := range file.ALIHosts {
		file.ALIHosts[i].Listen = ""
		file.Carriers[i].MLP.URLs = []scenario.URL{scenario.URL(mpc.URL)}
	}
	// With 8-digit trunks, calls that lag has brought together would overwrite each other's callback numbers.
	file.TrunkGroups[4].Signalling = new(scenario.TwentyDigit)
	file.Calls[7].Talk = scenario.Span(17 * clock.Second)
	file.ALI.BidTries = new(2)
	address := freePort(t)
	file.PSAPs[0].CAD.Listen = scenario.Address(address)
	network, plan := build(t, file, problems)
	running := livetest.Start(t, livetest.Servers(t), network)
	frames := alilink.Spill{}.NewReader(connect(t, address))
	next(t, frames, alilink.Heartbeat)
	play(t, running, plan, live.Options{Speed: 2})

	screens := map[int]string{}
	for erased := 0; erased < len(file.Calls); {
		frame, err := frames.Next()
		switch {
		case err != nil || frame.Type == alilink.NoRecord || len(frame.Text) > display.MaxLength:
			t.Fatalf("the CAD got %+v, %v", frame, err)
		case frame.Type == alilink.Erase:
			erased++
		case frame.Type != alilink.Heartbeat:
			shown, _ := display.OntarioCAD.Parse(frame.Text)
			screens[shown.Callback.Line()] += strings.Join(strings.Fields(frame.Text), " ") + "\n"
		}
	}
	if first, _, _ := strings.Cut(screens[400], "\n"); !strings.Contains(first, "WAITING FOR ALI") {
		t.Errorf("with both hosts hung, the first screen is %q", first)
	}
	for line, want := range map[int]string{
		100: "LSP:ABC", 200: "(100 MAIN ST EAST, TORONTO) 23 47 CELLULAR ST NORTH YORK ON",
		109: "ERROR 005", 110: "ERROR 003", 112: "ERROR 101", 300: "LAST POSITION REBID PENDING LAT:+43.5",
		400: "ALI UNAVAILABLE",
	} {
		if !strings.Contains(screens[line], want) {
			t.Errorf("the call from 416-555-%04d lacks %q:\n%s", line, want, screens[line])
		}
	}
}
