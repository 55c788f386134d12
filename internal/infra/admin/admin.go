// Package admin is a process's port for operators: health, readiness and metrics.
package admin

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
)

// Server answers until it is closed.
type Server struct {
	// Address has the port that was taken.
	Address string
	http    *http.Server
}

// Listen takes an address with no host for one on loopback.
func Listen(address string, readiness *Readiness, metrics http.Handler) (*Server, error) {
	if strings.HasPrefix(address, ":") {
		address = "127.0.0.1" + address
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", metrics)
	routes.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		text, healthy := readiness.health()
		if !healthy {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		fmt.Fprint(w, text)
	})
	routes.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		text, ready := readiness.report(r.Context())
		if !ready {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		fmt.Fprint(w, text)
	})
	s := &Server{listener.Addr().String(), httpserve.New(routes, httpserve.ForMessages)}
	go s.http.Serve(listener) //nolint:errcheck // It ends only by Close.
	return s, nil
}

// Close cuts off requests that are under way.
func (s *Server) Close() { s.http.Close() }

// Check fails unless the URL itself answers with a status of success. It uses no proxy and follows no redirect.
func Check(ctx context.Context, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode/100 == 2 {
		return nil
	}
	body, _ := io.ReadAll(io.LimitReader(response.Body, 200)) // The status says enough without it.
	return fmt.Errorf("status %d: %q", response.StatusCode,
		strings.ReplaceAll(strings.TrimSpace(string(body)), "\n", "; "))
}
