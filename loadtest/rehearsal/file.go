// Package rehearsal reads a cutover plan, and carries it out in the simulator or on a live network.
package rehearsal

import "github.com/e911twin/e911twin/internal/model/scenario"

// file is a plan as its author wrote it.
type file struct {
	scenario.Place
	Version  int            `key:"version,required" range:"1,1" doc:"The format's version."`
	Name     string         `key:"name" doc:"Shown in results. Default: the file's name."`
	Scenario scenario.Path  `key:"scenario,required" doc:"The network, with both its old and its new trunks, and the load."`
	TestPSAP scenario.ID    `key:"test_psap,required" doc:"The PSAP that takes the sectors' test calls, and no real ones."`
	Carriers []carrierEntry `key:"carriers,required" doc:"The carriers, in the order of their moves."`
	Baseline *scenario.Span `key:"baseline" doc:"The load on line-side trunks before the first move. Default: 30m."`
	Lead     *scenario.Span `key:"lead" doc:"The load before each move, and after a back-out. Default: 5m."`
	Watch    *scenario.Span `key:"watch" doc:"The load after each move. Default: 30m."`
	Soak     *scenario.Span `key:"soak" doc:"The load after the last carrier's watch. Default: 2h."`
	Gates    gatesEntry     `key:"gates" doc:"The limits of each move and of the soak."`
}

type carrierEntry struct {
	scenario.Place
	Carrier      scenario.ID     `key:"carrier,required" doc:"Its id in the scenario."`
	Records      []scenario.Path `key:"records" doc:"Its record files, in order. With any, its sectors start with no record."`
	KeepLineSide bool            `key:"keep_line_side" doc:"Its line-side groups stay in the hunt, for overflow."`
	Approval     bool            `key:"approval" doc:"A live cutover waits for a person before its move."`
}

type gatesEntry struct {
	Lost       scenario.Share `key:"lost" doc:"Calls blocked, dropped or cut off. Default: 0."`
	Misrouted  scenario.Share `key:"misrouted" doc:"Calls over new trunks that ring at another zone's PSAP. Default: 0."`
	Unlocated  scenario.Share `key:"unlocated" doc:"Calls over new trunks that show no cell site. Default: 0."`
	LeastCalls *int           `key:"least_calls" range:"1,1000000" doc:"The calls that must be answered over the new trunks. Default: 1."`
}

// read reads a plan file. Given a scenario by mistake, it says so in one error, and does not report every key.
func read(path string) (*file, *scenario.Problems) {
	f, problems := scenario.ReadDocument[file](path, "plan")
	if f != nil && f.Scenario == "" {
		if _, asScenario := scenario.Load(path); asScenario.Err() == nil && len(f.Carriers) > 0 {
			problems = &scenario.Problems{}
			problems.Errorf(scenario.Place{File: path},
				"this is a scenario, and not a cutover plan; 'e911twin init --examples' writes some under cutover")
		}
	}
	return f, problems
}
