package htmlreport

import (
	"context"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/ladder"
	"github.com/e911twin/e911twin/loadtest/sim"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// maxSearched is how many of a run's first calls are searched for examples.
const maxSearched = 200_000

// Example is a representative call of one kind.
type Example struct {
	Kind   string
	Ladder *ladder.Ladder
}

type callKind struct {
	name  string
	count func(*tally.Counts) uint64
}

// A call belongs to the first kind that matches it.
var callKinds = []callKind{
	{"A blocked call", func(c *tally.Counts) uint64 { return c.Blocked }},
	{"A call that a fault ended", func(c *tally.Counts) uint64 { return c.Dropped + c.CutOff }},
	{"An abandoned call", func(c *tally.Counts) uint64 { return c.Abandoned }},
	{"A default routed call", func(c *tally.Counts) uint64 { return c.DefaultRouted }},
	{"A call with a late or missing display", func(c *tally.Counts) uint64 {
		return c.LateDisplay + c.NoDisplay + c.NoRecord
	}},
	{"A call with an error in place of its position", func(c *tally.Counts) uint64 { return c.LocationErrors }},
	{"A call that reached the wrong PSAP", func(c *tally.Counts) uint64 { return c.WrongJurisdiction }},
	{"A call that fell back from routing by location", func(c *tally.Counts) uint64 { return c.FellBack }},
	{"A transferred call", func(c *tally.Counts) uint64 { return c.Transferred }},
	{"A typical call", func(c *tally.Counts) uint64 { return c.Answered }},
}

// Sampler follows the first call of each kind.
type Sampler struct {
	net *network.Network
	// chosen has a call's number, or zero, for each kind.
	chosen []uint64
	// stories holds nil for each call that was not chosen, because messages that clear its trunks may still come.
	stories map[uint64]*ladder.Builder
}

// NewSampler returns a Sampler for a run that cannot be replayed, such as a live one.
func NewSampler(net *network.Network) *Sampler {
	return &Sampler{net, make([]uint64, len(callKinds)), map[uint64]*ladder.Builder{}}
}

// Observer returns hooks that follow every call until its record shows its kind.
func (s *Sampler) Observer() tally.Observer {
	return tally.Observer{
		Message: func(at clock.Time, m *event.Message) {
			if story := s.follow(m.Call); story != nil {
				story.Message(at, m)
			}
		},
		Record: func(r *lifecycle.Record) {
			story := s.follow(r.ID)
			if story == nil {
				return
			}
			story.Record(r)
			if !s.choose(r) && !slices.Contains(s.chosen, r.ID.Number()) {
				s.stories[r.ID.Number()] = nil
			}
		},
	}
}

func (s *Sampler) follow(call event.CallID) *ladder.Builder {
	story, known := s.stories[call.Number()]
	if !known && call.Number() != 0 && len(s.stories) < maxSearched {
		story = ladder.NewBuilder(s.net, call.Number())
		s.stories[call.Number()] = story
	}
	return story
}

// choose takes a first attempt if its kind has no example yet.
func (s *Sampler) choose(r *lifecycle.Record) bool {
	if r.ID.Redials() > 0 || r.Outcome == lifecycle.Unfinished {
		return false
	}
	counts := tally.CountsOf(s.net, r)
	kind := slices.IndexFunc(callKinds, func(k callKind) bool { return k.count(&counts) > 0 })
	if s.chosen[kind] != 0 {
		return false
	}
	s.chosen[kind] = r.ID.Number()
	return true
}

// Examples returns the chosen calls, with the typical call first.
func (s *Sampler) Examples() (examples []Example) {
	for i := range callKinds {
		kind := (i + len(callKinds) - 1) % len(callKinds)
		if story := s.stories[s.chosen[kind]]; story != nil && story.Ladder() != nil {
			examples = append(examples, Example{callKinds[kind].name, story.Ladder()})
		}
	}
	return examples
}

// Replay finds examples in a simulated run by playing its start again: once to choose the calls, and once to
// follow them. The run itself is not watched, and so keeps its speed and all of its cores.
func Replay(
	ctx context.Context, net *network.Network, plan *traffic.Plan, seed uint64, counts *tally.Counts,
) ([]Example, error) {
	s := NewSampler(net)
	wanting := func() bool {
		for i, kind := range callKinds {
			if s.chosen[i] == 0 && kind.count(counts) > 0 {
				return true
			}
		}
		return false
	}
	left := min(counts.Offered, maxSearched)
	for index := 0; index < plan.Segments() && left > 0 && wanting(); index++ {
		segment := replayed{net, plan, index, seed}
		var stories tally.Observer
		var until clock.Time
		err := segment.play(ctx, tally.Observer{}, func(r *lifecycle.Record) bool {
			if s.choose(r) {
				story := s.follow(r.ID)
				// An hour is time enough for the caller's redials.
				stories = stories.And(tally.Observer{Message: story.Message, Record: story.Record})
				until = r.Ended + clock.Hour
			}
			if r.ID.Redials() == 0 {
				left--
			}
			return left > 0 && wanting()
		})
		if err == nil && stories.Watching() {
			err = segment.play(ctx, stories, func(r *lifecycle.Record) bool { return r.Ended < until })
		}
		if err != nil {
			return nil, err
		}
	}
	return s.Examples(), nil
}

type replayed struct {
	net   *network.Network
	plan  *traffic.Plan
	index int
	seed  uint64
}

// play simulates until more returns false. Calls that end after that may differ from those of the run.
func (r replayed) play(ctx context.Context, observer tally.Observer, more func(*lifecycle.Record) bool) error {
	playing, stop := context.WithCancel(ctx)
	defer stop()
	_, err := sim.RunSegment(playing, r.net, r.plan, r.index, r.seed,
		observer.And(tally.Observer{Record: func(record *lifecycle.Record) {
			if playing.Err() == nil && !more(record) {
				stop()
			}
		}}))
	if playing.Err() != nil {
		return ctx.Err()
	}
	return err
}
