package afteraction

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/htmlreport"
	"github.com/e911twin/e911twin/loadtest/report"
	"github.com/e911twin/e911twin/loadtest/tally"
	"github.com/e911twin/e911twin/loadtest/traffic"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// Session is what the live session knows at the end of a drill, in its own times.
type Session struct {
	Seed  uint64
	Ended clock.Time
	// Faults and Notices go back to the session's start, since they decide which ALI host was active at the drill's.
	Faults  []network.Fault
	Notices []tally.Notice
	// Machinery judges the twin's own health over the drill's calls.
	Machinery func(*tally.Tally) *report.Machinery
}

// Report is a finished drill.
type Report struct {
	// Net is the network with the drill's faults and calls.
	Net      *network.Network
	Result   *report.Result
	Ladders  []htmlreport.Example
	Affected []AffectedCall
	// Scenario is the YAML that repeats the drill.
	Scenario string
}

// AffectedCall is a first attempt that suffered.
type AffectedCall struct {
	Harms []Harm `json:"harms"`
	report.Detail
}

// Finish makes the report. The recorder must not be used afterwards.
func (r *Recorder) Finish(session Session) (*Report, error) {
	length := max(clock.Second, session.Ended-r.Began)
	net := r.scripted(session, length)
	plan, err := traffic.NewPlan(net, traffic.Length{Duration: length})
	if err != nil {
		return nil, err
	}
	sum := tally.New(net, plan, plan.Whole())
	finished := &Report{Net: net, Affected: []AffectedCall{}}
	firstAttempts := 0
	for i := range r.records {
		record := &r.records[i]
		sum.Add(record)
		if record.ID.Redials() > 0 {
			continue
		}
		firstAttempts++
		if harms := Harms(tally.CountsOf(net, record)); harms != nil && record.Outcome != lifecycle.Unfinished {
			finished.Affected = append(finished.Affected, AffectedCall{harms, report.NewDetail(net, record)})
		}
	}
	for _, notice := range session.Notices {
		notice.At -= r.Began
		sum.Notices = append(sum.Notices, notice)
	}
	sum.Span = length
	sum.Unfinished += uint64(max(0, len(r.callers)-firstAttempts))
	sum.Close()
	run := &tally.Run{Seed: session.Seed, Plan: plan, Tally: sum, Ended: length, Earlier: r.earlierFaults(session)}
	finished.Result = report.New(net, report.Live, run)
	finished.Result.Length.InProgress = r.earlier
	finished.Result.SetMachinery(session.Machinery(sum))
	for _, call := range r.shown {
		if drawn := r.stories[call.number].Ladder(); drawn != nil {
			finished.Ladders = append(finished.Ladders, htmlreport.Example{Kind: call.title, Ladder: drawn})
		}
	}
	finished.Scenario = r.writeScenario(net, sum.Notices, length)
	return finished, nil
}

// scripted returns the network as if the drill's calls and faults had been written in its scenario.
func (r *Recorder) scripted(session Session, length clock.Time) *network.Network {
	net := *r.net
	net.Start = (net.Start + r.Began).OfDay()
	net.Sources = nil
	net.Scripts = nil
	net.Faults = nil
	net.Changes = nil
	for _, caller := range r.callers {
		script := network.Script{At: caller.Dialled, Sector: caller.Sector, Talk: caller.Talk}
		if !caller.IsPlaced() {
			script.Handset = scenario.MissingESRD
		}
		net.Scripts = append(net.Scripts, script)
	}
	if net.Scripts == nil {
		// Heartbeats time a failover with no calls at all, but a run needs one.
		net.Scripts = []network.Script{{Talk: clock.Second}}
	}
	for _, fault := range session.Faults {
		fault = r.shiftFault(fault, length)
		if fault.At < length && (fault.At >= 0 || fault.Until > 0) {
			net.Faults = append(net.Faults, fault)
		}
	}
	return &net
}

func (r *Recorder) earlierFaults(session Session) []network.Fault {
	var earlier []network.Fault
	for _, fault := range session.Faults {
		if fault.At < r.Began && fault.Until <= r.Began {
			earlier = append(earlier, r.shiftFault(fault, clock.Never))
		}
	}
	return earlier
}

func (r *Recorder) shiftFault(fault network.Fault, length clock.Time) network.Fault {
	if fault.At != network.Always {
		fault.At -= r.Began
	}
	if fault.Until == clock.Never || fault.Until-r.Began > length {
		fault.Until = clock.Never
	} else {
		fault.Until -= r.Began
	}
	return fault
}
