package network

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// hairlineM is the width under which a gap or an overlap is narrower than the error of a good position.
const hairlineM = 10

// checkFeatures warns of features that are not taken as their author may have meant them.
func (b *builder) checkFeatures(at scenario.Place, key string, m *areas.Map) {
	twists, isWhole := m.Twists()
	var places []string
	for _, twist := range twists {
		places = append(places, fmt.Sprintf("%s (at %s)", m.Names[twist.Area], placeText(twist.At)))
	}
	if places != nil {
		b.problems.Warnf(at, "%s: a ring crosses itself, which can leave ground in the wrong area or in none, in the "+
			"outline of %s", key, firstFew(places))
	}
	if !isWhole {
		b.problems.Warnf(at, "%s: the rings are too intricate to be searched for all that cross themselves", key)
	}
	if len(m.Dated) > 0 {
		b.problems.Warnf(at, "%s: a run has no date, so every feature counts as in force whatever its Effective and "+
			"Expire; %s; export only those of the day that you mean", key, extremeDates(m.Dated))
	}
}

// extremeDates names the features that are likeliest not to be in force.
func extremeDates(dated []areas.Dates) string {
	var clauses []string
	expiring := slices.DeleteFunc(slices.Clone(dated), func(d areas.Dates) bool { return d.Expire == "" })
	if len(expiring) > 0 {
		first := slices.MinFunc(expiring, func(x, y areas.Dates) int { return cmp.Compare(x.Expire, y.Expire) })
		clauses = append(clauses, fmt.Sprintf("the earliest Expire is %.30q, of feature %d (%s)", first.Expire,
			first.Feature, first.Area))
	}
	last := slices.MaxFunc(dated, func(x, y areas.Dates) int { return cmp.Compare(x.Effective, y.Effective) })
	if last.Effective != "" {
		clauses = append(clauses, fmt.Sprintf("the latest Effective is %.30q, of feature %d (%s)", last.Effective,
			last.Feature, last.Area))
	}
	return textfmt.And(clauses)
}

func placeText(p orb.Point) string { return fmt.Sprintf("lat %.5f, lon %.5f", p.Lat(), p.Lon()) }

// checkAreas names each gap and overlap, but gives the hairlines one warning between them.
func (b *builder) checkAreas(at scenario.Place) {
	m := b.Boundaries.Map
	flaws := m.Flaws()
	for i, flaw := range flaws {
		if left := len(flaws) - i; flaw.WidthM < hairlineM && left > 1 {
			b.problems.Warnf(at, "boundaries: there are %s gaps and overlaps under %d m wide; the widest is that %s",
				textfmt.Count(left), hairlineM, flawText(m, flaw))
			return
		}
		effect := ""
		if flaw.Overlap {
			effect = fmt.Sprintf("; routing by location gives the calls there to %s, but either PSAP counts as right",
				m.Names[m.Winner(flaw.Areas)])
		}
		b.problems.Warnf(at, "boundaries: %s%s", flawText(m, flaw), effect)
	}
}

func flawText(m *areas.Map, flaw areas.Flaw) string {
	first := m.Names[flaw.Areas[0]]
	second := m.Names[flaw.Areas[1]]
	what := fmt.Sprintf("there is a gap between the areas of %s and %s", first, second)
	if flaw.Overlap {
		what = fmt.Sprintf("the areas of %s and %s overlap", first, second)
	} else if first == second {
		what = "there is a gap within the area of " + first
	}
	return fmt.Sprintf("%s, about %s m wide at %s", what, textfmt.Count(int(flaw.WidthM+0.5)), placeText(flaw.At))
}

func (b *builder) checkSectorsAgainstAreas(at scenario.Place) {
	const points = 64
	var unplaced, uncovered []string
	var placed []SectorID
	var arealess []NodeID
	isAnyCovered := false
	for id, sector := range b.Sectors {
		if !sector.Site.Placed {
			unplaced = append(unplaced, sector.ESRD.String())
			continue
		}
		placed = append(placed, SectorID(id))
		psap := b.Zones[sector.Zone].PSAP
		if !slices.Contains(b.Boundaries.PSAPs, psap) && !slices.Contains(arealess, psap) {
			arealess = append(arealess, psap)
			b.problems.Warnf(at, "boundaries: the PSAP %s has sectors but no area, so each of its callers who is in "+
				"an area will be transferred", b.Nodes[psap].ID)
		}
		outside := b.GroundShares(SectorID(id), points)[0]
		if outside > 0 {
			uncovered = append(uncovered, fmt.Sprintf("%v (about %.0f%%)", sector.ESRD, 100*outside))
		}
		isAnyCovered = isAnyCovered || outside < 1
	}
	if placed != nil && !isAnyCovered && !b.anyGrazesAreas(placed) {
		b.explainNoneCovered(at, placed)
		return
	}
	if len(uncovered) > 0 {
		b.problems.Warnf(at, "boundaries: ground that is in no area, where no call can be judged, lies under %s: %s",
			textfmt.Plural(len(uncovered), "sector"), firstFew(uncovered))
	}
	if len(unplaced) > 0 {
		b.problems.Warnf(at, "boundaries: calls from lines, and from sectors with no lat and lon, cannot be judged: %s",
			firstFew(unplaced))
	}
}

// anyGrazesAreas looks more closely at the sectors near the areas, since an area may be a small part of a sector.
func (b *builder) anyGrazesAreas(sectors []SectorID) bool {
	const points = 4096
	bound := b.Boundaries.Map.Bound()
	return slices.ContainsFunc(sectors, func(id SectorID) bool {
		site := &b.Sectors[id].Site
		centre := orb.Point{site.Lon, site.Lat}
		reach := orb.Bound{Min: areas.Moved(centre, 2*site.RadiusM, 225), Max: areas.Moved(centre, 2*site.RadiusM, 45)}
		return bound.Intersects(reach) && b.GroundShares(id, points)[0] < 1
	})
}

// explainNoneCovered refuses the usual mistakes in coordinates. Areas of another region get a warning, because an ECRF
// that serves outside clients has no use for the sectors.
func (b *builder) explainNoneCovered(at scenario.Place, sectors []SectorID) {
	var sites orb.MultiPoint
	for _, id := range sectors {
		sites = append(sites, orb.Point{b.Sectors[id].Site.Lon, b.Sectors[id].Site.Lat})
	}
	const lostSign = "with the other sign of %s; the file or the sectors have lost a minus sign"
	for _, mistake := range []struct {
		undo func(orb.Point) orb.Point
		text string
	}{
		{areas.Swapped, "with latitude and longitude swapped; GeoJSON has the longitude first"},
		{func(p orb.Point) orb.Point { return orb.Point{-p.Lon(), p.Lat()} }, fmt.Sprintf(lostSign, "longitude")},
		{func(p orb.Point) orb.Point { return orb.Point{p.Lon(), -p.Lat()} }, fmt.Sprintf(lostSign, "latitude")},
	} {
		if slices.ContainsFunc(sites, func(p orb.Point) bool { return b.Boundaries.PSAPAt(mistake.undo(p), 0) != 0 }) {
			b.problems.Errorf(at, "boundaries: no sector is in any area, but some would be %s", mistake.text)
			return
		}
	}
	b.problems.Warnf(at, "boundaries: no sector is in any area, so no call can be judged or routed by location. "+
		"The file may be of another region: its areas lie around %s, and the sectors around %s",
		placeText(b.Boundaries.Map.Bound().Center()), placeText(sites.Bound().Center()))
}
