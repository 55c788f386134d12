package losthttp

import (
	"context"
	"net/http"

	"github.com/e911twin/e911twin/internal/infra/httpask"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/pidf"
)

var client = httpask.New(http.Header{
	"Content-Type":  {lost.MediaType},
	"Cache-Control": {"no-cache"}, // RFC 5222, section 14
}, lost.MaxDocumentBytes, nil)

// Query is the document that Find sends.
func Query(shape pidf.Shape) ([]byte, error) { return lost.MarshalFindService(emergencyService, shape) }

// Find asks an ECRF where an emergency call from a shape should go, for as long as the context allows. header, which
// may be nil, adds fields such as the trace context. The errors of lost.ParseFound are returned as they are, so a
// redirect is not followed.
func Find(ctx context.Context, url string, shape pidf.Shape, header http.Header) (lost.Found, error) {
	query, err := Query(shape)
	if err != nil {
		return lost.Found{}, err
	}
	response, err := client.Exchange(ctx, url, query, header)
	if err != nil {
		return lost.Found{}, err
	}
	return lost.ParseFound(response.Body)
}
