// Package report turns a tally into what users read: the result, as JSON or text, and call detail records.
package report

import (
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Engine names what ran the calls.
type Engine string

// The engines.
const (
	Simulator Engine = "simulator"
	Live      Engine = "live"
)

// Result is a run's outcome. Its JSON is a released format.
type Result struct {
	Scenario string `json:"scenario"`
	Engine   Engine `json:"engine"`
	Seed     uint64 `json:"seed"`
	Length   Length `json:"length"`
	// VoiceOnly is set if no displays were simulated.
	VoiceOnly bool `json:"voice_only,omitempty"`
	// NoALI is set if the network models no ALI. The counts of displays are then zero, and measure nothing.
	NoALI bool `json:"no_ali,omitempty"`
	// Target is the grade of service that the verdicts are against.
	Target float64 `json:"target"`
	Grade

	Calls   tally.Counts `json:"calls"`
	Redials tally.Counts `json:"redials"`
	Causes  []Cause      `json:"causes"`
	Times   Times        `json:"times"`

	TrunkGroups  []Group       `json:"trunk_groups"`
	ESRKPools    []Group       `json:"esrk_pools,omitempty"`
	PSAPs        []PSAP        `json:"psaps"`
	Expectations []Expectation `json:"expectations"`
	Faults       []Fault       `json:"faults,omitempty"`
	Notices      []Notice      `json:"ali_notices,omitempty"`
	SIPNotices   []SIPNotice   `json:"sip_notices,omitempty"`
	// Jurisdiction is given if the scenario has boundaries.
	Jurisdiction *Jurisdiction `json:"jurisdiction,omitempty"`
	// Routing is given if a tandem routes by location.
	Routing *Routing `json:"location_routing,omitempty"`
	// TwoActive is when more than one ALI host answered bids.
	TwoActive []Spell `json:"two_active,omitempty"`
	// Outages lists the PSAPs that faults left without voice or without ALI.
	Outages  []Outage `json:"outages,omitempty"`
	Timeline []Step   `json:"timeline,omitempty"`
	// Hours is given where the load varies through the day.
	Hours []Hour `json:"hours,omitempty"`

	Machinery *Machinery     `json:"live,omitempty"`
	Ladder    *ladder.Ladder `json:"ladder,omitempty"`

	// untimed is set if the notices stop short of the run's end.
	untimed bool
}

// Length is how long the run was, and why.
type Length struct {
	Basis   traffic.Basis `json:"basis"`
	SpanS   float64       `json:"span_s"`
	WarmUpS float64       `json:"warm_up_s"`
	// FromS is the start of a live run's window in model seconds. From is the same moment as a local time.
	FromS float64 `json:"from_s,omitempty"`
	From  string  `json:"from,omitempty"`
	// InProgress counts the earlier calls that held trunks when a console's drill began. They are in no other count.
	InProgress int `json:"in_progress_at_start,omitempty"`
	// Cap is the most calls of a run that goes on until it is settled.
	Cap         uint64 `json:"cap,omitempty"`
	Settled     bool   `json:"settled"`
	Interrupted bool   `json:"interrupted"`
	// Unfinished calls were still waiting when the run was stopped, and are in no other count.
	Unfinished uint64 `json:"unfinished"`
	// Missed says which hours that matter the run did not cover.
	Missed string `json:"missed,omitempty"`
	// Requested is set if the length was asked for this run, and did not come from the scenario.
	Requested bool `json:"requested,omitempty"`
}

// Grade is blocking, with its 95% interval and what that says of the target.
type Grade struct {
	Blocking tally.Interval `json:"blocking"`
	// BusyHour is given where the load varies through the day.
	BusyHour       *BusyHour     `json:"busy_hour,omitempty"`
	GradeOfService tally.Verdict `json:"grade_of_service"`
	// Judged is the figure that the verdict rests on. Older stored results lack it, so read it by JudgedFigure.
	Judged *Judged `json:"judged,omitempty"`
}

// BusyHour is the clock hour with the most traffic, over all days of the run.
type BusyHour struct {
	Start    string         `json:"start"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
	Erlangs  float64        `json:"carried_erlangs"`
}

// Hour is the calls dialled in one clock hour, over all days of the run.
type Hour struct {
	Start    string         `json:"start"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
}

// Group is one trunk group, or one pool of ESRKs.
type Group struct {
	ID     string `json:"id"`
	From   string `json:"from"`
	To     string `json:"to,omitempty"`
	Trunks int    `json:"trunks"`
	Backup bool   `json:"backup,omitempty"`
	// Standby is set if it was no call's first choice: it took only what other groups refused, or nothing. It is
	// never set in a run with faults, where such a group may carry the whole load.
	Standby bool   `json:"standby,omitempty"`
	Offered uint64 `json:"offered"`
	// Blocked counts the calls that it had no trunk for, whether or not another group took them.
	Blocked uint64 `json:"blocked"`
	Grade
	Erlangs float64 `json:"carried_erlangs"`
	// OutOfService is set if it refused calls while a fault left it no working trunk. Blocked and Grade count those
	// calls too. InService leaves them out, and is nil if the fault was not in the scenario.
	OutOfService bool   `json:"out_of_service,omitempty"`
	InService    *Grade `json:"in_service,omitempty"`
}

// PSAP is one answering point. Its counts take in the calls transferred to it.
type PSAP struct {
	ID          string         `json:"id"`
	Positions   int            `json:"positions"`
	Offered     uint64         `json:"offered"`
	Answered    uint64         `json:"answered"`
	Abandoned   uint64         `json:"abandoned"`
	TransfersIn uint64         `json:"transfers_in"`
	MeanWaitS   float64        `json:"mean_wait_s"`
	Wait        tally.Interval `json:"wait_s"`
	// These are shares of the calls answered.
	Within15S float64 `json:"answered_within_15s"`
	Within20S float64 `json:"answered_within_20s"`
	Erlangs   float64 `json:"talk_erlangs"`
	// These are the metrics within_15s and within_20s, which count callers who hung up. They are nil if no call
	// rang, and in older stored results.
	InTime15S *float64 `json:"within_15s,omitempty"`
	InTime20S *float64 `json:"within_20s,omitempty"`
	// ByShift is set if the staffing varies. Positions is then that of the largest shift. It is a pointer so that
	// a PSAP stays comparable, as it was in the first release.
	*ByShift
}

// ByShift holds a PSAP's figures for each of its shifts.
type ByShift struct {
	Shifts []Shift `json:"shifts"`
}

func (b *ByShift) shifts() []Shift {
	if b == nil {
		return nil
	}
	return b.Shifts
}

// Shift is the calls that rang at a PSAP during one of its shifts.
type Shift struct {
	From      string `json:"from"`
	Positions int    `json:"positions"`
	// InTime15S is nil if no call rang.
	InTime15S *float64 `json:"within_15s,omitempty"`
}

// Cause counts the calls that had one trouble for one reason.
type Cause struct {
	Trouble string `json:"trouble"`
	Cause   string `json:"cause"`
	Calls   uint64 `json:"calls"`
}

// Times are the delays that callers and call takers see.
type Times struct {
	DialToRing    Spread `json:"dial_to_ring"`
	RingToAnswer  Spread `json:"ring_to_answer"`
	DialToDisplay Spread `json:"dial_to_display"`
	DialToPhase2  Spread `json:"dial_to_phase2"`
}

// Spread sums up a delay, in seconds of model time.
type Spread struct {
	Calls uint64  `json:"calls"`
	Mean  float64 `json:"mean_s"`
	P50   float64 `json:"p50_s"`
	P90   float64 `json:"p90_s"`
	P95   float64 `json:"p95_s"`
	P99   float64 `json:"p99_s"`
	Max   float64 `json:"max_s"`
}

// Step is the calls dialled in one part of a run.
type Step struct {
	FromS float64      `json:"from_s"`
	ToS   float64      `json:"to_s"`
	Calls tally.Counts `json:"calls"`
}

// Machinery is the health of NATS, Temporal and the services in a live run.
type Machinery struct {
	// Valid is false if they lagged or failed enough to bend the figures. It stays the first field, which is where a
	// database's list of runs looks for it.
	Valid    bool     `json:"valid"`
	Problems []string `json:"problems"`
	// Notes say how the figures differ from the simulator's without being invalid.
	Notes []string `json:"notes"`
	Speed float64  `json:"speed"`
	// StoredAs is the run's id in the database, if it was stored.
	StoredAs string `json:"stored_as,omitempty"`
	// Dialled counts attempts started, and Lost those of which no record came back.
	Dialled uint64 `json:"dialled"`
	Lost    uint64 `json:"lost"`
	// The lag is how long after its time a lifecycle's request reached its service, in real seconds.
	MeanLagS  float64 `json:"mean_lag_s"`
	WorstLagS float64 `json:"worst_lag_s"`
}
