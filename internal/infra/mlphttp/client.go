// Package mlphttp carries MLP over HTTP/1.1 on non-persistent connections (BID-0028 version 4, section 7.0).
package mlphttp

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/proto/mlp"
)

// DefaultPort is where an MPC listens unless its URL names a port.
const DefaultPort = "9210"

const (
	contentType = "text/xml"
	// transit lets an answer that an MPC sends as its timer runs out still arrive.
	transit = time.Second
)

// Client is an ALI's link to one node of an MPC. It is safe for concurrent use.
type Client struct {
	url  string
	http *httpask.Client
}

// NewClient checks the URL and connects to nothing. The TLS settings may be nil.
func NewClient(address string, settings *tls.Config) (*Client, error) {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return nil, errors.New("an MPC's URL is like http://host:9210/path, with http or https and no user or password")
	}
	u.Host = net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), DefaultPort))
	header := http.Header{"Content-Type": {contentType}}
	return &Client{u.String(), httpask.New(header, mlp.MaxMessageBytes, settings)}, nil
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
type Response httpask.Response

// Answer validates the response as the answer to a request.
func (r Response) Answer(asked mlp.Request) (mlp.Answer, error) {
	if r.Status != http.StatusOK {
		return mlp.Answer{}, httpask.Response(r).StatusError()
	}
	return mlp.ParseAnswer(r.Body, asked)
}

// Post sends any bytes on a connection of their own.
func (c *Client) Post(ctx context.Context, body []byte, header http.Header) (Response, error) {
	response, err := c.http.Post(ctx, c.url, body, header)
	if err != nil {
		return Response{}, fmt.Errorf("no answer from %s: %w", c.url, err)
	}
	return Response(response), nil
}
