package scenario

import (
	"slices"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
	"go.yaml.in/yaml/v4"
)

// Version 1 of the format takes some text that is not strictly YAML, such as {trunks:4} with no space, or a comment
// straight after a quote. The goccy parser defines what such text means. Its time grows with the square of the number
// of keys and it misreads some valid YAML, so it gets only what the strict parser cannot read, and only up to a size.
const (
	mostLenientBytes = 1 << 20
	mostLenientLines = 10_000
	mostLenientMarks = 50_000
)

// needsLenientParser looks at what the strict parser made of the text.
func needsLenientParser(text string, documents []*yaml.Node, err error) bool {
	if err != nil {
		return !isTooDeep(err)
	}
	// The strict parser takes these three for line ends, as YAML did before version 1.2.
	return strings.ContainsAny(text, "\u0085\u2028\u2029") || slices.ContainsFunc(documents, hasColonInKey)
}

// hasColonInKey finds {trunks:4}, which strictly is the one key "trunks:4" with no value.
func hasColonInKey(n *yaml.Node) bool {
	inBraces := n.Kind == yaml.MappingNode && n.Style&yaml.FlowStyle != 0
	for i, child := range n.Content {
		isKey := inBraces && i%2 == 0
		if isKey && isPlain(child) && strings.Contains(child.Value, ":") || hasColonInKey(child) {
			return true
		}
	}
	return false
}

// parseLeniently gives what parseStrictly does. It is not ok for text that it cannot read, or that would take long.
func parseLeniently(text string) (documents []*yaml.Node, ok bool) {
	if !isQuickToParseLeniently(text) {
		return nil, false
	}
	// The library panics on a few malformed documents.
	defer func() {
		if recover() != nil {
			ok = false
		}
	}()
	tokens := lexer.Tokenize(text)
	if nestsTooDeeply(tokens) {
		return nil, false
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, false
	}
	for _, document := range parsed.Docs {
		_, isDirective := document.Body.(*ast.DirectiveNode)
		if document.Body != nil && !isDirective {
			documents = append(documents, fromLenientTree(document.Body))
		}
	}
	return documents, true
}

func isQuickToParseLeniently(text string) bool {
	marks := 0
	for _, mark := range []string{",", "&", "!", "*", "?"} {
		marks += strings.Count(text, mark)
	}
	return len(text) <= mostLenientBytes && strings.Count(text, "\n") <= mostLenientLines && marks <= mostLenientMarks
}

// nestsTooDeeply protects the parser's recursion from brackets and dashes.
func nestsTooDeeply(tokens token.Tokens) bool {
	brackets := 0
	dashes := 0
	for _, t := range tokens {
		switch t.Type { //nolint:exhaustive // Any other token ends a run of dashes.
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(0, brackets-1)
		case token.SequenceEntryType, token.MappingKeyType:
			dashes++
		default:
			dashes = 0
		}
		if brackets+dashes > deepestNesting {
			return true
		}
	}
	return false
}

func fromLenientTree(from ast.Node) *yaml.Node {
	position := from.GetToken().Position
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: position.Line, Column: position.Column}
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.MergeKeyNode:
		n.Value = "<<"
	case *ast.TagNode:
		n = fromLenientTree(from.Value)
	case *ast.AnchorNode:
		n = fromLenientTree(from.Value)
		n.Anchor = from.Name.GetToken().Value
	case *ast.AliasNode:
		n.Kind = yaml.AliasNode
		n.Value = from.Value.GetToken().Value
	case *ast.SequenceNode:
		n.Kind = yaml.SequenceNode
		for _, item := range from.Values {
			n.Content = append(n.Content, fromLenientTree(item))
		}
	case *ast.MappingNode:
		setPairs(n, from.Values...)
		if from.IsFlowStyle {
			n.Style = yaml.FlowStyle
		}
	case *ast.MappingValueNode:
		setPairs(n, from)
	case *ast.LiteralNode:
		n.Style = yaml.LiteralStyle
		n.Value = from.Value.Value
	default:
		// The parser has already told text from null, and the quotes keep it so.
		n.Style = yaml.DoubleQuotedStyle
		n.Value = from.GetToken().Value
	}
	return n
}

func setPairs(n *yaml.Node, pairs ...*ast.MappingValueNode) {
	n.Kind = yaml.MappingNode
	for _, pair := range pairs {
		n.Content = append(n.Content, fromLenientTree(pair.Key), fromLenientTree(pair.Value))
	}
}
