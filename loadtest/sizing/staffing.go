package sizing

import (
	"errors"
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Staffing says which positions the sized network has. Its trunks depend on them, as a caller who waits holds one.
type Staffing string

// The choices.
const (
	// AddPositions adds those that are lacking and cuts none, which leaves the trunks at their fewest.
	AddPositions Staffing = "add"
	// FewestPositions has just those that the answer target takes.
	FewestPositions Staffing = "fewest"
	// KeepPositions has today's, even where they are too few.
	KeepPositions Staffing = "keep"
)

// ParseStaffing checks the name of a choice.
func ParseStaffing(name string) (Staffing, error) {
	if staffing := Staffing(strings.ToLower(name)); staffing == AddPositions || staffing == FewestPositions ||
		staffing == KeepPositions {
		return staffing, nil
	}
	return "", errors.New("add, fewest or keep is needed")
}

func (s Staffing) positions(sh *shift) int {
	switch {
	case s == KeepPositions || sh.needed == 0:
		return sh.today
	case s == FewestPositions:
		return sh.needed
	default:
		return max(sh.today, sh.needed)
	}
}

func (s *sizer) staff() error {
	for _, sh := range s.shifts {
		id := s.net.Nodes[sh.psap].ID
		if sh.formula > 0 && sh.needed == 0 {
			s.warnf("No number of positions that was tried met the answer target at %s.", id)
		}
		sh.staffed = s.Staffing.positions(sh)
		if sh.queue.Traffic == 0 {
			continue
		}
		if sh.queue.Traffic >= float64(sh.staffed) && s.net.Callers.Patience == nil && !s.plan.Sizing.ByHour {
			return fmt.Errorf("%s is offered %s erlangs and has %s, so its queue would fill any number of trunks; "+
				"give it more positions",
				id, textfmt.Figure(sh.queue.Traffic), textfmt.Plural(sh.staffed, "position"))
		}
		s.queues = s.queues || erlang.C(sh.queue.Traffic, sh.staffed) > s.Target/10
	}
	return nil
}

// staffedAt is a PSAP's positions in the middle of a clock hour.
func (s *sizer) staffedAt(psap network.NodeID, hour int) (positions int) {
	since := clock.Day
	for _, sh := range s.shifts {
		if age := (clock.Time(hour)*clock.Hour + clock.Hour/2 - sh.from).OfDay(); sh.psap == psap && age < since {
			positions = sh.staffed
			since = age
		}
	}
	return positions
}

// addPositions mends a shift that misses its target in the sized network, and says whether there was one.
func (s *sizer) addPositions(normal *run) (changed bool) {
	for _, sh := range s.shifts {
		if late := sh.lateIn(normal); sh.needed > 0 && sh.staffed >= sh.needed &&
			late.Against(1-s.AnswerShare) == tally.Fails {
			sh.needed = sh.staffed + 1
			if s.Staffing != KeepPositions {
				sh.staffed = sh.needed
				changed = true
			}
		}
	}
	return changed
}
