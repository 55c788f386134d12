package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Detail is one attempt's call detail record, in the scenario's own names. Times but DialledS run from dialling.
type Detail struct {
	Call     uint64  `json:"call"`
	Redial   int     `json:"redial"`
	DialledS float64 `json:"dialled_s"`
	Switch   string  `json:"switch"`
	Sector   string  `json:"sector"`
	PANI     string  `json:"pani"`
	Callback string  `json:"callback"`
	Outcome  string  `json:"outcome"`
	// Causes has a trouble:cause pair for each thing that went wrong.
	Causes []string `json:"causes"`
	// Route is the groups whose trunks it held, and Refused those that had none for it.
	Route   []string `json:"route"`
	Refused []string `json:"refused"`
	ESN     int      `json:"esn"`
	PSAP    string   `json:"psap"`
	// Routing has those of location, overflowed, default, alternate and misrouted that apply.
	Routing []string `json:"routing"`
	// Transfers has a psap:kind pair for each, Displays a psap:kind pair, and Controls each feature used.
	Transfers []string `json:"transfers"`
	Displays  []string `json:"displays"`
	Controls  []string `json:"controls"`

	RingS    *float64 `json:"ring_s"`
	AnswerS  *float64 `json:"answer_s"`
	DisplayS *float64 `json:"display_s"`
	Phase2S  *float64 `json:"phase2_s"`
	EndS     float64  `json:"end_s"`
	// These are the last position shown.
	Lat     *float64 `json:"lat"`
	Lon     *float64 `json:"lon"`
	RadiusM *float64 `json:"radius_m"`
}

// NewDetail copies what it needs from the record.
func NewDetail(net *network.Network, r *lifecycle.Record) Detail {
	since := func(t clock.Time) *float64 { return new((t - r.Dialled).Seconds()) }
	d := Detail{
		Call:     r.ID.Number(),
		Redial:   r.ID.Redials(),
		DialledS: r.Dialled.Seconds(),
		EndS:     *since(r.Ended),
		Switch:   net.Nodes[r.Origin(net)].ID,
		Sector:   r.ESRD(net).String(),
		PANI:     r.PANI.String(),
		Callback: r.Callback.String(),
		Outcome:  r.Outcome.String(),
		ESN:      int(net.Zones[r.Zone].ESN),
	}
	d.addRouting(net, r)
	for i, stay := range r.Stays {
		if i > 0 {
			d.Transfers = append(d.Transfers, net.Nodes[stay.PSAP].ID+":"+stay.Arrival.String())
			continue
		}
		d.PSAP = net.Nodes[stay.PSAP].ID
		d.RingS = since(stay.Rang)
		if stay.Seat != 0 {
			d.AnswerS = since(stay.Answered)
		}
	}
	for _, display := range r.Displays {
		if d.Callback == "" {
			d.Callback = display.Callback.String()
		}
		if net.HasNoALI() {
			continue
		}
		d.Displays = append(d.Displays, net.Nodes[display.PSAP].ID+":"+display.Shown.String())
		d.addCause("display", display.Cause)
		if display.Late && display.Cause == event.NoCause && display.Shown == event.PhaseI {
			d.addCause("late_display", event.NoResponse)
		}
		p := display.Position
		if display.Shown == event.PhaseII {
			d.Lat = new(round(p.Lat))
			d.Lon = new(round(p.Lon))
			d.RadiusM = new(float64(p.RadiusM))
		}
	}
	if r.MissedDisplay(net) {
		d.addCause("display", event.ALIUnavailable)
	}
	if display := r.FirstSite(); display != nil {
		d.DisplayS = since(display.At)
	}
	if display := r.FirstShown(event.PhaseII); display != nil {
		d.Phase2S = since(display.At)
	}
	for _, control := range r.Controls {
		suffix := ""
		if control.Refused {
			suffix = ":refused"
		}
		d.Controls = append(d.Controls, control.Feature.String()+suffix)
	}
	if r.CalledBack != lifecycle.NoCallbackDue {
		d.Controls = append(d.Controls, "callback:"+r.CalledBack.String())
	}
	return d
}

func (d *Detail) addCause(trouble string, cause event.Cause) {
	text := fmt.Sprint(trouble, ":", cause)
	if cause != event.NoCause && !slices.Contains(d.Causes, text) {
		d.Causes = append(d.Causes, text)
	}
}

func (d *Detail) addRouting(net *network.Network, r *lifecycle.Record) {
	ending := d.Outcome
	if r.CutOff {
		ending = "cut_off"
	}
	d.addCause(ending, r.Cause)
	d.addCause("default_routed", r.DefaultCause)
	if cause := r.MisrouteCause(net); cause != r.DefaultCause {
		d.addCause("misrouted", cause)
	}
	d.addCause("not_taken", r.NotTakenCause())
	d.addCause("transfer_failed", r.TransferCause)
	d.addCause("fell_back", r.FallbackCause())
	d.addCause("wrong_psap", r.MismappingCause(net))
	if r.RoutedByLocation() {
		d.Routing = append(d.Routing, "location")
	}
	for i, applies := range []bool{r.Overflowed, r.DefaultCause != event.NoCause, r.Alternate, r.Misrouted(net)} {
		if applies {
			d.Routing = append(d.Routing, []string{"overflowed", "default", "alternate", "misrouted"}[i])
		}
	}
	for _, leg := range r.Legs {
		for id := leg.First; id != leg.Circuit.Group; id = net.Groups[id].Next {
			// A backup is not hunted when the other groups are merely busy.
			if !net.Groups[id].Backup || leg.Cause != event.TrunksBusy {
				d.Refused = append(d.Refused, net.Groups[id].ID)
			}
		}
		id := net.Groups[leg.Circuit.Group].ID
		if leg.Cause == event.NoCause || leg.Cause.BlamesEquipment() {
			d.Route = append(d.Route, id)
		} else if id != "" {
			d.Refused = append(d.Refused, id)
		}
	}
}

// DetailColumns heads the cells of Detail.Row.
var DetailColumns = []string{
	"call", "redial", "dialled_s", "switch", "sector", "pani", "callback", "outcome", "causes", "route", "refused",
	"esn", "psap",
	"routing", "transfers", "displays", "controls", "ring_s", "answer_s", "display_s", "phase2_s", "end_s", "lat",
	"lon", "radius_m",
}

// Row is the record as a table's cells.
func (d *Detail) Row() []table.Cell {
	list := func(items []string) table.Cell { return table.Text(strings.Join(items, "|")) }
	number := func(x *float64) table.Cell {
		if x == nil {
			return table.Number(math.NaN())
		}
		return table.Number(*x)
	}
	var esn table.Cell
	if d.ESN != 0 {
		esn = table.Int(d.ESN)
	}
	return []table.Cell{
		table.Int(d.Call), table.Int(d.Redial), table.Number(d.DialledS), table.Text(d.Switch), table.Text(d.Sector),
		table.Text(d.PANI),
		table.Text(d.Callback), table.Text(d.Outcome), list(d.Causes), list(d.Route), list(d.Refused), esn,
		table.Text(d.PSAP),
		list(d.Routing), list(d.Transfers), list(d.Displays), list(d.Controls), number(d.RingS), number(d.AnswerS),
		number(d.DisplayS),
		number(d.Phase2S), table.Number(d.EndS), number(d.Lat), number(d.Lon), number(d.RadiusM),
	}
}
