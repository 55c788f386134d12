package report

import (
	"strings"
	"testing"
)

func TestTheTableOfFaultsExplainsOnlyWhatItShows(t *testing.T) {
	early := Fault{FromS: 1, ToS: new(5.0)}
	for name, c := range map[string]struct {
		other           Fault
		times, overlaps bool
	}{
		"one after another": {Fault{FromS: 5}, false, false},
		"overlapping":       {Fault{FromS: 4}, false, true},
		"detected":          {Fault{FromS: 6, DetectS: new(2.0)}, true, false},
	} {
		text := (&Result{Faults: []Fault{early, c.other}}).faultsText()
		if strings.Contains(text, "Recovered is") != c.times || strings.Contains(text, "every fault") != c.overlaps {
			t.Errorf("%s:\n%s", name, text)
		}
	}
}
