package changeplan

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// Tolerance is what a plan allows routing by location to do.
type Tolerance struct {
	// FellBack is the share of a carrier's calls that may fall back at a tandem.
	FellBack float64
	// The plan accepts that these PSAPs lose the ground that they share, that these PSAPs' calls change hands, and
	// that these tandems, carriers and sectors are routed by sector.
	Overlaps, Handovers, BySector Waiver
}

// Waiver is one of a plan's lists of what it accepts.
type Waiver struct {
	Key   string
	At    scenario.Place
	Names []string

	used []string
}

// covers reports whether the list has a name, and notes that the name was needed.
func (w *Waiver) covers(name string) bool {
	if !slices.Contains(w.Names, name) {
		return false
	}
	w.used = union(w.used, []string{name})
	return true
}

// warnOfUnused names the entries that accept nothing, such as misspelt ones.
func (w *Waiver) warnOfUnused(problems *scenario.Problems) {
	for _, name := range w.Names {
		if !slices.Contains(w.used, name) {
			problems.Warnf(w.At, "%s: the change has nothing of this kind to accept for %q", w.Key, name)
		}
	}
}

// forecaster compares the routing of the two networks.
type forecaster struct {
	*Change
	Tolerance
	before, after *outlook
	forecast      *cutover.Forecast
}

// Forecast works out how a filled plan's calls would be routed, and names what the plan does not allow.
func (c *Change) Forecast(plan *cutover.Plan, allowed Tolerance) {
	change := plan.Change
	change.Background = c.background()
	f := forecaster{Change: c, Tolerance: allowed, forecast: &change.Forecast}
	if change.Ground != nil || c.Joint.RoutesByLocation() {
		// Both have the same callers, so that only their routing differs.
		load := c.demandBetween()
		f.before = newOutlook(c.from, load)
		f.after = newOutlook(c.to, load)
		f.compareShares()
		f.judgeFallBacks()
		change.Unfit = slices.Concat(change.Unfit, f.overlaps(), f.upheavals())
		f.noteGaps(load)
	}
	f.noteUnusedLocation()
	for _, waiver := range []*Waiver{&f.Overlaps, &f.Handovers, &f.BySector} {
		waiver.warnOfUnused(c.problems)
	}
}

func (c *Change) background() cutover.Background {
	missing := c.to.net.Callers.MissingESRD
	background := cutover.Background{MissingESRD: missing > 0 && missing <= c.from.net.Callers.MissingESRD}
	for _, carrier := range c.from.net.Carriers {
		if carrier.FixFailure < 1 {
			background.FixFailure = max(background.FixFailure, carrier.FixFailure)
		}
	}
	return background
}

func (f *forecaster) compareShares() {
	for _, id := range f.Joint.NodesOf(network.RolePSAP) {
		name := f.Joint.Nodes[id].ID
		share := cutover.PSAPShare{PSAP: name, Before: f.before.shareOf(name), After: f.after.shareOf(name)}
		if share.Before+share.After > 0 {
			f.forecast.Shares = append(f.forecast.Shares, share)
		}
	}
}

// noteUnusedLocation says so if the change prepares for routing by location, and no tandem then does it.
func (f *forecaster) noteUnusedLocation() {
	if f.to.net.RoutesByLocation() {
		return
	}
	old := f.from.net.Scenario
	next := f.to.net.Scenario
	var added []string
	if old.Boundaries == nil && next.Boundaries != nil {
		added = append(added, "boundaries")
	}
	if slices.ContainsFunc(next.ECRFs, func(ecrf scenario.ECRF) bool {
		return f.from.nodeNamed(string(ecrf.ID)).Role != network.RoleECRF
	}) {
		added = append(added, "ECRFs")
	}
	if slices.ContainsFunc(next.Carriers, func(carrier scenario.Carrier) bool {
		return givesRoutingFix(next, carrier.ID) && !givesRoutingFix(old, carrier.ID)
	}) {
		added = append(added, "routing fixes")
	}
	if len(added) > 0 {
		f.reserve("new " + textfmt.And(added) + " but no tandem that has routes_by: location")
	}
}

// givesRoutingFix reports whether a scenario writes out a carrier's routing_fix, and does not turn it off.
func givesRoutingFix(file *scenario.File, id scenario.ID) bool {
	return slices.ContainsFunc(file.Carriers, func(carrier scenario.Carrier) bool {
		fix := carrier.RoutingFix
		return carrier.ID == id && fix != nil && (fix.Available == nil || *fix.Available)
	})
}

func (f *forecaster) reserve(phrase string) {
	f.forecast.Reservations = append(f.forecast.Reservations, phrase)
}
