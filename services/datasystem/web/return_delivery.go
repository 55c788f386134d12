package web

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/services/datasystem"
)

const (
	firstRetry = time.Second
	// longestWait caps the delay between retries. It is also how soon a return file from another process is noticed.
	longestWait = time.Minute
)

// courier posts one company's return files to its server, in order and at least once.
type courier struct {
	system       *datasystem.System
	company, url string
	client       *http.Client
	log          *slog.Logger
	spoolDir     string
	work         chan struct{}
}

func newCourier(system *datasystem.System, company datasystem.Company, options Options) (*courier, error) {
	if address, err := url.Parse(company.ReturnURL); err != nil || address.Host == "" ||
		address.Scheme != "http" && address.Scheme != "https" {
		return nil, fmt.Errorf("carrier %s: return_url is not an http or https address", company.ID)
	}
	client := &http.Client{
		Timeout: 10 * time.Minute,
		Transport: &http.Transport{
			TLSClientConfig:       options.ReturnTLS,
			ResponseHeaderTimeout: 30 * time.Second,
			DisableKeepAlives:     true,
		},
		// Redirects are refused, so that records go only to the configured address.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &courier{
		system, company.ID, company.ReturnURL, client, options.Log, options.SpoolDir, make(chan struct{}, 1),
	}, nil
}

func (c *courier) wake() {
	select {
	case c.work <- struct{}{}:
	default:
	}
}

func (c *courier) run(ctx context.Context) {
	for retry := firstRetry; ctx.Err() == nil; {
		wait := longestWait
		if err := c.deliverAll(ctx); err == nil {
			retry = firstRetry
		} else if ctx.Err() == nil {
			wait = retry
			retry = min(2*retry, longestWait)
			c.log.Warn("return file not delivered", "carrier", c.company, "error", err, "retry_in", wait)
		}
		select {
		case <-ctx.Done():
		case <-c.work:
		case <-time.After(wait):
		}
	}
}

func (c *courier) deliverAll(ctx context.Context) error {
	returns, err := c.system.Returns(ctx, c.company)
	for _, file := range returns {
		if err == nil && !file.Delivered {
			err = c.deliver(ctx, file)
		}
	}
	return err
}

func (c *courier) deliver(ctx context.Context, file datasystem.Return) error {
	// A carrier's server that stalls must not hold a connection to the database.
	body, err := httpserve.NewSpool(c.spoolDir, func(to io.Writer) error { return c.system.CopyReturn(ctx, file, to) })
	if err != nil {
		return err
	}
	defer body.Close()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url, body.SectionReader)
	if err != nil {
		return err
	}
	request.ContentLength = file.Size
	describeFile(request.Header, file.Name)
	request.Header.Set("Idempotency-Key", strconv.FormatInt(file.ID, 10))
	response, err := c.client.Do(request)
	if err != nil {
		return errors.Unwrap(err) // without the URL, which may hold a secret
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("the carrier's server answered %d to %s", response.StatusCode, file.Name)
	}
	return c.system.MarkDelivered(ctx, file)
}
