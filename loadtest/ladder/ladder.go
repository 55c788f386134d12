// Package ladder draws one call's messages as a ladder diagram, for either engine.
package ladder

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/services/psap"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Ladder is one caller's attempts, as steps between elements.
type Ladder struct {
	Call uint64 `json:"call"`
	// DialledS is the model time of the first attempt, from which the steps' times run.
	DialledS float64  `json:"dialled_s"`
	Lanes    []string `json:"lanes"`
	Steps    []Step   `json:"steps"`
}

// Step is a message from one element to another, or with no To something that happened at one.
type Step struct {
	AtS  float64 `json:"at_s"`
	From string  `json:"from"`
	To   string  `json:"to,omitempty"`
	Text string  `json:"text"`
	// Detail is the message itself, if the builder was given a way to Explain it.
	Detail string `json:"detail,omitempty"`
}

type rung struct {
	at       clock.Time
	from, to network.NodeID
	text     string
	detail   string
}

// Builder collects the steps of one caller.
type Builder struct {
	// Explain, if set, gives each message's Detail.
	Explain func(clock.Time, *event.Message) string

	net   *network.Network
	call  uint64
	rungs []rung
	waits psap.Waits
	// openBids indexes the rungs of the bids that have had no answer, unless a fault already explains that.
	openBids []int
	// toldFallback has the attempts for which a message has said that they fall back.
	toldFallback map[event.CallID]bool
	// The dialling and the outcome are known only from the record. They go before and after the messages of the same
	// instant.
	starts, ends []rung
}

// NewBuilder follows the caller with the given number.
func NewBuilder(net *network.Network, call uint64) *Builder {
	return &Builder{net: net, call: call, waits: psap.Waits{}, toldFallback: map[event.CallID]bool{}}
}

// Message takes any message, and keeps those about this call.
func (b *Builder) Message(at clock.Time, m *event.Message) {
	if m.Call.Number() != b.call {
		return
	}
	if text := describe(b.net, m); text != "" {
		r := rung{at: at, from: m.From, to: m.To, text: text + b.fate(at, m)}
		if b.Explain != nil {
			r.detail = b.Explain(at, m)
		}
		b.rungs = append(b.rungs, r)
		b.followBids(at, m)
	}
	if m.Kind == event.LocationRouted && m.Cause != event.NoCause {
		b.toldFallback[m.Call] = true
	}
	if wait := b.waits.Of(m); wait.Follow(m) {
		b.rungs = append(b.rungs, rung{at: at, from: m.From, text: describeWait(wait.Screen(b.net, time.Time{}))})
	}
}

// followBids labels the bids that a PSAP has given up on and repeated. The message is that of the latest rung.
func (b *Builder) followBids(at clock.Time, m *event.Message) {
	closeBid := func(psap, host network.NodeID, label string) {
		b.openBids = slices.DeleteFunc(b.openBids, func(i int) bool {
			bid := &b.rungs[i]
			isSame := bid.from == psap && bid.to == host
			if isSame {
				bid.text += label
			}
			return isSame
		})
	}
	if m.Kind == event.Response {
		closeBid(m.To, m.From, "")
	}
	if m.Kind != event.Query {
		return
	}
	label := ""
	if m.Bid.Try > 0 {
		label = " (no answer in time)"
	}
	closeBid(m.From, m.To, label)
	if b.fate(at, m) == "" {
		b.openBids = append(b.openBids, len(b.rungs)-1)
	}
}

// fate says what a fault of the scenario does to a message between two elements. It is empty if there is none.
func (b *Builder) fate(at clock.Time, m *event.Message) (text string) {
	for _, fault := range b.net.Faults {
		for _, i := range fault.Impairments {
			isOnLink := i.Node == m.From && i.Peer == m.To || i.Node == m.To && i.Peer == m.From
			switch {
			case at < fault.At || at >= fault.Until || m.To == network.Lifecycle:
			case i.Partitions() && isOnLink, i.Effect == network.Down && i.Node == m.To:
				return " (lost: " + fault.Text + ")"
			case i.Effect == network.Link && isOnLink && i.Share > 0:
				text = " (may be lost: " + fault.Text + ")"
			}
		}
	}
	return text
}

// Dialling takes an attempt that is in progress, and so has no record yet.
func (b *Builder) Dialling(c lifecycle.Caller) {
	verb := "dials"
	if c.ID.Redials() > 0 {
		verb = "redials"
	}
	b.starts = append(b.starts, rung{
		at:   c.Dialled,
		from: c.Origin(b.net),
		text: fmt.Sprintf("caller %s 9-1-1 from %s", verb, cmp.Or(c.ESRD(b.net).String(), "outside, with no ESRD")),
	})
}

// Record takes any record, and keeps this caller's.
func (b *Builder) Record(r *lifecycle.Record) {
	if r.ID.Number() != b.call {
		return
	}
	origin := r.Origin(b.net)
	b.Dialling(r.Caller)
	b.addFallback(r)
	// No element can know that it shows the wrong site, so this comes from the record and not from a message.
	for _, d := range r.Displays {
		if d.Cause == event.WrongNPA || d.Cause == event.AnotherSite {
			text := fmt.Sprintf("wrong display, the record of %v: %s", d.Record.Number, spaced(d.Cause))
			b.rungs = append(b.rungs, rung{at: d.At, from: d.PSAP, text: text})
		}
	}
	for _, control := range r.Controls {
		text := spaced(control.Feature)
		if control.Refused {
			text += " does not apply to a wireless call"
		}
		b.starts = append(b.starts, rung{at: control.At, from: origin, text: text})
	}
	b.ends = append(b.ends, rung{at: r.Ended, from: origin, text: ending(r)})
}

// Ladder is nil if the caller was not in the run.
func (b *Builder) Ladder() *Ladder {
	if len(b.starts) == 0 {
		return nil
	}
	rungs := slices.Concat(b.starts, b.rungs)
	slices.SortStableFunc(rungs, func(x, y rung) int { return cmp.Compare(x.at, y.at) })
	for i, end := range b.ends {
		// An outcome closes its attempt, though a live call's trunks clear a moment after it.
		place := len(rungs)
		if i+1 < len(b.ends) {
			place = slices.IndexFunc(rungs, func(r rung) bool {
				return r.at >= end.at && strings.HasPrefix(r.text, "caller redials") && r.at > rungs[0].at
			})
		}
		if place > 0 {
			end.at = max(end.at, rungs[place-1].at)
		}
		rungs = slices.Insert(rungs, max(place, 0), end)
	}
	l := &Ladder{Call: b.call, DialledS: rungs[0].at.Seconds()}
	var lanes []network.NodeID
	for _, r := range rungs {
		step := Step{
			AtS:    (r.at - rungs[0].at).Seconds(),
			From:   b.net.Nodes[r.from].ID,
			Text:   textfmt.Plain(r.text),
			Detail: r.detail,
		}
		lanes = append(lanes, r.from)
		if r.to != network.Lifecycle {
			step.To = b.net.Nodes[r.to].ID
			lanes = append(lanes, r.to)
		}
		l.Steps = append(l.Steps, step)
	}
	// Ids are in order from switches to MPCs, which is the order in which a call meets them.
	slices.Sort(lanes)
	for _, lane := range slices.Compact(lanes) {
		l.Lanes = append(l.Lanes, b.net.Nodes[lane].ID)
	}
	return l
}

// String draws the ladder, with each step's words to the right of the lanes.
func (l *Ladder) String() string {
	const timeWidth = 9
	var text strings.Builder
	fmt.Fprintf(&text, "Call %d, dialled at %v\n", l.Call, clock.FromSeconds(l.DialledS))
	// Names alternate between two rows, which lets lanes stand closer than their names are long.
	columns := map[string]int{}
	rows := [2]string{}
	width := 0
	for i, lane := range l.Lanes {
		row := &rows[i%2]
		if i > 0 {
			width = max(width+5, utf8.RuneCountInString(*row)+1)
		}
		columns[lane] = width
		*row = fmt.Sprintf("%-*s%s", width, *row, lane)
	}
	fmt.Fprintf(&text, "%*s  %s\n%*s  %s\n", timeWidth, "", rows[0], timeWidth, "seconds", rows[1])
	for _, step := range l.Steps {
		line := []byte(strings.Repeat(" ", width+1))
		for _, column := range columns {
			line[column] = '|'
		}
		drawStep(line, columns[step.From], columns[cmp.Or(step.To, step.From)])
		fmt.Fprintf(&text, "%*.3f  %s  %s\n", timeWidth, step.AtS, line, step.Text)
	}
	return text.String()
}

func drawStep(line []byte, from, to int) {
	for column := min(from, to) + 1; column < max(from, to); column++ {
		line[column] = '-'
	}
	switch {
	case from < to:
		line[to-1] = '>'
	case from > to:
		line[to+1] = '<'
	default:
		line[from] = '*'
	}
}
