package htmlreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/htmlreport/internal/areamap"
	"github.com/e911twin/e911twin/loadtest/report"
)

// mapFigure is a map. One that has a row to itself is drawn again for a phone, where its lettering would be too small.
type mapFigure struct {
	figure
	Narrow *chart.Drawing
}

// wrongCalls is a number of calls that reached the wrong PSAP, and a sample of their callers' places. Any leading part
// of the sample is a fair one too.
type wrongCalls struct {
	// among counts the calls that were judged.
	count, among uint64
	sample       []orb.Point
}

func wrongCallsOf(r *report.Result) wrongCalls {
	calls := wrongCalls{count: r.Calls.WrongJurisdiction, among: r.Jurisdiction.Judged}
	for _, caller := range r.Jurisdiction.Sample {
		calls.sample = append(calls.sample, orb.Point{caller.Lon, caller.Lat})
	}
	return calls
}

// key says what the dots stand for. It is part of the drawing, so that a copy of the map still says so.
func (w wrongCalls) key() string {
	dots := uint64(len(w.sample))
	switch {
	case w.count == 0:
		return "No call reached the wrong PSAP"
	case dots == w.count:
		return fmt.Sprintf("A wrongly routed call (%s in all)", textfmt.Count(dots))
	default:
		return fmt.Sprintf("A wrongly routed call (a random %s of %s)", textfmt.Count(dots), textfmt.Count(w.count))
	}
}

func (w wrongCalls) overlay(net *network.Network) areamap.Overlay {
	entry := areamap.Entry{Text: w.key()}
	if len(w.sample) > 0 {
		entry.Dots = []chart.Style{areamap.WrongDot}
	}
	return areamap.Overlay{Wrong: w.sample, Rivals: rivalsOf(net), Key: []areamap.Entry{entry}}
}

// rivalsOf lists the areas other than the true ones from which an ECRF answers, always or during a fault.
func rivalsOf(net *network.Network) areamap.Rivals {
	const most = 4
	var rivals []*areas.Map
	files := []string{net.Boundaries.File}
	add := func(b *network.Boundaries) {
		if b != nil && !slices.Contains(files, b.File) && len(rivals) < most {
			files = append(files, b.File)
			rivals = append(rivals, b.Map)
		}
	}
	for _, ecrf := range net.ECRFs {
		add(net.Nodes[ecrf].Boundaries)
	}
	for _, fault := range net.Faults {
		for _, impairment := range fault.Impairments {
			add(impairment.Boundaries)
		}
	}
	return areamap.Rivals{Areas: rivals, Key: "A border that only an ECRF's own or stale boundaries have"}
}

// thinAlike cuts each sample down to the wrong calls among one number of judged calls, so that the dots are in
// proportion to the shares. Two full samples would otherwise look the same, however much those differed.
func thinAlike(calls []wrongCalls) {
	covered := math.Inf(1)
	for _, w := range calls {
		if w.count > 0 {
			covered = min(covered, float64(len(w.sample))/w.share())
		}
	}
	for i, w := range calls {
		if w.count > 0 {
			calls[i].sample = w.sample[:int(math.Round(covered*w.share()))]
		}
	}
}

func (w wrongCalls) share() float64 { return float64(w.count) / float64(w.among) }

func (w wrongCalls) caption() string {
	return fmt.Sprintf("%s of %s reached the wrong PSAP (%s).", textfmt.Count(w.count),
		textfmt.Plural(w.among, "judged call"), shareOf(w.count, w.among))
}

// wideMap also reports whether the map is too coarse for the sectors' shapes.
func wideMap(atlas *areamap.Atlas, net *network.Network, overlay areamap.Overlay) (f mapFigure, coarse bool) {
	wide := atlas.Draw(net, fullWidth, overlay)
	f.Drawing = wide.Drawing
	f.Narrow = atlas.Draw(net, halfWidth, overlay).Drawing
	return f, wide.Coarse
}

// runMaps has a map of the whole network, and if that is coarse a closer one of the sector with the most wrong calls.
func runMaps(net *network.Network, r *report.Result) []mapFigure {
	const radiiAround, mostSingledOut = 4, 3
	atlas := areamap.New(net)
	overlay := wrongCallsOf(r).overlay(net)
	// In a small network, more than one would not stand out.
	singledOut := min(len(r.Jurisdiction.Sectors), 1+len(net.Sectors)/10, mostSingledOut)
	for _, sector := range r.Jurisdiction.Sectors[:singledOut] {
		overlay.Worst = append(overlay.Worst, sector.ESRD)
	}
	whole, coarse := wideMap(atlas, net, overlay)
	whole.Title = "The areas and sectors, and where the wrongly routed calls came from."
	if !coarse || len(r.Jurisdiction.Sectors) == 0 {
		return []mapFigure{whole}
	}
	worst := r.Jurisdiction.Sectors[0].ESRD
	isWorst := func(s *network.Sector) bool { return s.ESRD.String() == worst }
	closer, _ := wideMap(atlas.Around(net, radiiAround, isWorst), net, overlay)
	closer.Title = "Around " + worst + ","
	closer.Caption = "the sector with the most wrong calls. The dots are those of the sample that fall in this view."
	return []mapFigure{whole, closer}
}

const inProportion = "The numbers of dots in the two maps are in proportion to the shares of wrong calls."

// mapped is one of the networks in a section of maps that are to be compared.
type mapped struct {
	title string
	net   *network.Network
	wrong wrongCalls
}

// comparedMaps draws one network across the page, or two side by side with the same view.
func comparedMaps(sides []mapped) []mapFigure {
	var nets []*network.Network
	var calls []wrongCalls
	for _, side := range sides {
		nets = append(nets, side.net)
		calls = append(calls, side.wrong)
	}
	atlas := areamap.New(nets...)
	thinAlike(calls)
	figures := make([]mapFigure, len(sides))
	tallest := 0.0
	for i, side := range sides {
		if len(sides) == 1 {
			figures[i], _ = wideMap(atlas, side.net, calls[i].overlay(side.net))
		} else {
			figures[i].Drawing = atlas.Draw(side.net, halfWidth, calls[i].overlay(side.net)).Drawing
		}
		figures[i].Title = side.title
		figures[i].Caption = side.wrong.caption()
		tallest = max(tallest, figures[i].Height)
	}
	// Figures in a row stand on one line, so their legends must be equally tall for their frames to be level.
	for _, f := range figures {
		f.Height = tallest
	}
	return figures
}

func comparisonMapsSection(nets [2]*network.Network, runs [2]*report.Result) section {
	s := section{ID: "maps", Title: "Where the wrongly routed calls came from"}
	var sides []mapped
	for i, run := range runs {
		if run.Jurisdiction != nil {
			sides = append(sides, mapped{"AB"[i:i+1] + ".", nets[i], wrongCallsOf(run)})
		}
	}
	if len(sides) == 0 {
		return s
	}
	s.Intro = "These are the calls that rang, from callers within the boundaries."
	if len(sides) == 2 {
		s.Intro += " " + inProportion
	}
	s.Maps = comparedMaps(sides)
	return s
}
