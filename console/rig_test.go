package console

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/live/livetest"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

// patience is long, for a busy machine. No test waits it out unless it fails.
const patience = time.Minute

// rig is a console on a loopback port.
type rig struct {
	*Console
	url string
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func drillOptions(t *testing.T) Options { return optionsOf(t, "testdata/drill.yaml") }

// optionsOf has a network with no services.
func optionsOf(t *testing.T, path string) Options {
	t.Helper()
	net, problems, err := network.Build(scenario.Load(path))
	must(t, err)
	system, err := provision.Apply(t.Context(), net, problems, nil)
	must(t, err)
	return Options{Network: &live.Network{Network: net}, Records: system}
}

// storedOptions has a database too.
func storedOptions(t *testing.T) Options {
	t.Helper()
	options := drillOptions(t)
	db, err := store.OpenDirectory(t.Context(), t.TempDir())
	must(t, err)
	t.Cleanup(func() { db.Close() })
	options.Database = db
	options.Records = options.Records.Over(db)
	options.Follower, err = provision.Follow(t.Context(), options.Network.Network, db)
	must(t, err)
	return options
}

func serve(t *testing.T, options Options) *rig {
	t.Helper()
	listener, err := options.Access.Listen("0")
	must(t, err)
	r := &rig{New(options), "http://" + listener.Addr().String()}
	background(t, func(ctx context.Context) error { return r.Serve(ctx, listener) })
	return r
}

func background(t *testing.T, work func(context.Context) error) {
	var working sync.WaitGroup
	t.Cleanup(working.Wait)
	working.Go(func() {
		if err := work(t.Context()); err != nil {
			t.Error(err)
		}
	})
}

// serveLive has real NATS and Temporal servers behind it.
func serveLive(t *testing.T, options Options) *rig {
	t.Helper()
	options.Network = livetest.Start(t, livetest.Servers(t), options.Network.Network)
	r := serve(t, options)
	background(t, func(ctx context.Context) error {
		return r.Hold(ctx, live.Settings{Seed: 1, Speed: 1}, func(*live.Session) error { return nil })
	})
	await(t, r, "/api/state", func(s state) bool { return s.Status == "up" })
	return r
}

type answer struct {
	status int
	header http.Header
	body   string
}

// send takes headers as names and values in turn.
func (r *rig) send(t *testing.T, route, body string, headers ...string) answer {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(t.Context(), method, r.url+path, strings.NewReader(body))
	must(t, err)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	data, err := io.ReadAll(response.Body)
	must(t, err)
	return answer{response.StatusCode, response.Header, string(data)}
}

func (a answer) want(t *testing.T, status int, text string) answer {
	t.Helper()
	if a.status != status || !strings.Contains(a.body, text) {
		t.Fatalf("got %d %.600s\nwant %d with %q", a.status, a.body, status, text)
	}
	return a
}

func parsed[T any](t *testing.T, a answer) (value T) {
	t.Helper()
	must(t, json.Unmarshal([]byte(a.body), &value))
	return value
}

// await asks until the answer is as wanted.
func await[T any](t *testing.T, r *rig, path string, wanted func(T) bool) T {
	t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		got := r.send(t, "GET "+path, "").want(t, http.StatusOK, "")
		if value := parsed[T](t, got); wanted(value) {
			return value
		} else if time.Now().After(deadline) {
			t.Fatalf("%s is still %.3000s", path, got.body)
		}
	}
}
