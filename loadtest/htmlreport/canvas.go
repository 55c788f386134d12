package htmlreport

import (
	"strings"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/htmlreport/chart"
)

// badge is the label and colour of one trunk group, element or link in a drawing of the network.
type badge struct {
	tone tone
	// text is a group's label.
	text, hint string
	// note is a word or two on the fault that affected it.
	note string
}

// badges are keyed by id, or for a link by linkID.
type badges map[string]badge

// linkID returns the same key for a link from either end. It cannot clash with an id, because no id has a comma.
func linkID(net *network.Network, a, b network.NodeID) string {
	return net.Nodes[min(a, b)].ID + "," + net.Nodes[max(a, b)].ID
}

// canvas draws the parts of a network with their badges.
type canvas struct {
	*chart.Drawing
	net    *network.Network
	badges badges
}

// element draws a box centred on a point. Tandems and ALI hosts, to which the others connect, are dark.
func (c *canvas) element(at chart.Point, width, height float64, id network.NodeID) {
	node := &c.net.Nodes[id]
	b := c.badges[node.ID]
	box := chart.Style("element")
	lettering := chart.Style("middle")
	if node.Role.IsPaired() {
		box = "hub"
		lettering = "middle reversed strong"
	}
	c.Box(b.tone.style(box), at.X-width/2, at.Y-height/2, width, height)
	switch name := strings.TrimSpace(b.tone.Mark() + " " + node.ID); {
	case b.note == "":
		c.Label(lettering, at.X, at.Y, width-6, name)
	case height < 2*lineHeight:
		c.Label(lettering, at.X, at.Y, width-6, name+": "+b.note)
	default:
		c.Label(lettering, at.X, at.Y-lineHeight/2, width-6, name)
		c.Label(lettering+" lesser", at.X, at.Y+lineHeight/2, width-6, b.note)
	}
}

func (c *canvas) chip(x, y float64, b badge) {
	c.Box(b.tone.style("chip"), x-chipWidth/2, y-chipHeight/2.0, chipWidth, chipHeight)
	c.Hint(b.hint)
	c.Text(b.tone.style("toned strong middle"), x-chipWidth/2+9, y, b.tone.Mark())
	c.Text("", x-chipWidth/2+18, y, b.text)
	c.Hint(b.hint)
}

// tag puts a note, if there is one, on a line that leaves a point to the left (-1) or to the right (1).
func (c *canvas) tag(from chart.Point, side float64, note string) {
	const widest = 80
	if note == "" {
		return
	}
	width := min(chart.TextWidth(note), widest) + 10
	middle := from.X + side*(width/2+4)
	c.Box(bad.style("solid"), middle-width/2, from.Y-chipHeight/2.0, width, chipHeight)
	c.Label("reversed middle", middle, from.Y, widest, note)
}

func trunkKey(t tone, text string) key { return lineKey(t.style("trunk"), t.Mark()+" "+text) }
