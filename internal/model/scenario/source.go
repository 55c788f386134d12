package scenario

import (
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"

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

// Sources has the scenario's own text, and then that of each scenario that it extends.
func (f *File) Sources() []Source { return f.sources }

var (
	urlUser           = regexp.MustCompile(`(?i)(https?://)[^/\s]*@`)
	urlQuery          = regexp.MustCompile(`(?i)(https?://[^\s?"']*\?)[^\s"',\]}]+`)
	doubleQuoted      = regexp.MustCompile(`(?s)"(?:[^"\\]|\\.)*"`)
	commentedPassword = regexp.MustCompile(`(?i)(password["']?\s*[:=]\s*).+`)
)

// WithoutSecrets is the text with Withheld for each password, in comments too, and for the user and query of
// each URL. It is false, with no text, unless reading that back shows every password gone.
func (s Source) WithoutSecrets() (string, bool) {
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s.Text)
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
	places := map[[2]int]bool{}
	var replacements []string
	for _, n := range passwords {
		places[[2]int{n.line, n.column}] = true
		replacements = append(replacements, n.text, Withheld)
	}
	inComments := strings.NewReplacer(replacements...)
	var out strings.Builder
	var inBlock bool
	for _, t := range lexer.Tokenize(text) {
		written := strings.TrimSpace(t.Origin)
		if t.Type == token.DoubleQuoteType {
			// The lexer keeps only part of an escape.
			written = doubleQuoted.FindString(text)
		}
		before, after, found := strings.Cut(text, written)
		if !found {
			continue
		}
		switch secret := places[[2]int{t.Position.Line, t.Position.Column}]; {
		case t.Type == token.CommentType:
			written = inComments.Replace(commentedPassword.ReplaceAllString(written, "${1}"+Withheld))
		case secret && (t.Type == token.LiteralType || t.Type == token.FoldedType):
			inBlock = true
		case secret || inBlock:
			written = Withheld
			inBlock = false
		}
		out.WriteString(before + written)
		text = after
	}
	return out.String() + text
}
