package httpserve

import (
	"errors"
	"io"
	"net/http"
	"strconv"
)

// ErrDown stands for an element that has failed, and so closes a connection with no answer.
var ErrDown = errors.New("the element is down")

// AbortIfDown ends the handler and drops its connection if an error is ErrDown.
func AbortIfDown(err error) {
	if errors.Is(err, ErrDown) {
		panic(http.ErrAbortHandler) // This is how net/http drops a connection.
	}
}

// ReadMessage reads no more than one byte past a limit. That byte lets a parser see that the request is over it.
func ReadMessage(r *http.Request, maxBytes int64) ([]byte, error) {
	return io.ReadAll(io.LimitReader(r.Body, maxBytes+1))
}

// WriteMessage sends a small answer with status 200.
func WriteMessage(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // A client that has gone needs no answer.
}
