package metric

import "testing"

func TestEachMetricThatNeedsALINamesItsFields(t *testing.T) {
	for _, m := range Table {
		if m.NeedsALI != (len(m.Fields) > 0) {
			t.Errorf("%s needs ALI: %v, and has the fields %q", m.Key, m.NeedsALI, m.Fields)
		}
	}
}
