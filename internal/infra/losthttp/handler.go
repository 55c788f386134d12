// Package losthttp carries LoST (RFC 5222) over HTTP, for an ECRF and for the tandems that ask one.
package losthttp

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/proto/lost"
	"github.com/e911twin/e911twin/proto/pidf"
)

// server is under a reserved domain, so that it leads nowhere.
const server lost.Server = "ecrf.e911twin.invalid"

// DefaultPort is where an ECRF of the twin listens when it stands alone, or is in a container.
const DefaultPort = "8222"

const emergencyService = "urn:service:sos"

// ErrNotFound answers a location that no mapping covers.
var ErrNotFound = &lost.Exception{Kind: lost.NotFound, Message: "the location is in no PSAP's area"}

var substitution = &lost.Exception{
	Kind:    lost.ServiceSubstitution,
	Message: "the primary PSAP takes all emergency calls",
}

// Handler answers a POST on any path with the mapping that it returns. It is called for every request, so that a fault
// shows in them all, and the shape is nil if a request has none. It must return once its context ends.
// A *lost.Exception is sent as it is, and httpserve.ErrDown closes the connection.
type Handler func(ctx context.Context, shape *pidf.Shape, header http.Header) (lost.Mapping, error)

// ServeHTTP sends LoST's own errors with status 200 (RFC 5222, section 14).
func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPost {
		w.Header().Set("Allow", http.MethodPost)
		http.Error(w, "LoST requests are sent by POST", http.StatusMethodNotAllowed)
		return
	}
	body, err := httpserve.ReadMessage(r, lost.MaxDocumentBytes)
	if err != nil {
		http.Error(w, "the request was cut short", http.StatusBadRequest)
		return
	}
	response := h.respond(r.Context(), r.Header, body)
	w.Header().Set("Cache-Control", "no-cache")
	httpserve.WriteMessage(w, lost.MediaType, response)
}

// Answer is the document that is sent in answer to a query when a Handler returns a mapping and an error. It returns
// httpserve.ErrDown as it is.
func Answer(query []byte, mapping lost.Mapping, err error) ([]byte, error) {
	if errors.Is(err, httpserve.ErrDown) {
		return nil, err
	}
	given := Handler(func(context.Context, *pidf.Shape, http.Header) (lost.Mapping, error) { return mapping, err })
	return given.respond(context.Background(), nil, query), nil
}

func (h Handler) respond(ctx context.Context, header http.Header, body []byte) []byte {
	response, err := h.answer(ctx, header, body)
	if err != nil {
		exception := &lost.Exception{Kind: lost.InternalError, Message: err.Error()}
		errors.As(err, &exception)
		return server.Errors(exception)
	}
	return response
}

func (h Handler) answer(ctx context.Context, header http.Header, body []byte) ([]byte, error) {
	request, refusal := lost.ParseRequest(body)
	var shape *pidf.Shape
	if refusal == nil {
		shape = request.Location.Shape
		refusal = refusalOf(request)
	}
	mapping, err := h(ctx, shape, header)
	httpserve.AbortIfDown(err)
	if refusal != nil {
		return nil, refusal
	}
	service := strings.ToLower(request.Service)
	switch {
	case request.Query == lost.ListServices:
		return server.Services(request, servicesUnder(service)), nil
	case err != nil:
		return nil, err
	case request.Query == lost.ListServicesByLocation:
		return server.Services(request, servicesUnder(service)), nil
	case service != emergencyService:
		return server.Mapping(request, mapping, substitution), nil
	default:
		return server.Mapping(request, mapping, nil), nil
	}
}

// refusalOf returns nil for a request that this server can answer.
func refusalOf(request *lost.Request) error {
	service := strings.ToLower(request.Service)
	switch {
	case slices.Contains(request.Path, string(server)):
		return &lost.Exception{Kind: lost.Loop, Message: "the request has already been through this server"}
	case request.Query == lost.GetServiceBoundary:
		return &lost.Exception{Kind: lost.NotFound, Message: "this server gives out no boundary keys"}
	case request.Query == lost.FindService && service == "":
		return &lost.Exception{Kind: lost.BadRequest, Message: "the request names no service"}
	case service != "" && service != emergencyService && !strings.HasPrefix(service, emergencyService+"."):
		return &lost.Exception{Kind: lost.ServiceNotImplemented, Message: "the only service is " + emergencyService}
	case request.Query != lost.ListServices && request.Location.Shape == nil:
		return &lost.Exception{
			Kind:     lost.LocationProfileUnrecognized,
			Message:  "this server has no addresses; send a geodetic-2d location",
			Profiles: []string{"civic"},
		}
	default:
		return nil
	}
}

// servicesUnder lists a service's children, or the top-level services if none is named (RFC 5222, section 11).
func servicesUnder(service string) []string {
	if service == "" {
		return []string{emergencyService}
	}
	return nil
}
