// Package web is the data system's web interface (BID-0028 v3 section 4.2): carriers upload record files, and
// download return files or have them posted to their own servers.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/services/datasystem"
)

// Options set up a service. Only Tokens is required.
type Options struct {
	Tokens Tokens
	// MaxUploadBytes defaults to datasystem.MaxFileBytes.
	MaxUploadBytes int64
	// SpoolDir holds uploads and downloads while they are sent. It defaults to the temporary directory.
	SpoolDir string
	Strict   bool
	// TLS serves HTTPS.
	TLS *tls.Config
	// ReturnTLS is for posting to carriers' servers. It defaults to the system's trusted certificates.
	ReturnTLS *tls.Config
	// OnLoad is called once an accepted file is committed.
	OnLoad func()
	Log    *slog.Logger
}

// Service is an http.Handler.
type Service struct {
	system  *datasystem.System
	options Options
	mux     *http.ServeMux
	// loading is held during a load, so that only one file is in memory at a time.
	loading  sync.Mutex
	couriers map[string]*courier
}

// New checks the carriers' return addresses and makes a service.
func New(system *datasystem.System, options Options) (*Service, error) {
	options.MaxUploadBytes = min(cmp.Or(options.MaxUploadBytes, datasystem.MaxFileBytes), datasystem.MaxFileBytes)
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	s := &Service{system: system, options: options, mux: http.NewServeMux(), couriers: map[string]*courier{}}
	for _, company := range system.Config().Companies {
		if company.ReturnURL != "" {
			c, err := newCourier(system, company, options)
			if err != nil {
				return nil, err
			}
			s.couriers[company.ID] = c
		}
	}
	for pattern, handle := range map[string]handler{
		"POST /files": s.upload, "POST /files/{name}": s.upload, "PUT /files/{name}": s.upload,
		"GET /returns": s.listReturns, "GET /returns/{name}": s.downloadReturn,
		"GET /errors": s.listErrors, "GET /nrf": s.listNRFs, "GET /extract/{layout}": s.extract,
		"GET /esns": s.listESNs,
	} {
		s.mux.Handle(pattern, s.forCompany(handle))
	}
	s.mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	return s, nil
}

func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	s.mux.ServeHTTP(w, r)
}

// Serve answers requests and posts return files until ctx ends, and then lets requests under way finish.
func (s *Service) Serve(ctx context.Context, listener net.Listener) error {
	server := httpserve.New(s, httpserve.ForFiles)
	server.MaxHeaderBytes = 16 << 10
	server.ErrorLog = slog.NewLogLogger(s.options.Log.Handler(), slog.LevelWarn)
	if s.options.TLS != nil {
		listener = tls.NewListener(listener, s.options.TLS)
	}
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer cancel()
	for _, c := range s.couriers {
		running.Go(func() { c.run(ctx) })
	}
	running.Go(func() {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 30*time.Second)
		defer cancel()
		if server.Shutdown(grace) != nil {
			_ = server.Close() // a load that is cut off is rolled back
		}
	})
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// handler serves a request from a known company. It returns an error only before it has written anything.
type handler func(w http.ResponseWriter, r *http.Request, company string) error

// refusal is an error whose text is safe to show to the carrier.
type refusal struct {
	status int
	error
}

func refuse(status int, format string, args ...any) error {
	return refusal{status, fmt.Errorf(format, args...)}
}

func (s *Service) forCompany(handle handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var err error
		scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		if company := s.options.Tokens.company(token); company != "" && strings.EqualFold(scheme, "Bearer") {
			err = handle(w, r, company)
		} else {
			w.Header().Set("WWW-Authenticate", "Bearer")
			err = refuse(http.StatusUnauthorized, "send the carrier's token as Authorization: Bearer TOKEN")
		}
		if err == nil {
			return
		}
		var told refusal
		if !errors.As(err, &told) {
			s.options.Log.Error("request failed", "path", r.URL.Path, "error", err)
			told = refusal{http.StatusInternalServerError, errors.New("the data system failed; its log says why")}
		}
		// Otherwise the server would wait for some of the unread body before it answered.
		w.Header().Set("Connection", "close")
		writeJSON(w, told.status, map[string]string{"error": told.Error()})
	}
}

func writeJSON(w http.ResponseWriter, status int, value any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(value) // the client has gone
}
