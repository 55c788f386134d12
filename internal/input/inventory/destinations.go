package inventory

import (
	"errors"
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/textfmt"
)

// destination is a PSAP's calls that have one home tandem. A PSAP has two if both tandems deliver calls of their own.
type destination struct {
	psap, home *office
	// groups run from the home tandem to the PSAP, in hunting order.
	groups []*group
	// erlangs is the traffic offered, averaged over the day, with each call counted once.
	erlangs float64
}

// psapLog is a PSAP's own log of calls.
type psapLog struct {
	path string
	// erlangs is averaged over the log's whole days.
	erlangs float64
}

func (n *Network) readPSAPLogs() error {
	for _, named := range n.files.PSAPLogs {
		psap := n.officeByName[fold(named.PSAP)]
		if psap == nil || psap.role != psapRole {
			return n.errorf("%q is not one of its PSAPs, which are %s", named.PSAP, listed(names(n.withRole(psapRole))))
		}
		if psap.log != nil {
			return fmt.Errorf("%s is given two logs", psap.name)
		}
		log, err := calllog.Read(named.Path, calllog.Options{Timezone: n.files.Options.Timezone})
		if err == nil {
			err = log.CheckLengths()
		}
		var problem *calllog.OptionError
		if errors.As(err, &problem) && problem.Key != "timezone" {
			err = fmt.Errorf("%s: %s. The flags about columns are for the usage, so make this plain in the PSAP's "+
				`log itself, with headers such as "Start" and "Duration (s)"`, problem.Path, problem.Problem)
		}
		if err != nil {
			return err
		}
		var days, hours float64
		for _, day := range log.Days {
			if !day.Whole {
				continue
			}
			days++
			for _, call := range day.Calls {
				hours += call.Duration.Hours()
			}
		}
		if days < 2 || hours == 0 {
			return fmt.Errorf("%s: a PSAP's log needs at least two whole days of calls with their durations",
				named.Path)
		}
		psap.log = &psapLog{named.Path, hours / (24 * days)}
		n.assume("The calls to %s are drawn from its own log, %s, in place of its share of the switches' usage.",
			psap.name, named.Path)
	}
	return nil
}

func names(offices []*office) []string {
	var all []string
	for _, o := range offices {
		all = append(all, o.name)
	}
	return all
}

// findDestinations works out each PSAP's home tandem and traffic.
func (n *Network) findDestinations() error {
	var unmeasured []*destination
	for _, psap := range n.withRole(psapRole) {
		own := n.destinationsOf(psap)
		n.destinations = append(n.destinations, own...)
		if mate := own[0].home.mate; mate != nil && len(mate.groupsTo(psap)) == 0 {
			n.warn("%s has no trunks to %s, which is therefore cut off if %s fails.", mate.name, psap.name,
				own[0].home.name)
		}
		if psap.log == nil && !slices.ContainsFunc(psap.incoming, (*group).isMeasured) {
			unmeasured = append(unmeasured, own[0])
		}
	}
	sent := 0.0
	for _, origin := range n.withRole(switchRole) {
		sent += origin.offered()
	}
	if sent == 0 {
		return n.errorf("the usage shows no traffic from any switch")
	}
	lost := 0.0
	for _, origin := range n.withRole(switchRole) {
		lost += overflowFrom(origin.outgoing)
	}
	if len(unmeasured) == 0 {
		n.separateRefused(sent - lost)
	} else {
		n.separateRefused(0)
	}
	n.followLogs()
	n.shareRemainder(unmeasured, sent)
	const tolerance = 0.1
	received := totalErlangs(n.destinations)
	for _, origin := range n.withRole(switchRole) {
		if missing := origin.unmeasuredRoute(); missing != nil && received > (1+tolerance)*sent {
			return n.missingRoute(missing, "the PSAPs receive more than the measured groups send")
		}
	}
	if received > (1+tolerance)*sent || received < (1-tolerance)*(sent-lost) {
		n.warn("The switches offer %s erlangs on average, and the PSAPs are offered %s. The twin has the switches' "+
			"traffic. Transfers, or groups that the inventory lacks, would explain the difference.",
			textfmt.Figure(sent), textfmt.Figure(received))
	}
	return nil
}

// destinationsOf takes the tandem that offers a PSAP the most as its home. Another tandem is a home as well if it
// offers more than overflows to it.
func (n *Network) destinationsOf(psap *office) []*destination {
	hunt := slices.Clone(psap.incoming)
	n.sortHunt(hunt)
	var all []*destination
	for _, g := range hunt {
		if !slices.ContainsFunc(all, func(d *destination) bool { return d.home == g.from }) {
			d := &destination{psap: psap, home: g.from, groups: g.from.groupsTo(psap)}
			d.erlangs = offeredTo(d.groups)
			all = append(all, d)
		}
	}
	first := all[0]
	kept := []*destination{first}
	for _, d := range all[1:] {
		if d.home == first.home.mate {
			d.erlangs -= overflowFrom(first.groups)
		}
		// A call that finds no trunk to its home tandem is delivered by the tandem that has it.
		share := first.erlangs / max(deliveredBy(first.home), 1e-9)
		diverted := min(share*overflowFrom(d.home.groupsTo(first.home)), max(0, d.erlangs))
		d.erlangs -= diverted
		first.erlangs += diverted
		if d.erlangs > leastOwnShare*first.erlangs && (n.countsOverflow || d.erlangs > first.erlangs/2) {
			kept = append(kept, d)
			if d.home == first.home.mate {
				// The overflow of this tandem's own calls is offered to the first home's groups in turn.
				first.erlangs -= overflowFrom(d.groups) * d.erlangs / offeredTo(d.groups)
			}
		} else if !n.countsOverflow {
			// With no count of overflow, the first group's traffic is only what it carried.
			first.erlangs += max(0, d.erlangs)
		}
	}
	return kept
}

// followLogs gives a PSAP that has its own log that log's traffic. A busy hour cannot be compared with a log's average.
func (n *Network) followLogs() {
	for _, psap := range n.withRole(psapRole) {
		if psap.log != nil && n.model != busyHourOnly {
			own := slices.DeleteFunc(slices.Clone(n.destinations), func(d *destination) bool { return d.psap != psap })
			scaleTo(own, psap.log.erlangs)
		}
	}
}

// offeredTo is the traffic offered to groups that are hunted in turn: what they carry, and what the last one loses.
func offeredTo(hunt []*group) float64 {
	total := overflowFrom(hunt)
	for _, g := range hunt {
		total += g.mean.Carried
	}
	return total
}

func overflowFrom(hunt []*group) float64 {
	if len(hunt) == 0 {
		return 0
	}
	return hunt[len(hunt)-1].overflowErlangs()
}

// deliveredBy is the traffic that a tandem offers to PSAPs.
func deliveredBy(tandem *office) float64 {
	total := 0.0
	for _, g := range tandem.outgoing {
		if g.to.role == psapRole {
			total += g.mean.Offered
		}
	}
	return total
}

func totalErlangs(destinations []*destination) float64 {
	total := 0.0
	for _, d := range destinations {
		total += d.erlangs
	}
	return total
}

// scaleTo gives destinations a total, in their present proportions or, if they have none, all to the first.
func scaleTo(destinations []*destination, total float64) {
	present := totalErlangs(destinations)
	if present == 0 {
		destinations[0].erlangs = total
		return
	}
	for _, d := range destinations {
		d.erlangs *= total / present
	}
}

// shareRemainder divides what the measured PSAPs do not account for among the others, by their trunks.
func (n *Network) shareRemainder(unmeasured []*destination, sent float64) {
	if len(unmeasured) == 0 {
		return
	}
	remainder := max(0, sent-totalErlangs(n.destinations))
	var psaps []*office
	for _, d := range unmeasured {
		psaps = append(psaps, d.psap)
		for _, g := range d.groups {
			d.erlangs += float64(g.trunks)
		}
	}
	scaleTo(unmeasured, remainder)
	n.warn("No group to %s was measured. The %s erlangs that are not otherwise accounted for go there, divided by "+
		"today's trunks; the order for those groups is only as good as that guess.", listed(names(psaps)),
		textfmt.Figure(remainder))
}
