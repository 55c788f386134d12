package scenario

import (
	"strings"
	"testing"
)

func TestAnIgnoredColumnIsOfferedNoKeyThatWouldMisreadIt(t *testing.T) {
	for header, want := range map[string]string{
		"Radius (mi)": "convert it to metres", "Status": "every row is loaded", "radius_n": `did you mean "radius_m"`,
	} {
		if got := adviceOnColumn(header, []string{"radius_m", "state"}); !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want %s", header, got, want)
		}
	}
}
