package htmlreport

import (
	"cmp"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/internal/areamap"
	"github.com/e911twin/e911twin/loadtest/rehearsal"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// tradeSection has what each stage gained in calls to the right PSAP, and what that cost in time to ring.
func tradeSection(states []cutover.State, report rehearsal.Report) section {
	s := section{ID: "maps", Title: "Wrong PSAPs and the wait to ring"}
	rows := report.TradeRows()
	if rows == nil {
		return s
	}
	t := newTable("lrrrrr", rows[0][1:]...)
	for _, row := range rows[1:] {
		row[1] = row[0] + ". " + row[1]
		t.row(row[1:]...)
	}
	s.Tables = []table{t}
	s.Notes = []string{report.TradeNote()}
	s.Maps = stageMaps(states, report.Stages)
	if len(s.Maps) == 2 {
		s.Intro = inProportion
	}
	return s
}

// shareSection shows how the calls are shared among the PSAPs, before the change and after it.
func shareSection(report rehearsal.Report) section {
	s := section{ID: "shares", Title: "Each PSAP's share of the calls"}
	rows := report.ShareRows()
	if rows == nil {
		return s
	}
	t := newTable("lrr", rows[0]...)
	for _, row := range rows[1:] {
		t.row(row...)
	}
	s.Tables = []table{t}
	s.Notes = []string{rehearsal.ShareNote}
	return s
}

// stageMaps compares the first and the last of the stages that have their wrong callers' places.
func stageMaps(states []cutover.State, stages []cutover.Stage) []mapFigure {
	var sides []mapped
	for _, stage := range stages {
		net := networkAfter(states, stage.Number)
		if net == nil || net.Boundaries == nil || stage.Calls == nil || stage.Calls.Routing.Judged == 0 {
			continue
		}
		counted := stage.Calls.Routing
		wrong := wrongCalls{count: uint64(counted.WrongJurisdiction), among: uint64(counted.Judged)}
		for _, place := range stage.WrongCallers {
			wrong.sample = append(wrong.sample, orb.Point{place.Lon, place.Lat})
		}
		isKept := stage.Kind == cutover.Baseline || stage.Kind == cutover.Soak || wrong.sample != nil
		if isKept {
			title := fmt.Sprintf("%d. %s.", stage.Number, stage.Name)
			sides = append(sides[:min(len(sides), 1)], mapped{title, net, wrong})
		}
	}
	if sides == nil {
		return nil
	}
	return comparedMaps(sides)
}

// networkAfter is the network once a stage has made its change, if it makes one. It is nil with no states.
func networkAfter(states []cutover.State, stage int) (net *network.Network) {
	for _, state := range states {
		if state.Stage <= stage {
			net = state.Net
		}
	}
	return net
}

// groundSection shows the wrong boundaries that were found, and the ground that changes hands.
func groundSection(states []cutover.State, r *cutover.Result) section {
	const mostHandovers = 20
	s := section{ID: "ground", Title: "Where the boundaries differ"}
	for _, patch := range r.Handovers[:min(len(r.Handovers), mostHandovers)] {
		s.Notes = append(s.Notes, rehearsal.HandoverText(patch))
	}
	s.Notes = append(s.Notes, leftOut(len(r.Handovers), mostHandovers, "--json")...)
	after := networkAfter(states, len(r.Stages))
	if after == nil || after.Boundaries == nil {
		return s
	}
	var wrong []cutover.Patch
	for _, finding := range r.Findings {
		if finding.Patch != nil {
			wrong = append(wrong, *finding.Patch)
		}
	}
	if wrong != nil {
		s.Maps = patchMaps(after, wrong, rivalsOf(after), "The wrong boundaries.",
			"The areas are the intended ones. Each cross is in ground that an ECRF gives to another PSAP.")
	}
	if before := states[0].Net.Boundaries; len(r.Handovers) > 0 && before != nil {
		old := areamap.Rivals{Areas: []*areas.Map{before.Map}, Key: "A border before the change"}
		s.Maps = append(s.Maps, patchMaps(after, r.Handovers, old, "The ground that changes hands.",
			"The areas are those after the change. Each cross is in ground that goes to another PSAP.")...)
	}
	return s
}

// patchMaps has a map of the whole network, and if that is coarse a closer one of the first patch.
func patchMaps(
	net *network.Network, patches []cutover.Patch, rivals areamap.Rivals, title, caption string,
) []mapFigure {
	const mostFlags, leastReachM = 10, 500
	overlay := areamap.Overlay{Rivals: rivals}
	for _, patch := range patches[:min(len(patches), mostFlags)] {
		text := "to " + cmp.Or(patch.To, "no PSAP")
		if patch.Km2 > 0 {
			text = cutover.AreaText(patch.Km2) + " " + text
		}
		overlay.Flags = append(overlay.Flags, areamap.Flag{At: orb.Point{patch.Lon, patch.Lat}, Text: text})
	}
	if len(patches) > mostFlags {
		caption += fmt.Sprintf(" Only the first %d of %d are marked.", mostFlags, len(patches))
	}
	atlas := areamap.New(net).Including(overlay.Flags)
	whole, coarse := wideMap(atlas, net, overlay)
	whole.Title = title
	whole.Caption = caption
	if !coarse {
		return []mapFigure{whole}
	}
	reachM := max(leastReachM, 2000*math.Sqrt(patches[0].Km2))
	closer, _ := wideMap(atlas.Near(overlay.Flags[0].At, reachM), net, overlay)
	closer.Title = "Closer:"
	closer.Caption = patches[0].String() + "."
	return []mapFigure{whole, closer}
}
