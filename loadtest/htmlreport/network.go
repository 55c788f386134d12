package htmlreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// These are the dimensions of the network's drawing, in pixels.
const (
	headHeight   = 22
	chipHeight   = 15
	chipPitch    = 17
	chipWidth    = 92
	elementWidth = 128
	elementGap   = 6
	tandemWidth  = 96
	tandemHeight = 36
	tandemPitch  = 130
)

// rowsPerSheet is how many groups on one side fit a printed page.
const rowsPerSheet = 36

// spoke is a switch or a PSAP with its groups to the tandems of one sheet.
type spoke struct {
	node   network.NodeID
	groups []network.GroupID
}

// sheet is one drawing: a pair of tandems, with what feeds them on the left and what they feed on the right.
type sheet struct {
	canvas
	tandems []network.NodeID
}

// networkFigures draws each pair of tandems separately, over several sheets if it has many spokes, so that the
// lettering stays the same size in any network.
func networkFigures(net *network.Network, marks badges) (figures []figure) {
	for _, tandems := range tandemPairs(net) {
		s := sheet{canvas{net: net, badges: marks}, tandems}
		left := paginate(s.spokes(true))
		right := paginate(s.spokes(false))
		title := "Tandem " + net.Nodes[tandems[0]].ID
		sheets := max(len(left), len(right))
		if len(tandems) == 2 {
			title = fmt.Sprintf("Tandems %s and %s", net.Nodes[tandems[0]].ID, net.Nodes[tandems[1]].ID)
		}
		left = append(left, make([][]spoke, sheets-len(left))...)
		right = append(right, make([][]spoke, sheets-len(right))...)
		for i := range sheets {
			f := figure{Title: title, Drawing: s.draw(left[i], right[i])}
			if sheets > 1 {
				f.Caption = fmt.Sprintf("sheet %d of %d", i+1, sheets)
			}
			figures = append(figures, f)
		}
	}
	return figures
}

func tandemPairs(net *network.Network) (pairs [][]network.NodeID) {
	all := net.NodesOf(network.RoleTandem)
	if len(all) == 2 {
		return append(pairs, all)
	}
	for _, id := range all {
		switch mate := net.Nodes[id].Mate; {
		case mate == 0 || net.Nodes[mate].Mate != id:
			pairs = append(pairs, []network.NodeID{id})
		case mate > id:
			pairs = append(pairs, []network.NodeID{id, mate})
		}
	}
	return pairs
}

// spokes lists either the switches that feed the sheet's tandems, or the elements outside the pair that those tandems
// feed.
func (s *sheet) spokes(feeding bool) (spokes []spoke) {
	groupsOf := make([][]network.GroupID, len(s.net.Nodes))
	for id, group := range s.net.Groups {
		far := group.To
		near := group.From
		if feeding {
			far, near = near, far
		}
		if group.Pool == nil && slices.Contains(s.tandems, near) && !slices.Contains(s.tandems, far) &&
			feeding == (s.net.Nodes[far].Role == network.RoleSwitch) {
			groupsOf[far] = append(groupsOf[far], network.GroupID(id))
		}
	}
	for node, groups := range groupsOf {
		for part := range slices.Chunk(groups, rowsPerSheet) {
			spokes = append(spokes, spoke{network.NodeID(node), part})
		}
	}
	return spokes
}

func paginate(spokes []spoke) (sheets [][]spoke) {
	rows := rowsPerSheet
	for _, s := range spokes {
		rows += len(s.groups)
		if rows > rowsPerSheet {
			sheets = append(sheets, nil)
			rows = len(s.groups)
		}
		sheets[len(sheets)-1] = append(sheets[len(sheets)-1], s)
	}
	return sheets
}

func heightOf(spokes []spoke) (height float64) {
	for _, s := range spokes {
		height += float64(len(s.groups))*chipPitch + elementGap
	}
	return height
}

func (s *sheet) draw(left, right []spoke) *chart.Drawing {
	tandems := float64(len(s.tandems)-1)*tandemPitch + tandemHeight + elementGap
	s.Drawing = &chart.Drawing{Width: fullWidth, Height: headHeight + max(heightOf(left), heightOf(right), tandems)}
	s.Text("axis middle", elementWidth/2, 8, "Switches")
	s.Text("axis middle", fullWidth/2, 8, "Tandems")
	s.Text("axis middle", fullWidth-elementWidth/2, 8, "Answering points")
	s.drawSide(left, -1)
	s.drawSide(right, 1)
	s.drawTies()
	for _, id := range s.tandems {
		s.element(chart.Point{X: fullWidth / 2, Y: s.level(id)}, tandemWidth, tandemHeight, id)
	}
	return s.Drawing
}

// level returns the y coordinate of a tandem's middle.
func (s *sheet) level(tandem network.NodeID) float64 {
	return (s.Height+headHeight-elementGap)/2 +
		tandemPitch*(float64(slices.Index(s.tandems, tandem))-float64(len(s.tandems)-1)/2)
}

// drawSide draws the spokes on the left (-1) or the right (1).
func (s *sheet) drawSide(spokes []spoke, side float64) {
	out := func(fromMiddle float64) float64 { return fullWidth/2 + side*fromMiddle }
	const elementAt, chipAt = fullWidth/2 - elementWidth/2 - 1, fullWidth/2 - elementWidth - chipWidth/2 - 4
	y := headHeight + (s.Height-headHeight-heightOf(spokes))/2
	for _, spoke := range spokes {
		height := float64(len(spoke.groups)) * chipPitch
		s.element(chart.Point{X: out(elementAt), Y: y + height/2}, elementWidth, height-2, spoke.node)
		for i, id := range spoke.groups {
			group := &s.net.Groups[id]
			row := y + (float64(i)+0.5)*chipPitch
			b := s.badges[group.ID]
			// Lines meet the tandem's edge in the order of their rows, so that they do not cross.
			landing := s.level(group.From+group.To-spoke.node) + (row/s.Height-0.5)*(tandemHeight-6)
			from := out(chipAt - chipWidth/2)
			to := out(tandemWidth / 2)
			s.Path(b.tone.style("line trunk"), "M%g %gC%g %g %g %g %g %g", from, row, (from+to)/2, row, (from+to)/2,
				landing, to, landing)
			s.chip(out(chipAt), row, b)
			s.tag(chart.Point{X: from, Y: row}, -side, b.note)
		}
		y += height + elementGap
	}
}

// drawTies draws the groups between the two tandems.
func (s *sheet) drawTies() {
	var ties []*network.Group
	for i := range s.net.Groups {
		if group := &s.net.Groups[i]; slices.Contains(s.tandems, group.From) && slices.Contains(s.tandems, group.To) {
			ties = append(ties, group)
		}
	}
	for i, tie := range ties {
		b := s.badges[tie.ID]
		arrow := " ↑"
		if s.level(tie.From) < s.level(tie.To) {
			arrow = " ↓"
		}
		b.text += arrow
		along := (float64(i)+0.5)/float64(len(ties)) - 0.5
		x := fullWidth/2 + along*tandemWidth
		from := s.level(tie.From)
		to := s.level(tie.To)
		s.Line(b.tone.style("trunk"), chart.Point{X: x, Y: from}, chart.Point{X: x, Y: to})
		// A label stands a little outward, clear of the other tie's line.
		y := (from+to)/2 + along*(tandemPitch-tandemHeight)
		x += along * tandemWidth / 2
		s.chip(x, y, b)
		s.tag(chart.Point{X: x + math.Copysign(chipWidth/2, along), Y: y}, math.Copysign(1, along), b.note)
	}
}
