package console

import (
	"strings"
	"testing"
)

func TestEveryRouteIsDocumented(t *testing.T) {
	manual := contents(t, "../docs/api.md")
	for pattern := range (&Console{}).routes() {
		if !strings.Contains(manual, "`"+pattern+"`") && !strings.Contains(manual, "`"+pattern+"?") {
			t.Errorf("docs/api.md lacks %s", pattern)
		}
	}
}
