// Package mlphttp carries MLP over HTTP/1.1 on non-persistent connections (BID-0028 version 4, section 7.0).
package mlphttp

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/e911twin/e911twin/proto/mlp"
)

// DefaultPort is where an MPC listens unless its URL names a port.
const DefaultPort = "9210"

const (
	contentType    = "text/xml"
	maxHeaderBytes = 16 << 10
	// transit lets an answer that an MPC sends as its timer runs out still arrive.
	transit = time.Second
)

// ErrStatus marks an HTTP status other than 200, a redirect included.
var ErrStatus = errors.New("unexpected HTTP status")

// Client is an ALI's link to one node of an MPC. It is safe for concurrent use.
type Client struct {
	url       string
	transport *http.Transport
}

// NewClient checks the URL and connects to nothing. The TLS settings may be nil.
func NewClient(address string, settings *tls.Config) (*Client, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return nil, errors.New("an MPC's URL is like http://host:9210/path, with http or https and no user or password")
	}
	u.Host = net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), DefaultPort))
	var http1 http.Protocols
	http1.SetHTTP1(true)
	// A bare transport follows no redirect and uses no proxy, so the password goes only where the user said.
	return &Client{u.String(), &http.Transport{
		DisableKeepAlives: true, DisableCompression: true, Protocols: &http1,
		TLSClientConfig: settings, MaxResponseHeaderBytes: maxHeaderBytes,
	}}, nil
}

// URL is where requests go, with its port.
func (c *Client) URL() string { return c.url }

// Locate sends a request and validates the answer, waiting no longer than [Wait]. header, which may be nil, adds
// fields such as the trace context. An answer that fails validation gives an error of type mlp.Violations.
func (c *Client) Locate(ctx context.Context, r mlp.Request, header http.Header) (mlp.Answer, error) {
	body, err := r.Marshal()
	if err != nil {
		return mlp.Answer{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, Wait(r))
	defer cancel()
	response, err := c.Post(ctx, body, header)
	if err != nil {
		return mlp.Answer{}, err
	}
	return response.Answer(r)
}

// Wait is how long a client waits for the answer to a request: its timer and a second for transit.
func Wait(r mlp.Request) time.Duration { return timerOf(r) + transit }

func timerOf(r mlp.Request) time.Duration { return cmp.Or(r.Timer, mlp.LocationTimer) }

// Response is what came back, before validation.
type Response struct {
	Status   int
	Protocol string // such as HTTP/1.1
	Closes   bool   // the server said that it would close the connection
	Body     []byte // cut off just past mlp.MaxMessageBytes
}

// Answer validates the response as the answer to a request.
func (r Response) Answer(asked mlp.Request) (mlp.Answer, error) {
	if r.Status != http.StatusOK {
		return mlp.Answer{}, fmt.Errorf("%w %d %s", ErrStatus, r.Status, http.StatusText(r.Status))
	}
	return mlp.ParseAnswer(r.Body, asked)
}

// Post sends any bytes on a connection of their own.
func (c *Client) Post(ctx context.Context, body []byte, header http.Header) (Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url, bytes.NewReader(body))
	if err != nil {
		return Response{}, err
	}
	if header != nil {
		request.Header = header.Clone()
	}
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("User-Agent", "e911twin")
	response, err := c.transport.RoundTrip(request)
	if err != nil {
		return Response{}, fmt.Errorf("no answer from %s: %w", c.url, err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, mlp.MaxMessageBytes+1))
	if err != nil {
		return Response{}, fmt.Errorf("the answer from %s broke off: %w", c.url, err)
	}
	return Response{response.StatusCode, response.Proto, response.Close, answer}, nil
}

// Refused says whether an error is that no connection could be made.
func Refused(err error) bool {
	failure, is := errors.AsType[*net.OpError](err)
	return is && failure.Op == "dial"
}
