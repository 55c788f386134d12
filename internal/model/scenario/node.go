package scenario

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
	// own counts a mapping's keys that were not merged in, which come first.
	own int
	// flow is set for a mapping that is written in braces.
	flow bool
	// size counts the values under the node, with aliases expanded. A long text counts as several.
	size int
}

// get returns the value of a mapping's key, or nil.
func (n *node) get(key string) *node {
	for i, k := range n.keys {
		if k.text == key {
			return n.children[i]
		}
	}
	return nil
}

// add appends an item to a list, or with a key a value to a mapping.
func (n *node) add(key, child *node) {
	size := n.size + child.size + 1
	if key != nil {
		n.keys = append(n.keys, key)
		size += key.size
	}
	n.children = append(n.children, child)
	n.size = min(size, mostValues+1)
}
