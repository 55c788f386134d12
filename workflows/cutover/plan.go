package cutover

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Plan is a plan file made ready to run.
type Plan struct {
	Name     string
	Net      *network.Network
	TestPSAP network.NodeID
	// Carriers are in the order of their moves.
	Carriers []Carrier
	// These are lengths of time under load. Lead comes before each move and after a back-out, and Watch after each
	// move.
	Baseline, Lead, Watch, Soak clock.Time
	Limits                      Limits
}

// Carrier is one carrier's part in a plan.
type Carrier struct {
	ID       string
	Switches []network.NodeID
	// Files is empty if its records are already in the databases.
	Files []RecordFile
	// New are its E9-1-1 groups, and Old its line-side ones.
	New, Old []network.GroupID
	// KeepsOld leaves the line-side groups in the hunt, for overflow.
	KeepsOld      bool
	NeedsApproval bool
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
	carrier *Carrier
	// from and to are its part of the scenario's timeline.
	from, to clock.Time
}

func (p *Plan) steps() []step {
	var steps []step
	var timeline clock.Time
	add := func(kind StageKind, carrier *Carrier, name string, load clock.Time) {
		s := step{
			Stage{Number: len(steps) + 1, Kind: kind, Name: name, Status: Pending, Gates: []Gate{}},
			carrier,
			timeline,
			timeline + load,
		}
		if carrier != nil {
			s.Carrier = carrier.ID
			s.Name = fmt.Sprintf(name, carrier.ID)
			s.NeedsApproval = kind == Move && carrier.NeedsApproval
		}
		timeline = s.to
		if load > 0 {
			s.Window = &Window{s.from.Seconds(), s.to.Seconds()}
		}
		steps = append(steps, s)
	}
	each := func(kind StageKind, name string, load clock.Time) {
		for i := range p.Carriers {
			if kind != LoadRecords || len(p.Carriers[i].Files) > 0 {
				add(kind, &p.Carriers[i], name, load)
			}
		}
	}
	each(LoadRecords, "Load the records of %s", 0)
	each(TestTrunks, "Test the trunks of %s", 0)
	each(CallThrough, "Call through from %s", 0)
	add(Baseline, nil, "Measure line-side service", p.Baseline)
	each(Move, "Move %s", p.Lead+p.Watch)
	add(Soak, nil, "Soak", p.Soak)
	return steps
}

// Length is the total time of the stages under load.
func (p *Plan) Length() clock.Time {
	return p.Baseline + clock.Time(len(p.Carriers))*(p.Lead+p.Watch) + p.Soak
}

// TestCalls is the most lines that the call-through test sheet can have.
func (p *Plan) TestCalls() (count int) {
	for i := range p.Carriers {
		count += len(p.testsOf(&p.Carriers[i]))
	}
	for _, target := range p.destinations() {
		count += len(target.routes)
	}
	return count + len(p.transferTests())
}

// routes are the groups that a carrier's switches hunt once it has moved.
func (c *Carrier) routes() []network.GroupID {
	if c.KeepsOld {
		return slices.Concat(c.New, c.Old)
	}
	return c.New
}

// retired are the groups that a move takes out of the hunt.
func (c *Carrier) retired() []network.GroupID {
	if c.KeepsOld {
		return nil
	}
	return c.Old
}

// IsLineSide reports whether a group has line-side trunks, which a cutover moves away from.
func IsLineSide(group *network.Group) bool { return group.Signalling == scenario.LineSideTrunk }
