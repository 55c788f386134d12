package tally

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Jurisdiction compares the calls of one sector that rang with their callers' areas.
type Jurisdiction struct {
	// Judged counts the callers who were in some area, and Wrong those of them whose calls went to another PSAP.
	Judged, Wrong uint64
	// Corrected counts the wrong calls that the right PSAP then answered.
	Corrected uint64
	// Delay sums, for those, the time from the first answer to the right PSAP's.
	Delay clock.Time
	// TrunkTime sums the time for which wrong calls held trunks into the wrong PSAP.
	TrunkTime clock.Time
}

// Unjudged counts the calls that rang and could not be compared with an area, by the reason.
type Unjudged struct {
	// NoArea counts the callers whose place is known, and is in no area.
	NoArea uint64
	// Outside counts the calls from outside equipment that had no position of use, and NoPlace the modelled callers who
	// are given no place.
	Outside, NoPlace uint64
}

func (u *Unjudged) merge(o Unjudged) {
	u.NoArea += o.NoArea
	u.Outside += o.Outside
	u.NoPlace += o.NoPlace
}

func (t *Tally) addJurisdiction(r *lifecycle.Record) {
	switch {
	case len(r.Stays) == 0:
	case r.Jurisdiction.Area != 0 && r.IsPlaced():
		t.Jurisdictions[r.Sector].add(r)
	case r.Jurisdiction.Area != 0:
		t.Unplaced.add(r)
	case r.Jurisdiction.Point != orb.Point{}:
		t.Unjudged.NoArea++
	case r.Outside != nil:
		t.Unjudged.Outside++
	default:
		t.Unjudged.NoPlace++
	}
	t.WrongCallers.Add(r)
}

func (j *Jurisdiction) add(r *lifecycle.Record) {
	j.Judged++
	if !r.Jurisdiction.Wrong {
		return
	}
	j.Wrong++
	first := &r.Stays[0]
	leg := &r.Legs[first.Leg]
	j.TrunkTime += leg.Released - leg.Seized
	for _, stay := range r.Stays[1:] {
		if stay.PSAP == r.Jurisdiction.Area && stay.Seat != 0 {
			j.Corrected++
			j.Delay += stay.Answered - first.Answered
			return
		}
	}
}

// Merge adds another sector's or segment's figures.
func (j *Jurisdiction) Merge(o Jurisdiction) {
	j.Judged += o.Judged
	j.Wrong += o.Wrong
	j.Corrected += o.Corrected
	j.Delay += o.Delay
	j.TrunkTime += o.TrunkTime
}
