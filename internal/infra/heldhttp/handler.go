package heldhttp

import (
	"context"
	"errors"
	"mime"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/proto/held"
	"github.com/e911twin/e911twin/proto/pidf"
)

// ErrUnknown answers a reference that has expired or never existed. The two are not told apart, so that the answer
// gives nothing away.
var ErrUnknown = &held.Error{Code: held.LocationUnknown, Message: "the reference is unknown or has expired"}

// Query is one dereference.
type Query struct {
	held.Request
	// Token is the last part of the reference's path.
	Token string
	// Header is the request's. ResponseHeader may be added to.
	Header, ResponseHeader http.Header
}

// Handler answers a POST or a GET of a reference with all that it returns of the target. It must return once its
// context ends. A *held.Error is sent as it is, and httpserve.ErrDown closes the connection.
type Handler func(context.Context, Query) (pidf.Document, error)

// ServeHTTP sends HELD's own errors with status 200 (RFC 5985, section 6.3).
func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodPost && r.Method != http.MethodGet {
		w.Header().Set("Allow", "GET, POST")
		http.Error(w, "a location reference is followed by GET or POST", http.StatusMethodNotAllowed)
		return
	}
	body, contentType, err := h.answer(r, w.Header())
	if err != nil {
		httpserve.AbortIfDown(err)
		refusal := &held.Error{Code: held.GeneralLISError, Message: err.Error()}
		errors.As(err, &refusal)
		body = refusal.Marshal()
		contentType = held.ContentType
	}
	w.Header().Set("Cache-Control", "no-store")
	httpserve.WriteMessage(w, contentType, body)
}

func (h Handler) answer(r *http.Request, header http.Header) (body []byte, contentType string, err error) {
	request, err := readRequest(r)
	if err != nil {
		return nil, "", err
	}
	query := Query{Request: request, Token: path.Base(r.URL.Path), Header: r.Header, ResponseHeader: header}
	known, err := h(r.Context(), query)
	if err != nil {
		return nil, "", err
	}
	response, err := request.Dereference(known)
	if err != nil {
		return nil, "", err
	}
	if r.Method == http.MethodGet && quality(r, pidf.MediaType) > quality(r, held.MediaType) {
		body, err = response.Location.MarshalBinary()
		return body, pidf.MediaType, err
	}
	body, err = response.Marshal()
	return body, held.ContentType, err
}

func readRequest(r *http.Request) (held.Request, error) {
	if r.Method == http.MethodGet {
		return held.GetRequest(), nil
	}
	body, err := httpserve.ReadMessage(r, held.MaxDocumentBytes)
	if err != nil {
		return held.Request{}, &held.Error{Code: held.RequestError, Message: "the request was cut short"}
	}
	return held.ParseRequest(body)
}

// quality is the weight that the Accept header gives a media type by name, or zero.
func quality(r *http.Request, mediaType string) float64 {
	for entry := range strings.SplitSeq(strings.Join(r.Header.Values("Accept"), ","), ",") {
		name, params, _ := mime.ParseMediaType(entry) // An entry that cannot be read has no name.
		if name != mediaType {
			continue
		}
		weight, err := strconv.ParseFloat(params["q"], 64)
		if err != nil {
			return 1
		}
		return weight
	}
	return 0
}
