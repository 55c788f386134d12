package tally

import (
	"reflect"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Counts sorts calls by what became of them. Offered is always the sum of the next four.
type Counts struct {
	Offered   uint64 `json:"offered"`
	Answered  uint64 `json:"answered"`
	Blocked   uint64 `json:"blocked"`
	Abandoned uint64 `json:"abandoned"`
	Dropped   uint64 `json:"dropped"`

	Overflowed      uint64 `json:"overflowed"`
	DefaultRouted   uint64 `json:"default_routed"`
	AlternateRouted uint64 `json:"alternate_routed"`
	Misrouted       uint64 `json:"misrouted"`
	// CutOff counts answered calls that a fault ended.
	CutOff uint64 `json:"cut_off"`
	// Delivered counts the calls that rang at a PSAP, and Phase2Capable those of them from a WL2 sector.
	Delivered     uint64 `json:"delivered"`
	Phase2Capable uint64 `json:"phase2_capable"`
	NoRecord      uint64 `json:"no_record"`
	// NoDisplay counts delivered calls for which no ALI host answered, but for those that hung up before one could.
	NoDisplay uint64 `json:"no_display"`
	// LateDisplay counts those for which one answered only a repeated bid.
	LateDisplay    uint64 `json:"late_display"`
	Phase1         uint64 `json:"phase1"`
	Phase2         uint64 `json:"phase2"`
	LocationErrors uint64 `json:"location_errors"`
	Transferred    uint64 `json:"transferred"`
	TransferFailed uint64 `json:"transfer_failed"`
	// Degraded counts the delivered calls that were not cut off, but had any other trouble.
	Degraded uint64 `json:"degraded"`
}

// shownSet has a bit for each kind of display.
type shownSet uint8

// These take the two bits that no kind has. A flawed call had any trouble short of being lost.
const (
	late   shownSet = 1
	flawed shownSet = 1 << event.Showns
)

func (s shownSet) count(shown event.Shown) uint64 { return uint64(s >> shown & 1) }

// CountsOf counts one finished attempt.
func CountsOf(net *network.Network, r *lifecycle.Record) (c Counts) {
	shown, _ := (&Tally{net: net}).review(r)
	c.add(net, r, shown)
	return c
}

func one(condition bool) uint64 {
	if condition {
		return 1
	}
	return 0
}

// Lost counts the calls that were blocked, dropped or cut off.
func (c *Counts) Lost() uint64 { return c.Blocked + c.Dropped + c.CutOff }

func (c *Counts) add(net *network.Network, r *lifecycle.Record, shown shownSet) {
	c.Offered++
	switch r.Outcome {
	case lifecycle.Answered:
		c.Answered++
	case lifecycle.Blocked:
		c.Blocked++
	case lifecycle.Abandoned:
		c.Abandoned++
	default:
		c.Dropped++
	}
	c.Overflowed += one(r.Overflowed)
	c.DefaultRouted += one(r.DefaultCause != event.NoCause)
	if len(r.Stays) == 0 {
		return
	}
	c.Delivered++
	c.Phase2Capable += one(net.Sectors[r.Sector].Phase2)
	c.AlternateRouted += one(r.Alternate)
	c.Misrouted += one(r.Misrouted(net))
	c.CutOff += one(r.CutOff)
	c.NoRecord += shown.count(event.NoRecord)
	if shown&flawed != 0 {
		c.Degraded += one(r.Cause == event.NoCause)
		c.NoDisplay += one(shown == flawed|1<<event.NoALI || shown == flawed && r.MissedDisplay(net))
	}
	c.LateDisplay += uint64(shown & late)
	c.Phase1 += shown.count(event.PhaseI) | shown.count(event.PhaseII) | shown.count(event.LocationError)
	c.Phase2 += shown.count(event.PhaseII)
	c.LocationErrors += shown.count(event.LocationError)
	c.Transferred += one(r.Transferred())
	c.TransferFailed += one(r.TransferCause != event.NoCause)
}

// merge goes by reflection so that a new count cannot be left out.
func (c *Counts) merge(o *Counts) {
	into := reflect.ValueOf(c).Elem()
	from := reflect.ValueOf(o).Elem()
	for i := range into.NumField() {
		into.Field(i).SetUint(into.Field(i).Uint() + from.Field(i).Uint())
	}
}

// Totals is what is kept of the first attempts in a run, or in a window of it.
type Totals struct {
	Counts   Counts
	Blocking Series
	// These run from dialling: to ringing, to the cell site on the screen, and to the position on it.
	ToRing, ToDisplay, ToPhase2 Histogram
	// Wait runs from ringing to answer.
	Wait Histogram

	open batch
}

func (t *Totals) add(net *network.Network, r *lifecycle.Record, shown shownSet) {
	t.Counts.add(net, r, shown)
	t.open.n++
	t.open.x += one(r.Outcome == lifecycle.Blocked)
	if len(r.Stays) == 0 {
		return
	}
	first := &r.Stays[0]
	t.ToRing.add(first.Rang - r.Dialled)
	if first.Seat != 0 {
		t.Wait.add(first.Answered - first.Rang)
	}
	if display := r.FirstSite(); display != nil {
		t.ToDisplay.add(display.At - r.Dialled)
	}
	if display := r.FirstShown(event.PhaseII); display != nil {
		t.ToPhase2.add(display.At - r.Dialled)
	}
}

func (t *Totals) merge(o *Totals) {
	t.Counts.merge(&o.Counts)
	t.Blocking.merge(&o.Blocking)
	t.ToRing.merge(&o.ToRing)
	t.ToDisplay.merge(&o.ToDisplay)
	t.ToPhase2.merge(&o.ToPhase2)
	t.Wait.merge(&o.Wait)
}
