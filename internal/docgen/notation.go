// Package docgen makes the scenario's JSON Schema, and the reference pages, from the code that they describe.
package docgen

import (
	"reflect"
	"regexp"
	"strings"
	"unicode"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/isup"
)

// notation is how a single value is written: its name in the reference, and its rule in the schema.
type notation struct {
	name string
	rule schema
}

// anyScalar lists the types that YAML may give to unquoted text. The scenario reader takes all of them as text.
var anyScalar = []string{"string", "number", "boolean"}

var span = notation{"span", schema{
	Type: []string{"string", "integer"}, Minimum: new(0.0), Maximum: new(0.0), Examples: []string{"90s", "1h30m"},
	Pattern: `^(0|(\s*(\d+\.?\d*|\.\d+)\s*[a-zA-Zµ]+)+)$`,
}}

var notations = map[reflect.Type]notation{
	reflect.TypeFor[scenario.Span](): span,
	reflect.TypeFor[scenario.Time](): {"time", span.rule},
	reflect.TypeFor[scenario.ID]():   {"id", schema{Type: anyScalar, MinLength: 1, MaxLength: 64}},
	reflect.TypeFor[scenario.Path](): {"path", schema{Type: anyScalar}},
	reflect.TypeFor[scenario.Paths](): {"path, or a list of paths", schema{
		Type: append([]string{"array"}, anyScalar...), Items: &schema{Type: anyScalar},
	}},
	reflect.TypeFor[scenario.Address](): {"address", schema{
		Type:    []string{"string", "integer"},
		Pattern: `(^|:)\d+$`,
		Minimum: new(0.0),
		Maximum: new(65535.0),
	}},
	reflect.TypeFor[scenario.URL](): {"URL", schema{
		Type:    []string{"string"},
		Pattern: "^" + anyCase("http") + "[Ss]?://.",
	}},
	reflect.TypeFor[scenario.SIPURI](): {"SIP URI", schema{
		Type:     []string{"string"},
		Pattern:  "^" + anyCase("sip") + "[Ss]?:.",
		Examples: []string{"sip:psap@127.0.0.1:5070"},
	}},
	reflect.TypeFor[scenario.Peer](): {"IP address or network", schema{
		Type:     []string{"string"},
		Examples: []string{"192.0.2.0/24"},
	}},
	reflect.TypeFor[scenario.Number](): {"telephone number", schema{
		Type:     []string{"string", "integer"},
		Pattern:  `^\D*(\d\D*){10,11}$`,
		Examples: []string{"416-511-0001"},
	}},
	reflect.TypeFor[scenario.Exchange](): {"exchange", schema{
		Type:     []string{"string", "integer"},
		Pattern:  `^\D*(\d\D*){6,7}$`,
		Examples: []string{"416-511"},
	}},
	reflect.TypeFor[scenario.TimeOfDay](): {"time of day", schema{
		Type:     []string{"string"},
		Pattern:  `^\d\d?(:\d\d){1,2}( ?[AaPp][Mm])?$`,
		Examples: []string{"07:00"},
	}},
	reflect.TypeFor[scenario.Condition](): {"condition", schema{
		Type:     []string{"string"},
		Examples: []string{"grade_of_service", "blocking < 0.001"},
	}},
	reflect.TypeFor[isup.PointCode](): {"point code", schema{
		Type:     []string{"string"},
		Pattern:  `^\d+-\d+-\d+$`,
		Examples: []string{"245-16-1"},
	}},
	reflect.TypeFor[scenario.Share](): {"share", schema{
		Type: []string{"number", "string"}, Minimum: new(0.0), Maximum: new(1.0), Examples: []string{"85%"},
		Pattern: `^((100(\.0*)?|\d?\d(\.\d*)?|\.\d+) *%|0?\.\d+|[01](\.0*)?)$`,
	}},
}

// notationOf is for a value that is neither a list nor only a mapping.
func notationOf(form scenario.Form) notation {
	if known, is := notations[form.Type]; is {
		return known
	}
	// A number with quotes or underscores is text to an editor.
	const digits = `^[-+]?[\d_.]+([eE][-+]?\d+)?$`
	words := form.Words()
	kind := form.Type.Kind()
	switch {
	case words != nil:
		// Editors offer the examples. An enum would refuse the other cases of letter that the reader takes.
		return notation{
			"`" + strings.Join(words, "`, `") + "`", schema{
				Type:     []string{"string"},
				Pattern:  oneOf(words...),
				Examples: words,
			},
		}
	case form.ReadsText():
	case kind == reflect.Bool:
		return notation{"true or false", schema{
			Type:    []string{"boolean", "string", "integer"},
			Pattern: oneOf("true", "false", "yes", "no", "y", "n"),
			Minimum: new(0.0),
			Maximum: new(1.0),
		}}
	case kind == reflect.Int:
		return notation{"whole number", schema{Type: []string{"integer", "string"}, Pattern: digits}}
	case kind == reflect.Float64:
		return notation{"number", schema{Type: []string{"number", "string"}, Pattern: digits}}
	}
	return notation{"text", schema{Type: anyScalar}}
}

// isMapping reports whether a value is always a mapping. A time is not: it may be a mapping or a constant.
func isMapping(form scenario.Form) bool { return form.Keys() != nil && !form.ReadsText() }

func oneOf(words ...string) string { return "^(" + anyCase(words...) + ")$" }

// anyCase makes a pattern case-insensitive, since JSON Schema has no flag for that.
func anyCase(words ...string) string {
	var pattern strings.Builder
	for _, word := range words {
		pattern.WriteString("|")
		for _, r := range word {
			if unicode.IsLetter(r) {
				pattern.WriteString(string([]rune{'[', unicode.ToUpper(r), unicode.ToLower(r), ']'}))
			} else {
				pattern.WriteString(regexp.QuoteMeta(string(r)))
			}
		}
	}
	return pattern.String()[1:]
}
