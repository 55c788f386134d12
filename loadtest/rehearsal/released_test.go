package rehearsal

import (
	"encoding"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// An unfinished live cutover is found by its network's fingerprint, and resumed only if its plan's digest matches.
// Both must therefore stay as the release computed them, which is where these values come from.
func TestReleasedPlansKeepTheirIdentity(t *testing.T) {
	for name, want := range map[string]string{
		"plan.yaml":       "950ec135ae88 fa4a39ce812dafce",
		"drill-plan.yaml": "1ace3801b298 c94cb07a0df95ad2",
	} {
		plan, _, err := Load(t.Context(), testenv.Data(t, "released", "a7689d5", name))
		if err != nil {
			t.Fatal(err)
		}
		if got := plan.Net.Fingerprint + " " + plan.digest; got != want {
			t.Errorf("%s has the fingerprint and digest %s, and the release gave %s", name, got, want)
		}
	}
}

// The fingerprint and the digest are hashes of JSON, so a new field changes them unless it is left out when unset.
func TestFieldsAddedSinceReleasedPlansAreOmittedWhenZero(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "released", "a7689d5", "hashed-fields.txt"))
	if err != nil {
		t.Fatal(err)
	}
	released := strings.Fields(string(text))
	current := alwaysEncoded(reflect.TypeFor[struct {
		Scenario scenario.File
		Plan     cutover.Plan
		Change   network.Change
	}](), "")
	for _, field := range current {
		if !slices.Contains(released, field) {
			t.Errorf(`%s is new, and needs the tag json:",omitzero"`, field)
		}
	}
	for _, field := range released {
		if !slices.Contains(current, field) {
			t.Errorf("%s was hashed by the release, and must keep its name in JSON", field)
		}
	}
}

// alwaysEncoded lists the paths of the fields that appear in a type's JSON even when they are zero.
func alwaysEncoded(of reflect.Type, path string) []string {
	for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map}, of.Kind()) {
		of = of.Elem()
	}
	// A plan's network is hashed by its fingerprint, and not by its fields.
	isOpaque := of == reflect.TypeFor[network.Network]() || of.Implements(reflect.TypeFor[encoding.TextMarshaler]())
	if of.Kind() != reflect.Struct || isOpaque {
		return []string{path}
	}
	var paths []string
	for field := range of.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if !field.IsExported() || name == "-" || strings.Contains(options, "omit") {
			continue
		}
		if name == "" {
			name = field.Name
		}
		paths = append(paths, alwaysEncoded(field.Type, path+"."+name)...)
	}
	return paths
}
