package tally

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Routing sums the first attempts that came to a tandem that routes by location.
type Routing struct {
	// NoPosition counts those that could have had no position. Held counts the others, and Waited sums their waits.
	NoPosition, Held uint64
	Waited           clock.Time
	// Gained counts the calls that location sent to the caller's PSAP and the sector would not have. Lost counts the
	// reverse.
	Gained, Lost uint64
	// Wrong counts the calls that were routed by location and reached the wrong PSAP.
	Wrong uint64
	// Answers counts each ECRF's answers, in the order of the network's ECRFs.
	Answers []uint64
	// Mismappings are in order of their ids.
	Mismappings []Mismapping
}

// Mismapping counts the positions in one PSAP's area that one ECRF gave to another.
type Mismapping struct {
	// Area is zero for positions that the scenario has in no area. PSAP is zero if the ECRF gave none.
	ECRF, Area, PSAP network.NodeID
	Calls            uint64
	// First is the call with the lowest number, and At its position.
	First event.CallID
	At    event.Position
}

func (t *Tally) addRouting(r *lifecycle.Record) {
	if t.Routing == nil {
		return
	}
	sum := t.Routing
	routing := r.Routing
	if routing.Cause == event.NoPosition {
		sum.NoPosition++
		return
	}
	sum.Held++
	sum.Waited += routing.Waited
	t.Causes[FellBack][routing.Cause] += one(routing.Cause != event.NoCause)
	if i := slices.Index(t.net.ECRFs, routing.ECRF); i >= 0 {
		sum.Answers[i]++
	}
	if routing.IsMismapped(t.net) {
		sum.addMismapping(Mismapping{routing.ECRF, routing.Expected, routing.Mapped, 1, r.ID, routing.Position})
	}
	actual := &r.Jurisdiction
	if actual.Area == 0 || routing.PSAP == 0 {
		return
	}
	sum.Wrong += one(actual.Wrong)
	if routing.PSAP != routing.BySector && t.net.Boundaries != nil {
		bySector := lifecycle.JudgeJurisdiction(t.net.Boundaries, actual.Point, routing.BySector, routing.BySector)
		sum.Gained += one(bySector.Wrong && !actual.Wrong)
		sum.Lost += one(actual.Wrong && !bySector.Wrong)
	}
}

func (s *Routing) addMismapping(more Mismapping) {
	i, found := slices.BinarySearchFunc(s.Mismappings, more, func(a, b Mismapping) int {
		return cmp.Or(cmp.Compare(a.ECRF, b.ECRF), cmp.Compare(a.Area, b.Area), cmp.Compare(a.PSAP, b.PSAP))
	})
	if !found {
		s.Mismappings = slices.Insert(s.Mismappings, i, more)
		return
	}
	m := &s.Mismappings[i]
	m.Calls += more.Calls
	if more.First < m.First {
		m.First = more.First
		m.At = more.At
	}
}

func (s *Routing) merge(o *Routing) {
	s.NoPosition += o.NoPosition
	s.Held += o.Held
	s.Waited += o.Waited
	s.Gained += o.Gained
	s.Lost += o.Lost
	s.Wrong += o.Wrong
	for i := range s.Answers {
		s.Answers[i] += o.Answers[i]
	}
	for _, m := range o.Mismappings {
		s.addMismapping(m)
	}
}
