//go:build linux

package deploy

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

// The demo prints the reports' folder, which has this test's name, so the name must avoid the words that it looks for.
func TestTheDemoTellsItsStoryCleanly(t *testing.T) {
	testenv.Infra(t)
	reports := t.TempDir()
	said := run(t, testenv.Root(t), append(os.Environ(), "DEMO_DIR="+reports), "sh", "-c", "make demo 2>&1")
	story := `(?s)Order \d+ trunks.*ali1 down.*nothing free on north-t1.*IAM on north-t2.*Phase II.*order\.html`
	if !regexp.MustCompile(story).MatchString(said) {
		t.Errorf("the demo does not tell its story:\n%s", said)
	}
	if trouble := regexp.MustCompile(`(?i)warning|undecided|not shown|invalid`).FindString(said); trouble != "" {
		t.Errorf("the demo says %q:\n%s", trouble, said)
	}
	for _, name := range []string{"order.html", "call.html"} {
		if _, err := os.Stat(filepath.Join(reports, name)); err != nil {
			t.Error(err)
		}
	}
}
