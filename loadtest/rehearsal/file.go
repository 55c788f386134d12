// Package rehearsal reads a cutover plan, and carries it out in the simulator or on a live network.
package rehearsal

import "github.com/e911twin/e911twin/internal/model/scenario"

// file is a plan as its author wrote it.
type file struct {
	scenario.Place
	Version int    `key:"version,required" range:"1,1" doc:"The format's version."`
	Name    string `key:"name" doc:"Shown in results. Default: the file's name."`

	From           scenario.Path `key:"from" doc:"The scenario before the change."`
	To             scenario.Path `key:"to" doc:"The scenario after the change."`
	Waves          []waveEntry   `key:"waves" doc:"Steps to make together, in order. Those that no wave lists are placed where they are safe."`
	Approval       bool          `key:"approval" doc:"A live cutover waits for a person before every move, and before the removal."`
	ApproveRemoval bool          `key:"approve_removal" doc:"It waits for a person before the removal."`

	AcceptSinglePoints []string `key:"accept_single_points" doc:"The ids of parts that may become single points of failure."`
	AcceptOverlaps     []string `key:"accept_overlaps" doc:"The PSAPs that may lose the ground that they share with a smaller area."`
	AcceptHandovers    []string `key:"accept_handovers" doc:"The PSAPs whose areas are meant to disagree with most of their sectors."`
	AcceptBySector     []string `key:"accept_by_sector" doc:"The tandems, carriers and ESRDs whose calls may go on being routed by sector."`
	AcceptHarms        []string `key:"accept_harms" doc:"The harms to callers, such as abandoned, that the change may make more common."`

	Scenario scenario.Path  `key:"scenario" doc:"The network, with both its old and its new trunks, and the load."`
	Carriers []carrierEntry `key:"carriers" doc:"The carriers, in the order of their moves."`

	TestPSAP scenario.ID    `key:"test_psap" doc:"The PSAP that takes the sectors' test calls, and no real ones. Default: they ring at their own PSAPs."`
	Baseline *scenario.Span `key:"baseline" doc:"The load before the first move. Default: 30m."`
	Lead     *scenario.Span `key:"lead" doc:"The load before each move, and after a back-out. Default: 5m."`
	Watch    *scenario.Span `key:"watch" doc:"The load after each move. Default: 30m."`
	Soak     *scenario.Span `key:"soak" doc:"The load after the last move's watch. Default: 2h."`
	Gates    gatesEntry     `key:"gates" doc:"The limits of each move and of the soak."`
}

type waveEntry struct {
	scenario.Place
	Name     string   `key:"name" doc:"Shown in its stage's name. Default: the ids of its steps."`
	Steps    []string `key:"steps,required" doc:"The ids of its steps, as the method of procedure prints them."`
	Approval bool     `key:"approval" doc:"A live cutover waits for a person before this wave."`
}

type carrierEntry struct {
	scenario.Place
	Carrier      scenario.ID     `key:"carrier,required" doc:"Its id in the scenario."`
	Records      []scenario.Path `key:"records" doc:"Its record files, in order. With any, its sectors start with no record."`
	KeepLineSide bool            `key:"keep_line_side" doc:"Its line-side groups stay in the hunt, for overflow."`
	Approval     bool            `key:"approval" doc:"A live cutover waits for a person before its move."`
}

type gatesEntry struct {
	scenario.Place
	Lost       scenario.Share  `key:"lost" doc:"Calls blocked, dropped or cut off. Default: 0."`
	Misrouted  scenario.Share  `key:"misrouted" doc:"Moved calls that ring at another zone's PSAP. Default: 0."`
	Unlocated  scenario.Share  `key:"unlocated" doc:"Moved calls that show no cell site. Default: 0."`
	FellBack   *scenario.Share `key:"fell_back" doc:"A carrier's calls that a tandem cannot route by location, by calculation. Default: 30%."`
	LeastCalls *int            `key:"least_calls" range:"1,1000000" doc:"The moved calls that must be answered. Default: 1."`
}

func (f *file) namesChange() bool { return f.From != "" || f.To != "" }

// read reads a plan file, and returns nil if it lacks the scenarios to go on with. Given a scenario by mistake, it says
// so in one error, and does not report every key.
func read(path string) (*file, *scenario.Problems) {
	f, problems := scenario.ReadDocument[file](path, "plan")
	if f == nil {
		return nil, problems
	}
	if f.Scenario == "" && !f.namesChange() {
		if other, asScenario := scenario.Load(path); asScenario.Err() == nil && len(other.Switches) > 0 {
			problems = &scenario.Problems{}
			problems.Errorf(scenario.Place{File: path},
				"this is a scenario, and not a cutover plan; 'e911twin init --examples' writes some under cutover")
			return nil, problems
		}
	}
	if !f.checkForm(problems) {
		return nil, problems
	}
	return f, problems
}

// checkForm makes sure that the plan has the keys of one form, and none of the other. It reports whether it names the
// scenarios that its form needs.
func (f *file) checkForm(problems *scenario.Problems) bool {
	refuse := func(isWrong bool, key, why string) {
		if isWrong {
			problems.Errorf(f.Key(key), "%s%s", key, why)
		}
	}
	if f.namesChange() {
		const hasBoth = ": a plan has either from and to, or scenario and carriers"
		refuse(f.From == "", "from", " is missing: the scenario before the change")
		refuse(f.To == "", "to", " is missing: the scenario after the change")
		refuse(f.Scenario != "", "scenario", hasBoth)
		refuse(len(f.Carriers) > 0, "carriers", hasBoth)
		return f.From != "" && f.To != ""
	}
	const needsChange = ": this is for a plan with from and to; give each of the carriers its own approval and place"
	refuse(f.Scenario == "", "scenario", " is missing; give it with carriers, or else give from and to")
	refuse(f.Scenario != "" && len(f.Carriers) == 0, "carriers", ": a plan needs at least one")
	refuse(len(f.Waves) > 0, "waves", needsChange)
	refuse(f.Approval, "approval", needsChange)
	refuse(f.ApproveRemoval, "approve_removal", needsChange)
	const needsLocation = ": this is for a plan with from and to, which alone tests routing by location"
	refuse(len(f.AcceptOverlaps) > 0, "accept_overlaps", needsLocation)
	refuse(len(f.AcceptHandovers) > 0, "accept_handovers", needsLocation)
	refuse(len(f.AcceptBySector) > 0, "accept_by_sector", needsLocation)
	refuse(len(f.AcceptHarms) > 0, "accept_harms", needsLocation)
	if f.Gates.FellBack != nil {
		problems.Errorf(f.Gates.Key("fell_back"), "fell_back%s", needsLocation)
	}
	return f.Scenario != ""
}
