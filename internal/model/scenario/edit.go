package scenario

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// editor changes values in a scenario's text, and leaves every other character as it is.
type editor struct {
	source string
	// lines has the offset at which each line starts.
	lines   []int
	newline string
	root    *node
	edits   []edit
}

type edit struct {
	from, to int
	text     string
}

func newEditor(text string, root *node) *editor {
	source := unixLineEnds.Replace(text)
	e := &editor{source: source, lines: lineStarts(source), newline: "\n", root: root}
	if strings.Contains(text, "\r\n") {
		e.newline = "\r\n"
	}
	return e
}

func (e *editor) text() string {
	slices.SortStableFunc(e.edits, func(a, b edit) int { return cmp.Compare(a.from, b.from) })
	var text strings.Builder
	done := 0
	for _, change := range e.edits {
		if change.from >= done {
			text.WriteString(e.source[done:change.from] + change.text)
			done = change.to
		}
	}
	return strings.ReplaceAll(text.String()+e.source[done:], "\n", e.newline)
}

// find returns where a key starts and where its colon ends. The lenient parser's columns can be a little out, so this
// takes the match on the line that is nearest to the key's column.
func (e *editor) find(key *node) (start, end int) {
	const reach = 200
	near := offsetOf(key, e.source, e.lines)
	from := max(e.lines[min(key.line, len(e.lines))-1], near-reach)
	text, _, _ := strings.Cut(e.source[from:min(len(e.source), near+reach)], "\n")
	distance := func(match []int) int { return max(from+match[0]-near, near-from-match[0]) }
	written := regexp.MustCompile(`["']?\b` + regexp.QuoteMeta(key.text) + `["']?[ \t]*:`)
	matches := written.FindAllStringIndex(text, -1)
	if len(matches) == 0 {
		return from + len(text), from + len(text)
	}
	best := slices.MinFunc(matches, func(a, b []int) int { return cmp.Compare(distance(a), distance(b)) })
	return from + best[0], from + best[1]
}

// valueAt returns the extent of a key's single value or alias. own is false if the entry lacks the key or merges it in.
func (e *editor) valueAt(entry *node, key string) (from, to int, own bool) {
	i := slices.IndexFunc(entry.keys[:entry.own], func(k *node) bool { return k.text == key })
	if i < 0 {
		return 0, 0, false
	}
	_, afterColon := e.find(entry.keys[i])
	from, to = valueExtent(e.source, afterColon, entry.children[i])
	return from, to, true
}

// set changes a key's value, or adds the key if the entry lacks it or merges it in.
func (e *editor) set(entry *node, key, value string) {
	if from, to, own := e.valueAt(entry, key); own {
		e.edits = append(e.edits, edit{from, to, value})
		return
	}
	next := entry.keys[0]
	start, _ := e.find(next)
	separator := ", "
	if !entry.flow {
		separator = "\n" + strings.Repeat(" ", start-e.lines[next.line-1])
	}
	if entry == e.root && !entry.flow {
		// Anywhere but at the end of the file, the new key could come between a comment and the key that it is about.
		e.edits = append(e.edits, edit{
			len(e.source), len(e.source),
			e.freshLine() + separator[1:] + key + ": " + strings.ReplaceAll(value, "\n", separator) + "\n",
		})
		return
	}
	e.edits = append(e.edits, edit{start, start, key + ": " + value + separator})
}

// setItem replaces one of the single values in a key's list.
func (e *editor) setItem(entry *node, key string, item *node, value string) {
	i := slices.IndexFunc(entry.keys[:entry.own], func(k *node) bool { return k.text == key })
	if i < 0 {
		return
	}
	_, offset := e.find(entry.keys[i])
	for _, child := range entry.children[i].children {
		match := regexp.MustCompile(`["']?` + regexp.QuoteMeta(child.text) + `["']?`).FindStringIndex(e.source[offset:])
		if match == nil {
			return
		}
		if child == item {
			e.edits = append(e.edits, edit{offset + match[0], offset + match[1], value})
		}
		offset += match[1]
	}
}

func (e *editor) freshLine() string {
	if strings.HasSuffix(e.source, "\n") {
		return ""
	}
	return "\n"
}

// resize sets every entry's size, because an unchanged entry may share its size with a changed one through an alias.
func (e *editor) resize(was, now []resize) {
	for i, entry := range was {
		if now[i].text() == "" {
			continue // This PSAP gives no positions.
		}
		from, _, own := e.valueAt(entry.entry, entry.key)
		if entry.key != "shifts" || !own || e.source[from] == '*' || entry.entry.get("shifts").kind != list {
			e.set(entry.entry, entry.key, now[i].text())
			continue
		}
		for j, shift := range entry.shifts {
			e.set(shift.entry, "positions", strconv.Itoa(now[i].shifts[j].Positions))
		}
	}
}

// adopt writes out a list that the scenario inherited from the one that it extends.
func (e *editor) adopt(key string, was, now []resize) {
	var entries []string
	for i, entry := range was {
		entries = append(entries, "\n  "+entry.entry.flowText(entry.key, now[i].text()))
	}
	e.set(e.root, key, "["+strings.Join(entries, ",")+"]")
}

var plainValue = regexp.MustCompile(`^\w[\w.%/-]*$`)

// flowText writes a node as YAML on one line, with the given value in place of one key's own.
func (n *node) flowText(key, value string) string {
	var parts []string
	for i, child := range n.children {
		switch {
		case n.kind == list:
			parts = append(parts, child.flowText("", ""))
		case n.keys[i].text == key:
			parts = append(parts, key+": "+value)
		case child.kind != nothing:
			parts = append(parts, n.keys[i].text+": "+child.flowText("", ""))
		}
	}
	switch {
	case n.kind == list:
		return "[" + strings.Join(parts, ", ") + "]"
	case n.kind == mapping:
		return "{" + strings.Join(parts, ", ") + "}"
	case plainValue.MatchString(n.text) && !strings.EqualFold(n.text, "null"):
		return n.text
	default:
		return strconv.Quote(n.text)
	}
}
