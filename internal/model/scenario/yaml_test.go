package scenario

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func parsed(t *testing.T, text string) string {
	t.Helper()
	problems := &Problems{}
	root := parseYAML("s.yaml", text, problems)
	if err := problems.Err(); err != nil {
		return err.Error()
	}
	return root.flowText("", "")
}

func TestValidYAMLIsReadAsVersion12Says(t *testing.T) {
	for text, want := range map[string]string{
		"a: {b: 5 KING RD NEAR\n    HWY 400}":         `{a: {b: "5 KING RD NEAR HWY 400"}}`,
		"a: [one\n  two, three]":                      `{a: ["one two", three]}`,
		"a: 5\tKING RD\t# after a tab":                `{a: "5\tKING RD"}`,
		"a: b\n\t\n\t# tabs\nc: d":                    `{a: b, c: d}`,
		"# x\n%YAML 1.2\n---\na: {b: c\n d}":          `{a: {b: "c d"}}`,
		"? a\n: b\n---\n":                             `{a: b}`,
		"a: [047, NO, 'null', 07:00, :7001]":          `{a: [047, NO, "null", "07:00", ":7001"]}`,
		"a: b\u2028c # d\u0085e: f":                   `{a: "b\u2028c"}`,
		"a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3, e: ~}": `{a: {b: 1, c: 2}, d: {c: 3, b: 1}}`,
	} {
		if got := parsed(t, text); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func TestLooseYAMLOfVersion1StillReads(t *testing.T) {
	for text, want := range map[string]string{
		"a: {id:x, trunks:4}":           `{a: {id: x, trunks: 4}}`,
		"a: {talk:{exponential:120s}}":  `{a: {talk: {exponential: 120s}}}`,
		"a: &x {b: 1}# c\nd: {<<: *x}":  `{a: {b: 1}, d: {b: 1}}`,
		"a: \"b\"#c":                    `{a: b}`,
		"a:\nb c\nd: e":                 `{a: "b c", d: e}`,
		"a:\n \t- b":                    `{a: [b]}`,
		"a: {b: -}\nc: null\nd: 'null'": `{a: {b: "-"}, d: "null"}`,
		"a: b # \x01":                   `{a: b}`,
		`a: "\ud83d\ude00"`:             `{a: "😀"}`,
	} {
		if got := parsed(t, text+"\n"); got != want {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func TestASyntaxErrorNamesItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		"a: b\nc: d: e\n":           "s.yaml:2: this is not valid YAML: mapping values are not allowed",
		"a: b\nc: d:  e\n":          "at column 5",
		"a: b\nc: [d,\n  e\nf: g\n": "that starts on line 2",
		"a: b\nc\n\n# d\ne: f\n":    "s.yaml:2: this is not valid YAML: a key needs a colon",
		"a: b\nc: *d\n":             "s.yaml:2: *d refers to no earlier &d",
		"a: &a [*a]\n":              "s.yaml:1: *a refers to no earlier &a",
		"a: b\n---\nc: d\n":         "s.yaml:3: a second YAML document",
		"# only a comment\n":        "s.yaml: the file is empty",
		"a: b\nc: {<<: d}\n":        "s.yaml:2: << takes keys and values",
		"a: b\nc: [\x01\nd: e: f\n": "s.yaml:2: this is not valid YAML: control characters",
	} {
		if got := parsed(t, text); !strings.Contains(got, want) {
			t.Errorf("%q gave %s, want %s", text, got, want)
		}
	}
}

func repeated(count int, format string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

type hostileFile struct{ text, refusal string }

// hostileFiles would each take minutes or gigabytes without a limit, if keys is in the hundreds of thousands.
func hostileFiles(keys int) map[string]hostileFile {
	wide := "a: &a {" + repeated(900, "k%d: %d, ") + "}\n"
	return map[string]hostileFile{
		"many keys":          {repeated(keys, "k%d: %d\n"), "limit of 1,000 keys"},
		"many keys, invalid": {repeated(keys, "k%d: %d\n") + "a: b: c", "not valid YAML"},
		"many keys, loose":   {repeated(keys, "k%d: %d\n") + "a: {b:c}", "limit of 1,000 keys"},
		"many keys, braces":  {"{" + repeated(keys, "k%d: %d, ") + "}", "limit of 1,000 keys"},
		"short values":       {"[" + strings.Repeat("1,", 600_000) + "]", "500,000 lines and commas"},
		"a long list":        {"[" + strings.Repeat("1,", keys) + "]", "a scenario is keys and values"},
		"brackets":           {strings.Repeat("[", keys), "nested more deeply"},
		"dashes":             {strings.Repeat("- ", keys), "nested more deeply"},
		"aliases": {
			"a0: &a0 [x]\n" + repeated(40, "a%[2]d: &a%[2]d [*a%[1]d, *a%[1]d]\n"), "expands to more than",
		},
		"aliases of a long text": {
			"a: &a " + strings.Repeat("x", 64_000) + "\nb: [" + strings.Repeat("*a,", keys) + "]", "expands to",
		},
		"merges":       {wide + "b: {<<: [" + strings.Repeat("*a,", keys) + "]}", "expands to more than"},
		"unknown keys": {wide + "version: 1\npsaps: [" + strings.Repeat("*a,", 5000) + "]", "too many errors"},
	}
}

func TestAHostileFileIsRefused(t *testing.T) {
	for name, file := range hostileFiles(12_000) {
		_, problems := ParseUntrusted("s.yaml", []byte(file.text))
		if !strings.Contains(fmt.Sprint(problems.Errors), file.refusal) {
			t.Errorf("%s: got %.200v, want %s", name, problems.Err(), file.refusal)
		}
	}
}

func BenchmarkRefusingAHostileFile(b *testing.B) {
	for name, file := range hostileFiles(380_000) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, problems := ParseUntrusted("s.yaml", []byte(file.text)); problems.Err() == nil {
					b.Fatal("it was accepted")
				}
			}
		})
	}
}

func TestAnyTextGivesAScenarioOrAnError(t *testing.T) {
	pieces := strings.Split("version: 1|psaps|id|password|:|: |- |\n|  |\t|{|}|[|]|,|&a |*a|<<|#|'|\"|? |!|>|---|é",
		"|")
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		file, problems := ParseUntrusted("s.yaml", []byte(text))
		if file == nil && problems.Err() == nil {
			t.Fatalf("%q gave neither", text)
		}
		Source{"s.yaml", text}.WithoutSecrets()
	})
}

func TestCommasInTextAreNotTakenForKeys(t *testing.T) {
	commas := strings.Repeat("x,", 2*mostKeys)
	for _, text := range []string{"a: {b: '" + commas + "'}", "# {" + commas + "\na: b", "a: b {" + commas} {
		if got := parsed(t, text); !strings.HasPrefix(got, "{a: ") {
			t.Errorf("%.20q gave %.100s", text, got)
		}
	}
}
