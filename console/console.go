// Package console is the web interface to a live network: a JSON API, and the pages that use it.
package console

import (
	"context"
	"embed"
	"errors"
	"io/fs"
	"net"
	"net/http"
	"sync"

	"github.com/e911twin/e911twin/console/internal/afteraction"
	"github.com/e911twin/e911twin/internal/infra/httpserve"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/provenance"
	"github.com/e911twin/e911twin/loadtest/archive"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/live"
	"github.com/e911twin/e911twin/loadtest/provision"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

//go:embed static
var static embed.FS

// Options configure a console.
type Options struct {
	Network *live.Network
	Records *datasystem.System
	// Database, if set, keeps runs, and the bids that found no record, beyond the console's own life.
	Database *store.DB
	// Follower, if set, sends the network the records that other processes load into that database.
	Follower *provision.Follower
	// Plan, if set, is a cutover of this network that the console may start.
	Plan   *rehearsal.Plan
	Access Access
	// Rescue, if set, is given each finished run that the database has not taken when Serve stops.
	Rescue func(Unstored)
}

// Console is an http.Handler. It has a network to show once Hold is called.
type Console struct {
	Options
	net *network.Network
	// origin describes the scenario's files as they were when the console started.
	origin provenance.Origin
	// areaMap is nil if the scenario has no boundaries.
	areaMap        *htmlreport.LiveMap
	handler        http.Handler
	runs           runs
	storage        storage
	records        records
	cutover        rehearsing
	statusSnapshot statusSnapshot

	// mu guards the fields below. The session's observer takes it, so the session must never be called while it is
	// held.
	mu           sync.Mutex
	sessionState *sessionState
	calls        callLog
}

// New makes a console.
func New(options Options) *Console {
	c := &Console{Options: options, net: options.Network.Network}
	c.origin = provenance.New("", c.net.Scenario)
	if c.Plan != nil {
		c.cutover.origin = c.Plan.Origin("")
	}
	if c.net.Boundaries != nil {
		c.areaMap = htmlreport.NewLiveMap(c.net)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /assets/areamap.css", getMapStyle)
	for pattern, handle := range c.routes() {
		mux.Handle(pattern, handle)
	}
	pages, _ := fs.Sub(static, "static") // The directory is embedded above.
	files := http.FileServerFS(pages)
	for _, pattern := range []string{"GET /{$}", "GET /assets/{file}"} {
		mux.Handle(pattern, files)
	}
	c.handler = newGuard(options.Access, mux)
	return c
}

func (c *Console) routes() map[string]handler {
	return map[string]handler{
		"GET /api/network":                  c.getNetwork,
		"GET /api/state":                    c.getState,
		"GET /api/map":                      c.getMap,
		"GET /api/map/callers":              c.getCallers,
		"POST /api/faults":                  c.injectFault,
		"DELETE /api/faults/{id}":           c.liftFault,
		"PUT /api/load":                     c.startLoad,
		"DELETE /api/load":                  c.stopLoad,
		"GET /api/sectors":                  c.findSectors,
		"GET /api/calls":                    c.listCalls,
		"POST /api/calls":                   c.placeCall,
		"GET /api/calls/{call}":             c.getCall,
		"POST /api/calls/{call}/actions":    c.actOnCall,
		"POST /api/records/files":           c.uploadRecords,
		"GET /api/records/returns":          c.storage.reading(c.listReturns),
		"GET /api/records/returns/{id}":     c.downloadReturn,
		"GET /api/records/numbers/{number}": c.storage.reading(c.lookUpNumber),
		"GET /api/runs":                     c.listRuns,
		"POST /api/runs":                    c.startRun,
		"GET /api/runs/{id}":                c.getRun,
		"POST /api/runs/{id}/stop":          c.stopRun,
		"GET /api/runs/{id}/report":         c.getRunReport,
		"GET /api/runs/{id}/scenario":       c.getRunScenario,
		"POST /api/drill":                   c.startDrill,
		"POST /api/drill/end":               c.endDrill,
		"GET /api/cutover":                  c.getCutover,
		"POST /api/cutover":                 c.startCutover,
		"POST /api/cutover/approve":         c.approveStage,
		"POST /api/cutover/back-out":        c.backOut,
		"GET /api/cutover/report":           c.getCutoverReport,
	}
}

func (c *Console) ServeHTTP(w http.ResponseWriter, r *http.Request) { c.handler.ServeHTTP(w, r) }

// Hold is live.Network.Hold, with the console watching each session.
func (c *Console) Hold(ctx context.Context, settings live.Settings, begun func(*live.Session) error) error {
	settings.Trace = true
	settings.Observer.Message = c.hear
	settings.Observer.Record = c.record
	settings.Outside = live.OutsideCalls{Most: live.AnyNumber, Dialled: c.trackOutsideCall}
	var archiving sync.WaitGroup
	defer archiving.Wait()
	if c.Follower != nil {
		following, stop := context.WithCancel(ctx)
		defer stop()
		go c.Follower.Run(following, c.publishFiled)
	}
	return c.Network.Hold(ctx, settings, func(session *live.Session) error {
		next := &sessionState{Session: session, lateALI: map[event.CallID][]afteraction.Harm{}, affected: affected{}}
		if c.Database != nil {
			var err error
			if next.archive, err = archive.Open(ctx, c.net, c.Database, c.Records, false); err != nil {
				return err
			}
			archiving.Go(func() { next.closeArchive(ctx) })
		}
		c.begin(next)
		return begun(session)
	})
}

// Serve answers requests until the context ends, and then stops any run or cutover that it started. It fails if a
// finished run could not be stored.
func (c *Console) Serve(ctx context.Context, listener net.Listener) error {
	defer c.cutover.close()
	err := httpserve.Serve(ctx, httpserve.New(c, httpserve.ForFiles), listener)
	c.runs.close()
	return errors.Join(err, c.closeStorage(ctx))
}
