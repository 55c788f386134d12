package changeplan

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// UsualFallBacks is the default limit on falling back. It leaves room for the tenth of positions that are late by
// default, and for a carrier that finds none for a fifth of its calls. A larger share is always said in the verdict.
const UsualFallBacks = 0.3

// judgeFallBacks names the calls that would go by their sectors in a network that routes by location. What the plan
// accepts, and what was no better before the change, is a reservation and not a mistake.
func (f *forecaster) judgeFallBacks() {
	if !f.to.net.RoutesByLocation() {
		return
	}
	f.forecast.FallBackLimit = f.FellBack
	left := slices.Concat(f.judgeTandems(), f.after.heldBack, f.judgeCarriers(), f.judgeUncovered())
	for _, carrier := range f.after.heldBack {
		f.BySector.covers(carrier)
	}
	if f.after.positionless > 0 {
		left = append(left, textfmt.Plural(f.after.positionless, "wireless sector")+" with no position")
	}
	if len(left) > 0 {
		f.reserve("routing by sector left for " + textfmt.And(left))
	}
}

func (f *forecaster) mistake(finding cutover.Finding) {
	f.forecast.Mistakes = append(f.forecast.Mistakes, finding)
}

// judgeTandems returns the tandems that may go on routing by sector. One whose mate does otherwise may not, since a
// call's PSAP would depend on which of the two it came to.
func (f *forecaster) judgeTandems() (left []string) {
	net := f.to.net
	for _, id := range net.NodesOf(network.RoleTandem) {
		name := net.Nodes[id].ID
		mate := locatingMate(net, id)
		old, _ := f.from.net.NodeNamed(name)
		switch {
		case !slices.Contains(f.after.bySector, id) && (mate == 0 || !slices.Contains(f.after.entered, id)):
		case f.BySector.covers(name) || mate == 0 || locatingMate(f.from.net, old) != 0:
			left = append(left, name)
		default:
			f.mistake(cutover.Finding{
				Mistake: cutover.TandemLeftOut, Subject: name,
				Detail: fmt.Sprintf("%s would route by sector while its mate %s routes by location; give it "+
					"routes_by: location, or list it under %s", name, net.Nodes[mate].ID, f.BySector.Key),
			})
		}
	}
	return left
}

// locatingMate is the mate that routes by location, if the tandem itself does not.
func locatingMate(net *network.Network, tandem network.NodeID) network.NodeID {
	if tandem == 0 || net.Nodes[tandem].ByLocation != nil {
		return 0
	}
	for _, other := range net.NodesOf(network.RoleTandem) {
		areMates := net.Nodes[other].Mate == tandem || net.Nodes[tandem].Mate == other
		if areMates && net.Nodes[other].ByLocation != nil {
			return other
		}
	}
	return 0
}

// judgeCarriers returns the calls that may fall back more often than the gate allows.
func (f *forecaster) judgeCarriers() (left []string) {
	// A share that was too large already may grow by this much, which other trunks' set-up times can cause.
	const slack = 0.01
	var excused, refused []*fallBacks
	for _, met := range f.after.fallBacks {
		share := met.share()
		f.forecast.FallBacks = append(f.forecast.FallBacks,
			cutover.FallBack{Carrier: met.carrier, Tandem: met.tandem, Share: share})
		old := f.before.fallBacksOf(met.meeting)
		switch {
		case share <= f.FellBack && share <= UsualFallBacks:
		case share <= f.FellBack || f.BySector.covers(met.carrier) || old != nil && share <= old.share()+slack:
			excused = append(excused, met)
		default:
			refused = append(refused, met)
		}
	}
	for _, met := range worstOfEachCarrier(refused) {
		f.mistake(cutover.Finding{
			Carrier: met.carrier, Mistake: cutover.TooManyFallBacks, Subject: met.carrier,
			Detail: fmt.Sprintf("%s would route %s of the calls of %s by their sectors, and gates.fell_back allows "+
				"%s; %s", met.tandem, textfmt.Percent(met.share()), met.carrier, textfmt.Percent(f.FellBack),
				met.mainCause()),
		})
	}
	for _, met := range worstOfEachCarrier(excused) {
		left = append(left, fmt.Sprintf("up to %s of the calls of %s", textfmt.Percent(met.share()), met.carrier))
	}
	return left
}

func worstOfEachCarrier(all []*fallBacks) (worst []*fallBacks) {
	for _, met := range all {
		index := slices.IndexFunc(worst, func(other *fallBacks) bool { return other.carrier == met.carrier })
		if index < 0 {
			worst = append(worst, met)
		} else if met.share() > worst[index].share() {
			worst[index] = met
		}
	}
	return worst
}

// mainCause names the obstacle that stops most calls, and the keys that would remove it.
func (f *fallBacks) mainCause() string {
	most := slices.Max(f.stopped[:])
	causes := [obstacleCount]string{
		noMPC:    "have no MPC to give a position, so give the carrier mpcs",
		noNumber: "come with no number by which to find the handset, so change the signalling of its trunks",
		lateFix: fmt.Sprintf("have no position within the wait of %v, so change the tandem's location_wait or the "+
			"carrier's routing_fix.time", f.wait),
		failedFix: "get no position at all, by the carrier's fix_failure",
		coarseFix: "have too coarse a position, so change the tandem's max_uncertainty_m or the carrier's " +
			"routing_fix.uncertainty_m",
		noArea: "come from ground that is in no area, so mend the boundaries",
	}
	return textfmt.Percent(min(1, most/f.calls)) + " " + causes[slices.Index(f.stopped[:], most)]
}

// judgeUncovered names each sector that the areas miss, which among many would not move its carrier's share.
func (f *forecaster) judgeUncovered() (left []string) {
	excused := 0
	for _, esrd := range f.after.uncovered {
		if f.BySector.covers(esrd.String()) || slices.Contains(f.before.uncovered, esrd) {
			excused++
			continue
		}
		f.mistake(cutover.Finding{
			Mistake: cutover.SectorInNoArea, Subject: esrd.String(),
			Detail: fmt.Sprintf("under a tenth of the ground of %v is in any area of %s, so its calls would wait and "+
				"then go by sector; mend the boundaries or its lat and lon, or list it under %s", esrd,
				baseName(f.after.mapped.Boundaries.File), f.BySector.Key),
		})
	}
	if excused > 0 {
		left = append(left, textfmt.Plural(excused, "sector")+" in no area")
	}
	return left
}
