// Package httpserve sets up every HTTP server of the twin with the same limits on slow clients.
package httpserve

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"time"
)

// Limits are the deadlines of one server.
type Limits struct {
	// Stall is how long a client may send nothing of its request, or take nothing of its answer.
	Stall time.Duration
	// Transfer is how long a request's body, or an answer, may take in all. It ends a client that only trickles.
	Transfer time.Duration
}

var (
	// ForMessages suits a server whose requests and answers are small.
	ForMessages = Limits{Stall: 10 * time.Second, Transfer: 10 * time.Second}
	// ForFiles suits a server that takes uploads and serves downloads.
	ForFiles = Limits{Stall: 20 * time.Second, Transfer: 20 * time.Minute}
)

// New returns a server that holds its clients to the limits. The time that a handler itself takes does not count.
func New(handler http.Handler, limits Limits) *http.Server {
	return &http.Server{
		Handler:           limited{handler, limits},
		ReadHeaderTimeout: ForMessages.Transfer,
		// This covers the answers that the server writes by itself, such as to a malformed request.
		WriteTimeout:   limits.Stall,
		IdleTimeout:    time.Minute,
		MaxHeaderBytes: 64 << 10,
	}
}

// Serve runs a server until the context ends, and then closes its connections and returns nil.
func Serve(ctx context.Context, server *http.Server, listener net.Listener) error {
	defer context.AfterFunc(ctx, func() { server.Close() })()
	err := server.Serve(listener)
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

type limited struct {
	http.Handler
	limits Limits
}

func (l limited) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	control := http.NewResponseController(w)
	answer := &answerWriter{w, deadline{limits: l.limits, set: control.SetWriteDeadline}}
	if r.Body != http.NoBody {
		body := &bodyReader{ReadCloser: r.Body, deadline: deadline{limits: l.limits, set: control.SetReadDeadline}}
		// The server reads what is left of a body that the handler ignores, so the deadline is set from the start.
		body.deadline.extend()
		// The server looks at the type of the original request's body, so the handler gets a copy.
		r = r.WithContext(r.Context())
		r.Body = body
	}
	l.Handler.ServeHTTP(answer, r)
	// The server has still to send what is buffered.
	answer.deadline.extend()
}

// deadline moves on with each read or write, up to the limit on the whole transfer.
type deadline struct {
	limits Limits
	set    func(time.Time) error
	began  time.Time
}

func (d *deadline) extend() {
	now := time.Now()
	if d.began.IsZero() {
		d.began = now
	}
	left := d.limits.Transfer - now.Sub(d.began)
	_ = d.set(now.Add(min(d.limits.Stall, left))) // It fails only on a connection that is closed.
}

type bodyReader struct {
	io.ReadCloser
	deadline deadline
	ended    bool
}

func (b *bodyReader) Read(into []byte) (int, error) {
	// After the body the server waits for the client to hang up. A deadline on that wait would cancel the request.
	if !b.ended {
		b.deadline.extend()
	}
	n, err := b.ReadCloser.Read(into)
	b.ended = b.ended || err != nil
	return n, err
}

type answerWriter struct {
	http.ResponseWriter
	deadline deadline
}

// Write sends a large answer in pieces, so that a slow client is not taken for one that has stalled.
func (a *answerWriter) Write(data []byte) (written int, err error) {
	const piece = 32 << 10
	for {
		a.deadline.extend()
		n, err := a.ResponseWriter.Write(data[written:min(len(data), written+piece)])
		written += n
		if err != nil || written == len(data) {
			return written, err
		}
	}
}

// Unwrap lets an http.ResponseController reach the connection.
func (a *answerWriter) Unwrap() http.ResponseWriter { return a.ResponseWriter }
