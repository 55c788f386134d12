package callflow

import (
	"testing"

	"github.com/e911twin/e911twin/internal/model/event"
)

func TestEveryKindOfDisplayHasAStep(t *testing.T) {
	for shown := event.PhaseI; shown < event.Showns; shown++ {
		if displaySteps[shown] == "" {
			t.Errorf("%v needs a row in displaySteps", shown)
		}
	}
}
