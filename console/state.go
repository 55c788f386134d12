package console

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/e911twin/e911twin/loadtest/live"
)

// state is the network at one moment. While a measured run has the network, only the time, elements and groups are set.
type state struct {
	// Status is starting, up, or away while a measured run has the network.
	Status string  `json:"status"`
	NowS   float64 `json:"now_s"`
	Speed  float64 `json:"speed"`
	// Elements and TrunkGroups are in the same order as in the topology.
	Elements    []elementState `json:"elements"`
	TrunkGroups []groupState   `json:"trunk_groups"`
	Faults      []fault        `json:"faults"`
	Load        *load          `json:"load"`
	InProgress  int            `json:"in_progress"`
	// Ringing counts the calls that wait for a person to answer.
	Ringing int `json:"ringing"`
	// LateALI counts the calls, ended or not, whose display was late or did not come.
	LateALI int        `json:"late_ali"`
	Ended   outcomes   `json:"ended"`
	Events  []logEntry `json:"events"`
	// Affected has, for each harm, a count and the latest calls behind it.
	Affected affected    `json:"affected"`
	Drill    *drillState `json:"drill"`
	// Troubles are failures of the twin itself, and not of the modelled network.
	Troubles []string `json:"troubles"`
}

func (c *Console) getState(w http.ResponseWriter, r *http.Request) error {
	now := state{
		Status:      "starting",
		Elements:    []elementState{},
		TrunkGroups: []groupState{},
		Faults:      []fault{},
		Events:      []logEntry{},
		Troubles:    []string{},
		Affected:    affected{},
	}
	switch s := c.latest(); {
	case s == nil:
	case s.over():
		c.observeAway(r.Context(), &now)
	default:
		c.observe(s, &now)
	}
	c.observeNATS(&now)
	now.Troubles = append(now.Troubles, c.storage.troubles()...)
	return reply(w, http.StatusOK, now)
}

func (c *Console) observe(s *sessionState, into *state) {
	services := s.States()
	faults := c.timeline(s)
	open := s.Open()
	now := max(0, s.Now())
	into.Status = "up"
	into.Speed = s.Speed
	into.Troubles = append(into.Troubles, s.Troubles()...)
	if s.NATSBroke() && !slices.Contains(into.Troubles, live.BrokenNATS) {
		into.Troubles = append(into.Troubles, live.BrokenNATS)
	}
	c.observeServices(services, faults, now, into)
	for _, f := range faults {
		if f.Until > now {
			into.Faults = append(into.Faults, c.describeFault(f, now))
		}
		into.Events = append(into.Events, s.eventsOf(f.Fault, now)...)
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	for _, caller := range open {
		if caller.Dialled <= now {
			into.InProgress++
		}
		if call := c.calls.byNumber[caller.ID.Number()]; caller.Attended && call != nil &&
			call.progress(c.net).stage == ringing {
			into.Ringing++
		}
	}
	into.Load = s.load
	into.Ended = s.ended
	into.Affected = s.affected.clone()
	into.Drill = s.drill.state()
	into.LateALI = len(s.lateALI)
	into.Events = append(into.Events, s.events...)
	slices.SortStableFunc(into.Events, func(a, b logEntry) int { return cmp.Compare(a.AtS, b.AtS) })
	slices.Reverse(into.Events)
	into.Events = into.Events[:min(len(into.Events), maxEvents)]
}

// observeNATS reports an outage of NATS, in which an element's silence says nothing about the element.
func (c *Console) observeNATS(into *state) {
	conn := c.Network.Bus
	if conn == nil || conn.Settled() {
		return
	}
	if !conn.Connected() {
		into.Troubles = append(into.Troubles,
			"NATS cannot be reached, so the elements' health is not known, and faults that are due wait for it")
	}
	for i := range into.Elements {
		if e := &into.Elements[i]; e.Health == hung || !conn.Connected() {
			e.Health = unknown
		}
	}
}
