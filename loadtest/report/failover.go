package report

import (
	"cmp"
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/loadtest/tally"
)

// Fault is one fault with its effects.
type Fault struct {
	Fault string  `json:"fault"`
	FromS float64 `json:"from_s"`
	// ToS is null for one that lasted to the end.
	ToS *float64 `json:"to_s"`
	// Calls are those dialled while it lasted. They are null for a fault that the scenario did not have.
	Calls *tally.Counts `json:"calls"`
	// Caught are those in progress at its start.
	tally.Caught
	// DetectS runs from its start until an ALI host missed enough heartbeats or a SIP group left a hunt;
	// FailoverS until another host was answering in its place;
	// and RecoverS from its end until all that was missed was heard again.
	// Each is null if that did not happen.
	DetectS   *float64 `json:"detect_s"`
	FailoverS *float64 `json:"failover_s"`
	RecoverS  *float64 `json:"recover_s"`
	// NeedsFailover is set if it stopped a host that was answering bids, or called for a switchover.
	NeedsFailover bool `json:"needs_failover"`
	// ResumedS is its length, if it needed a failover, had none, and the same host answered again when it ended.
	ResumedS *float64 `json:"resumed_s,omitempty"`
	// Impairments are for a drawing of the network.
	Impairments []network.Impairment `json:"-"`

	noDisplays bool
}

// Notice is something that an ALI host worked out or decided.
type Notice struct {
	AtS     float64 `json:"at_s"`
	Host    string  `json:"host"`
	Finding string  `json:"finding"`
	Subject string  `json:"subject"`
}

// Spell is a period within a run.
type Spell struct {
	FromS float64 `json:"from_s"`
	ToS   float64 `json:"to_s"`
}

// drill matches the ALI hosts' notices to the faults that caused them. The hosts are never told of a fault.
type drill struct {
	net          *network.Network
	faults       []network.Fault
	earlier      []network.Fault
	notices      []tally.Notice
	began, ended clock.Time
	// overflowed is set if later notices were not kept.
	overflowed bool
}

func newDrill(net *network.Network, run *tally.Run) drill {
	d := drill{net: net, notices: slices.Clone(run.Tally.Notices), ended: cmp.Or(run.Ended, run.Tally.Span)}
	d.began = run.Began
	d.earlier = run.Earlier
	slices.SortStableFunc(d.notices, func(a, b tally.Notice) int { return cmp.Compare(a.At, b.At) })
	if len(d.notices) >= tally.MostNotices {
		d.ended = min(d.ended, d.notices[len(d.notices)-1].At)
		d.overflowed = true
	}
	for _, fault := range slices.Concat(net.Faults, run.Faults) {
		if fault.At <= cmp.Or(run.Ended, run.Tally.Span) && (run.Began == 0 || fault.Until > run.Began) {
			d.faults = append(d.faults, fault)
		}
	}
	return d
}

func (d drill) report(r *Result, t *tally.Tally) {
	for _, fault := range d.faults {
		entry := Fault{Fault: fault.Text, FromS: max(0, fault.At).Seconds(), Impairments: fault.Impairments}
		if fault.Until != clock.Never {
			entry.ToS = new(fault.Until.Seconds())
		}
		if totals := t.In(fault.Window()); totals != nil && fault.Until > fault.At {
			entry.Calls = &totals.Counts
		}
		if i := slices.IndexFunc(t.Windows, func(w tally.Window) bool { return w.Window == fault.Window() }); i >= 0 &&
			entry.Calls != nil {
			entry.Caught = t.Windows[i].Caught
		}
		// One that was in force from the start has no moment from which to time it.
		if fault.At >= d.began && fault.At <= d.ended {
			d.time(fault, &entry)
		}
		r.Faults = append(r.Faults, entry)
	}
	for _, n := range d.notices {
		if n.At >= 0 && n.Finding.IsAboutSIP() {
			r.SIPNotices = append(r.SIPNotices, newSIPNotice(d.net, n))
		} else if n.At >= 0 {
			r.Notices = append(r.Notices, Notice{
				n.At.Seconds(), d.net.Nodes[n.Host].ID, n.Finding.String(), d.net.Nodes[n.Subject].ID,
			})
		}
	}
	r.TwoActive = d.twoActive()
	r.Outages = d.outages()
	r.untimed = d.overflowed
}

// explains says whether a fault could have kept a host from hearing the notice's subject.
func explains(fault network.Fault, n tally.Notice) bool {
	return slices.ContainsFunc(fault.Impairments, func(i network.Impairment) bool {
		if i.Effect == network.Link {
			return i.Node == n.Host && i.Peer == n.Subject || i.Peer == n.Host && i.Node == n.Subject
		}
		return i.Node == n.Subject && i.Effect.FailsHeartbeats()
	})
}

func (d drill) time(fault network.Fault, entry *Fault) {
	since := func(from, to clock.Time) *float64 { return new((to - from).Seconds()) }
	// A heartbeat that was lost just before the fault's end is missed just after it.
	until := min(fault.Until+2*d.net.Timers.Heartbeat, clock.Never)
	type watch struct {
		host, subject network.NodeID
		group         network.GroupID
	}
	suspected := map[watch]bool{}
	entry.NeedsFailover = d.needsFailover(fault)
	// A host that was down comes back as a standby, so even a brief crash waits for a takeover.
	resumes := fault.Until != clock.Never && fault.Until > fault.At && len(d.activeAt(fault.Until)) > 0
	for _, n := range d.notices {
		switch during := n.At >= fault.At && n.At <= until; {
		case n.Finding == event.Suspects && during && explains(fault, n), d.explainsSIP(fault, n):
			suspected[watch{n.Host, n.Subject, n.Group}] = true
			entry.RecoverS = nil
			entry.DetectS = cmp.Or(entry.DetectS, since(fault.At, n.At))
			if d.net.Profile == scenario.BellSouth && entry.NeedsFailover &&
				d.net.Nodes[n.Subject].Role == network.RoleALI {
				entry.FailoverS = cmp.Or(entry.FailoverS, since(fault.At, n.At))
			}
		case n.Finding == event.TookOver && entry.NeedsFailover &&
			(during || n.At > until && len(d.activeAt(n.At-1)) == 0 && !resumes):
			entry.FailoverS = cmp.Or(entry.FailoverS, since(fault.At, n.At))
		case (n.Finding == event.Trusts || n.Finding == event.SIPUp) && suspected[watch{n.Host, n.Subject, n.Group}]:
			delete(suspected, watch{n.Host, n.Subject, n.Group})
			if len(suspected) == 0 && n.At >= fault.Until {
				entry.RecoverS = since(fault.Until, n.At)
			}
		}
	}
	if entry.NeedsFailover && entry.FailoverS == nil && resumes {
		entry.ResumedS = since(fault.At, fault.Until)
	}
}

// SlowestFailoverS is nil unless every fault that called for a failover had one.
func (r *Result) SlowestFailoverS() (slowest *float64) {
	for _, fault := range r.Faults {
		switch {
		case !fault.NeedsFailover:
		case fault.FailoverS == nil || r.untimed:
			return nil
		case slowest == nil || *fault.FailoverS > *slowest:
			slowest = fault.FailoverS
		}
	}
	return slowest
}

// measureDrill is the worst time among the faults that start in an expectation's window.
func (r *Result) measureDrill(e *network.Expectation) Expectation {
	if r.untimed {
		return Expectation{Unit: Seconds, Untimed: true}
	}
	result := Expectation{Unit: Seconds, Inapplicable: true}
	if e.Metric == metric.TwoActiveTime {
		result = Expectation{Unit: Seconds, Value: new(0.0)}
		for _, spell := range r.TwoActive {
			*result.Value += max(0, min(spell.ToS, e.Window.To.Seconds())-max(spell.FromS, e.Window.From.Seconds()))
		}
		return result
	}
	for _, fault := range r.Faults {
		value := cmp.Or(fault.FailoverS, fault.ResumedS)
		due := fault.NeedsFailover
		if e.Metric == metric.DetectionTime {
			// A fault that ends before it is detected counts as detected at the failover, or else at its end.
			value = cmp.Or(fault.DetectS, value)
			due = fault.DetectS != nil || fault.NeedsFailover && (fault.ToS == nil || *fault.ToS > fault.FromS)
		}
		if e.Metric == metric.RecoveryTime {
			value = fault.RecoverS
			due = fault.DetectS != nil && fault.ToS != nil
		}
		if !due || fault.FromS < e.Window.From.Seconds() || fault.FromS >= e.Window.To.Seconds() {
			continue
		}
		result.Inapplicable = false
		if value == nil {
			return Expectation{Unit: Seconds, Never: true}
		}
		result.Value = new(max(*value, *cmp.Or(result.Value, value)))
	}
	return result
}
