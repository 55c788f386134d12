package tally

import (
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

func (j *Jurisdiction) add(r *lifecycle.Record) {
	if r.Jurisdiction.Area == 0 || len(r.Stays) == 0 {
		return
	}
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
