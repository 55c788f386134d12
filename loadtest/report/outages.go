package report

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/clock"
	"github.com/e911twin/e911twin/internal/model/event"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// Outage is how long faults kept service from one PSAP. It comes from the faults and the ALI hosts' takeovers, so it
// does not depend on whether a call came at the time.
type Outage struct {
	PSAP string `json:"psap"`
	// NoVoiceS is the time for which it was closed by a fault, or no switch had a path of working trunks to it.
	NoVoiceS float64 `json:"no_voice_s"`
	// NoALIS is the time for which it could reach no ALI host that answered bids, or no location server if it
	// asks those.
	NoALIS float64 `json:"no_ali_s"`
}

// OutageColumns heads the cells of Outage.Row.
var OutageColumns = []string{"PSAP", "Minutes without voice", "Minutes without ALI"}

// Row is the outage's line in a table.
func (o Outage) Row() []string {
	return []string{o.PSAP, textfmt.Figure(o.NoVoiceS / 60), textfmt.Figure(o.NoALIS / 60)}
}

func (r *Result) outagesText() string {
	if len(r.Outages) == 0 {
		return ""
	}
	rows := [][]string{OutageColumns}
	for _, outage := range r.Outages {
		rows = append(rows, outage.Row())
	}
	return textfmt.Table("lrr", rows)
}

// outages lists the PSAPs that lost voice or ALI at some time.
func (d drill) outages() []Outage {
	if len(d.faults) == 0 {
		return nil
	}
	psaps := d.net.NodesOf(network.RolePSAP)
	all := make([]Outage, len(psaps))
	normally := reachedByVoice(network.Damage{Net: d.net})
	edges := d.edges()
	for i, from := range edges[:len(edges)-1] {
		seconds := (edges[i+1] - from).Seconds()
		now := d.damageAt(from)
		reached := reachedByVoice(now)
		active := d.activeAt(from)
		for j, psap := range psaps {
			all[j].PSAP = d.net.Nodes[psap].ID
			if normally[psap] && !reached[psap] {
				all[j].NoVoiceS += seconds
			}
			answers := func(host network.NodeID) bool { return active[host] && !now.Partitions(psap, host) }
			serves := func(server network.NodeID) bool { return !now.Closes(server) && !now.Partitions(psap, server) }
			bids, dereferences := d.net.DisplaySources(psap)
			if bids && len(d.net.ALIHosts) > 0 && !slices.ContainsFunc(d.net.ALIHosts, answers) ||
				dereferences && !slices.ContainsFunc(d.net.LocationServers, serves) {
				all[j].NoALIS += seconds
			}
		}
	}
	return slices.DeleteFunc(all, func(o Outage) bool { return o.NoVoiceS == 0 && o.NoALIS == 0 })
}

// edges are the times, in order, between which no fault starts or ends and no host changes its part.
func (d drill) edges() []clock.Time {
	edges := []clock.Time{d.began, d.ended}
	for _, fault := range d.faults {
		edges = append(edges, fault.At, fault.Until)
	}
	for _, notice := range d.notices {
		if notice.Finding == event.TookOver || notice.Finding == event.StoodDown {
			edges = append(edges, notice.At)
		}
	}
	edges = slices.DeleteFunc(edges, func(at clock.Time) bool { return at < d.began || at > max(d.began, d.ended) })
	slices.Sort(edges)
	return slices.Compact(edges)
}

func (d drill) damageAt(at clock.Time) network.Damage {
	now := network.Damage{Net: d.net}
	for _, fault := range d.faults {
		if fault.At <= at && at < fault.Until {
			now.Impairments = append(now.Impairments, fault.Impairments...)
		}
	}
	return now
}

// reachedByVoice says, for each element, whether a call from some working switch could get to it.
func reachedByVoice(d network.Damage) []bool {
	reached := make([]bool, len(d.Net.Nodes))
	var visit func(network.NodeID)
	visit = func(id network.NodeID) {
		if reached[id] || d.Closes(id) {
			return
		}
		reached[id] = true
		for _, port := range d.Net.Nodes[id].Ports {
			if group := &d.Net.Groups[port]; group.From == id && group.Pool == nil && d.Carries(port) {
				visit(group.To)
			}
		}
	}
	for _, origin := range d.Net.NodesOf(network.RoleSwitch) {
		visit(origin)
	}
	return reached
}
