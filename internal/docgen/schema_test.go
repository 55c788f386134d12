package docgen

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
)

// validator also holds the schema against the draft's own, which the library has built in.
func validator(t *testing.T) func(document []byte) error {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var text bytes.Buffer
	must(WriteSchema(&text))
	parsed, err := jsonschema.UnmarshalJSON(&text)
	must(err)
	compiler := jsonschema.NewCompiler()
	must(compiler.AddResource("scenario.json", parsed))
	compiled, err := compiler.Compile("scenario.json")
	must(err)
	return func(document []byte) error {
		asJSON, err := yaml.YAMLToJSON(document)
		must(err)
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		must(err)
		return compiled.Validate(value)
	}
}

// acceptsAll knows a scenario from other YAML by keys that only a scenario has.
func acceptsAll(t *testing.T, dir string) {
	validate := validator(t)
	isScenario := regexp.MustCompile(`(?m)^(tandems|extends):`)
	found := 0
	err := filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".yaml" {
			return err
		}
		document, err := os.ReadFile(path)
		if isScenario.Match(document) {
			found++
			if refusal := validate(document); refusal != nil {
				t.Errorf("%s: %v", path, refusal)
			}
		}
		return err
	})
	if err != nil || found < 2 {
		t.Errorf("%d scenarios in %s: %v", found, dir, err)
	}
}

func TestSchemaAcceptsTheProjectsScenarios(t *testing.T) { acceptsAll(t, testenv.Root(t)) }

func TestSchemaAndReaderAgree(t *testing.T) {
	validate := validator(t)
	for text, good := range map[string]bool{
		"profile: BellSouth":          true,
		"profile: verizon":            false,
		"tandem: []":                  false,
		"faults:":                     true,
		"duration: 1h 30m":            true,
		"duration: 0":                 true,
		"duration: 90":                false,
		"duration: -5s":               false,
		"duration: {exponential: 1s}": false,
		"start: 7:00 PM":              true,
		"start: noon":                 false,
		"grade_of_service: 0.1%":      true,
		"grade_of_service: 0.001":     true,
		"grade_of_service: 5":         false,
		"grade_of_service: 101%":      false,
		"update_delay: 3s":            true,
		"update_delay: {lognormal: {mean: 9s, sd: 1s}}":                          true,
		"update_delay: {lognormal: {mean: 9s}}":                                  false,
		"update_delay: {normal: 9s}":                                             false,
		"update_delay: {uniform: [1s, 2]}":                                       false,
		"tandems: [{id: 7}]":                                                     true,
		"tandems: [{mate: t2}]":                                                  false,
		"tandems: [t1]":                                                          false,
		"tandems: {id: t1}":                                                      false,
		"tandems: [{id: t1, point_code: 245-16-1}]":                              true,
		"tandems: [{id: t1, point_code: 245-16}]":                                false,
		"psaps: [{id: a, positions: 1_000}]":                                     true,
		"psaps: [{id: a, positions: -1}]":                                        false,
		"psaps: [{id: a, positions: 1.5}]":                                       false,
		"psaps: [{id: a, positions: ten}]":                                       false,
		"psaps: [{id: a, cad: {listen: 7001}}]":                                  true,
		"psaps: [{id: a, cad: {listen: here}}]":                                  false,
		"lines: [{number: (506) 555-0100, switch: s, esn: 1, provisioned: no}]":  true,
		"lines: [{number: 506-555-0100, switch: s, esn: 1, provisioned: maybe}]": false,
		"lines: [{number: 555-0100, switch: s, esn: 1}]":                         false,
		"traffic: [{switch: s, profile: [1, 1001]}]":                             false,
		"expect: blocking < 1":                                                   false,
	} {
		document := []byte("version: 1\n" + text)
		_, problems := scenario.Parse("test.yaml", document)
		bySchema := validate(document)
		byReader := problems.Err()
		if (bySchema == nil) != good || (byReader == nil) != good {
			t.Errorf("%s\nthe schema: %v\nthe reader: %v", text, bySchema, byReader)
		}
	}
	for _, document := range []string{"version: 2", "name: unversioned", "[]"} {
		if validate([]byte(document)) == nil {
			t.Errorf("the schema accepts %s", document)
		}
	}
}
