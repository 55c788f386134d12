package htmlreport

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
	"github.com/e911twin/e911twin/loadtest/report"
)

// runNetwork draws the network, with each group's grade and the parts that faults affected. Drawings with a problem
// come first.
func runNetwork(net *network.Network, r *report.Result) section {
	marks := gradeBadges(r.TrunkGroups)
	var struck bool
	for _, fault := range r.Faults {
		for _, impairment := range fault.Impairments {
			marks.strike(net, impairment)
			struck = true
		}
	}
	marks.noteHosts(net, r.Notices)
	s := gradedNetwork(net, marks)
	s.Figures = append(s.Figures, locationFigures(net, marks)...)
	if struck {
		s.Key = append(s.Key, boxKey(bad.style("solid"), "affected by a fault, as labelled"))
		s.Figures = failingFirst(s.Figures, func(f figure) bool {
			return slices.ContainsFunc(f.Shapes, func(shape chart.Shape) bool {
				return strings.HasSuffix(string(shape.Style), " "+string(bad))
			})
		})
	}
	return s
}

// strike marks an impairment's target. A link that has no line of its own is marked at its ends.
func (marks badges) strike(net *network.Network, i network.Impairment) {
	word := i.Effect.String()
	switch i.Effect.Target() {
	case network.TargetDataSystem:
		// New records are not a fault.
	case network.TargetGroup, network.TargetNearEnd:
		if i.Effect == network.Cut && i.Trunks < net.Groups[i.Group].Trunks {
			word = "trunks cut"
		}
		marks.note(net.Groups[i.Group].ID, word)
	case network.TargetElement, network.TargetElementAndTrunks:
		if i.Effect == network.Evacuated {
			word = "evacuated"
		}
		if !i.Effect.IsInstant() {
			marks.blame(net.Nodes[i.Node].ID, word)
		}
	case network.TargetLink:
		word = "link impaired"
		if i.Partitions() {
			word = "link cut"
		}
		marks.strikeLink(net, i.Node, i.Peer, word)
	}
}

func (marks badges) strikeLink(net *network.Network, a, b network.NodeID, word string) {
	groups := slices.DeleteFunc(slices.Clone(net.Nodes[a].Ports), func(port network.GroupID) bool {
		return net.Groups[port].Pool != nil || !slices.Contains(net.Nodes[b].Ports, port)
	})
	for _, group := range groups {
		marks.note(net.Groups[group].ID, word)
	}
	first := slices.Index(net.ALIHosts, a)
	second := slices.Index(net.ALIHosts, b)
	servers := slices.Concat(net.LocationServers, net.ECRFs)
	switch {
	case len(groups) > 0:
	case slices.Contains(servers, a) || slices.Contains(servers, b):
		marks.blame(linkID(net, a, b), word)
	case first < 0 != (second < 0) || first-second == 1 || second-first == 1:
		marks.blame(linkID(net, a, b), word)
	default:
		marks.blame(net.Nodes[a].ID, word)
		marks.blame(net.Nodes[b].ID, word)
	}
}

// noteHosts labels each ALI host with the time at which it first took over, or else with its initial role.
func (marks badges) noteHosts(net *network.Network, notices []report.Notice) {
	if net.Profile != scenario.Bell || len(net.ALIHosts) < 2 {
		return
	}
	for rank, host := range net.ALIHosts {
		id := net.Nodes[host].ID
		if i := slices.IndexFunc(notices, func(n report.Notice) bool {
			return n.Host == id && n.Finding == event.TookOver.String()
		}); i >= 0 {
			marks.note(id, "took over at "+report.Moment(notices[i].AtS))
		} else if marks[id].note == "" {
			duty := "standby"
			if rank == 0 {
				duty = "active at the start"
			}
			marks.note(id, duty)
		}
	}
}

func (marks badges) note(id, text string) {
	if b := marks[id]; !slices.Contains(strings.Split(b.note, ", "), text) {
		b.note = strings.TrimPrefix(b.note+", "+text, ", ")
		marks[id] = b
	}
}

// blame adds a note and the failure colour to an element or a link, neither of which has a grade of service.
func (marks badges) blame(id, text string) {
	marks[id] = badge{tone: bad, note: marks[id].note}
	marks.note(id, text)
}
