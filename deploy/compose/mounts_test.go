package compose

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/testenv"
)

func write(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// The container here is a directory that has the mounted files and nothing else.
func TestAContainerHasEveryFileOfAreas(t *testing.T) {
	host := t.TempDir()
	if err := os.CopyFS(host, os.DirFS(filepath.Join(testenv.Root(t), "examples", "boundaries"))); err != nil {
		t.Fatal(err)
	}
	areas := read(t, filepath.Join(host, "areas.geojson"))
	stale := filepath.Join(host, "gis", "old.geojson")
	write(t, stale, areas)
	write(t, filepath.Join(host, "gis", "own.geojson"), areas)
	write(t, filepath.Join(host, "drill.yaml"), []byte("version: 1\nextends: by-location.yaml\n"+
		"ecrfs: [{id: ecrf1}, {id: ecrf2, file: gis/own.geojson}]\n"+
		"faults: [{stale_boundaries: ecrf1, file: gis/old.geojson, at: 1h}]\n"))
	outside, _, err := network.Load(filepath.Join(host, "drill.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	project, err := Plan(outside.Scenario, outside, host)
	if err != nil {
		t.Fatal(err)
	}
	container := t.TempDir()
	for _, m := range project.Mounts {
		write(t, filepath.Join(container, m.Target), read(t, filepath.Join(host, m.Source)))
	}
	if err := os.RemoveAll(host); err != nil {
		t.Fatal(err)
	}

	inside, _, err := network.Load(filepath.Join(container, project.Scenario))
	if err != nil || inside.Fingerprint != outside.Fingerprint {
		t.Fatalf("the container does not have the same network: %v", err)
	}
	// A run on the host names the fault's file by the host's path.
	boundaries, err := inside.ReadStaleBoundaries(inside.ECRFs[0], stale)
	if err != nil || boundaries.File != stale {
		t.Errorf("the stale boundaries are %+v (%v)", boundaries, err)
	}
	_, err = inside.ReadStaleBoundaries(inside.ECRFs[0], filepath.Join(host, "gis", "very-old.geojson"))
	if err == nil {
		t.Error("another file stood in for one that the scenario does not name")
	}
}
