package lifecycle

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/draw"
	"github.com/e911twin/e911twin/internal/model/network"
)

// MostWrongCallers is the size of a full sample. More dots than this would hide a map's sectors.
const MostWrongCallers = 500

// CallerPlace is where a caller stood whose call reached a PSAP other than that of the caller's area.
type CallerPlace struct {
	// Rank is a hash of the call's number.
	Rank     draw.Key
	Lat, Lon float64
	// RangAt is the call's first PSAP, and Area the PSAP that it should have reached.
	RangAt, Area network.NodeID
}

// WrongCallers is a sample of the wrongly routed callers: those of the lowest ranks, in order of rank. Any leading part
// of it is therefore a fair sample too, and neither the order of the calls nor that of the segments changes it.
type WrongCallers []CallerPlace

// Add takes the record of any first attempt.
func (s *WrongCallers) Add(r *Record) {
	if !r.Jurisdiction.Wrong || len(r.Stays) == 0 {
		return
	}
	s.offer(CallerPlace{
		Rank: draw.Seed(r.ID.Number()), Lat: r.Jurisdiction.Point.Lat(), Lon: r.Jurisdiction.Point.Lon(),
		RangAt: r.Stays[0].PSAP, Area: r.Jurisdiction.Area,
	})
}

// Merge adds the sample of other calls.
func (s *WrongCallers) Merge(o WrongCallers) {
	for _, caller := range o {
		s.offer(caller)
	}
}

func (s *WrongCallers) offer(caller CallerPlace) {
	place, _ := slices.BinarySearchFunc(*s, caller.Rank, func(kept CallerPlace, rank draw.Key) int {
		return cmp.Compare(kept.Rank, rank)
	})
	if place < MostWrongCallers {
		room := min(len(*s), MostWrongCallers-1)
		*s = slices.Insert((*s)[:room], place, caller)
	}
}
