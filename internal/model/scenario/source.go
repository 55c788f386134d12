package scenario

import (
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Withheld stands for a secret in text that is shown to others. It is a valid password, so the text still runs.
const Withheld = "WITHHELD"

// Source is a YAML file's text, as it was read.
type Source struct{ Path, Text string }

// newSource has no text for data that cannot be decoded, which the parser reports.
func newSource(path string, data []byte) Source {
	text, _, _ := table.DecodeText(data)
	return Source{path, string(text)}
}

// ReadSource reads the text of another kind of YAML file.
func ReadSource(path string) (Source, error) {
	data, err := readLimited(path)
	return newSource(path, data), err
}

// Sources returns the scenario's own text, and then that of each scenario that it extends.
func (f *File) Sources() []Source { return f.sources }

// Warnings returns those that were found when the scenario was loaded.
func (f *File) Warnings() []Problem { return f.warnings }

// KeepWarnings is for the loader, so that every report of the scenario can show them.
func (f *File) KeepWarnings(problems *Problems) { f.warnings = problems.Warnings }

var (
	urlUser           = regexp.MustCompile(`(?i)(https?://)[^/\s]*@`)
	urlQuery          = regexp.MustCompile(`(?i)(https?://[^\s?"']*\?)[^\s"',\]}]+`)
	comment           = regexp.MustCompile(`(?m)(^|[\s"'\]}])#.*`)
	commentedPassword = regexp.MustCompile(`(?i)(password["']?\s*[:=]\s*).+`)
)

// WithoutSecrets returns the text with Withheld for each password, in comments too, and for the user and query of
// each URL. It returns false, and no text, unless parsing the result shows that every password is gone.
func (s Source) WithoutSecrets() (string, bool) {
	text := unixLineEnds.Replace(s.Text)
	root := parseYAML(s.Path, text, &Problems{})
	if root == nil {
		return "", false
	}
	text = withhold(text, root.passwords())
	text = urlQuery.ReplaceAllString(urlUser.ReplaceAllString(text, "${1}"+Withheld+"@"), "${1}"+Withheld)
	root = parseYAML(s.Path, text, &Problems{})
	if root == nil || slices.ContainsFunc(root.passwords(), func(n *node) bool { return n.text != Withheld }) {
		return "", false
	}
	return text, true
}

// passwords follows aliases, so it finds each where it is written.
func (n *node) passwords() (found []*node) {
	for i, child := range n.children {
		if n.kind == mapping && n.keys[i].text == "password" && child.text != "" {
			found = append(found, child)
		}
		found = append(found, child.passwords()...)
	}
	return found
}

// withhold replaces values by their place, since a short password may also be part of an id.
func withhold(text string, passwords []*node) string {
	e := newEditor(text, nil)
	seen := map[*node]bool{}
	var replacements []string
	for _, password := range passwords {
		if seen[password] {
			continue
		}
		seen[password] = true
		from, to := valueExtent(e.source, offsetOf(password, e.source, e.lines), password)
		e.edits = append(e.edits, edit{from, to, Withheld})
		replacements = append(replacements, password.text, Withheld)
	}
	inComments := strings.NewReplacer(replacements...)
	return comment.ReplaceAllStringFunc(e.text(), func(found string) string {
		before, remark, _ := strings.Cut(found, "#")
		return before + "#" + inComments.Replace(commentedPassword.ReplaceAllString(remark, "${1}"+Withheld))
	})
}
