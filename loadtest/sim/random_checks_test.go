package sim

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// checkAccounts holds the records against the callers that the traffic has by itself. It leaves them in order of id.
func (run *trial) checkAccounts() error {
	var dialled uint64
	var caller lifecycle.Caller
	for stream := traffic.NewStream(run.net, run.world.Seed, run.segment); !stream.Over() && stream.Next(&caller); {
		if traffic.Measured(caller.ID) {
			dialled++
		}
	}
	slices.SortFunc(run.records, func(a, b lifecycle.Record) int { return cmp.Compare(a.ID, b.ID) })
	var last event.CallID
	for i := range run.records {
		r := &run.records[i]
		if r.ID != event.FirstAttempt(last.Number()+1) && r.ID != last+1 {
			return fmt.Errorf("the record after call %v is that of %v", last, r.ID)
		}
		last = r.ID
		if flawOf(r) != "" {
			return fmt.Errorf("call %v %s: %+v", r.ID, flawOf(r), *r)
		}
	}
	c := run.tally.Counts
	if last.Number() != dialled || c.Offered != dialled || c.Answered+c.Blocked+c.Abandoned+c.Dropped != dialled ||
		c.Offered+run.tally.Redials.Offered != uint64(len(run.records)) || run.calls.count != 0 {
		return fmt.Errorf("%d dialled, the last record is of call %v, %d calls are open, and the counts are %+v",
			dialled, last, run.calls.count, c)
	}
	return run.checkCauses()
}

func (run *trial) checkCauses() error {
	c := &run.tally.Counts
	for trouble, calls := range map[tally.Trouble]uint64{
		tally.Blocked:         c.Blocked,
		tally.Dropped:         c.Dropped,
		tally.CutOff:          c.CutOff,
		tally.DefaultRouted:   c.DefaultRouted,
		tally.Misrouted:       c.Misrouted,
		tally.FellBack:        c.FellBack,
		tally.TransferFailed:  c.TransferFailed,
		tally.DisplayLate:     c.LateDisplay,
		tally.DisplayDegraded: max(c.NoDisplay+c.NoRecord, c.LocationErrors),
	} {
		var caused uint64
		for _, count := range run.tally.Causes[trouble] {
			caused += count
		}
		// A display can be degraded in ways that have no count of their own.
		if caused < calls || caused > calls && trouble != tally.DisplayDegraded {
			return fmt.Errorf("%d calls are %v, and %d have a cause for it", calls, trouble, caused)
		}
	}
	return nil
}

func flawOf(r *lifecycle.Record) string {
	failed := r.Outcome == lifecycle.Blocked || r.Outcome == lifecycle.Dropped || r.CutOff
	switch {
	case r.Outcome == lifecycle.Unfinished:
		return "is unfinished"
	case failed != (r.Cause != event.NoCause):
		return "failed with no cause, or has a cause and did not fail"
	case (r.Outcome == lifecycle.Answered) != (len(r.Stays) > 0 && r.Stays[0].Seat != 0):
		return "has an outcome that its call taker would deny"
	case slices.ContainsFunc(r.Legs, func(l lifecycle.Leg) bool {
		return l.Held || l.Seized < r.Dialled || l.Released < l.Seized || l.Released > r.Ended
	}):
		return "holds a trunk outside its own time"
	}
	return ""
}

// checkUnharmed is for a run with no fault: nothing is cut off, and no trunk, key or position has two calls at once.
func (run *trial) checkUnharmed() error {
	type seat struct {
		psap   network.NodeID
		number int32
	}
	type use struct {
		circuit  network.Circuit
		seat     seat
		from, to clock.Time
	}
	var uses []use
	for i := range run.records {
		r := &run.records[i]
		if r.Outcome == lifecycle.Dropped || r.CutOff {
			return fmt.Errorf("call %v was cut off: %v", r.ID, r.Cause)
		}
		for _, leg := range r.Legs {
			if leg.Circuit.Group != 0 {
				uses = append(uses, use{circuit: leg.Circuit, from: leg.Seized, to: leg.Released})
			}
		}
		for _, stay := range r.Stays {
			if stay.Seat != 0 {
				uses = append(uses, use{seat: seat{stay.PSAP, stay.Seat}, from: stay.Answered, to: stay.Left})
			}
		}
	}
	slices.SortFunc(uses, func(a, b use) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	busyUntil := map[use]clock.Time{}
	for _, u := range uses {
		resource := use{circuit: u.circuit, seat: u.seat}
		if u.from < busyUntil[resource] {
			return fmt.Errorf("two calls share %+v", u)
		}
		busyUntil[resource] = u.to
	}
	return nil
}

// checkNormal finds whatever a fault that has ended still has out of order.
func (run *trial) checkNormal() error {
	active := 0
	for _, id := range run.net.Elements() {
		census := run.elements[id].Census()
		if census.Held() > 0 || census.Down || census.Hung || census.Behind > 0 ||
			slices.ContainsFunc(census.Groups, func(g event.GroupCensus) bool { return g.OutOfService > 0 }) {
			return fmt.Errorf("%s is not back to normal: %+v", run.net.Nodes[id].ID, census)
		}
		if census.Active {
			active++
		}
	}
	want := len(run.net.ALIHosts)
	if run.net.Profile == scenario.Bell {
		want = min(want, 1)
	}
	if active != want {
		return fmt.Errorf("%d ALI hosts are active at the end, want %d", active, want)
	}
	return nil
}

// checkProbes wants a call from each sector, long after the faults, to go as it does in the calm run.
func (run *trial) checkProbes(calm *trial) error {
	probes := func(of *trial) (details []string) {
		for i := range of.records {
			if r := &of.records[i]; r.Script != 0 {
				detail := report.NewDetail(of.net, r)
				if of.net.Sectors[r.Sector].Pool != 0 {
					// Which key is next depends on the calls before.
					detail.PANI = ""
				}
				text, _ := json.Marshal(detail) // It has only numbers and strings.
				details = append(details, string(text))
			}
		}
		return details
	}
	got := probes(run)
	want := probes(calm)
	if len(got) != len(want) {
		return fmt.Errorf("the probes made %d attempts, and with no fault %d", len(got), len(want))
	}
	for i := range got {
		if got[i] != want[i] {
			return fmt.Errorf("a probe call went\n%s, and with no fault\n%s", got[i], want[i])
		}
	}
	return nil
}

// checkVoice holds that voice never waits on ALI: faults there move no call by a microsecond.
func (run *trial) checkVoice(calm *trial) error {
	if len(run.records) != len(calm.records) {
		return fmt.Errorf("ALI faults made %d attempts of %d", len(run.records), len(calm.records))
	}
	for i := range run.records {
		got := &run.records[i]
		want := &calm.records[i]
		if got.Outcome != want.Outcome || got.Ended != want.Ended ||
			!slices.EqualFunc(got.Stays, want.Stays, func(a, b lifecycle.Stay) bool {
				return a.PSAP == b.PSAP && a.Rang == b.Rang && a.Answered == b.Answered
			}) {
			return fmt.Errorf("ALI faults changed the voice of call %v:\n%+v, and with no fault\n%+v", got.ID, *got,
				*want)
		}
	}
	return nil
}
