package network_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
)

func TestAnInjectedFaultNamesOnlyTheScenariosOwnFiles(t *testing.T) {
	directory := t.TempDir()
	if err := os.CopyFS(directory, os.DirFS(filepath.Join(testenv.Root(t), "examples", "boundaries"))); err != nil {
		t.Fatal(err)
	}
	areas, err := os.ReadFile(filepath.Join(directory, "areas.geojson"))
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"named.geojson":   string(areas),
		"unnamed.geojson": string(areas),
		"stale.yaml": "version: 1\nextends: by-location.yaml\n" +
			"faults: [{stale_boundaries: ecrf1, file: named.geojson, at: 1h}]\n",
	} {
		if err := os.WriteFile(filepath.Join(directory, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	net, _, err := network.Load(filepath.Join(directory, "stale.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	const keys = `stale_boundaries: "ecrf2", file: "named.geojson"`
	fault, err := net.ParseFault("{" + keys + "}")
	if err != nil || fault.Keys != keys ||
		fault.Impairments[0].Boundaries.File != filepath.Join(directory, "named.geojson") {
		t.Errorf("the scenario's own file gives %+v, %v", fault, err)
	}
	for _, file := range []string{"unnamed.geojson", filepath.Join(directory, "unnamed.geojson"), "absent.geojson"} {
		_, err := net.ParseFault(fmt.Sprintf("{stale_boundaries: ecrf2, file: %q}", file))
		if err == nil || !strings.Contains(err.Error(), `only the files that its scenario names`) {
			t.Errorf("%s gives %v", file, err)
		}
	}
}
