package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Forecast is what a change does to the routing of calls. It is worked out with the plan, so the rehearsal's seed
// has no part in it.
type Forecast struct {
	// FallBacks has each carrier at each tandem that routes its calls by location after the change.
	FallBacks []FallBack
	// FallBackLimit is the share that any of them may have.
	FallBackLimit float64
	// Mistakes are the calls that should be routed by location and would not be.
	Mistakes []Finding
	// Harms are the ways in which the new network serves callers worse, and that the plan does not accept.
	Harms  []Finding
	Shares []PSAPShare
	// Reservations are what the plan accepts or leaves undone, as phrases that can follow "with".
	Reservations []string
}

// FallBack is the share of a carrier's calls that a tandem would route by their sectors, with nothing down.
type FallBack struct {
	Carrier string  `json:"carrier"`
	Tandem  string  `json:"tandem"`
	Share   float64 `json:"share"`
}

// PSAPShare is the share of all calls that are routed to a PSAP, before a change and after it.
type PSAPShare struct {
	PSAP   string  `json:"psap"`
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// checkForecast fails a gate if too many calls would go by their sectors after the change.
func (s *stageRun) checkForecast() {
	if s.Change == nil {
		return
	}
	forecast := &s.Change.Forecast
	if len(forecast.FallBacks)+len(forecast.Mistakes) == 0 {
		return
	}
	var worst FallBack
	for _, one := range forecast.FallBacks {
		if one.Share >= worst.Share {
			worst = one
		}
	}
	measured := fmt.Sprintf("up to %s fall back, with %s allowed by gates.fell_back", textfmt.Percent(worst.Share),
		textfmt.Percent(forecast.FallBackLimit))
	if len(forecast.Mistakes) > 0 {
		measured = textfmt.Plural(len(forecast.Mistakes), "mistake") + ", and " + measured
	}
	for _, finding := range forecast.Mistakes {
		s.record(finding)
	}
	s.gate("calls are routed by location", len(forecast.Mistakes) == 0, measured)
}

// checkHarms fails a gate if the network after the change serves the same callers worse than the one before.
func (s *stageRun) checkHarms() {
	if s.Change == nil || len(s.Change.Forecast.Harms) == 0 {
		return
	}
	var names []string
	for _, finding := range s.Change.Forecast.Harms {
		s.record(finding)
		names = append(names, finding.Subject)
	}
	s.gate("callers are served no worse", false, "a rise in "+textfmt.And(names))
}

// mostlyFallsBack reports whether more than two thirds of the calls of a sector's carrier are expected to fall back at
// a tandem. Whether a few test calls get a position there is then a matter of chance.
func (p *Plan) mostlyFallsBack(sector network.SectorID, tandem network.NodeID) bool {
	return slices.ContainsFunc(p.Change.Forecast.FallBacks, func(f FallBack) bool {
		return f.Carrier == p.Net.CarrierOf(sector).ID && f.Tandem == p.nameOf(tandem) && f.Share > 2.0/3
	})
}
