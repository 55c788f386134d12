package tally

import (
	"reflect"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Counts sorts calls by what became of them. Its fields are defined beside the table of metrics, which reads them.
type Counts metric.Counts

// Measure returns a share metric's count and its denominator.
func (c *Counts) Measure(m *metric.Metric) (count, among uint64) {
	return m.Count((*metric.Counts)(c)), m.Of.Count((*metric.Counts)(c))
}

// Share is a share metric's value, or zero if its denominator is.
func (c *Counts) Share(key metric.Key) float64 { return key.Metric().Value((*metric.Counts)(c)) }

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
func (c *Counts) Lost() uint64 { return metric.Lost.Metric().Count((*metric.Counts)(c)) }

func (c *Counts) add(net *network.Network, r *lifecycle.Record, shown shownSet) {
	c.Offered++
	switch r.Outcome {
	case lifecycle.Answered:
		c.Answered++
	case lifecycle.Blocked:
		c.Blocked++
	case lifecycle.Abandoned:
		c.Abandoned++
	case lifecycle.Dropped, lifecycle.Unfinished:
		c.Dropped++
	}
	c.Overflowed += one(r.Overflowed)
	c.DefaultRouted += one(r.DefaultCause != event.NoCause)
	if r.Routing != nil {
		c.addRouting(net, r)
	}
	if len(r.Stays) == 0 {
		return
	}
	c.Delivered++
	c.addAnswer(net, &r.Stays[0])
	c.Phase2Capable += one(net.Sectors[r.Sector].Phase2 && r.IsPlaced())
	c.AlternateRouted += one(r.Alternate)
	c.Judged += one(r.Jurisdiction.Area != 0)
	c.WrongJurisdiction += one(r.Jurisdiction.Wrong)
	c.CutOff += one(r.CutOff)
	c.NoRecord += shown.count(event.NoRecord)
	if shown&flawed != 0 {
		c.Degraded += one(r.Cause == event.NoCause)
		c.Misrouted += one(r.Misrouted(net))
		c.WrongDisplay += one(r.WronglyDisplayed())
		c.NoDisplay += one(shown == flawed|1<<event.NoALI || shown == flawed && r.MissedDisplay(net))
	}
	c.LateDisplay += uint64(shown & late)
	c.Phase1 += shown.count(event.PhaseI) | shown.count(event.PhaseII) | shown.count(event.LocationError)
	c.Phase2 += shown.count(event.PhaseII)
	c.LocationErrors += shown.count(event.LocationError)
	c.Transferred += one(r.Transferred())
	c.TransferFailed += one(r.TransferCause != event.NoCause)
	if r.CalledBack != lifecycle.NoCallbackDue {
		c.Callbacks++
		c.CallbacksFailed += one(r.CalledBack.Failed())
	}
}

func (c *Counts) addRouting(net *network.Network, r *lifecycle.Record) {
	c.RoutedByLocation += one(r.RoutedByLocation())
	c.FellBack += one(r.FallbackCause() != event.NoCause)
	// An outside caller may bring a position from no WL2 sector, which would take the share of Phase II over one.
	if r.Outside != nil && r.FirstShown(event.PhaseII) != nil {
		c.Phase2Capable += one(!net.Sectors[r.Sector].Phase2 || !r.IsPlaced())
	}
}

// addAnswer counts how soon a call was answered at one PSAP.
func (c *Counts) addAnswer(net *network.Network, stay *lifecycle.Stay) {
	c.Answerable += one(Answerable(net.Nodes[stay.PSAP].PSAP, stay))
	if stay.Seat != 0 {
		c.Within15s += one(stay.Answered-stay.Rang <= FirstAnswerTarget)
		c.Within20s += one(stay.Answered-stay.Rang <= SecondAnswerTarget)
	}
}

// Answerable reports whether a call counts toward the share answered in time. A caller who hangs up does, unless
// it was so soon that not even an idle call taker would have answered.
func Answerable(psap *network.PSAP, stay *lifecycle.Stay) bool {
	return stay.Seat != 0 || stay.Left-stay.Rang > psap.AnswerTime.Mean()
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

// Delay returns the histogram of a delay metric, or nil for any other metric.
func (t *Totals) Delay(key metric.Key) *Histogram {
	histograms := map[metric.Key]*Histogram{
		metric.AnswerTime: &t.Wait, metric.DisplayDelay: &t.ToDisplay, metric.Phase2Delay: &t.ToPhase2,
		metric.RingDelay: &t.ToRing,
	}
	return histograms[key]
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
