package console

import (
	"cmp"
	"io"
	"math"
	"net/http"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// These bound the width of a map, in pixels.
const narrowestMap, widestMap = 240, 2000

var errNoBoundaries = refuse(http.StatusNotFound, "the scenario has no boundaries, so there is no map")

// areaMap is the drawing of the areas and sectors.
type areaMap struct {
	Width  float64             `json:"width"`
	Height float64             `json:"height"`
	Frame  htmlreport.MapFrame `json:"frame"`
	Shapes []shape             `json:"shapes"`
}

// shape is an SVG path, or else text at a point.
type shape struct {
	Class chart.Style `json:"class"`
	Path  string      `json:"path,omitempty"`
	Text  string      `json:"text,omitempty"`
	X     float64     `json:"x,omitempty"`
	Y     float64     `json:"y,omitempty"`
	Hint  string      `json:"hint,omitempty"`
}

// place is where a caller stood when dialling.
type place struct {
	Call uint64  `json:"call"`
	Lat  float64 `json:"lat"`
	Lon  float64 `json:"lon"`
	// X and Y are the same place in the map's plane.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// RangAt is the call's first PSAP, and Area that of the caller's area. Neither is given before the call rings.
	RangAt string `json:"rang_at,omitempty"`
	Area   string `json:"area,omitempty"`
	Wrong  bool   `json:"wrong,omitempty"`
}

func getMapStyle(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/css; charset=utf-8")
	_, _ = io.WriteString(w, htmlreport.MapStyleSheet()) // The client has gone.
}

func (c *Console) getMap(w http.ResponseWriter, r *http.Request) error {
	if c.areaMap == nil {
		return errNoBoundaries
	}
	width, err := strconv.Atoi(cmp.Or(r.FormValue("width"), "800"))
	if err != nil || width < narrowestMap || width > widestMap {
		return badRequest("width must be a whole number from %d to %d", narrowestMap, widestMap)
	}
	name := r.FormValue("psap")
	psap, _ := c.net.NodeNamed(name)
	if name != "" && c.net.Nodes[psap].Role != network.RolePSAP {
		return badRequest("there is no PSAP %q", name)
	}
	drawing, frame := c.areaMap.Draw(float64(width), psap)
	drawn := areaMap{Width: drawing.Width, Height: drawing.Height, Frame: frame}
	for _, s := range drawing.Shapes {
		drawn.Shapes = append(drawn.Shapes, shape{s.Style, s.Path, s.Text, s.X, s.Y, s.Hint})
	}
	return reply(w, http.StatusOK, drawn)
}

// callers is the calls that the map shows.
type callers struct {
	// InProgress has those of the call log that have a place.
	InProgress []place `json:"in_progress"`
	// Wrong has the latest first attempts that reached the wrong PSAP and have ended.
	Wrong []place `json:"wrong"`
}

func (c *Console) getCallers(w http.ResponseWriter, _ *http.Request) error {
	if c.areaMap == nil {
		return errNoBoundaries
	}
	shown := callers{InProgress: []place{}, Wrong: []place{}}
	if s, err := c.current(); err == nil {
		c.findCallers(s, &shown)
	}
	return reply(w, http.StatusOK, shown)
}

func (c *Console) findCallers(s *sessionState, into *callers) {
	open := s.Open()
	now := s.Now()
	slices.SortFunc(open, func(a, b lifecycle.Caller) int { return cmp.Compare(a.ID, b.ID) })
	c.mu.Lock()
	defer c.mu.Unlock()
	into.Wrong = append(into.Wrong, s.wrongCallers...)
	for _, caller := range open {
		call := c.calls.byNumber[caller.ID.Number()]
		point, isPlaced := caller.Point(c.net, event.CallKey(s.Seed, caller.ID))
		if call == nil || !isPlaced || caller.Dialled > now {
			continue
		}
		found := lifecycle.Jurisdiction{Point: point}
		p := call.progress(c.net)
		if p.psap != 0 {
			found = lifecycle.JudgeJurisdiction(c.net.Boundaries, point, p.wanted(c.net), p.psap)
		}
		into.InProgress = append(into.InProgress, c.placeOf(caller.ID, found, p.psap))
	}
}

func (c *Console) placeOf(call event.CallID, found lifecycle.Jurisdiction, rangAt network.NodeID) place {
	const sixDecimals = 1e6
	point := orb.Round(found.Point, sixDecimals).(orb.Point)
	projected := c.areaMap.Project(point)
	return place{
		Call: call.Number(), Lat: point.Lat(), Lon: point.Lon(),
		X: math.Round(projected.X()), Y: math.Round(projected.Y()),
		RangAt: c.idOf(rangAt), Area: c.idOf(found.Area), Wrong: found.Wrong,
	}
}

// keepWrongCaller takes a first attempt that reached the wrong PSAP. The caller must hold the console's lock.
func (c *Console) keepWrongCaller(r *lifecycle.Record) {
	s := c.sessionState
	latest := s.wrongCallers[max(0, len(s.wrongCallers)+1-lifecycle.MostWrongCallers):]
	s.wrongCallers = append(latest, c.placeOf(r.ID, r.Jurisdiction, r.Stays[0].PSAP))
}
