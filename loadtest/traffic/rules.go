package traffic

import (
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/erlang"
)

// CheckGrade warns where a switch's trunks to a tandem could not carry its whole busy hour alone, as the
// carriers require of each (BID-0028, section 3.1). It goes by Erlang B on talk time, the least that can be needed.
func CheckGrade(net *network.Network, problems *scenario.Problems) {
	for _, id := range net.NodesOf(network.RoleSwitch) {
		load := LoadOn(net, id)
		erlangs := load.Erlangs[load.BusyHour()]
		trunks := map[network.NodeID]int{}
		var firsts []network.GroupID
		for _, route := range net.Hunt(net.Nodes[id].FirstRoute) {
			group := &net.Groups[route]
			if group.Backup || group.Signalling.IsLineSide() {
				continue
			}
			if _, seen := trunks[group.To]; !seen {
				firsts = append(firsts, route)
			}
			trunks[group.To] += int(group.Trunks)
		}
		for _, route := range firsts {
			tandem := net.Groups[route].To
			if blocking := erlang.B(erlangs, trunks[tandem]); erlangs > 0 && blocking >= net.GradeOfService {
				problems.Warnf(net.Scenario.TrunkGroups[route-1].Key("trunks"),
					"alone, the %s from %s to %s would block %s of its busy hour of %s erlangs, and %s applies to "+
						"each tandem",
					textfmt.Plural(trunks[tandem], "trunk"), net.Nodes[id].ID, net.Nodes[tandem].ID,
					textfmt.Percent(blocking), textfmt.Figure(erlangs), textfmt.Grade(net.GradeOfService))
			}
		}
	}
}
