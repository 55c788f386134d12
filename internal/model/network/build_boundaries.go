package network

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
)

const mostBoundaryBytes = 128 << 20

func (b *builder) boundaries() {
	given := b.file.Boundaries
	if given == nil {
		for i, expectation := range b.Expectations {
			if expectation.Metric == metric.WrongJurisdiction {
				b.problems.Errorf(b.file.Expect[i].Place, "expect: %s needs the scenario's boundaries",
					expectation.Metric)
			}
		}
		return
	}
	if given.File == "" {
		// The decoder has said why.
		return
	}
	built := b.inheritedAreas()
	inherited := built != nil
	if !inherited {
		var err error
		built, err = readBoundaries(given)
		if err != nil {
			b.problems.Errorf(given.Key("file"), "boundaries: %s: %v", given.File, err)
			return
		}
	}
	built.TransferAfter = or(optionalSpan(given.TransferAfter), draw.Constant(30*clock.Second))
	for _, name := range built.Map.Names {
		built.PSAPs = append(built.PSAPs, b.node(scenario.ID(name), scenario.Place{File: string(given.File)},
			"area "+fmt.Sprint(len(built.PSAPs)+1), RolePSAP))
	}
	b.Boundaries = built
	// A variant's warnings are dropped, so it is spared the search for them.
	if !inherited && len(b.problems.Errors) == 0 {
		b.checkAreas(given.Key("file"))
		b.checkSectorsAgainstAreas(given.Key("file"))
	}
}

// inheritedAreas returns the areas that the network being varied has already read, or nil.
func (b *builder) inheritedAreas() *Boundaries {
	if b.original == nil || b.original.Boundaries == nil {
		return nil
	}
	was := b.original.Scenario.Boundaries
	if was.File != b.file.Boundaries.File || was.Property != b.file.Boundaries.Property {
		return nil
	}
	return &Boundaries{File: string(was.File), Map: b.original.Boundaries.Map, digest: b.original.Boundaries.digest}
}

func readBoundaries(given *scenario.Boundaries) (*Boundaries, error) {
	file, err := os.Open(string(given.File))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, mostBoundaryBytes+1))
	if err != nil {
		return nil, err
	}
	if len(data) > mostBoundaryBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", mostBoundaryBytes>>20)
	}
	text, _, err := table.DecodeText(data)
	if err != nil {
		return nil, fmt.Errorf("it is not GeoJSON: %w", err)
	}
	parsed, err := areas.Parse(text, cmp.Or(given.Property, scenario.DefaultAreaProperty))
	digest := sha256.Sum256(data)
	return &Boundaries{File: string(given.File), Map: parsed, digest: digest[:]}, err
}

func (b *builder) checkAreas(at scenario.Place) {
	names := b.Boundaries.Map.Names
	for _, flaw := range b.Boundaries.Map.Flaws() {
		first := names[flaw.Areas[0]]
		second := names[flaw.Areas[1]]
		what := fmt.Sprintf("there is a gap between the areas of %s and %s", first, second)
		if flaw.Overlap {
			what = fmt.Sprintf("the areas of %s and %s overlap", first, second)
		} else if first == second {
			what = "there is a gap within the area of " + first
		}
		b.problems.Warnf(at, "boundaries: %s, about %s m wide at lat %.5f, lon %.5f", what,
			textfmt.Count(int(flaw.WidthM+0.5)), flaw.At.Lat(), flaw.At.Lon())
	}
}

func (b *builder) checkSectorsAgainstAreas(at scenario.Place) {
	const points = 64
	var unplaced, uncovered []string
	var arealess []NodeID
	var covered, coveredIfSwapped int
	for id, sector := range b.Sectors {
		if !sector.Site.Placed {
			unplaced = append(unplaced, sector.ESRD.String())
			continue
		}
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
		if outside < 1 {
			covered++
		} else if b.Boundaries.PSAPAt(areas.Swapped(orb.Point{sector.Site.Lon, sector.Site.Lat}), 0) != 0 {
			coveredIfSwapped++
		}
	}
	if covered == 0 && coveredIfSwapped > 0 {
		b.problems.Errorf(at, "boundaries: no sector is in any area, but some would be with latitude and longitude "+
			"swapped; GeoJSON has the longitude first")
		return
	}
	if len(uncovered) > 0 {
		b.problems.Warnf(at, "boundaries: the areas leave a gap under %s, where no call can be judged: %s",
			textfmt.Plural(len(uncovered), "sector"), firstFew(uncovered))
	}
	if len(unplaced) > 0 {
		b.problems.Warnf(at, "boundaries: calls from lines, and from sectors with no lat and lon, cannot be judged: %s",
			firstFew(unplaced))
	}
}

func firstFew(names []string) string {
	const most = 5
	if len(names) > most {
		names = append(names[:most:most], textfmt.Count(len(names)-most)+" more")
	}
	return textfmt.And(names)
}
