package network

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"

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
		b.checkFeatures(given.Key("file"), "boundaries", built.Map)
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

func firstFew(names []string) string {
	const most = 5
	if len(names) > most {
		names = append(names[:most:most], textfmt.Count(len(names)-most)+" more")
	}
	return textfmt.And(names)
}
