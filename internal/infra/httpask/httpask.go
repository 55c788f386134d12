// Package httpask sends the twin's small HTTP requests: MLP, LoST and HELD. Each has a connection of its own. No
// redirect is followed and no proxy is used, so a request goes only where the user said.
package httpask

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"net/http"
)

// MaxHeaderBytes is the limit on the header of a response.
const MaxHeaderBytes = 16 << 10

// ErrStatus marks an HTTP status that carries no answer, a redirect included.
var ErrStatus = errors.New("unexpected HTTP status")

// Client is safe for concurrent use.
type Client struct {
	transport *http.Transport
	header    http.Header
	maxBytes  int64
}

// New returns a client that sends a header with every request, and reads no more than one byte past maxBytes of a
// response. That byte lets a parser see that the response is over its limit. The TLS settings may be nil.
func New(header http.Header, maxBytes int64, settings *tls.Config) *Client {
	var http1 http.Protocols
	http1.SetHTTP1(true)
	transport := &http.Transport{
		DisableKeepAlives:      true,
		DisableCompression:     true,
		Protocols:              &http1,
		TLSClientConfig:        settings,
		MaxResponseHeaderBytes: MaxHeaderBytes,
	}
	return &Client{transport: transport, header: header, maxBytes: maxBytes}
}

// Response is what came back.
type Response struct {
	Status   int
	Protocol string // such as HTTP/1.1
	Closes   bool   // the server said that it would close the connection
	Header   http.Header
	Body     []byte
}

// StatusError is an ErrStatus that names the status.
func (r Response) StatusError() error {
	return fmt.Errorf("%w %d %s", ErrStatus, r.Status, http.StatusText(r.Status))
}

// Post waits for as long as the context allows. header, which may be nil, adds fields such as the trace context.
func (c *Client) Post(ctx context.Context, url string, body []byte, header http.Header) (Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return Response{}, err
	}
	maps.Copy(request.Header, header)
	maps.Copy(request.Header, c.header)
	request.Header.Set("User-Agent", "e911twin")
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return Response{}, err
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, c.maxBytes+1))
	if err != nil {
		return Response{}, fmt.Errorf("the answer broke off: %w", err)
	}
	return Response{response.StatusCode, response.Proto, response.Close, response.Header, answer}, nil
}

// Exchange is Post for a protocol whose every answer has a status of 2xx. Any other is returned with its StatusError.
func (c *Client) Exchange(ctx context.Context, url string, body []byte, header http.Header) (Response, error) {
	response, err := c.Post(ctx, url, body, header)
	if err == nil && response.Status/100 != 2 {
		err = response.StatusError()
	}
	return response, err
}

// Refused says whether an error is that no connection could be made.
func Refused(err error) bool {
	failure, is := errors.AsType[*net.OpError](err)
	return is && failure.Op == "dial"
}
