// Package ecrf answers LoST (RFC 5222) over HTTP from a network's boundaries, as an emergency call routing function.
package ecrf

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/lost"
)

// server is under a reserved domain, as are the made-up URIs of PSAPs, so that neither leads anywhere.
const server lost.Server = "ecrf.e911twin.invalid"

const (
	psapDomain       = "psap.e911twin.invalid"
	emergencyService = "urn:service:sos"
	// mappingLifetime is short, so that clients soon notice a restart with other boundaries.
	mappingLifetime = time.Minute
)

type handler struct {
	net     *network.Network
	started time.Time
}

// NewHandler answers a POST on any path. The network must have Boundaries.
func NewHandler(net *network.Network) http.Handler { return &handler{net, time.Now()} }

// ServeHTTP sends LoST's own errors with status 200 (RFC 5222, section 14).
func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPost {
		w.Header().Set("Allow", http.MethodPost)
		http.Error(w, "LoST requests are sent by POST", http.StatusMethodNotAllowed)
		return
	}
	// The one byte more lets the parser see that the request is over its limit.
	body, err := io.ReadAll(io.LimitReader(r.Body, lost.MaxDocumentBytes+1))
	if err != nil {
		http.Error(w, "the request was cut short", http.StatusBadRequest)
		return
	}
	response, err := h.answer(body)
	if err != nil {
		exception := &lost.Exception{Kind: lost.InternalError, Message: err.Error()}
		errors.As(err, &exception)
		response = server.Errors(exception)
	}
	w.Header().Set("Content-Type", lost.MediaType)
	w.Header().Set("Cache-Control", "no-cache")
	_, _ = w.Write(response) // A client that has gone needs no answer.
}

func (h *handler) answer(body []byte) ([]byte, error) {
	request, err := lost.ParseRequest(body)
	if err != nil {
		return nil, err
	}
	service := strings.ToLower(request.Service)
	switch {
	case slices.Contains(request.Path, string(server)):
		return nil, &lost.Exception{Kind: lost.Loop, Message: "the request has already been through this server"}
	case request.Query == lost.GetServiceBoundary:
		return nil, &lost.Exception{Kind: lost.NotFound, Message: "this server gives out no boundary keys"}
	case request.Query == lost.FindService && service == "":
		return nil, &lost.Exception{Kind: lost.BadRequest, Message: "the request names no service"}
	case service != "" && service != emergencyService && !strings.HasPrefix(service, emergencyService+"."):
		return nil, &lost.Exception{
			Kind:    lost.ServiceNotImplemented,
			Message: "the only service is " + emergencyService,
		}
	case request.Query == lost.ListServices:
		return server.Services(request, servicesUnder(service)), nil
	}
	psap, err := h.locate(request.Location.Shape)
	if err != nil {
		return nil, err
	}
	if request.Query == lost.ListServicesByLocation {
		return server.Services(request, servicesUnder(service)), nil
	}
	var warning *lost.Exception
	if service != emergencyService {
		warning = &lost.Exception{Kind: lost.ServiceSubstitution, Message: "the primary PSAP takes all emergency calls"}
	}
	return server.Mapping(request, h.mapping(psap), warning), nil
}

// servicesUnder lists a service's children, or the top-level services if none is named (RFC 5222, section 11).
func servicesUnder(service string) []string {
	if service == "" {
		return []string{emergencyService}
	}
	return nil
}

func (h *handler) mapping(id network.NodeID) lost.Mapping {
	node := &h.net.Nodes[id]
	mapping := lost.Mapping{
		DisplayName:   node.ID,
		Service:       emergencyService,
		URI:           "sip:" + url.QueryEscape(node.ID) + "@" + psapDomain,
		ServiceNumber: "911",
		SourceID:      node.ID,
		LastUpdated:   h.started,
		Expires:       time.Now().Add(mappingLifetime),
	}
	if node.PSAP.Name != node.ID {
		mapping.DisplayName = fmt.Sprintf("%s (%s)", node.PSAP.Name, node.ID)
	}
	if node.PSAP.Equipment != nil {
		mapping.URI = string(node.PSAP.Equipment.URI)
	}
	return mapping
}
