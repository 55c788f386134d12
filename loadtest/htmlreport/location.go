package htmlreport

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the dimensions of a hubSheet, in pixels.
const (
	peerWidth = 170
	peerPitch = 21
	hostPitch = 72
)

// With more than defaultPeers on a side, only the marked elements get a box each, up to maxPeers.
const defaultPeers, maxPeers = 10, 30

// hubSheet is a drawing of some servers, such as the ALI hosts, between the elements that they have data links to.
type hubSheet struct {
	canvas
	hubs []network.NodeID
}

// peers are the elements on one side. Those that are not shown share a box.
type peers struct {
	shown  []network.NodeID
	others int
}

func (p peers) height() float64 { return float64(len(p.shown)+min(p.others, 1)) * peerPitch }

// locationFigures draws the ALI hosts, the location servers and the ECRFs, or those of them that the network has.
func locationFigures(net *network.Network, marks badges) []figure {
	if len(net.ALIHosts) == 0 {
		return routingFigures(net, marks)
	}
	s := hubSheet{canvas{net: net, badges: marks}, net.ALIHosts}
	s.draw([3]string{"MPCs and the data system", "ALI hosts", "Answering points"},
		append(net.NodesOf(network.RoleMPC), net.DataSystem), net.NodesOf(network.RolePSAP))
	hosts := figure{
		"Location data.", "The ALI hosts get positions from the carriers' MPCs and records from the data system. " +
			"These lines carry no calls.", s.Drawing,
	}
	return append([]figure{hosts}, routingFigures(net, marks)...)
}

// draw takes the headings of the left side, the hubs and the right side.
func (s *hubSheet) draw(headings [3]string, onLeft, onRight []network.NodeID) {
	left := s.peers(onLeft)
	right := s.peers(onRight)
	s.Drawing = &chart.Drawing{
		Width: fullWidth,
		Height: headHeight +
			max(left.height(), right.height(), float64(len(s.hubs)-1)*hostPitch+tandemHeight+elementGap),
	}
	for i, x := range []float64{peerWidth/2 + 2, fullWidth / 2, fullWidth - peerWidth/2 - 2} {
		s.Text("axis middle", x, 8, headings[i])
	}
	s.drawSide(left, -1)
	s.drawSide(right, 1)
	for i := 1; i < len(s.hubs) && s.net.Linked(s.hubs[i-1], s.hubs[i]); i++ {
		b := s.badges[linkID(s.net, s.hubs[i-1], s.hubs[i])]
		above := s.level(i - 1)
		below := s.level(i)
		s.Line(b.tone.style("link"), chart.Point{X: fullWidth / 2, Y: above}, chart.Point{X: fullWidth / 2, Y: below})
		s.tag(chart.Point{X: fullWidth / 2, Y: (above + below) / 2}, 1, b.note)
	}
	for i, hub := range s.hubs {
		s.element(chart.Point{X: fullWidth / 2, Y: s.level(i)}, elementWidth, tandemHeight, hub)
	}
}

func (s *hubSheet) peers(all []network.NodeID) peers {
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

// linkNote returns the note on any of an element's links to the hubs.
func (s *hubSheet) linkNote(peer network.NodeID) (note string) {
	for _, host := range s.hubs {
		note = cmp.Or(note, s.badges[linkID(s.net, host, peer)].note)
	}
	return note
}

// level returns the y coordinate of the middle of the hub of a given rank.
func (s *hubSheet) level(rank int) float64 {
	return (s.Height+headHeight)/2 + hostPitch*(float64(rank)-float64(len(s.hubs)-1)/2)
}

// drawSide draws the elements on the left (-1) or the right (1).
func (s *hubSheet) drawSide(p peers, side float64) {
	at := chart.Point{
		X: fullWidth/2 + side*(fullWidth/2-peerWidth/2-1),
		Y: (s.Height + headHeight - p.height() + peerPitch) / 2,
	}
	from := at.X - side*peerWidth/2
	to := fullWidth/2 + side*elementWidth/2
	join := func(peer network.NodeID) {
		for rank, host := range s.hubs {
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
