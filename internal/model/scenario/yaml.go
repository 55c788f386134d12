package scenario

import (
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

const (
	deepestNesting = 32
	// mostValues bounds what aliases can expand to.
	mostValues = 5_000_000
)

type nodeKind uint8

const (
	nothing nodeKind = iota
	scalar
	list
	mapping
	// cell is a scalar from a table, where it may also stand for a list or a mapping.
	cell
)

// node is a value from YAML or from a table, before it has a type.
type node struct {
	kind         nodeKind
	line, column int
	text         string
	// children are a list's items or a mapping's values.
	children []*node
	keys     []*node
	// own counts a mapping's keys that were not merged in, which come first. flow is set if it has braces.
	own  int
	flow bool
	// size counts the values under the node, with aliases expanded.
	size int
}

func (n *node) get(key string) *node {
	for i, k := range n.keys {
		if k.text == key {
			return n.children[i]
		}
	}
	return nil
}

func (n *node) add(key, child *node) {
	if key != nil {
		n.keys = append(n.keys, key)
	}
	n.children = append(n.children, child)
	n.size = min(n.size+child.size+1, mostValues+1)
}

type yamlReader struct {
	file     string
	problems *Problems
	anchors  map[string]*node
}

// asTyped undoes other systems' line ends, and the no-break spaces of text that was pasted from a page.
var asTyped = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ")

// parseYAML returns nil if the text is not one YAML document.
func parseYAML(file, text string, problems *Problems) (root *node) {
	r := yamlReader{file, problems, map[string]*node{}}
	// The library panics on a few malformed documents.
	defer func() {
		if recover() != nil {
			root = r.refuse(0, "this is not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(asTyped.Replace(text))
	if line := tooDeep(tokens); line != 0 {
		return r.refuse(line, "values are nested more deeply than any scenario needs")
	}
	parsed, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax := yaml.Error(nil); errors.As(err, &syntax) {
		cause := syntax.GetMessage()
		if strings.Contains(cause, "'\t'") {
			cause = "indent with spaces, not tabs"
		}
		return r.refuse(syntax.GetToken().Position.Line, "this is not valid YAML: "+cause)
	} else if err != nil {
		return r.refuse(0, "this is not valid YAML: "+err.Error())
	}
	for _, document := range parsed.Docs {
		if _, isDirective := document.Body.(*ast.DirectiveNode); document.Body == nil || isDirective {
			continue
		}
		if root != nil {
			return r.refuse(document.Body.GetToken().Position.Line,
				"a second YAML document starts here; a file holds one")
		}
		root = r.convert(document.Body)
	}
	switch {
	case root == nil:
		return r.refuse(0, "the file is empty; 'e911twin init' writes an example")
	case root.size > mostValues:
		return r.refuse(0, "the file expands to more than 5,000,000 values; put long lists in tables")
	}
	return root
}

func (r *yamlReader) refuse(line int, message string) *node {
	r.problems.Errorf(Place{File: r.file, Line: line}, "%s", message)
	return nil
}

// tooDeep is the line at which brackets or dashes nest too far for the parser's recursion, or zero.
func tooDeep(tokens token.Tokens) int {
	brackets := 0
	dashes := 0
	for _, t := range tokens {
		switch t.Type {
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
			return t.Position.Line
		}
	}
	return 0
}

func (r *yamlReader) convert(from ast.Node) *node {
	position := from.GetToken().Position
	n := &node{line: position.Line, column: position.Column}
	switch from := from.(type) {
	case *ast.NullNode:
	case *ast.TagNode:
		return r.convert(from.Value)
	case *ast.AnchorNode:
		n = r.convert(from.Value)
		r.anchors[from.Name.GetToken().Value] = n
	case *ast.AliasNode:
		name := from.Value.GetToken().Value
		if anchored := r.anchors[name]; anchored != nil {
			return anchored
		}
		r.refuse(n.line, "*"+name+" refers to no earlier &"+name)
	case *ast.SequenceNode:
		n.kind = list
		for _, item := range from.Values {
			n.add(nil, r.convert(item))
		}
	case *ast.MappingNode:
		n.flow = from.IsFlowStyle
		r.fillMapping(n, from.Values)
	case *ast.MappingValueNode:
		r.fillMapping(n, []*ast.MappingValueNode{from})
	case *ast.LiteralNode:
		n.kind = scalar
		n.text = strings.TrimSpace(from.Value.Value)
	default:
		// The text as written: 047 is not octal, and NO is not false.
		n.kind = scalar
		n.text = strings.TrimSpace(from.GetToken().Value)
	}
	return n
}

func (r *yamlReader) fillMapping(n *node, pairs []*ast.MappingValueNode) {
	n.kind = mapping
	var merged []*node
	for _, pair := range pairs {
		value := r.convert(pair.Value)
		switch {
		case !pair.Key.IsMergeKey():
			n.add(r.convert(pair.Key), value)
		case value.kind == list:
			merged = append(merged, value.children...)
		default:
			merged = append(merged, value)
		}
	}
	n.own = len(n.keys)
	for _, base := range merged {
		if base.kind != mapping {
			r.refuse(n.line, "<< takes keys and values to merge")
		}
		for i, key := range base.keys {
			if n.get(key.text) == nil {
				n.add(key, base.children[i])
			}
		}
	}
}
