package report_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
)

// loadFiles writes the files into one folder, and builds the scenario in the one named net.yaml.
func loadFiles(t *testing.T, files map[string]string) *network.Network {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	net, _, err := network.Load(filepath.Join(dir, "net.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	return net
}
