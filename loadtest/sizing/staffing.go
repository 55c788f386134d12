package sizing

import (
	"errors"
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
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
		if sh.queue.Traffic < float64(sh.staffed) || s.net.Callers.Patience != nil {
			continue
		}
		overload := fmt.Sprintf("%s is offered %s erlangs and has %s", id, textfmt.Figure(sh.queue.Traffic),
			textfmt.Plural(sh.staffed, "position"))
		if !s.byHour {
			return fmt.Errorf("%s, so its queue would fill any number of trunks; give it more positions", overload)
		}
		s.warnf("At %s %s, so most of its trunks only hold a queue.", hourText(sh.hour), overload)
	}
	return nil
}

// staffedAt is the fewest positions that a PSAP has at any time in a clock hour, unless it is closed throughout.
func (s *sizer) staffedAt(psap network.NodeID, hour int) (positions int) {
	for _, sh := range s.shiftsOf[psap] {
		if sh.staffed > 0 && (positions == 0 || sh.staffed < positions) && s.worksIn(sh, hour) {
			positions = sh.staffed
		}
	}
	return positions
}

// addPositions gives one more to each shift that misses its target in some hour of the sized network, and reports
// whether there was one.
func (s *sizer) addPositions(normal *run) (changed bool) {
	for _, sh := range s.shifts {
		misses := false
		for hour := range 24 {
			misses = misses || sh.lateIn(normal, hour, overrulingConfidence).Against(1-s.AnswerShare) == tally.Fails
		}
		if misses && sh.needed > 0 && sh.staffed >= sh.needed {
			sh.needed = sh.staffed + 1
			if s.Staffing != KeepPositions {
				sh.staffed = sh.needed
				changed = true
			}
		}
	}
	return changed
}
