package sizing

import (
	"github.com/e911twin/e911twin/internal/input/inventory"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Result is a sizing. Its JSON is a released format.
type Result struct {
	Scenario string  `json:"scenario"`
	Seed     uint64  `json:"seed"`
	Target   float64 `json:"target"`
	// AnswerShare of calls should ring for no longer than AnswerWithinS.
	AnswerShare   float64  `json:"answer_share"`
	AnswerWithinS float64  `json:"answer_within_s"`
	Staffing      Staffing `json:"positions"`
	// Confirmed is set if every size is shown to meet the target, by simulation or by a formula that applies to its
	// traffic. Otherwise the network is Failing, or some groups are NotShown.
	Confirmed bool `json:"confirmed"`
	// Failing is set if some group still failed in the last simulation of the sized network.
	Failing bool `json:"failing"`
	// NotShown lists the groups whose calls were too few to show that any size meets the target.
	NotShown []string `json:"not_shown"`
	// Basis is what set the length of a run, and SimulatedCalls counts the calls of all runs.
	Basis          traffic.Basis `json:"basis"`
	SimulatedCalls uint64        `json:"simulated_calls"`

	// HeldEndToEnd is set if the whole path was held to the target too.
	HeldEndToEnd bool    `json:"end_to_end"`
	Traffic      Traffic `json:"traffic"`
	// Growth is the share by which calls grow each year. Years starts with today, and the lists after it are the
	// last's.
	Growth float64 `json:"growth"`
	Prices Prices  `json:"prices"`
	// Order is that of all years.
	Order  Order  `json:"order"`
	Totals Totals `json:"totals"`
	Years  []Year `json:"years"`

	TrunkGroups []Group    `json:"trunk_groups"`
	ESRKPools   []Group    `json:"esrk_pools"`
	PSAPs       []Shift    `json:"psaps"`
	Cases       []Case     `json:"cases"`
	Floods      []Flood    `json:"floods"`
	Exposures   []Exposure `json:"exposures,omitempty"`
	Warnings    []string   `json:"warnings"`

	// DataWarnings are the first of the Warnings: those about how a log or a planner's spreadsheets were read.
	DataWarnings []string `json:"-"`

	// Import is set for a network that was made from an inventory and its usage.
	Import *inventory.Report `json:"import,omitempty"`

	// Sized is the scenario as given, with the new sizes.
	Sized *scenario.File `json:"-"`
}

// Method is what set a group's size.
type Method string

// The methods.
const (
	// ByFormula is what the formulas ask for, which simulation did not contradict.
	ByFormula Method = "formula"
	// BySimulation is what runs found, where the formula does not apply or is too rough to decide.
	BySimulation Method = "simulation"
	// ByMinimum is for a group that no call reaches.
	ByMinimum Method = "minimum"
	// Unsized is for a backup, which keeps its trunks.
	Unsized Method = "unsized"
)

// Group is one trunk group, or one pool of ESRKs, whose keys count as trunks.
type Group struct {
	ID    string `json:"id"`
	From  string `json:"from"`
	To    string `json:"to,omitempty"`
	Today int    `json:"today"`
	// Trunks is how many are needed, and DS1s the carriers of 24 that they fill.
	Trunks int `json:"trunks"`
	DS1s   int `json:"ds1s"`
	// FewestPossible is the smallest size that was not ruled out. It is below Trunks where the evidence cannot
	// separate the two.
	FewestPossible int `json:"fewest_possible"`
	// NeededToday and fewestToday are Trunks and FewestPossible before any growth.
	NeededToday int `json:"needed_today"`
	fewestToday int
	// RunsOutMonth is when Today's trunks stop being enough: 0 for already, and 1 for the coming month. It is nil
	// without growth, and if that is over 30 years away or cannot be told.
	RunsOutMonth *int     `json:"runs_out_month"`
	Order        Order    `json:"order"`
	Method       Method   `json:"method"`
	Reasons      []Reason `json:"reasons"`
	// SharedWith lists the other groups between the same ends. The Grading is of them all together.
	SharedWith []string `json:"shared_with,omitempty"`
	*Grading
}

// Grading is how a size was found. A backup, or a group that no call reaches, has none.
type Grading struct {
	// Table is an Erlang B table's trunks for TableErlangs, the talk time of the busy hour. For a standby group
	// that is the whole busy hour, which it takes when the tandem Lost is down.
	Table        int     `json:"table_trunks"`
	TableErlangs float64 `json:"table_erlangs"`
	// Erlangs and Peakedness are what the formula was given: the time for which trunks are held, in the case
	// that loads them most. That is with the tandem Lost, if any, and in the BusyHour if the load varies.
	Erlangs    float64 `json:"erlangs"`
	Peakedness float64 `json:"peakedness"`
	Lost       string  `json:"lost_tandem,omitempty"`
	BusyHour   string  `json:"busy_hour,omitempty"`
	// Blocking, and that with one trunk fewer, are for the WorstHour. They are the formula's if it set the size and
	// no run contradicts it, and otherwise they were measured.
	Blocking float64 `json:"blocking"`
	OneFewer float64 `json:"blocking_one_fewer"`
	// WorstHour is the clock hour that set the size, if the load or the staffing varies.
	WorstHour string `json:"worst_hour,omitempty"`
	// InSeriesWith lists the groups that carry the same calls before or after this one. The first turns away all that
	// the next would block, so their blocking is measured together.
	InSeriesWith []string `json:"in_series_with,omitempty"`
	// HeadroomPercent is the growth in traffic after which it would need another trunk. It is nil for a group
	// that takes only stray overflow.
	HeadroomPercent *float64 `json:"headroom_percent"`
	// Confirmation is the worst case in the last simulation of the sized network.
	Confirmation   Point         `json:"confirmation"`
	GradeOfService tally.Verdict `json:"grade_of_service"`
	// Curve is the run that set the size, on that many trunks and on its neighbours.
	Curve []Point `json:"curve"`
}

// Point is the same calls on one number of trunks.
type Point struct {
	Trunks   int            `json:"trunks"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
	// BusyHour is the blocking in that hour alone, where the load varies.
	BusyHour *tally.Interval `json:"busy_hour_blocking,omitempty"`
	// Judged is the figure that the verdict rests on.
	Judged Judged `json:"judged"`
	// Formula is for the worst hour. Contradicted is set where the simulation shows it to be wrong.
	Formula      float64 `json:"formula"`
	Contradicted bool    `json:"formula_contradicted,omitempty"`
}

// Judged is the calls of the hour that decides a verdict, or of all hours.
type Judged struct {
	Hour     string         `json:"hour,omitempty"`
	Offered  uint64         `json:"offered"`
	Blocked  uint64         `json:"blocked"`
	Blocking tally.Interval `json:"blocking"`
}

func judgedOf(j tally.Judgement) Judged {
	judged := Judged{Offered: j.Offered, Blocked: j.Blocked, Blocking: j.Blocking}
	if j.Hour != tally.AllHours {
		judged.Hour = hourText(j.Hour)
	}
	return judged
}

// Reason is one cause of a size's differing from the table's.
type Reason struct {
	Code string `json:"code"`
	Text string `json:"text"`
}

// Shift is a PSAP's positions, all day or From a time of day.
type Shift struct {
	ID    string `json:"id"`
	From  string `json:"from,omitempty"`
	Today int    `json:"today"`
	// TodayUnknown is set if the scenario gives no positions. Today is then 0 and none is ordered. Unless the
	// fewest positions were asked for, the trunks are sized for calls that never wait.
	TodayUnknown bool `json:"today_unknown,omitempty"`
	// Positions is the fewest that meet the answer target. It is today's unless Sized.
	Positions int  `json:"positions"`
	Sized     bool `json:"sized"`
	// Staffed is what the trunks were sized for, and what the sized scenario has.
	Staffed int `json:"staffed"`
	// ErlangC is the formula's positions for the Erlangs of the shift's BusyHour.
	ErlangC  int     `json:"erlang_c"`
	Erlangs  float64 `json:"erlangs"`
	BusyHour string  `json:"busy_hour,omitempty"`
	// InTime is the share of that hour's calls that rang no longer than the target, with Positions.
	InTime *tally.Interval `json:"answered_in_time,omitempty"`
	Order  Order           `json:"order"`
}

// Flood is a carrier with more trunks from its switches than lead into a PSAP that they serve.
type Flood struct {
	// Sized is false for today's network.
	Sized         bool   `json:"sized"`
	Carrier       string `json:"carrier"`
	PSAP          string `json:"psap"`
	CarrierTrunks int    `json:"carrier_trunks"`
	PSAPTrunks    int    `json:"psap_trunks"`
}
