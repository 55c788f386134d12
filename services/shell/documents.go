package shell

import (
	"errors"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/proto/held"
)

// LoSTRequest is the document that carries a tandem's FindService.
func LoSTRequest(findService *event.Message) ([]byte, error) {
	return losthttp.Query(pointOf(findService))
}

// LoSTAnswer is the document with which one of the twin's ECRFs answers a FindService, given when it started and when
// it answered. The error is httpserve.ErrDown if it closes the connection instead.
func LoSTAnswer(net *network.Network, findService, answer *event.Message, started, at time.Time) ([]byte, error) {
	query, err := LoSTRequest(findService)
	if err != nil {
		return nil, err
	}
	mapping, err := mappingOf(net, answer, started)
	mapping.Expires = at.Add(losthttp.MappingLifetime)
	return losthttp.Answer(query, mapping, err)
}

// HELDRequest is the document that carries a Dereference.
func HELDRequest(dereference *event.Message) ([]byte, error) {
	return heldRequestOf(dereference).Marshal()
}

// HELDAnswer is the document that carries a location server's Dereferenced, about a caller with a pseudonym. The error
// is httpserve.ErrDown if the server closes the connection instead.
func HELDAnswer(net *network.Network, answer *event.Message, pseudonym string) ([]byte, error) {
	document, err := documentOf(net, answer, pseudonym)
	if errors.Is(err, httpserve.ErrDown) {
		return nil, err
	}
	if refusal, isRefusal := errors.AsType[*held.Error](err); isRefusal {
		return refusal.Marshal(), nil
	}
	return held.Response{Location: &document}.Marshal()
}
