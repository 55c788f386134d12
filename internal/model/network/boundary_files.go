package network

import (
	"path/filepath"
	"strings"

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

// ReadStaleBoundaries reads the file that a fault from another process names. That process may have the scenario at
// another path, as the host of a container does. If the path cannot be read here, the scenario's own file of that
// name stands in for it.
func (n *Network) ReadStaleBoundaries(ecrf NodeID, file string) (*Boundaries, error) {
	boundaries, err := n.ReadECRFBoundaries(ecrf, file)
	if err == nil {
		return boundaries, nil
	}
	var own, longest string
	for name, path := range n.OtherBoundaryFiles() {
		ending := "/" + strings.ReplaceAll(name, "../", "")
		if strings.HasSuffix("/"+filepath.ToSlash(file), ending) && len(ending) > len(longest) {
			own = path
			longest = ending
		}
	}
	if own == "" {
		return nil, err
	}
	boundaries, err = n.ReadECRFBoundaries(ecrf, own)
	if err != nil {
		return nil, err
	}
	// The end of the fault names it as its start did.
	boundaries.File = file
	return boundaries, nil
}
