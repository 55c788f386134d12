package console

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/services/datasystem"
)

const (
	maxRecordBytes   = 64 << 20
	maxNameLength    = 200
	maxReturnsListed = 200
)

// records holds the changes that uploaded files have made since the network was built. Its lock keeps them in commit
// runRequest.
type records struct {
	sync.Mutex
	// uploading is held during an upload, so that only one file is in memory at a time.
	uploading sync.Mutex
	// changes are timed on the latest session's clock.
	changes []network.Change
}

// restage applies the changes of earlier sessions to a new one. The caller holds the lock.
func (r *records) restage(session *live.Session) {
	for i, change := range r.changes {
		opening := *change.Revision
		opening.Opening = true
		r.changes[i] = network.Change{At: network.Always, Revision: &opening}
		session.Stage(r.changes[i])
	}
}

// fileName is the name that a request gives its file.
func fileName(r *http.Request) (string, error) {
	name := r.URL.Query().Get("name")
	if !isOwnName(name) {
		return "", badRequest("give the file's own name, with no folder, as ?name=")
	}
	return name, nil
}

// isOwnName reports whether a text is a plain file name, with no directory.
func isOwnName(name string) bool {
	return name != "" && len(name) <= maxNameLength && !strings.ContainsAny(name, `/\`) &&
		!strings.ContainsFunc(name, unicode.IsControl)
}

type uploadResult struct {
	*datasystem.Result
	Summary string `json:"summary"`
}

func (c *Console) uploadRecords(w http.ResponseWriter, r *http.Request) error {
	name, err := fileName(r)
	if err != nil {
		return err
	}
	checkOnly, err := strconv.ParseBool(cmp.Or(r.URL.Query().Get("check"), "false"))
	if err != nil {
		return badRequest("check must be true or false")
	}
	// The body is read before the lock is taken, so that a stalled client blocks nobody else.
	body, err := httpserve.NewSpool("", func(to io.Writer) error { return copyBody(to, w, r, maxRecordBytes) })
	if err != nil {
		return err
	}
	defer body.Close()
	result, err := c.receive(r, datasystem.Upload{Name: name, Body: body, At: time.Now().UTC()}, checkOnly)
	switch {
	case errors.Is(err, datasystem.ErrBadInput):
		return badRequest("%v", err)
	case err != nil:
		return err
	case !result.Accepted:
		return reply(w, http.StatusUnprocessableEntity, uploadResult{result, result.Summary()})
	}
	return reply(w, http.StatusOK, uploadResult{result, result.Summary()})
}

// receive checks or loads one file at a time.
func (c *Console) receive(r *http.Request, upload datasystem.Upload, checkOnly bool) (*datasystem.Result, error) {
	if !c.records.uploading.TryLock() {
		return nil, refuse(http.StatusTooManyRequests, "another file is being loaded; send this one after it")
	}
	defer c.records.uploading.Unlock()
	// The load continues if the browser disconnects, so that it is never unclear whether the commit happened.
	ctx := context.WithoutCancel(r.Context())
	if checkOnly {
		return c.Records.Check(ctx, upload)
	}
	return c.load(ctx, upload)
}

// load posts a file's records to the database, and publishes the changes.
func (c *Console) load(ctx context.Context, upload datasystem.Upload) (*datasystem.Result, error) {
	result, err := c.Records.Load(ctx, upload)
	if err != nil {
		return nil, err
	}
	publish := func(revisions []*network.Revision) { c.publish(revisions, result.Summary()) }
	if c.Follower == nil {
		publish(provision.Revisions(c.net, result.Changes))
	} else if err := c.Follower.CatchUp(ctx, publish); err != nil {
		slog.Warn("the file is stored, and its records will be sent once the database can be read", "error", err)
	}
	return result, nil
}

func (c *Console) publishFiled(revisions []*network.Revision) {
	changed := 0
	for _, revision := range revisions {
		changed += len(revision.Put) + len(revision.Removed)
	}
	c.publish(revisions, textfmt.Plural(changed, "record")+" changed in the database")
}

// publish sends revisions to the tandems and ALI hosts, now or when the network is back.
func (c *Console) publish(revisions []*network.Revision, cause string) {
	c.records.Lock()
	defer c.records.Unlock()
	s, away := c.current()
	for _, revision := range revisions {
		change := network.Change{At: clock.Never, Revision: revision}
		if away == nil {
			change.At = s.Now()
			s.Stage(change)
		}
		c.records.changes = append(c.records.changes, change)
	}
	if away == nil {
		c.note(s, "%s", cause)
	}
}

// returns lists every carrier's return files, newest first.
func (c *Console) returns(ctx context.Context) ([]datasystem.Return, error) {
	all := []datasystem.Return{}
	for _, company := range c.Records.Config().Companies {
		own, err := c.Records.Returns(ctx, company.ID)
		if err != nil {
			return nil, err
		}
		all = append(all, own...)
	}
	slices.SortFunc(all, func(a, b datasystem.Return) int { return cmp.Compare(b.ID, a.ID) })
	return all, nil
}

func (c *Console) listReturns(w http.ResponseWriter, r *http.Request) error {
	all, err := c.returns(r.Context())
	if err != nil {
		return err
	}
	return reply(w, http.StatusOK, map[string][]datasystem.Return{"returns": all[:min(len(all), maxReturnsListed)]})
}

func (c *Console) downloadReturn(w http.ResponseWriter, r *http.Request) error {
	all, err := c.returns(r.Context())
	if err != nil {
		return err
	}
	i := slices.IndexFunc(all, func(file datasystem.Return) bool {
		return strconv.FormatInt(file.ID, 10) == r.PathValue("id")
	})
	if i < 0 {
		return refuse(http.StatusNotFound, "there is no such return file")
	}
	// The file is copied out of the database first, so that a stalled client holds no database lock.
	spool, err := httpserve.NewSpool("", func(to io.Writer) error {
		return c.Records.CopyReturn(r.Context(), all[i], to)
	})
	if err != nil {
		return err
	}
	defer spool.Close()
	attach(w, all[i].Name)
	spool.Send(w)
	return nil
}
