package tally

import (
	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/workflows/lifecycle"
)

// returnToService allows for the resets and probes that put a group back in the hunt after its fault has ended.
const returnToService = clock.Minute

// noteRefusal counts a first attempt's refusal apart if the scenario's faults left the group no working trunk while the
// call was being set up. A leg's cause cannot tell, because it blames an outage that took only some of the trunks too.
func (t *Tally) noteRefusal(id network.GroupID, r *lifecycle.Record, leg *lifecycle.Leg, at *moment) {
	hunted := max(leg.Seized, r.Dialled)
	if leg.Cause != event.NoCause {
		hunted = max(hunted, leg.Released)
	}
	if leg.Circuit.Group == 0 && len(r.Stays) == 0 {
		hunted = r.Ended
	}
	t.inForce = t.inForce[:0]
	for i := range t.net.Faults {
		if fault := &t.net.Faults[i]; fault.At <= hunted && r.Dialled-returnToService < fault.Until {
			t.inForce = append(t.inForce, fault.Impairments...)
		}
	}
	damage := network.Damage{Net: t.net, Impairments: t.inForce}
	if len(t.inForce) == 0 || t.net.Groups[id].Pool != nil || damage.Carries(id) {
		return
	}
	group := &t.Groups[id]
	group.OutOfService++
	if group.Hours != nil {
		group.Hours[at.hour].OutOfService++
	}
	for _, i := range at.events {
		group.Events[i].OutOfService++
	}
}

// inService is the blocking without the calls that came while the group was out of service. The batches' spread cannot
// be taken apart, so the refusals that are left are taken to come in runs of the usual length.
func (u *Use) inService() Series {
	if u.OutOfService == 0 {
		return u.Blocking
	}
	out := float64(u.OutOfService)
	return Series{X: u.Blocking.X - out, N: u.Blocking.N - out, Batches: u.Blocking.Batches}
}

// AssessInService judges a group by the calls that came while it had a trunk that worked. It also returns their
// blocking over the whole run.
func (j *Judge) AssessInService(id network.GroupID, target float64) (Judgement, Interval) {
	group := &j.tally.Groups[id]
	e := j.evidenceOf(id)
	e.all = new(group.inService())
	for i := range e.hours {
		e.hours[i] = group.Hours[i].inService()
	}
	for i := range e.events {
		e.events[i] = group.Events[i].inService()
	}
	return j.assess(e, target), e.all.Share(j.Doubt)
}
