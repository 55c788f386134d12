package docgen

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
)

var (
	markdownLink    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	markdownHeading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	notInAnchors    = regexp.MustCompile(`[^\pL\pN_ -]`)
)

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func manualPages(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob("docs/*/*.md")
	if err != nil || len(pages) == 0 {
		t.Fatalf("the manual has no pages: %v", err)
	}
	return pages
}

// hasAnchor follows GitHub's rule for making an anchor of a heading.
func hasAnchor(page, anchor string) bool {
	for _, heading := range markdownHeading.FindAllStringSubmatch(page, -1) {
		if strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-") == anchor {
			return true
		}
	}
	return false
}

func TestTheIndexListsEveryPage(t *testing.T) {
	t.Chdir(testenv.Root(t))
	index := readPage(t, "docs/README.md")
	for _, page := range manualPages(t) {
		if !strings.Contains(index, "("+strings.TrimPrefix(filepath.ToSlash(page), "docs/")+")") {
			t.Errorf("docs/README.md does not link to %s", page)
		}
	}
}

func TestEveryLinkInTheManualResolves(t *testing.T) {
	t.Chdir(testenv.Root(t))
	for _, page := range append(manualPages(t), "README.md", "docs/README.md") {
		for _, link := range markdownLink.FindAllStringSubmatch(readPage(t, page), -1) {
			if strings.Contains(link[1], "://") {
				continue
			}
			file, anchor, _ := strings.Cut(link[1], "#")
			target := page
			if file != "" {
				target = filepath.Join(filepath.Dir(page), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, link[1])
			} else if anchor != "" && !hasAnchor(readPage(t, target), anchor) {
				t.Errorf("%s links to %s, and that page has no such heading", page, link[1])
			}
		}
	}
}
