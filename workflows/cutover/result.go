// Package cutover changes a network under load, in stages that follow the Ontario trial report's Schedule D.
// It has no I/O, clock or goroutine, so both the simulator and a Temporal workflow can run it.
package cutover

// Verdict is how a cutover ended.
type Verdict string

// The verdicts.
const (
	InProgress Verdict = "in_progress"
	Go         Verdict = "go"
	NoGo       Verdict = "no_go"
	// Invalid means that NATS, Temporal or a service of the twin failed, so nothing can be said of the plan.
	Invalid Verdict = "invalid"
)

// Result is the state of a cutover so far. It is in workflow histories, so its JSON is a stored format.
type Result struct {
	Plan     string  `json:"plan"`
	Scenario string  `json:"scenario"`
	Engine   string  `json:"engine"`
	Seed     uint64  `json:"seed"`
	Verdict  Verdict `json:"verdict"`
	// Reason explains the verdict in a sentence.
	Reason string  `json:"reason"`
	Stages []Stage `json:"stages"`
	// Findings are the mistakes that failed gates have shown, each named once.
	Findings []Finding `json:"findings"`
	// BackOut is nil unless moves were undone.
	BackOut *BackOut `json:"back_out"`
	// Calls sums those of the stages and the back-out. Test calls are not among them.
	Calls Calls `json:"calls"`
	// Sheet is the call-through test sheet.
	Sheet   []TestCall `json:"sheet"`
	Factors []Factor   `json:"factors"`

	// To is set for a plan that names the network before and after. Scenario is then the one before.
	To string `json:"to,omitempty"`
	// Exposures are the weaknesses of the states between the moves. Only Stranded means a no-go.
	Exposures []Exposure `json:"exposures"`
	// Handovers is the ground that changes hands between the two scenarios' boundaries, the largest first.
	Handovers []Patch `json:"handovers,omitempty"`
	// Shares, FallBacks and Reservations are those of the plan's Forecast.
	Shares       []PSAPShare `json:"shares,omitempty"`
	FallBacks    []FallBack  `json:"fall_backs,omitempty"`
	Reservations []string    `json:"reservations,omitempty"`
}

// StageKind is what a stage does.
type StageKind string

// The kinds of stage, in the order in which they come.
const (
	LoadRecords StageKind = "records"
	TestTrunks  StageKind = "trunks"
	CallThrough StageKind = "call_through"
	Baseline    StageKind = "baseline"
	Move        StageKind = "move"
	Soak        StageKind = "soak"
	Remove      StageKind = "remove"
)

// Status is how far a stage has got.
type Status string

// The statuses.
const (
	Pending          Status = "pending"
	AwaitingApproval Status = "awaiting_approval"
	Running          Status = "running"
	Passed           Status = "passed"
	Failed           Status = "failed"
	// Stopped marks a stage that was ended by a person's back-out, or by a failure of the twin itself.
	Stopped Status = "stopped"
	Skipped Status = "skipped"
)

// Stage is one step of the plan.
type Stage struct {
	// Number counts from one.
	Number int       `json:"number"`
	Kind   StageKind `json:"kind"`
	// Carrier is empty for the baseline and the soak, and in a plan that does not list carriers.
	Carrier string `json:"carrier"`
	Name    string `json:"name"`
	Status  Status `json:"status"`
	// NeedsApproval holds a live cutover until a person lets the stage start. The simulator does not wait.
	NeedsApproval bool   `json:"needs_approval"`
	ApprovedBy    string `json:"approved_by,omitempty"`
	// Attempts is more than one if a restart, or a failure of the twin itself, made the stage start again.
	Attempts int `json:"attempts"`
	// TookS is in model time.
	TookS float64 `json:"took_s"`
	Gates []Gate  `json:"gates"`
	// Window and Calls are nil for a stage that runs with no load.
	Window *Window `json:"window,omitempty"`
	Calls  *Calls  `json:"calls,omitempty"`
	// Actions are its lines of the method of procedure.
	Actions []Action `json:"actions,omitempty"`
	// WrongCallers is a sample of the calls in Calls.Routing.WrongJurisdiction, in random order. A move or a
	// removal that ran to its end has none.
	WrongCallers []Place `json:"wrong_callers,omitempty"`
}

// Window is a stage's part of the scenario's timeline, which runs only in the stages under load.
type Window struct {
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s"`
}

// Gate is a condition that a stage must meet.
type Gate struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	// Measured is what was seen, in words.
	Measured string `json:"measured"`
}

// Mistake is a kind of finding.
type Mistake string

// The mistakes.
const (
	FileRefused      Mistake = "file_refused"
	RecordRejected   Mistake = "record_rejected"
	NotDistributed   Mistake = "not_distributed"
	NoContinuity     Mistake = "no_continuity"
	MissingRecord    Mistake = "missing_record"
	WrongESN         Mistake = "wrong_esn"
	WrongTrunkOption Mistake = "wrong_trunk_option"
	WrongDisplay     Mistake = "wrong_display"
	NoDisplay        Mistake = "no_display"
	NoPosition       Mistake = "no_position"
	CallFailed       Mistake = "call_failed"
	CallsLost        Mistake = "calls_lost"
	CallsMisrouted   Mistake = "calls_misrouted"
	TooFewCalls      Mistake = "too_few_calls"
	PSAPUnreachable  Mistake = "psap_unreachable"
	RouteFailed      Mistake = "route_failed"
	TransferFailed   Mistake = "transfer_failed"
	BackOutFailed    Mistake = "back_out_failed"
	UnsafeOrder      Mistake = "unsafe_order"
	SwitchCutOff     Mistake = "switch_cut_off"
	ServiceLost      Mistake = "service_lost"
	WrongBoundary    Mistake = "wrong_boundary"
	MissingArea      Mistake = "missing_area"
	AreaUnreachable  Mistake = "area_unreachable"
	ECRFFailed       Mistake = "ecrf_failed"
	FallBackFailed   Mistake = "fall_back_failed"
	NoRoutingFix     Mistake = "no_routing_fix"
	TooFewTrunks     Mistake = "too_few_trunks"
	NewSinglePoint   Mistake = "new_single_point"
	LinkFailed       Mistake = "link_failed"
	AreasOverlap     Mistake = "areas_overlap"
	AreaDisagrees    Mistake = "area_disagrees"
	TooManyFallBacks Mistake = "too_many_fall_backs"
	TandemLeftOut    Mistake = "tandem_left_out"
	SectorInNoArea   Mistake = "sector_in_no_area"
	ServesWorse      Mistake = "serves_worse"
)

// Finding names one thing to fix.
type Finding struct {
	Stage   int     `json:"stage"`
	Carrier string  `json:"carrier"`
	Mistake Mistake `json:"mistake"`
	// Subject is the ESRD, trunk group, file or element at fault.
	Subject string `json:"subject"`
	Detail  string `json:"detail"`
	// Patch is set for a WrongBoundary.
	Patch *Patch `json:"patch,omitempty"`
}

// BackOut is the undoing of every move that was made.
type BackOut struct {
	Stage  int    `json:"stage"`
	Reason string `json:"reason"`
	// AfterS is the model time from the start of the stage.
	AfterS float64 `json:"after_s"`
	// Carriers names the moves, in the order in which they were undone.
	Carriers []string `json:"carriers"`
	// Calls are those that the load dialled after it, which may be none.
	Calls Calls `json:"calls"`
	// Tests has a call from each switch that was put back, and Proved is set if every one passed.
	Tests  []TestCall `json:"tests"`
	Proved bool       `json:"proved"`
}

// TestKind is what a test call proves.
type TestKind string

// The kinds of test call. All but the first may ring at real PSAPs.
const (
	// SectorTest proves a sector's routing and display over one route, or a route's default, at the test PSAP.
	SectorTest TestKind = ""
	// PSAPTest proves one route into a PSAP.
	PSAPTest TestKind = "psap"
	// TransferTest proves a selective transfer to an agency.
	TransferTest TestKind = "transfer"
	// BackOutTest proves that a switch is back on its old trunks.
	BackOutTest TestKind = "back_out"
	// BoundaryTest proves one ECRF's answer about one place.
	BoundaryTest TestKind = "boundary"
	// AreaTest proves that a tandem delivers a call from a PSAP's area to that PSAP.
	AreaTest TestKind = "area"
	// FallBackTest proves that a call with too coarse a position goes by its sector.
	FallBackTest TestKind = "fall_back"
	// RoutingFixTest proves that a handset's own position gets to a tandem in time.
	RoutingFixTest TestKind = "routing_fix"
	// DisplayTest proves that a PSAP gets a position and a rebid, on one route into it.
	DisplayTest TestKind = "display"
	// CrossingTest proves a transfer between two PSAPs whose areas meet.
	CrossingTest TestKind = "crossing"
	// LinkTest proves one link to an ECRF, a location server or an MPC.
	LinkTest TestKind = "link"
)

// Place is a point on the ground.
type Place struct {
	Lat float64 `json:"lat"`
	Lon float64 `json:"lon"`
}

// TestCall is one line of the call-through test sheet.
type TestCall struct {
	Kind TestKind `json:"kind,omitempty"`
	// Into is the trunk group into the first PSAP, if the call is held to one. Agency is the button of a TransferTest.
	Into   string `json:"into,omitempty"`
	Agency string `json:"agency,omitempty"`
	// Place is the position that a tandem had to route by, and ECRF the one that it asked.
	Place *Place `json:"place,omitempty"`
	ECRF  string `json:"ecrf,omitempty"`
	// Link is the one that a LinkTest tries, such as "t1 to ecrf2".
	Link string `json:"link,omitempty"`

	Carrier string `json:"carrier"`
	// ESRD is empty for a route's test of default routing.
	ESRD  string `json:"esrd"`
	Route string `json:"route"`
	// Trunk counts from one.
	Trunk    int      `json:"trunk"`
	Intended Delivery `json:"intended"`
	Observed Delivery `json:"observed"`
	// Tries counts the calls that it took. The rest of the line is about the last.
	Tries int `json:"tries"`
	// SetupS runs from dialling to ringing, and is nil if the call never rang.
	SetupS *float64 `json:"setup_s"`
	Passed bool     `json:"passed"`
	// Stage is set for a call that is made after a move.
	Stage int `json:"stage,omitempty"`
	// Mistake is empty if it passed. So is Detail, unless the PSAP was closed.
	Mistake Mistake `json:"mistake,omitempty"`
	Detail  string  `json:"detail,omitempty"`
}

// Delivery is where a test call was routed, and what the screen showed.
type Delivery struct {
	ESN int `json:"esn"`
	// PSAP is the one that the call rang at, or for a SectorTest the one that a real call would have gone to.
	PSAP          string `json:"psap"`
	DefaultRouted bool   `json:"default_routed"`
	// Display is the last screen's kind: phase1, phase2, location_error, no_record, no_ali or carrier_only.
	Display  string `json:"display"`
	Address  string `json:"address"`
	Callback string `json:"callback"`
	// Source is set for a DisplayTest.
	Source Source `json:"source,omitempty"`
	Presentation
}

// Factor is one of Schedule E's assessment factors that can be measured.
type Factor struct {
	// Item is its part and number in the schedule, such as 1.7.
	Item string `json:"item"`
	Name string `json:"name"`
	// Value is nil if no call could be measured. LineSide is the same measure before the move, where there is one.
	Value    *float64 `json:"value"`
	LineSide *float64 `json:"line_side,omitempty"`
	// Unit is "share" or "s".
	Unit string `json:"unit"`
	// Sample counts the calls, or uses of a feature, behind the value.
	Sample   int    `json:"sample"`
	Measured string `json:"measured"`
}
