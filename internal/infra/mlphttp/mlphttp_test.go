package mlphttp

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/proto/mlp"
	"github.com/e911twin/e911twin/proto/nanp"
)

var (
	ali   = mlp.Client{ID: "ali", Password: "secret"}
	asked = mlp.NewRequest(ali, mlp.MDN, nanp.New(416, 555, 123), nanp.New(416, 511, 1))
	fix   = asked.Locate(mlp.Position{Latitude: 43.5, Longitude: -79.25, RadiusMetres: 50, ConfidencePercent: 90},
		time.Unix(1e9, 0).UTC())
)

func answering(a mlp.Answer, err error) Handler {
	return Handler{Credentials: ali, Locate: func(context.Context, mlp.Request) (mlp.Answer, error) { return a, err }}
}

func serve(t *testing.T, h http.Handler) *Client {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	done := make(chan error)
	go func() { done <- httpserve.Serve(t.Context(), httpserve.New(h, httpserve.ForMessages), listener) }()
	t.Cleanup(func() {
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
	client, err := NewClient("http://"+listener.Addr().String()+"/any/path", nil)
	if err != nil {
		t.Fatal(err)
	}
	return client
}

func TestEachRequestHasItsOwnHTTP11Connection(t *testing.T) {
	seen := make(chan *http.Request, 2)
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		seen <- r
		answering(fix, nil).ServeHTTP(w, r)
	}))
	server.EnableHTTP2 = true
	server.StartTLS()
	defer server.Close()
	settings := server.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	settings.NextProtos = nil
	client, err := NewClient(server.URL, settings)
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		if got, err := client.Locate(t.Context(), asked,
			http.Header{"Traceparent": {"00-1"}}); err != nil || got != fix {
			t.Fatalf("%+v, %v", got, err)
		}
	}
	a := <-seen
	b := <-seen
	if a.RemoteAddr == b.RemoteAddr || a.Proto != "HTTP/1.1" || !a.Close || a.Header.Get("Traceparent") != "00-1" {
		t.Errorf("%+v\n%+v", a, b)
	}
}

func TestErrorsInMLP(t *testing.T) {
	data, _ := asked.Marshal()
	good := string(data)
	for name, c := range map[string]struct {
		handler Handler
		body    string
		kind    mlp.AnswerKind
		result  mlp.Result
	}{
		"wrong password": {answering(fix, nil), strings.Replace(good, "secret", "guess", 1), mlp.RequestError, 3},
		"wrong id":       {answering(fix, nil), strings.Replace(good, ">ali<", "><", 1), mlp.RequestError, 3},
		"no credentials": {Handler{Locate: answering(fix, nil).Locate}, good, mlp.Located, 0},
		"not XML":        {answering(fix, nil), good[:200], mlp.RequestError, 106},
		"bad number":     {answering(fix, nil), strings.Replace(good, "416555", "x", 1), mlp.RequestError, 105},
		"too large": {answering(fix, nil), good + strings.Repeat(" ", mlp.MaxMessageBytes), mlp.RequestError,
			105},
		"failure":         {answering(fix, errors.New("broken")), good, mlp.RequestError, 1},
		"nothing to send": {answering(mlp.Answer{}, nil), good, mlp.RequestError, 1},
		"timer runs out": {Handler{Locate: func(ctx context.Context, _ mlp.Request) (mlp.Answer, error) {
			<-ctx.Done()
			return fix, ctx.Err()
		}}, strings.Replace(good, ">30<", ">1<", 1), mlp.PositionError, 6},
	} {
		response, err := serve(t, c.handler).Post(t.Context(), []byte(c.body), nil)
		got, invalid := response.Answer(asked)
		if err != nil || invalid != nil || got.Kind != c.kind || got.Result != c.result || !response.Closes {
			t.Errorf("%s: %+v, %v, %v", name, got, err, invalid)
		}
	}
}

func TestTheClientGuardsItself(t *testing.T) {
	elsewhere := serve(t, answering(fix, nil))
	endless := http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = w.Write(make([]byte, 4096))
		}
	})
	for want, h := range map[error]http.Handler{
		httpask.ErrStatus: http.RedirectHandler(elsewhere.URL(), http.StatusTemporaryRedirect),
		mlp.ErrLimit:      endless,
	} {
		if _, err := serve(t, h).Locate(t.Context(), asked, nil); !errors.Is(err, want) {
			t.Errorf("%v, want %v", err, want)
		}
	}
	if _, err := serve(t, answering(fix, ErrDown)).Locate(t.Context(), asked, nil); err == nil ||
		!strings.Contains(err.Error(), "no answer") {
		t.Errorf("from a node that is down: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	silent := http.HandlerFunc(func(http.ResponseWriter, *http.Request) { cancel(); <-t.Context().Done() })
	if _, err := serve(t, silent).Locate(ctx, asked, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("from a silent node: %v", err)
	}
}

func TestOnlyPOSTIsServed(t *testing.T) {
	recorder := httptest.NewRecorder()
	Handler{}.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/", nil))
	if recorder.Code != http.StatusMethodNotAllowed {
		t.Error(recorder.Code)
	}
}

func TestURLs(t *testing.T) {
	if c, err := NewClient("http://[::1]/mlp", nil); err != nil || c.URL() != "http://[::1]:9210/mlp" {
		t.Errorf("%v, %v", c, err)
	}
	for _, bad := range []string{"", "localhost:9210", "ftp://localhost", "http://", "http://a:b@localhost"} {
		if _, err := NewClient(bad, nil); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}
