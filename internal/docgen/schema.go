package docgen

import (
	"encoding/json"
	"io"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// schema is the part of JSON Schema that a scenario needs. Draft 7 is the one that editors know best.
type schema struct {
	Dialect     string            `json:"$schema,omitempty"`
	Title       string            `json:"title,omitempty"`
	Description string            `json:"description,omitempty"`
	Ref         string            `json:"$ref,omitempty"`
	AllOf       []schema          `json:"allOf,omitempty"`
	Type        []string          `json:"type,omitempty"`
	Pattern     string            `json:"pattern,omitempty"`
	MinLength   int               `json:"minLength,omitempty"`
	MaxLength   int               `json:"maxLength,omitempty"`
	Minimum     *float64          `json:"minimum,omitempty"`
	Maximum     *float64          `json:"maximum,omitempty"`
	Examples    []string          `json:"examples,omitempty"`
	Items       *schema           `json:"items,omitempty"`
	Required    []string          `json:"required,omitempty"`
	Properties  map[string]schema `json:"properties,omitempty"`
	Others      *bool             `json:"additionalProperties,omitempty"`
	Definitions definitions       `json:"definitions,omitempty"`
}

// definitions has each kind of mapping, by its type's name.
type definitions map[string]schema

// WriteSchema writes the scenario's JSON Schema.
func WriteSchema(w io.Writer) error {
	named := definitions{}
	root := named.mapping(scenario.FileForm())
	root.Dialect = "http://json-schema.org/draft-07/schema#"
	root.Title = "e911twin scenario"
	root.Definitions = named
	root.Description = "An E9-1-1 network with its traffic and faults. 'e911twin check' also checks how the parts " +
		"fit together."
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(root)
}

func (d definitions) mapping(form scenario.Form) (s schema) {
	if !isMapping(form) {
		s = notationOf(form).rule
	}
	s.Type = slices.Concat(s.Type, []string{"object"})
	s.Properties = map[string]schema{}
	s.Others = new(false)
	for _, key := range form.Keys() {
		value := d.value(key.Form, key)
		value.Description = key.Doc
		s.Properties[key.Name] = value
		if key.Required {
			s.Required = append(s.Required, key.Name)
		}
	}
	return s
}

// value is the rule for a key's value, or for an item of it.
func (d definitions) value(form scenario.Form, key scenario.Key) schema {
	if item, isList := form.Item(); isList {
		list := schema{Type: []string{"array"}, Items: new(d.value(item, key))}
		if item.Keys() != nil {
			// The name of a table.
			list.Type = append(list.Type, "string")
		}
		if !key.Required {
			list.Type = append(list.Type, "null")
		}
		return list
	}
	if form.Keys() != nil {
		name := form.Type.Name()
		if _, known := d[name]; !known {
			d[name] = schema{} // It may contain itself.
			d[name] = d.mapping(form)
		}
		// Draft 7 ignores a description that stands beside a reference.
		return schema{AllOf: []schema{{Ref: "#/definitions/" + name}}}
	}
	rule := notationOf(form).rule
	if !math.IsInf(key.Least, 0) {
		rule.Minimum = &key.Least
		rule.Maximum = &key.Most
	}
	return rule
}
