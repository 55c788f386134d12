package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/losthttp"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// loadLoneECRF loads the scenario for an ECRF that stands alone, and chooses the first ECRF unless --id names others.
func (f *roleFlags) loadLoneECRF(cmd *cobra.Command) (*network.Network, error) {
	net, err := loadScenario(cmd, f.scenario, forServices, withAnECRF)
	if err != nil {
		return nil, err
	}
	if len(net.ECRFs) == 0 {
		return nil, fmt.Errorf("%s has no boundaries, which an ECRF answers from", f.scenario)
	}
	if f.ids == nil {
		f.ids = []string{net.Nodes[net.ECRFs[0]].ID}
	}
	chosen, err := f.elements(net)
	if err != nil {
		return nil, err
	}
	for _, id := range chosen {
		if net.Nodes[id].Boundaries == nil {
			return nil, fmt.Errorf("%s has no boundaries for %s to answer from", f.scenario, net.Nodes[id].ID)
		}
	}
	if len(chosen) == 1 {
		f.options.Listen = cmp.Or(f.options.Listen, net.Nodes[chosen[0]].Listen, ":"+losthttp.DefaultPort)
	}
	return net, nil
}

// withAnECRF gives one to a scenario that has boundaries and does not route by location.
func withAnECRF(file *scenario.File, _ *scenario.Problems) {
	if file.Boundaries != nil && len(file.AllECRFs()) == 0 {
		file.ECRFs = []scenario.ECRF{{Place: file.Key("boundaries"), ID: "ecrf"}}
	}
}
