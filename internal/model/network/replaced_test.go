package network_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/testenv"
)

func TestAnIDLostWithAReplacedListIsBlamedOnThatList(t *testing.T) {
	starter, err := os.ReadFile(filepath.Join(testenv.Root(t), "examples", "starter.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "network.yaml"), starter, 0o600); err != nil {
		t.Fatal(err)
	}
	const text = "version: 1\nextends: network.yaml\npsaps: [{id: city, positions: 12, alternate: cuonty}]\n"
	_, _, err = network.Build(scenario.Parse(filepath.Join(dir, "cad.yaml"), []byte(text)))
	if err == nil || !strings.Contains(err.Error(), "cad.yaml replaces the whole list, so give county there too") ||
		strings.Contains(err.Error(), "give cuonty") {
		t.Errorf("got %v", err)
	}
}
