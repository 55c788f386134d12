package console

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"mime"
	"net/http"
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
)

// maxRequestBytes bounds a request that carries no file.
const maxRequestBytes = 16 << 10

// handler returns an error only before it has written anything.
type handler func(http.ResponseWriter, *http.Request) error

// userError is an error that the user caused or can act on.
type userError struct {
	status  int
	Message string `json:"error"`
	// Problems are the errors in an uploaded scenario.
	Problems []scenario.Problem `json:"problems,omitempty"`
}

func (r *userError) Error() string { return r.Message }

func refuse(status int, format string, args ...any) error {
	return &userError{status: status, Message: fmt.Sprintf(format, args...)}
}

func badRequest(format string, args ...any) error {
	return refuse(http.StatusBadRequest, format, args...)
}

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := h(w, r)
	if err == nil {
		return
	}
	told, isRefusal := errors.AsType[*userError](err)
	if !isRefusal {
		if r.Context().Err() == nil {
			slog.Error("a request to the console failed", "path", r.URL.Path, "error", err)
		}
		told = &userError{status: http.StatusInternalServerError, Message: "the twin failed; its log says why"}
	}
	if r.ContentLength != 0 {
		// Otherwise the server would wait for some of the unread body before it answered.
		w.Header().Set("Connection", "close")
	}
	_ = reply(w, told.status, told) // A refusal can always be written.
}

func reply[T any](w http.ResponseWriter, status int, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(data, '\n')) // The client has gone.
	return nil
}

// showReport lets the console's own pages frame a report, which can run no script.
func showReport(w http.ResponseWriter, page string) {
	w.Header().Set("Content-Security-Policy", htmlreport.ContentSecurityPolicy+
		"; frame-ancestors 'self'; form-action 'none'; sandbox allow-same-origin allow-modals")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = io.WriteString(w, page) // The client has gone.
}

func attach(w http.ResponseWriter, name string) {
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// copyBody refuses a body of more than the given size.
func copyBody(to io.Writer, w http.ResponseWriter, r *http.Request, most int64) error {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d KiB", most>>10)
	if most >= 1<<20 {
		tooLarge = refuse(http.StatusRequestEntityTooLarge,
			"the upload is larger than the console's limit of %d MiB; the command line takes larger files", most>>20)
	}
	if r.ContentLength > most {
		return tooLarge
	}
	_, err := io.Copy(to, http.MaxBytesReader(w, r.Body, most))
	var overLimit *http.MaxBytesError
	var diskFailure *fs.PathError
	switch {
	case err == nil || errors.As(err, &diskFailure):
		return err
	case errors.As(err, &overLimit):
		return tooLarge
	default:
		return badRequest("the request cannot be read: %v", err)
	}
}

func readBody(w http.ResponseWriter, r *http.Request, most int64) ([]byte, error) {
	var body bytes.Buffer
	err := copyBody(&body, w, r, most)
	return body.Bytes(), err
}

func readJSON[T any](w http.ResponseWriter, r *http.Request) (request T, err error) {
	data, err := readBody(w, r, maxRequestBytes)
	if err != nil {
		return request, err
	}
	if !json.Valid(data) || !bytes.HasPrefix(bytes.TrimSpace(data), []byte("{")) {
		return request, badRequest("the request must be one JSON object")
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&request)
	if wrong, is := errors.AsType[*json.UnmarshalTypeError](err); is {
		return request, badRequest("%s cannot be a %s", wrong.Field, wrong.Value)
	} else if err != nil {
		return request, badRequest("%s", strings.TrimPrefix(err.Error(), "json: "))
	}
	return request, nil
}

func conflict(format string, args ...any) error { return refuse(http.StatusConflict, format, args...) }
