package cutover

import (
	"math"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Background is the chance faults that the network has before a change, for which the change is not to blame.
type Background struct {
	// MissingESRD is set if switches send some calls with no ESRD, and no more of them after the change.
	MissingESRD bool
	// FixFailure is the largest share of its positions that a carrier fails to find, of those that find any.
	FixFailure float64
}

// lacksESRDAsBefore reports whether a call is one of those that come with no ESRD whatever the change. A route that
// loses the ESRD of every call is found by the test calls.
func (p *Plan) lacksESRDAsBefore(r *lifecycle.Record) bool {
	return p.Change != nil && p.Change.Background.MissingESRD && r.Script == 0 && cameWithNoESRD(r)
}

// cameWithNoESRD also knows a call that was then routed by location, and so not by default. Its tandem gave it the
// trunk group's ESCO, if that has one.
func cameWithNoESRD(r *lifecycle.Record) bool {
	return r.DefaultCause == event.MissingESRD || r.RoutedByLocation() && (r.PANI == 0 || network.IsESCO(r.PANI))
}

// hadNoDefault reports whether a sector's calls with no ESRD went nowhere before the change.
func (w *watch) hadNoDefault(sector network.SectorID) bool {
	first := w.old.Nodes[w.old.Sectors[sector].Switch].FirstRoute
	return first != 0 && w.old.Groups[first].DefaultZone == 0
}

// triesForPosition is how often a test call is made that must get a position. A carrier that fails as often as it did
// before the change then fails about one test in ten million, unless it finds under a quarter of its positions.
func (p *Plan) triesForPosition() int {
	const chance, most = 1e-7, 60
	if p.Change == nil || p.Change.Background.FixFailure == 0 {
		return mostTries
	}
	needed := math.Ceil(math.Log(chance) / math.Log(p.Change.Background.FixFailure))
	return int(min(max(mostTries, needed), most))
}
