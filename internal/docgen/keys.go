package docgen

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// keyPage gives each kind of mapping one section, named for the first key that takes it.
type keyPage struct {
	strings.Builder
	headings map[reflect.Type]string
}

// Keys is the Markdown for every key of a scenario.
func Keys() string {
	page := &keyPage{headings: map[reflect.Type]string{}}
	page.section(scenario.FileForm(), "Top-level keys", "")
	return page.String()
}

func (p *keyPage) section(form scenario.Form, heading, prefix string) {
	fmt.Fprintf(p, "\n## %s\n\n| Key | Value | Meaning |\n|---|---|---|\n", heading)
	var inner []scenario.Form
	for _, key := range form.Keys() {
		if item, _ := key.Item(); item.Keys() != nil && p.headings[item.Type] == "" {
			inner = append(inner, item)
			p.headings[item.Type] = prefix + key.Name
			if !isMapping(item) {
				p.headings[item.Type] = notationOf(item).name
			}
		}
		name := "`" + key.Name + "`"
		if key.Required {
			name += " (required)"
		}
		fmt.Fprintf(p, "| %s | %s | %s |\n", name, p.value(key), cell(key.Doc))
	}
	for _, item := range inner {
		p.section(item, "`"+p.headings[item.Type]+"`", p.headings[item.Type]+".")
	}
}

func (p *keyPage) value(key scenario.Key) string {
	item, isList := key.Item()
	text := notationOf(item).name
	heading := p.headings[item.Type]
	if heading != "" {
		text = fmt.Sprintf("[%s](#%s)", heading, anchor(heading))
	}
	plain := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	if key.Least == key.Most {
		text = plain(key.Least)
	} else if !math.IsInf(key.Least, 0) {
		text += ", " + plain(key.Least) + " to " + plain(key.Most)
	}
	switch {
	case isList && heading != "":
		return "list or table: " + text
	case isList:
		return "list: " + text
	}
	return text
}

var (
	// cell escapes text so that it is not read as Markdown or HTML.
	cell   = strings.NewReplacer("|", `\|`, "<", `\<`, "*", `\*`, "$", `\$`, "\n", " ").Replace
	anchor = strings.NewReplacer(".", "", " ", "-").Replace
)
