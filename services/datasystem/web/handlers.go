package web

import (
	"cmp"
	"context"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"
	"slices"
	"strconv"
	"time"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/desk"
)

func (s *Service) upload(w http.ResponseWriter, r *http.Request, company string) error {
	tooLarge := refuse(http.StatusRequestEntityTooLarge, "the upload is larger than the limit of %d bytes",
		s.options.MaxUploadBytes)
	if r.ContentLength > s.options.MaxUploadBytes {
		return tooLarge
	}
	r.Body = http.MaxBytesReader(w, r.Body, s.options.MaxUploadBytes)
	var name string
	spool, err := httpserve.NewSpool(s.options.SpoolDir, func(to io.Writer) (err error) {
		name, err = receive(r, to)
		return err
	})
	var overLimit *http.MaxBytesError
	var diskFailure *os.PathError
	switch {
	case errors.As(err, &overLimit):
		return tooLarge
	case errors.As(err, &diskFailure):
		return err
	case err != nil:
		return refuse(http.StatusBadRequest, "the upload cannot be read: %w", err)
	}
	defer spool.Close()
	result, err := s.load(r, datasystem.Upload{
		Name:        name,
		Body:        spool,
		Sender:      company,
		Strict:      s.options.Strict,
		OmitChanges: true,
	})
	if errors.Is(err, datasystem.ErrWrongCompany) {
		return refusal{http.StatusForbidden, err}
	} else if err != nil {
		return err
	}
	status := http.StatusOK
	if !result.Accepted {
		status = http.StatusUnprocessableEntity
	}
	writeJSON(w, status, result)
	return nil
}

// receive copies the body, or the one file of a form.
func receive(r *http.Request, to io.Writer) (name string, err error) {
	if mediaType, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); mediaType != "multipart/form-data" {
		_, err = io.Copy(to, r.Body)
		return r.PathValue("name"), err
	}
	form, err := r.MultipartReader()
	for err == nil {
		var part *multipart.Part
		part, err = form.NextPart()
		switch {
		case err != nil || part.FileName() == "":
		case name != "":
			err = errors.New("the form has more than one file")
		default:
			name = part.FileName()
			_, err = io.Copy(to, part)
		}
	}
	if err != io.EOF { //nolint:errorlint // a wrapped EOF means that the form is cut short
		return "", err
	}
	if name == "" {
		return "", errors.New("the form has no file")
	}
	return cmp.Or(r.PathValue("name"), name), nil
}

func (s *Service) load(r *http.Request, upload datasystem.Upload) (*datasystem.Result, error) {
	s.loading.Lock()
	defer s.loading.Unlock()
	upload.At = time.Now().UTC()
	// The load continues if the carrier disconnects, so that it is never unclear whether the commit happened.
	result, err := s.system.Load(context.WithoutCancel(r.Context()), upload)
	if err != nil {
		return nil, err
	}
	s.options.Log.Info("file received", "carrier", upload.Sender, "result", result.Summary())
	if s.options.OnLoad != nil && result.Accepted {
		s.options.OnLoad()
	}
	if c := s.couriers[upload.Sender]; c != nil {
		c.wake()
	}
	return result, nil
}

func (s *Service) listReturns(w http.ResponseWriter, r *http.Request, company string) error {
	returns, err := s.system.Returns(r.Context(), company)
	if err == nil {
		writeJSON(w, http.StatusOK, desk.ReturnTable(returns))
	}
	return err
}

// downloadReturn finds a file by its id, or the latest of a name.
func (s *Service) downloadReturn(w http.ResponseWriter, r *http.Request, company string) error {
	returns, err := s.system.Returns(r.Context(), company)
	if err != nil {
		return err
	}
	for _, file := range slices.Backward(returns) {
		if name := r.PathValue("name"); name == file.Name || name == strconv.FormatInt(file.ID, 10) {
			return s.download(w, file.Name, func(to io.Writer) error {
				return s.system.CopyReturn(r.Context(), file, to)
			})
		}
	}
	return refuse(http.StatusNotFound, "the carrier has no such return file")
}

func describeFile(header http.Header, name string) {
	header.Set("Content-Type", "application/octet-stream")
	header.Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
}

// download copies the whole file out of the database before it sends any, so that a slow client holds no database
// connection. Content-Length lets the client detect a truncated download.
func (s *Service) download(w http.ResponseWriter, name string, content func(io.Writer) error) error {
	spool, err := httpserve.NewSpool(s.options.SpoolDir, content)
	if err != nil {
		return err
	}
	defer spool.Close()
	describeFile(w.Header(), name)
	spool.Send(w)
	return nil
}

func (s *Service) listErrors(w http.ResponseWriter, r *http.Request, company string) error {
	held, err := s.system.Errors(r.Context(), company, time.Now())
	if err == nil {
		writeJSON(w, http.StatusOK, desk.HeldTable("errors", held))
	}
	return err
}

func (s *Service) listESNs(w http.ResponseWriter, _ *http.Request, _ string) error {
	writeJSON(w, http.StatusOK, desk.ESNTable(s.system.Config()))
	return nil
}

func (s *Service) listNRFs(w http.ResponseWriter, r *http.Request, company string) error {
	report, err := s.system.NoRecordReport(r.Context(), time.Now())
	if err == nil {
		writeJSON(w, http.StatusOK, desk.NRFTable(report, desk.NRFFilter{Company: company}))
	}
	return err
}

func (s *Service) extract(w http.ResponseWriter, r *http.Request, id string) error {
	layout, err := datasystem.LayoutNamed(r.PathValue("layout"))
	if err != nil {
		return refusal{http.StatusNotFound, err}
	}
	company, err := s.system.Config().Company(id)
	if err != nil {
		return err
	}
	if layout.Canadian == nil && company.NENAID == "" || layout.Canadian != nil && company.Code == "" {
		return refuse(http.StatusNotFound, "the carrier is not set up for %s files", layout.Name)
	}
	composer := &datasystem.Composer{Layout: layout, Company: company, Date: time.Now().UTC()}
	return s.download(w, "extract-"+layout.Name+".txt", func(to io.Writer) error {
		_, err := desk.Extract(r.Context(), s.system, composer, to)
		return err
	})
}
