package cutover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/areas"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// boundarySeries asks each ECRF alone about the places where it is most likely to be wrong. A tandem asks the second
// of a pair only when the first fails, so no load would show that its boundaries are old.
func (s *stageRun) boundarySeries(entrances []entrance) series {
	one := series{
		gate: "every ECRF gives each place to its PSAP", noun: "place",
		action: "from known places, which ask each ECRF in turn",
	}
	var ways []entrance
	for _, same := range grouped(entrances, func(e entrance) network.GroupID { return e.route }) {
		ways = append(ways, same[0])
	}
	if len(ways) == 0 {
		return one
	}
	for _, ecrf := range s.settledECRFs() {
		if s.Net.Nodes[ecrf].URL != "" {
			one.note += fmt.Sprintf("; only a live cutover asks %s at its url", s.nameOf(ecrf))
		}
		for i, place := range s.placesFor(ecrf) {
			one.trials = append(one.trials, trial{
				tries: mostTries,
				caller: func(try int) lifecycle.Caller {
					caller := s.queryThroughEntrance(ways[(i+try)%len(ways)], try)
					caller.Captive.Position = positionAt(place)
					caller.Translations = s.translations.Then(network.Retranslation{ECRFs: []network.NodeID{ecrf}})
					return caller
				},
				judge: func(r *lifecycle.Record) ruling { return s.judgeMapping(r, ecrf) },
			})
		}
	}
	return one
}

// settledECRFs leaves out those that a later move replaces or gives other boundaries, which may be its very purpose.
func (s *stageRun) settledECRFs() []network.NodeID {
	last := s.whole.Net.Translated(s.whole.translationsAfter(s.whole.partsInOrder()...))
	return slices.DeleteFunc(slices.Clone(s.Net.ECRFs), func(id network.NodeID) bool {
		return last.Nodes[id].Role == 0 || last.Nodes[id].Boundaries != s.Net.Nodes[id].Boundaries
	})
}

// placesFor lists a place in each part of an area that one of an ECRF's files gives away, and then the landmarks.
func (s *stageRun) placesFor(ecrf network.NodeID) (places []orb.Point) {
	chart := s.Change.Ground.chartOf(s.Net)
	for _, file := range filesOf(s.Net, ecrf) {
		for _, patch := range chart.patches[file.Map] {
			place := orb.Point{patch.Lon, patch.Lat}
			if patch.From != "" && !slices.Contains(places, place) {
				places = append(places, place)
			}
		}
	}
	return append(places, chart.landmarks...)
}

func (s *stageRun) judgeMapping(r *lifecycle.Record, ecrf network.NodeID) ruling {
	if r.Routing == nil {
		return notLocated
	}
	place := r.Captive.Position.Point()
	test := s.locatedCall(BoundaryTest, r, s.Net.Boundaries.PSAPAt(place, 0))
	test.ECRF = s.nameOf(ecrf)
	switch {
	case r.Routing.ECRF == 0 && s.step.Kind != CallThrough:
		// A plan may rehearse the loss of one ECRF under load.
		return ruling{untried: test.ECRF + " did not answer", isFinal: true}
	case r.Routing.ECRF == 0:
		return test.fails(faultf(ECRFFailed, test.ECRF, "%s did not answer %s", test.ECRF, s.nameOf(r.Routing.Tandem)))
	case !s.isMappedOtherwise(r.Routing):
		return test.passes()
	}
	patch := s.patchBehind(ecrf, place, test.Intended.PSAP, r.Routing.Mapped)
	source := "answers from " + patch.File + ", which moves"
	if patch.File == "" {
		source = "at its url has boundaries that move"
	}
	failed := test.fails(faultf(WrongBoundary, test.ECRF, "%s %s %v", test.ECRF, source, patch))
	failed.patch = &patch
	failed.isFinal = true
	return failed
}

// isMappedOtherwise reports whether an ECRF's answer is not the one that the boundaries give. A test call is held to
// that in an overlap too, where a caller is right at either PSAP.
func (s *stageRun) isMappedOtherwise(routing *lifecycle.Routing) bool {
	if s.Net.Boundaries == nil || routing.Mapped == 0 {
		return routing.IsMismapped(s.Net)
	}
	return routing.Mapped != s.Net.Boundaries.PSAPAt(routing.Position.Point(), 0)
}

// patchBehind finds the file that explains an ECRF's answer about a place, and the ground that it gives away there.
func (s *stageRun) patchBehind(ecrf network.NodeID, place orb.Point, area string, mapped network.NodeID) Patch {
	rounded := areas.Rounded(place)
	unmeasured := Patch{From: area, To: s.nameOf(mapped), Lat: rounded.Lat(), Lon: rounded.Lon()}
	for _, file := range filesOf(s.Net, ecrf) {
		if file.PSAPAt(place, 0) != mapped {
			continue
		}
		patches := s.Change.Ground.chartOf(s.Net).patches[file.Map]
		given := file.Map.Name(file.Map.At(place, nil))
		index := slices.IndexFunc(patches, func(p Patch) bool { return p.From == area && p.To == given })
		if index >= 0 {
			patch := patches[index]
			patch.File = fileName(file)
			return patch
		}
		if file.Map != s.Net.Boundaries.Map {
			// The two files differ only in who gets an overlap.
			unmeasured.File = fileName(file)
		}
	}
	return unmeasured
}

// checkLocationFaults finds what a passing fault of an ECRF or a location server does, which the load may have missed.
func (w *watch) checkLocationFaults(changes []network.Change, when string) error {
	var all []series
	if slices.ContainsFunc(changes, func(c network.Change) bool { return c.Effect == network.StaleBoundaries }) {
		all = append(all, w.boundarySeries(w.entrances()))
	}
	isOfServer := func(c network.Change) bool {
		return slices.Contains(w.Net.LocationServers, c.Node) || slices.Contains(w.Net.LocationServers, c.Peer)
	}
	if slices.ContainsFunc(changes, isOfServer) && w.Limits.Unlocated == 0 {
		all = append(all, w.displaySeries())
	}
	for _, one := range all {
		made, untried, err := w.runSeries(one, when)
		if err != nil {
			return err
		}
		if countPassed(made) < len(made) {
			w.judgeSeries(one, made, untried)
		}
	}
	return nil
}

// isSamePatch ignores the place and the size, which an outside ECRF's answers do not give.
func isSamePatch(a, b *Patch) bool {
	a = cmp.Or(a, &Patch{})
	b = cmp.Or(b, &Patch{})
	return a.File == b.File && a.From == b.From && a.To == b.To
}
