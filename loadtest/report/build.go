package report

import (
	"fmt"
	"math"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
)

// Confidence is that of every interval in a result.
const Confidence = 0.95

type builder struct {
	net   *network.Network
	tally *tally.Tally
	judge *tally.Judge
	// addedFaults were made during a live run, and are not in the scenario.
	addedFaults []network.Fault
}

// New reads a finished run.
func New(net *network.Network, engine Engine, run *tally.Run) *Result {
	t := run.Tally
	b := builder{net, t, tally.NewJudge(net, run.Plan, t, Confidence), run.Faults}
	r := &Result{
		Scenario: net.Name, Engine: engine, Seed: run.Seed, Target: net.GradeOfService, VoiceOnly: net.VoiceOnly,
		NoALI: net.HasNoALI(),
		Length: Length{
			Basis:       run.Plan.Basis,
			SpanS:       t.Span.Seconds(),
			Settled:     run.Settled,
			Interrupted: run.Interrupted,
			Unfinished:  t.Unfinished,
			Requested:   run.Plan.Requested,
			Missed:      b.judge.Missed(),
		},
		Grade: b.grade(tally.EndToEnd, net.GradeOfService), Calls: t.Counts, Redials: t.Redials, Causes: b.causes(),
		Times:       Times{spread(&t.ToRing), spread(&t.Wait), spread(&t.ToDisplay), spread(&t.ToPhase2)},
		TrunkGroups: []Group{}, PSAPs: []PSAP{}, Jurisdiction: b.jurisdiction(), Routing: b.routing(),
	}
	newDrill(net, run).report(r, t)
	for i := range r.Faults {
		r.Faults[i].noDisplays = !r.HasDisplays()
	}
	r.Expectations = b.expectations(r)
	if engine == Simulator {
		r.Length.WarmUpS = run.Plan.FullWarmUp().Seconds()
	}
	if t.From > 0 {
		r.Length.FromS = t.From.Seconds()
		r.Length.From = net.LocalTime(t.From)
	}
	if run.Plan.Basis == traffic.UntilSettled {
		r.Length.Cap = run.Plan.Calls
	}
	for id := network.GroupID(1); int(id) < len(net.Groups); id++ {
		if net.Groups[id].Pool != nil {
			r.ESRKPools = append(r.ESRKPools, b.group(id, len(r.Faults) > 0, r.Target))
		} else {
			r.TrunkGroups = append(r.TrunkGroups, b.group(id, len(r.Faults) > 0, r.Target))
		}
	}
	for _, id := range net.NodesOf(network.RolePSAP) {
		r.PSAPs = append(r.PSAPs, b.psap(id))
	}
	for i, counts := range t.Timeline {
		from := t.From + clock.Time(i)*t.Step
		r.Timeline = append(r.Timeline, Step{from.Seconds(), (from + t.Step).Seconds(), counts})
	}
	for hour := range t.Groups[tally.EndToEnd].Hours {
		r.Hours = append(r.Hours, b.hour(tally.EndToEnd, hour))
	}
	return r
}

func (b builder) group(id network.GroupID, faulted bool, target float64) Group {
	from := &b.net.Groups[id]
	series := &b.tally.Groups[id].Blocking
	group := Group{
		ID: from.ID, From: b.net.Nodes[from.From].ID, Trunks: int(from.Trunks), Backup: from.Backup,
		Offered: uint64(series.N), Blocked: uint64(series.X), Erlangs: round(b.tally.Erlangs(id)),
		Standby: !faulted && b.tally.Groups[id].FirstChoice == 0, Grade: b.grade(id, target),
	}
	if from.Pool == nil {
		group.To = b.net.Nodes[from.To].ID
		b.noteOutage(&group, id, target)
	}
	return group
}

func (b builder) psap(id network.NodeID) PSAP {
	p := &b.tally.PSAPs[id]
	node := &b.net.Nodes[id]
	wait := p.Wait.Mean(b.judge.Doubt)
	answered := max(p.Wait.N, 1)
	inSeconds := func(microseconds float64) float64 { return round(microseconds / float64(clock.Second)) }
	psap := PSAP{
		ID: node.ID, Positions: node.PSAP.MostPositions(),
		Offered: p.Offered, Answered: uint64(p.Wait.N), Abandoned: p.Abandoned, TransfersIn: p.TransfersIn,
		MeanWaitS: inSeconds(wait.Estimate),
		Wait: tally.Interval{
			Estimate: inSeconds(wait.Estimate),
			Low:      inSeconds(wait.Low),
			High:     inSeconds(wait.High),
		},
		Within15S: float64(p.WithinFirstTarget) / answered, Within20S: float64(p.WithinSecondTarget) / answered,
		Erlangs: round(p.TalkSeconds / b.tally.Observed().Seconds()),
	}
	if p.Answerable > 0 {
		psap.InTime15S = new(p.InTime(metric.Within15s))
		psap.InTime20S = new(p.InTime(metric.Within20s))
	}
	for i, counted := range b.tally.Shifts[id] {
		given := node.PSAP.Shifts[i]
		shift := Shift{Positions: given.Positions}
		shift.From = fmt.Sprintf("%02d:%02d", int(given.From/clock.Hour), int(given.From%clock.Hour/clock.Minute))
		if counted.Answerable > 0 {
			counts := tally.Counts{Answerable: counted.Answerable, Within15s: counted.WithinFirstTarget}
			shift.InTime15S = new(counts.Share(metric.Within15s))
		}
		psap.ByShift = &ByShift{append(psap.shifts(), shift)}
	}
	return psap
}

func (b builder) causes() []Cause {
	causes := []Cause{}
	for trouble := range tally.Troubles {
		for cause := range event.Cause(event.Causes) {
			if calls := b.tally.Causes[trouble][cause]; calls > 0 {
				causes = append(causes, Cause{trouble.String(), cause.String(), calls})
			}
		}
	}
	return causes
}

func spread(h *tally.Histogram) Spread {
	at := func(q float64) float64 { return h.Quantile(q).Seconds() }
	return Spread{h.Count, h.MeanSeconds(), at(0.5), at(0.9), at(0.95), at(0.99), at(1)}
}

func round(x float64) float64 { return math.Round(x*1e6) / 1e6 }
