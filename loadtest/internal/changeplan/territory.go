package changeplan

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// locatesMore reports whether some calls start to follow the boundaries. The change then answers for all of their
// flaws, and otherwise only for the new ones.
func (f *forecaster) locatesMore() bool {
	for esrd := range f.after.located {
		if !f.before.located[esrd] {
			return true
		}
	}
	return false
}

// routingFiles lists the boundaries that a network routes by, and the ECRFs' own files.
func routingFiles(net *network.Network) (files []*network.Boundaries) {
	if !net.RoutesByLocation() {
		return nil
	}
	all := []*network.Boundaries{net.Boundaries}
	for _, ecrf := range net.ECRFs {
		all = union(all, []*network.Boundaries{net.Nodes[ecrf].Boundaries})
	}
	return where(all, func(b *network.Boundaries) bool { return b != nil })
}

// overlaps names the ground that routing by location would take from a PSAP because another area has it too. No call
// shows this as wrong, since either PSAP counts as right there.
func (f *forecaster) overlaps() (findings []cutover.Finding) {
	// An overlap's measured width depends a little on the extent of its file.
	const slack = 1.05
	var old []network.Overlap
	if !f.locatesMore() {
		for _, file := range routingFiles(f.from.net) {
			old = append(old, file.Overlaps()...)
		}
	}
	var losers []string
	for _, file := range routingFiles(f.to.net) {
		for _, overlap := range file.Overlaps() {
			isOld := slices.ContainsFunc(old, func(o network.Overlap) bool {
				return o.Winner == overlap.Winner && o.Loser == overlap.Loser && overlap.WidthM <= slack*o.WidthM
			})
			if f.Overlaps.covers(overlap.Loser) || isOld {
				losers = union(losers, []string{overlap.Loser})
				continue
			}
			findings = append(findings, cutover.Finding{
				Mistake: cutover.AreasOverlap, Subject: overlap.Loser + " and " + overlap.Winner,
				Detail: fmt.Sprintf("in %s, %s; the calls there would all go to %s, so cut the ground out of one "+
					"area, or list %s under %s", baseName(file.File), overlap.Detail, overlap.Winner, overlap.Loser,
					f.Overlaps.Key),
			})
		}
	}
	if len(losers) > 0 {
		f.reserve("overlaps that take ground from " + textfmt.And(losers))
	}
	return findings
}

// noteGaps says how many callers stand between the areas. Their calls go by sector, and are never judged wrong.
func (f *forecaster) noteGaps(load demand) {
	if !f.to.net.RoutesByLocation() || f.after.mapped.Boundaries == nil {
		return
	}
	share := f.after.mapped.ShareInGaps(func(id network.SectorID) float64 { return load[f.to.sectors[id]].inDay() })
	if share > 0 {
		f.reserve(textfmt.Percent(share) + " of the calls coming from gaps between the areas")
	}
}

// upheavals names the PSAPs whose areas disagree wholesale with their sectors. The load would show a gain, since
// calls are judged by the same areas.
func (f *forecaster) upheavals() (findings []cutover.Finding) {
	var old, accepted []string
	if !f.locatesMore() {
		for _, upheaval := range f.before.mapped.Upheavals() {
			old = append(old, f.from.net.Nodes[upheaval.PSAP].ID)
		}
	}
	for _, upheaval := range f.after.mapped.Upheavals() {
		psap := f.to.net.Nodes[upheaval.PSAP].ID
		switch {
		case f.Handovers.covers(psap):
			accepted = append(accepted, psap)
		case !slices.Contains(old, psap):
			findings = append(findings, cutover.Finding{
				Mistake: cutover.AreaDisagrees, Subject: psap,
				Detail: fmt.Sprintf("by %s, %s; mend the areas' names or the sectors' ESNs, or list %s under %s",
					baseName(f.after.mapped.Boundaries.File), upheaval.Detail, psap, f.Handovers.Key),
			})
		}
	}
	if len(accepted) > 0 {
		f.reserve("most of the calls of " + textfmt.And(accepted) + " changing hands")
	}
	return findings
}
