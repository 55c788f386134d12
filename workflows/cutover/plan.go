package cutover

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
)

// Plan is a plan file made ready to run.
type Plan struct {
	Name string
	// Net holds the old equipment and the new.
	Net *network.Network
	// TestPSAP is none if the sectors' test calls ring at their own PSAPs.
	TestPSAP network.NodeID
	// Carriers are the moves, in order. In a plan that lists carriers, each move is one of them.
	Carriers []Part
	// These are lengths of time under load. Lead comes before each move and after a back-out, and Watch after each
	// move.
	Baseline, Lead, Watch, Soak clock.Time
	Limits                      Limits

	// Change is set for a plan that names the network before and after.
	Change *Change `json:",omitzero"`
	// Exposures are the weaknesses of the states between the moves.
	Exposures []Exposure `json:"-"`
}

// Change is what a plan with two scenarios has besides its moves.
type Change struct {
	// From and To name the scenarios.
	From, To string
	// Opening and OpeningRecords make Net behave as the network before the change.
	Opening        network.Retranslation
	OpeningRecords []*network.Revision
	// Preparation is all that is added before any traffic moves. Its Retranslation leads to the network on which the
	// first tests are made: the one after the change, but with the records that have yet to be changed.
	Preparation Part
	// Untestable are the sectors that cannot be tested fully until their records have been changed.
	Untestable []network.SectorID
	// Losses are what callers have before the change, and would not have after it.
	Losses []Finding `json:",omitzero"`
	// Unfit are the ways in which the network after the change does not suit routing by location.
	Unfit []Finding `json:",omitzero"`
	// SinglePoints are the losses of redundancy that the plan does not accept.
	SinglePoints []Finding `json:",omitzero"`
	// Handovers is the ground that changes hands between the two scenarios' boundaries.
	Handovers []Patch `json:",omitzero"`
	// Ground is nil if neither scenario has boundaries.
	Ground *Ground `json:"-"`
	// Forecast and Background follow from the scenarios and the plan's settings.
	Forecast   Forecast   `json:"-"`
	Background Background `json:"-"`
	// Removal takes away what is left over. It is nil if nothing is.
	Removal *Part
	// VoiceOnly is set if neither network has an ALI host, so that there is no display to judge.
	VoiceOnly bool
	// LeastCallsGiven is false if the plan leaves Limits.LeastCalls to its default.
	LeastCallsGiven bool
}

// Carrier is the part of a plan that moves one carrier off its line-side trunks.
type Carrier = Part

// Part is a piece of a cutover that is made, and backed out, as a whole.
type Part struct {
	ID string
	// Switches are those whose routing it changes, and from which a test call must prove a back-out.
	Switches []network.NodeID
	// Files is empty if its records are already in the databases.
	Files []RecordFile
	// New are the groups that it puts in service. Old are line-side groups that come after them in the same hunts,
	// and so can be withheld at the same instant.
	New, Old []network.GroupID
	// KeepsOld leaves the line-side groups in the hunt, for overflow.
	KeepsOld      bool
	NeedsApproval bool

	// Retranslation applies to the calls dialled after the move. The groups that it closes are withheld once the
	// earlier calls have ended.
	Retranslation network.Retranslation `json:",omitzero"`
	// Added are the records that a preparation adds, besides those of its files.
	Added []*network.Revision `json:",omitzero"`
	// Changes are what the elements are told at the move, and Undo what they are told at a back-out.
	Changes []network.Change `json:",omitzero"`
	Undo    []network.Change `json:",omitzero"`
	// Sectors are those whose calls count as moved from then on, besides those of a carrier's switches.
	Sectors []network.SectorID `json:",omitzero"`
	// Preloaded are the sectors whose records and routes must change at one instant.
	Preloaded []Preloaded `json:",omitzero"`
	// Retested are the sectors that make test calls after the move.
	Retested []network.SectorID `json:",omitzero"`
	// RetestsPSAPs has every PSAP and agency called again after the move.
	RetestsPSAPs bool `json:",omitzero"`
	// Known are mistakes that can be seen without a call. They fail the stage before it changes anything.
	Known []Finding `json:",omitzero"`
	// Actions describe it, in the method of procedure.
	Actions []Action `json:",omitzero"`
}

// RecordFile is the result of loading one of a carrier's files into the data system.
type RecordFile struct {
	Name, Summary string
	// Returns names the return files.
	Returns  []string
	Accepted bool
	// Unposted counts the records that were rejected or held, and Faults explains the first of them.
	Unposted  int
	Faults    []string
	Revisions []*network.Revision
}

// Limits are the gates of a move and of the soak. The shares are of the calls that moved carriers dial in the stage.
type Limits struct {
	Lost, Misrouted, Unlocated float64
	LeastCalls                 int
}

// step is a stage with what is needed to carry it out.
type step struct {
	Stage
	part *Part
	// from and to are its part of the scenario's timeline.
	from, to clock.Time
}

// stageNames gives each kind of stage its name in a plan that lists carriers, and in one with two scenarios. The id of
// the stage's part takes the place of %s.
var stageNames = map[StageKind]struct{ ofCarriers, ofChange string }{
	LoadRecords: {"Load the records of %s", "Add elements, trunks and records"},
	TestTrunks:  {"Test the trunks of %s", "Test the new trunks"},
	CallThrough: {"Call through from %s", "Call through"},
	Baseline:    {"Measure line-side service", "Measure today's service"},
	Move:        {"Move %s", "Move %s"},
	Soak:        {"Soak", "Soak"},
	Remove:      {"", "Remove the old"},
}

func (p *Plan) steps() []step {
	var steps []step
	var timeline clock.Time
	add := func(kind StageKind, part *Part, load clock.Time) {
		s := step{part: part, from: timeline, to: timeline + load}
		s.Stage = Stage{Number: len(steps) + 1, Kind: kind, Status: Pending, Gates: []Gate{}}
		s.Name = stageNames[kind].ofChange
		if p.Change == nil {
			s.Name = stageNames[kind].ofCarriers
		}
		if part != nil {
			s.Name = strings.Replace(s.Name, "%s", part.ID, 1)
			s.NeedsApproval = s.moves() && part.NeedsApproval
		}
		if part != nil && p.Change == nil {
			s.Carrier = part.ID
		}
		timeline = s.to
		if load > 0 {
			s.Window = &Window{s.from.Seconds(), s.to.Seconds()}
		}
		steps = append(steps, s)
	}
	for _, kind := range []StageKind{LoadRecords, TestTrunks, CallThrough} {
		for _, part := range p.preparations() {
			if p.needs(part, kind) {
				add(kind, part, 0)
			}
		}
	}
	add(Baseline, nil, p.Baseline)
	for i := range p.Carriers {
		add(Move, &p.Carriers[i], p.Lead+p.Watch)
	}
	add(Soak, nil, p.Soak)
	if p.Change != nil && p.Change.Removal != nil {
		add(Remove, p.Change.Removal, p.Watch)
	}
	return steps
}

// moves reports whether the stage makes its part's change.
func (s *step) moves() bool { return s.Kind == Move || s.Kind == Remove }

// preparations are the parts that are added and tested before any traffic moves.
func (p *Plan) preparations() (parts []*Part) {
	if p.Change != nil {
		return []*Part{&p.Change.Preparation}
	}
	for i := range p.Carriers {
		parts = append(parts, &p.Carriers[i])
	}
	return parts
}

// needs reports whether a preparation has anything to do in a kind of stage.
func (p *Plan) needs(part *Part, kind StageKind) bool {
	if kind == LoadRecords {
		return len(part.Files) > 0 || p.Change != nil
	}
	return kind == CallThrough || len(part.New) > 0
}

// Length is the total time of the stages under load.
func (p *Plan) Length() clock.Time {
	steps := p.steps()
	return steps[len(steps)-1].to
}

// LastMove is the time on the scenario's timeline by which all traffic has moved.
func (p *Plan) LastMove() clock.Time {
	return p.Baseline + clock.Time(len(p.Carriers))*(p.Lead+p.Watch) - p.Watch
}

// TestCalls is the most lines that the call-through test sheet can have.
func (p *Plan) TestCalls() (count int) {
	for _, step := range p.steps() {
		view := p.under(p.translationsIn(step))
		if step.Kind == CallThrough {
			count += len(view.testsOf(step.part))
		} else if step.moves() {
			count += len(view.retestsOf(step.part))
		}
		if p.callsPSAPsIn(step) {
			for _, target := range view.destinations() {
				count += len(target.routes)
			}
		}
		if p.callsPSAPsIn(step) || step.moves() && p.retestsAgencies() {
			count += len(view.transferTests(nil))
		}
		for _, one := range p.areaSeriesIn(step) {
			count += len(one.trials)
		}
	}
	return count
}

// callsPSAPsIn reports whether a stage calls every PSAP and agency. They are the same for every preparation, so they
// are called once, after the last one's own tests.
func (p *Plan) callsPSAPsIn(s step) bool {
	preparations := p.preparations()
	return s.Kind == CallThrough && s.part == preparations[len(preparations)-1] || s.moves() && s.part.RetestsPSAPs
}

// routes are the groups that a carrier's switches hunt once it has moved.
func (c *Part) routes() []network.GroupID {
	if c.KeepsOld {
		return slices.Concat(c.New, c.Old)
	}
	return c.New
}

// retired are the groups that a move withholds at once.
func (c *Part) retired() []network.GroupID {
	if c.KeepsOld {
		return nil
	}
	return c.Old
}

// IsLineSide reports whether a group has line-side trunks, which a cutover moves away from.
func IsLineSide(group *network.Group) bool { return group.Signalling.IsLineSide() }
