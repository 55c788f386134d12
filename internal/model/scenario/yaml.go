package scenario

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v4"
	"go.yaml.in/yaml/v4/plugin/loaderlimits"

	"github.com/e911twin/e911twin/internal/textfmt"
)

// These limits keep the time to read a file in proportion to its size. No valid file comes near the first two.
const (
	deepestNesting = 32
	mostKeys       = 1_000
	// mostValues bounds what aliases and merges can expand to.
	mostValues = 5_000_000
	// bytesPerValue is how much text counts as one more value, so that aliases of a long text are bounded too.
	bytesPerValue = 64
)

var (
	errTooDeep     = errors.New("values are nested more deeply than any scenario needs")
	errTooManyKeys = fmt.Errorf("this entry has more than the limit of %s keys", textfmt.Count(mostKeys))
	errExpansion   = fmt.Errorf("the file expands to more than %s values; put long lists in tables",
		textfmt.Count(mostValues))
)

var (
	// plainWhitespace undoes other systems' line ends, and the no-break spaces of text that was pasted from a page.
	plainWhitespace = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ")
	// version12 is a directive that the parser refuses, though it reads such a document correctly.
	version12 = regexp.MustCompile(`\A((?:[ \t]*(?:#.*)?\n)*%YAML[ \t]+1\.)2`)
)

// parseYAML returns nil if the text is not one YAML document.
func parseYAML(file, text string, problems *Problems) *node {
	r := yamlReader{file: file, problems: problems, anchors: map[string]*node{}}
	text = plainWhitespace.Replace(text)
	if line := crowdedBraces(text); line != 0 {
		return r.refuse(line, errTooManyKeys.Error())
	}
	documents, err := parseStrictly(text)
	if needsLenientParser(text, documents, err) {
		if lenient, ok := parseLeniently(text); ok {
			documents = lenient
			err = nil
		}
	}
	switch {
	case err != nil:
		return r.refuse(describeSyntaxError(text, err))
	case len(documents) == 0:
		return r.refuse(0, "the file is empty; 'e911twin init' writes an example")
	case len(documents) > 1:
		return r.refuse(documents[1].Line, "a second YAML document starts here; a file holds one")
	}
	root := r.convert(documents[0])
	if r.overLimit {
		return nil
	}
	return root
}

// parseStrictly returns the top value of each document that has one, and stops at the second.
func parseStrictly(text string) (documents []*yaml.Node, err error) {
	limitDepth := loaderlimits.DepthFunc(func(depth int, _ *yaml.DepthContext) error {
		if depth > deepestNesting {
			return errTooDeep
		}
		return nil
	})
	input := strings.NewReader(version12.ReplaceAllString(text, "${1}1"))
	loader, err := yaml.NewLoader(input, yaml.WithPlugin(loaderlimits.New(limitDepth)))
	for err == nil && len(documents) < 2 {
		var document yaml.Node
		err = loader.Load(&document)
		if err == nil && (document.Content[0].Kind != yaml.ScalarNode || document.Content[0].Value != "") {
			documents = append(documents, document.Content[0])
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return documents, err
}

func isTooDeep(err error) bool {
	return err != nil && strings.Contains(err.Error(), errTooDeep.Error())
}

// describeSyntaxError puts the parser's error in the user's terms.
func describeSyntaxError(text string, err error) (line int, message string) {
	const invalid = "this is not valid YAML: "
	syntax, hasPlace := errors.AsType[*yaml.LoadError](err)
	switch {
	case !hasPlace:
		return 0, invalid + err.Error()
	case isTooDeep(err):
		return syntax.Mark.Line, errTooDeep.Error()
	case syntax.Stage == yaml.ReaderStage:
		at := max(0, strings.IndexFunc(text, isForbidden))
		return 1 + strings.Count(text[:at], "\n"), invalid + syntax.Message
	case startsWithTab(text, syntax.Mark.Line):
		return syntax.Mark.Line, invalid + "indent with spaces, not tabs"
	case strings.Contains(syntax.Message, "could not find expected ':'"):
		// The parser notices only on a later line that a key had no colon.
		return syntax.ContextMark.Line, invalid + "a key needs a colon and a space after it"
	}
	message = fmt.Sprintf("%s%s at column %d", invalid, syntax.Message, syntax.Mark.Column)
	if began := syntax.ContextMark.Line; began != 0 && began != syntax.Mark.Line {
		message += fmt.Sprintf(", %s that starts on line %d", syntax.ContextMsg, began)
	}
	return syntax.Mark.Line, message
}

// isForbidden reports whether a character is a control code that YAML does not allow.
func isForbidden(c rune) bool { return unicode.IsControl(c) && !strings.ContainsRune("\t\n\u0085", c) }

func startsWithTab(text string, number int) bool {
	for line := range strings.Lines(text) {
		number--
		if number == 0 {
			return strings.HasPrefix(strings.TrimLeft(line, " "), "\t")
		}
	}
	return false
}

// yamlReader turns the parser's tree into nodes, with aliases and merges resolved.
type yamlReader struct {
	file     string
	problems *Problems
	// anchors gets each name only once its value is complete, so no value can contain itself.
	anchors map[string]*node
	// mergedKeys counts the keys that merges have looked at.
	mergedKeys int
	// overLimit is set once a limit has been reported, and ends the work.
	overLimit bool
}

func (r *yamlReader) refuse(line int, message string) *node {
	r.problems.Errorf(Place{File: r.file, Line: line}, "%s", message)
	return nil
}

func (r *yamlReader) passLimit(line int, limit error) {
	if !r.overLimit {
		r.overLimit = true
		r.refuse(line, limit.Error())
	}
}

func (r *yamlReader) convert(from *yaml.Node) *node {
	n := &node{line: from.Line, column: from.Column}
	switch {
	case r.overLimit:
	case from.Kind == yaml.AliasNode:
		if anchored := r.anchors[from.Value]; anchored != nil {
			return anchored
		}
		r.refuse(n.line, "*"+from.Value+" refers to no earlier &"+from.Value)
	case from.Kind == yaml.SequenceNode:
		n.kind = list
		for _, item := range from.Content {
			n.add(nil, r.convert(item))
		}
	case from.Kind == yaml.MappingNode:
		r.fillMapping(n, from)
	case !isPlain(from) || !slices.Contains([]string{"", "~", "null", "Null", "NULL"}, from.Value):
		// The text is kept as written: 047 is not octal, and NO is not false.
		n.kind = scalar
		n.text = strings.TrimSpace(from.Value)
		n.size = len(n.text) / bytesPerValue
	}
	if n.size > mostValues {
		r.passLimit(n.line, errExpansion)
	}
	if from.Anchor != "" {
		r.anchors[from.Anchor] = n
	}
	return n
}

// isPlain reports whether a value is a scalar with no quotes, and not a block of text.
func isPlain(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style&^yaml.TaggedStyle == 0 }

func (r *yamlReader) fillMapping(n *node, from *yaml.Node) {
	n.kind = mapping
	n.flow = from.Style&yaml.FlowStyle != 0
	if !n.flow && len(from.Content) > 0 {
		// An anchor may stand on the line before the entry.
		n.line = from.Content[0].Line
	}
	if hasTooManyKeys(from) {
		r.passLimit(n.line, errTooManyKeys)
		return
	}
	var bases []*node
	for pair := range slices.Chunk(from.Content, 2) {
		key := r.convert(pair[0])
		value := r.convert(pair[1])
		switch {
		case !isPlain(pair[0]) || key.text != "<<":
			n.add(key, value)
		case !r.countMerged(n, len(value.children)):
			return
		case value.kind == list:
			bases = append(bases, value.children...)
		default:
			bases = append(bases, value)
		}
	}
	n.own = len(n.keys)
	if len(bases) > 0 {
		r.merge(n, bases)
	}
}

// merge gives a mapping each key that it lacks, from the first of the bases that has it.
func (r *yamlReader) merge(n *node, bases []*node) {
	if slices.ContainsFunc(bases, func(base *node) bool { return base.kind != mapping }) {
		r.refuse(n.line, "<< takes keys and values to merge")
	}
	has := map[string]bool{}
	for _, key := range n.keys {
		has[key.text] = true
	}
	for _, base := range bases {
		for i, key := range base.keys {
			if !r.countMerged(n, 1+key.size) {
				return
			}
			if !has[key.text] {
				has[key.text] = true
				n.add(key, base.children[i])
			}
		}
	}
	if len(n.keys) > mostKeys {
		r.passLimit(n.line, errTooManyKeys)
	}
}

// countMerged reports whether merges are still within their limit.
func (r *yamlReader) countMerged(n *node, keys int) bool {
	r.mergedKeys += keys
	if r.mergedKeys > 2*mostValues {
		r.passLimit(n.line, errExpansion)
	}
	return !r.overLimit
}
