package console

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/proto/display"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/psap"
)

type callSummary struct {
	Call uint64 `json:"call"`
	// Test is false for a call that the background load made.
	Test     bool        `json:"test"`
	Attended bool        `json:"attended"`
	ESRD     nanp.Number `json:"esrd"`
	// Outside is set for a call that came over SIP, and Unplaced if its ESRD is no sector's.
	Outside  bool      `json:"outside,omitempty"`
	Unplaced bool      `json:"unplaced,omitempty"`
	Dialled  time.Time `json:"dialled"`
	Stage    stage     `json:"stage"`
	PSAP     string    `json:"psap,omitempty"`
	// TransferredTo is the second PSAP, from when it rings.
	TransferredTo string `json:"transferred_to,omitempty"`
	// Outcome is the last attempt's outcome, or "lost" if Temporal or a service lost the call.
	Outcome string `json:"outcome,omitempty"`
	Cause   string `json:"cause,omitempty"`
	CutOff  bool   `json:"cut_off,omitempty"`
}

type callDetail struct {
	callSummary
	Sector sector `json:"sector"`
	// Position is the call taker's seat.
	Position int32 `json:"position,omitempty"`
	// Agencies are the PSAPs of the ESN on which the call was routed.
	Agencies         map[string]string `json:"agencies"`
	DefaultRouted    string            `json:"default_routed,omitempty"`
	RoutedByLocation bool              `json:"routed_by_location,omitempty"`
	// FellBack is why a tandem that held the call for its position did not route by it.
	FellBack       string   `json:"fell_back,omitempty"`
	TransferFailed string   `json:"transfer_failed,omitempty"`
	OnHook         bool     `json:"on_hook,omitempty"`
	Actions        []string `json:"actions"`
	Displays       []screen `json:"displays"`
	// Waiting is the text on the screen while no ALI host has answered the latest bid.
	Waiting string         `json:"waiting,omitempty"`
	Ladder  *ladder.Ladder `json:"ladder"`
}

// screen is one ALI display, with its time since dialling.
type screen struct {
	AtS    float64 `json:"at_s"`
	PSAP   string  `json:"psap"`
	Host   string  `json:"ali_host,omitempty"`
	Shown  string  `json:"shown"`
	Cause  string  `json:"cause,omitempty"`
	Rebids uint16  `json:"rebids"`
	Text   string  `json:"text"`
	Fix    *fix    `json:"fix,omitempty"`
}

type fix struct {
	Lat           float64 `json:"lat"`
	Lon           float64 `json:"lon"`
	RadiusM       int32   `json:"radius_m"`
	ConfidencePct int32   `json:"confidence_percent"`
}

func (c *Console) summarize(call *trackedCall, open openCalls) callSummary {
	p := call.progress(c.net)
	s := callSummary{
		Call:          call.ID.Number(),
		Test:          call.test,
		Attended:      call.Attended,
		ESRD:          call.ESRD(c.net),
		Outside:       call.Outside != nil,
		Unplaced:      !call.IsPlaced(),
		Dialled:       call.sessionState.Wall().Instant(call.Dialled),
		Stage:         p.stage,
		PSAP:          c.idOf(p.psap),
		TransferredTo: c.idOf(p.agency),
	}
	switch _, going := open.attempt(call); {
	case going:
	case len(call.records) == 0:
		s.Stage = ended
		s.Outcome = "lost"
	default:
		last := &call.records[len(call.records)-1]
		s.Stage = ended
		s.Outcome = last.Outcome.String()
		s.Cause = last.Cause.String()
		s.CutOff = last.CutOff
	}
	return s
}

func (c *Console) detail(call *trackedCall, open openCalls) callDetail {
	p := call.progress(c.net)
	d := callDetail{
		callSummary:      c.summarize(call, open),
		Sector:           c.sector(call.Sector),
		Position:         p.seat,
		Agencies:         c.agencies(p.zone),
		DefaultRouted:    p.defaulted.String(),
		RoutedByLocation: p.mapped != 0,
		FellBack:         p.fellBack.String(),
		Actions:          []string{},
		Displays:         []screen{},
	}
	if d.Unplaced {
		d.Sector = sector{ESRD: d.ESRD, Switch: c.idOf(call.Outside.Switch)}
	}
	story := ladder.NewBuilder(c.net, d.Call)
	story.Explain = (&wiretap{net: c.net, call: call}).explain
	waits := psap.Waits{}
	wait := &psap.Wait{}
	var bidder network.NodeID
	// Each service sends its own copies of messages, so a quick answer can arrive before its request.
	for _, m := range slices.SortedStableFunc(slices.Values(call.messages), func(a, b heard) int {
		return cmp.Compare(a.at, b.at)
	}) {
		story.Message(m.at, &m.Message)
		if waits.Of(&m.Message).Follow(&m.Message) {
			wait = waits.Of(&m.Message)
			bidder = m.From
		}
		if m.Kind == event.Displayed {
			d.Displays = append(d.Displays, c.screen(call, &m))
		}
	}
	for i := range call.records {
		story.Record(&call.records[i])
	}
	attempt, going := open.attempt(call)
	if len(call.records) == 0 || going && attempt.Dialled <= call.sessionState.Now() {
		story.Dialling(attempt)
	}
	if going && wait.IsOpen() {
		d.Waiting = render(c.net, bidder, wait.Screen(c.net, time.Now()))
	}
	if going {
		d.TransferFailed = p.transferFailure.String()
		d.OnHook = call.onHook
		for _, action := range c.actions(call, p) {
			d.Actions = append(d.Actions, action.String())
		}
	}
	d.Ladder = story.Ladder()
	return d
}

func (c *Console) agencies(zone network.ZoneID) map[string]string {
	agencies := map[string]string{}
	for agency, id := range c.net.Zones[zone].Agencies {
		if id != 0 {
			agencies[scenario.Agency(agency).String()] = c.idOf(id)
		}
	}
	return agencies
}

func (c *Console) screen(call *trackedCall, m *heard) screen {
	s := screen{
		AtS:    (m.at - call.Dialled).Seconds(),
		PSAP:   c.idOf(m.From),
		Host:   c.idOf(m.Host),
		Shown:  m.Shown.String(),
		Cause:  m.Cause.String(),
		Rebids: m.Bid.Rebids,
		Text:   screenText(c.net, m.From, &m.Message, call.sessionState.Wall().Instant(m.at)),
	}
	p := m.Position
	if m.Shown == event.PhaseII {
		s.Fix = &fix{p.Lat, p.Lon, p.RadiusM, p.ConfidencePct}
	}
	return s
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// screenText formats a display as its PSAP would show it.
func screenText(net *network.Network, at network.NodeID, m *event.Message, when time.Time) string {
	return render(net, at, psap.Screen(net, m, when))
}

func render(net *network.Network, at network.NodeID, d display.Display) string {
	return strings.TrimRight(lineEnds.Replace(net.Nodes[at].PSAP.Display.Render(d)), "\n ")
}
