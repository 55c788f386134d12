package sizing_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

func TestAHomeTandemsOnlyGroupIsNamedWhereItsLossBlocksCalls(t *testing.T) {
	const lastGroup = "  - {id: t2-city"
	for name, c := range map[string]struct {
		changes []string
		says    string
	}{
		"the mate comes first": {[]string{"[m-t1, m-t2]", "[m-t2, m-t1]"}, "city's callers on m have no route"},
		"a narrow detour": {
			[]string{lastGroup, "  - {id: t1-t2, from: t1, to: t2, trunks: 50}\n" + lastGroup},
			"the calls that come straight to t1 have",
		},
		"a second group": {[]string{lastGroup, "  - {id: more, from: t1, to: city, trunks: 50}\n" + lastGroup}, ""},
	} {
		r := size(t, variant(t, c.changes...), brief(20_000, 0.01))
		notes := strings.Join(r.ExposureNotes(), "\n")
		if !strings.Contains(notes, c.says) || (notes == "") != (c.says == "") {
			t.Errorf("%s: %q", name, notes)
		}
		file := *r.Sized
		file.Faults = append(slices.Clone(file.Faults), scenario.Fault{Down: "t1-city"})
		counts := simulate(t, &file, traffic.Length{Calls: 2000}, 1).Counts
		if c.says != "" && counts.Blocked < counts.Offered/20 {
			t.Errorf("%s: only %d of %d calls are blocked", name, counts.Blocked, counts.Offered)
		}
	}
}
