package htmlreport

import (
	"fmt"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/cutover"
)

// cutoverMapsSection compares the first and the last of the stages that have their callers' places.
func cutoverMapsSection(plan *cutover.Plan, r *cutover.Result) section {
	s := section{ID: "maps", Title: "Where the wrongly routed calls came from"}
	if plan == nil {
		return s
	}
	states := plan.States()
	var sides []mapped
	for _, stage := range r.Stages {
		net := networkAfter(states, stage.Number)
		j := stage.Jurisdiction
		if j == nil || net.Boundaries == nil {
			continue
		}
		sides = append(sides[:min(len(sides), 1)], mapped{
			title: fmt.Sprintf("%d. %s.", stage.Number, stage.Name), caption: wrongShare(j.Wrong, j.Judged),
			net: net, wrong: wrongCalls{j.Wrong, j.Sample},
		})
	}
	if len(sides) > 0 {
		s.Intro = "These are the calls that rang in a stage, from callers within the boundaries. Stages may " +
			"differ in length and in traffic, so compare their shares as well as their dots."
		s.Maps = comparedMaps(sides)
	}
	return s
}

// networkAfter is the network once a stage has made its change, if it makes one.
func networkAfter(states []cutover.State, stage int) *network.Network {
	net := states[0].Net
	for _, state := range states {
		if state.Stage <= stage {
			net = state.Net
		}
	}
	return net
}
