package mlphttp

import (
	"context"
	"crypto/subtle"
	"errors"
	"net/http"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/proto/mlp"
)

// ErrDown is returned by a Handler's Locate to close the connection with no answer, as a failed node does.
var ErrDown = httpserve.ErrDown

// ErrGarble is returned by a Handler's Locate, with an answer, to have that cut off in the middle.
var ErrGarble = errors.New("the MPC garbles its answer")

// Handler answers MLP by POST on any path. MLP's own errors travel with HTTP status 200.
type Handler struct {
	// Locate is given every valid request, and must return once its context ends with the request's timer.
	// Heartbeats come too: a working MPC answers r.Fail(mlp.UnknownSubscriber, now). The context's deadline
	// error is sent as POSITION METHOD FAILURE, and any other but ErrDown as SYSTEM FAILURE.
	Locate func(ctx context.Context, r mlp.Request) (mlp.Answer, error)
	// Credentials is the id and password that a client must give. If both are empty, any client is served.
	Credentials mlp.Client
}

func (h Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Connection", "close")
	if r.Method != http.MethodPost {
		w.Header().Set("Allow", http.MethodPost)
		http.Error(w, "This is an MPC. POST an MLP 3.2 emergency location request.", http.StatusMethodNotAllowed)
		return
	}
	answer, garbled := h.answer(r)
	body, err := answer.Marshal()
	if err != nil {
		body, _ = mlp.Refuse(mlp.SystemFailure, err.Error()).Marshal() // a refusal can always be written
	}
	if garbled {
		body = body[:len(body)/2]
	}
	httpserve.WriteMessage(w, contentType, body)
}

func (h Handler) answer(r *http.Request) (_ mlp.Answer, garbled bool) {
	body, err := httpserve.ReadMessage(r, mlp.MaxMessageBytes)
	if err != nil {
		return mlp.Refuse(mlp.SyntaxError, "the request broke off"), false
	}
	request, err := mlp.ParseRequest(body)
	if err != nil {
		return mlp.Refuse(mlp.ResultFor(err), err.Error()), false
	}
	if !h.admits(request.Client) {
		return mlp.Refuse(mlp.UnauthorizedApplication, ""), false
	}
	ctx, cancel := context.WithTimeout(r.Context(), timerOf(request))
	defer cancel()
	answer, err := h.Locate(ctx, request)
	httpserve.AbortIfDown(err)
	switch {
	case err == nil || errors.Is(err, ErrGarble):
		return answer, err != nil
	case errors.Is(err, context.DeadlineExceeded):
		return request.Fail(mlp.PositionMethodFailure, time.Now()), false
	}
	return mlp.Refuse(mlp.SystemFailure, ""), false
}

func (h Handler) admits(c mlp.Client) bool {
	want := h.Credentials
	return want.ID == "" && want.Password == "" ||
		subtle.ConstantTimeCompare([]byte(c.ID), []byte(want.ID))&
			subtle.ConstantTimeCompare([]byte(c.Password), []byte(want.Password)) == 1
}
