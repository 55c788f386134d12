package docgen

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/model/metric"
)

// Metrics is the table of metrics, as Markdown.
func Metrics() string {
	var page strings.Builder
	page.WriteString("\n## Shares of calls\n\n| Key | Label | Calls that | As a share of |\n|---|---|---|---|\n")
	for _, m := range metric.OfKind(metric.Share) {
		fmt.Fprintf(&page, "| `%s` | %s | %s | %s |\n", m.Key, m.Label, m.Meaning, m.Of.Label)
	}
	for _, section := range []struct {
		title string
		kind  metric.Kind
	}{{"Times of calls", metric.Delay}, {"Times of a drill", metric.DrillTime}, {"The verdicts", metric.Grade}} {
		fmt.Fprintf(&page, "\n## %s\n\n| Key | Label | Meaning |\n|---|---|---|\n", section.title)
		for _, m := range metric.OfKind(section.kind) {
			fmt.Fprintf(&page, "| `%s` | %s | %s |\n", m.Key, m.Label, m.Meaning)
		}
	}
	return page.String()
}
