package cutover

import (
	"github.com/paulmach/orb"

	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Jurisdiction is what a map needs of a stage's calls.
type Jurisdiction struct {
	// Judged counts the calls that rang and whose callers were in some area, and Wrong those that reached another PSAP.
	Judged uint64 `json:"judged"`
	Wrong  uint64 `json:"wrong_jurisdiction"`
	// Sample has the longitudes and latitudes of some of the wrong calls, chosen at random and in random order.
	Sample []orb.Point `json:"sample,omitempty"`
}

// jurisdictionCount makes a Jurisdiction.
type jurisdictionCount struct {
	judged, wrong uint64
	sample        lifecycle.WrongCallers
}

func (c *jurisdictionCount) add(r *lifecycle.Record) {
	if r.Jurisdiction.Area != 0 && len(r.Stays) > 0 {
		c.judged++
		c.wrong += uint64(oneIf(r.Jurisdiction.Wrong))
		c.sample.Add(r)
	}
}

// result is nil if no call was judged.
func (c *jurisdictionCount) result() *Jurisdiction {
	const sixDecimals = 1e6
	if c.judged == 0 {
		return nil
	}
	j := &Jurisdiction{Judged: c.judged, Wrong: c.wrong}
	for _, caller := range c.sample {
		j.Sample = append(j.Sample, orb.Round(orb.Point{caller.Lon, caller.Lat}, sixDecimals).(orb.Point))
	}
	return j
}
