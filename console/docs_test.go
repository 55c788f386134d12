package console

import (
	"strings"
	"testing"
)

func TestEveryRouteIsDocumented(t *testing.T) {
	manual := contents(t, "../docs/reference/api.md")
	for pattern := range (&Console{}).routes() {
		if !strings.Contains(manual, "`"+pattern+"`") && !strings.Contains(manual, "`"+pattern+"?") {
			t.Errorf("docs/reference/api.md lacks %s", pattern)
		}
	}
}
