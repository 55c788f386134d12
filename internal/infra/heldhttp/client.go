// Package heldhttp serves and follows location references over HTTP (RFC 6753).
package heldhttp

import (
	"context"
	"net/http"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/proto/held"
)

var client = httpask.New(http.Header{
	"Content-Type": {held.ContentType},
	"Accept":       {held.MediaType},
}, held.MaxDocumentBytes, nil)

// Answer is what came back. It has the status and the header of any HTTP response, even with an error.
type Answer struct {
	held.Response
	Status int
	Header http.Header
}

// Dereference follows a reference, for as long as the context allows. The caller must have checked that the scenario
// names its host. header, which may be nil, adds fields such as the trace context. The server's own error is returned
// as a *held.Error.
func Dereference(ctx context.Context, url string, request held.Request, header http.Header) (Answer, error) {
	body, err := request.Marshal()
	if err != nil {
		return Answer{}, err
	}
	response, err := client.Exchange(ctx, url, body, header)
	answer := Answer{Status: response.Status, Header: response.Header}
	if err == nil {
		answer.Response, err = held.ParseResponse(response.Body)
	}
	return answer, err
}
