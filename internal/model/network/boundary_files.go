package network

import (
	"path/filepath"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// OtherBoundaryFiles maps the names of the files of areas that the scenario gives to its ECRFs and its faults to their
// paths. A fault that is injected into a running network may name these and no others, because whoever injects it may
// have no right to this machine's files.
func (n *Network) OtherBoundaryFiles() map[string]string {
	files := map[string]string{}
	add := func(path scenario.Path) {
		if path != "" {
			files[n.nameBesideScenario(path)] = string(path)
		}
	}
	for _, ecrf := range n.Scenario.ECRFs {
		add(ecrf.File)
	}
	for _, fault := range n.Scenario.Faults {
		add(fault.File)
	}
	return files
}

// nameBesideScenario is the name by which a file in the scenario's directory would refer to a path.
func (n *Network) nameBesideScenario(path scenario.Path) string {
	name, err := filepath.Rel(filepath.Dir(n.Scenario.File), string(path))
	if err != nil {
		return string(path)
	}
	return filepath.ToSlash(name)
}
