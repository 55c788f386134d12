package htmlreport

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the dimensions of the drawing of the ALI hosts, in pixels.
const (
	peerWidth = 170
	peerPitch = 21
	hostPitch = 72
)

// With more than defaultPeers on a side, only the marked elements get a box each, up to maxPeers.
const defaultPeers, maxPeers = 10, 30

// locationSheet is the drawing of the ALI hosts, with the elements that they query on the left and those that query
// them on the right.
type locationSheet struct{ canvas }

// peers are the elements on one side. Those that are not shown share a box.
type peers struct {
	shown  []network.NodeID
	others int
}

func (p peers) height() float64 { return float64(len(p.shown)+min(p.others, 1)) * peerPitch }

// locationFigures returns one figure, or none if there is no ALI host.
func locationFigures(net *network.Network, marks badges) []figure {
	hosts := net.ALIHosts
	if len(hosts) == 0 {
		return nil
	}
	s := locationSheet{canvas{net: net, badges: marks}}
	left := s.peers(append(net.NodesOf(network.RoleMPC), net.DataSystem))
	right := s.peers(net.NodesOf(network.RolePSAP))
	s.Drawing = &chart.Drawing{
		Width: fullWidth,
		Height: headHeight +
			max(left.height(), right.height(), float64(len(hosts)-1)*hostPitch+tandemHeight+elementGap),
	}
	s.Text("axis middle", peerWidth/2, 8, "MPCs and the data system")
	s.Text("axis middle", fullWidth/2, 8, "ALI hosts")
	s.Text("axis middle", fullWidth-peerWidth/2, 8, "Answering points")
	s.drawSide(left, -1)
	s.drawSide(right, 1)
	for i := 1; i < len(hosts); i++ {
		b := marks[linkID(net, hosts[i-1], hosts[i])]
		above := s.level(i - 1)
		below := s.level(i)
		s.Line(b.tone.style("link"), chart.Point{X: fullWidth / 2, Y: above}, chart.Point{X: fullWidth / 2, Y: below})
		s.tag(chart.Point{X: fullWidth / 2, Y: (above + below) / 2}, 1, b.note)
	}
	for i, host := range hosts {
		s.element(chart.Point{X: fullWidth / 2, Y: s.level(i)}, elementWidth, tandemHeight, host)
	}
	return []figure{
		{"Location data.", "The ALI hosts get positions from the carriers' MPCs and records from the data system. " +
			"These lines carry no calls.", s.Drawing},
	}
}

func (s *locationSheet) peers(all []network.NodeID) peers {
	shown := all
	if len(all) > defaultPeers {
		shown = slices.DeleteFunc(slices.Clone(all), func(id network.NodeID) bool {
			t := s.badges[s.net.Nodes[id].ID].tone
			return t != bad && t != doubtful && s.linkNote(id) == ""
		})
		shown = shown[:min(len(shown), maxPeers)]
	}
	return peers{shown, len(all) - len(shown)}
}

// linkNote returns the note on any of an element's links to the hosts.
func (s *locationSheet) linkNote(peer network.NodeID) (note string) {
	for _, host := range s.net.ALIHosts {
		note = cmp.Or(note, s.badges[linkID(s.net, host, peer)].note)
	}
	return note
}

// level returns the y coordinate of the middle of the host of a given rank.
func (s *locationSheet) level(rank int) float64 {
	return (s.Height+headHeight)/2 + hostPitch*(float64(rank)-float64(len(s.net.ALIHosts)-1)/2)
}

// drawSide draws the elements on the left (-1) or the right (1).
func (s *locationSheet) drawSide(p peers, side float64) {
	at := chart.Point{
		X: fullWidth/2 + side*(fullWidth/2-peerWidth/2-1),
		Y: (s.Height + headHeight - p.height() + peerPitch) / 2,
	}
	from := at.X - side*peerWidth/2
	to := fullWidth/2 + side*elementWidth/2
	join := func(peer network.NodeID) {
		for rank, host := range s.net.ALIHosts {
			landing := s.level(rank) + (at.Y/s.Height-0.5)*(tandemHeight-6)
			style := s.badges[linkID(s.net, host, peer)].tone.style("line link")
			s.Path(style, "M%g %gC%g %g %g %g %g %g", from, at.Y, (from+to)/2, at.Y, (from+to)/2, landing, to, landing)
		}
	}
	for _, peer := range p.shown {
		join(peer)
		s.element(at, peerWidth, peerPitch-4, peer)
		s.tag(chart.Point{X: from, Y: at.Y}, -side, s.linkNote(peer))
		at.Y += peerPitch
	}
	if p.others > 0 {
		join(0)
		s.Box("element", at.X-peerWidth/2, at.Y-peerPitch/2.0+2, peerWidth, peerPitch-4)
		label := textfmt.Plural(p.others, "other")
		if len(p.shown) == 0 {
			label = "all " + textfmt.Count(p.others)
		}
		s.Text("middle", at.X, at.Y, label)
	}
}
