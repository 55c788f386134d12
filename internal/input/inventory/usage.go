package inventory

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// usageIndex finds a group's usage by its name in the inventory.
type usageIndex struct {
	exact map[string]*calllog.GroupUsage
	// loose holds nil for a spelling that several groups share.
	loose map[string]*calllog.GroupUsage
}

func indexUsage(usage *calllog.Usage) usageIndex {
	index := usageIndex{map[string]*calllog.GroupUsage{}, map[string]*calllog.GroupUsage{}}
	for i := range usage.Groups {
		measured := &usage.Groups[i]
		index.exact[fold(measured.ID)] = measured
		if _, taken := index.loose[looseName(measured.ID)]; taken {
			index.loose[looseName(measured.ID)] = nil
		} else {
			index.loose[looseName(measured.ID)] = measured
		}
	}
	return index
}

// looseName undoes what a spreadsheet does to a number, so that 0101, 101 and 101.0 agree, as do AB 101 and AB101.
func looseName(name string) string {
	return strings.TrimLeft(strings.TrimSuffix(strings.ReplaceAll(fold(name), " ", ""), ".0"), "0")
}

func (x usageIndex) find(name string) *calllog.GroupUsage {
	if measured := x.exact[fold(name)]; measured != nil || looseName(name) == "" {
		return measured
	}
	return x.loose[looseName(name)]
}

// attachUsage gives each group its usage, and accounts for those that are in only one of the two tables.
func (n *Network) attachUsage(index usageIndex) error {
	usagePath := strings.Join(n.files.Usage, ", ")
	if isBusyHourReport(n.usage) {
		n.model = busyHourOnly
	}
	owners := map[*calllog.GroupUsage]*group{}
	var unmeasured, unlisted []string
	for _, g := range n.groups {
		measured := index.find(g.name)
		if measured == nil {
			unmeasured = append(unmeasured, g.name)
			continue
		}
		if other := owners[measured]; other != nil {
			return n.errorf("%s in %s could be either %s or %s", measured.ID, usagePath, other.name, g.name)
		}
		owners[measured] = g
		n.measure(g, measured)
		if err := g.checkCapacity(); err != nil {
			return fmt.Errorf("%s: %w", usagePath, err)
		}
	}
	for i := range n.usage.Groups {
		if owners[&n.usage.Groups[i]] == nil && !slices.Contains(n.idleUsage, &n.usage.Groups[i]) {
			unlisted = append(unlisted, n.usage.Groups[i].ID)
		}
	}
	if len(owners) == 0 {
		return n.errorf("none of its groups (%s) is in %s, which has %s", listed(unmeasured), usagePath,
			listed(unlisted))
	}
	for _, origin := range n.withRole(switchRole) {
		if missing := origin.unmeasuredRoute(); missing != nil && origin.isMostlyIdle() {
			return n.missingRoute(missing, "its other groups are mostly idle")
		}
		if !slices.ContainsFunc(origin.outgoing, (*group).isMeasured) {
			return n.errorf("%s has no rows for %s or any other group of the switch %s, so its traffic is unknown; "+
				"add them, with zeros if it is idle, or take the switch out of the inventory", usagePath,
				origin.outgoing[0].name, origin.name)
		}
	}
	n.warnOfMissingHours()
	if len(unmeasured) > 0 {
		n.warn("The usage has no rows for %s. Beside a measured group, such a group is taken to be idle.",
			listed(unmeasured))
	}
	if len(unlisted) > 0 {
		n.warn("The inventory lacks %s, whose usage is left out.", listed(unlisted))
	}
	return nil
}

// unmeasuredRoute is a switch's first group that the usage lacks, or nil.
func (o *office) unmeasuredRoute() *group {
	for _, route := range o.outgoing {
		if !route.isMeasured() {
			return route
		}
	}
	return nil
}

// isMostlyIdle reports whether a switch's measured groups look like second routes, which are seldom used.
func (o *office) isMostlyIdle() bool {
	var all, busy int
	for _, route := range o.outgoing {
		for _, interval := range route.intervals() {
			all++
			if interval.Offered > 0 {
				busy++
			}
		}
	}
	return 3*busy < all
}

// missingRoute refuses to take for idle a group that may be its switch's first route.
func (n *Network) missingRoute(route *group, evidence string) error {
	return n.errorf("%s has no rows for %s, which may carry the traffic of %s, since %s; add its rows, with zeros if "+
		"it is idle", n.usage.Log.Path, route.name, route.from.name, evidence)
}

// warnOfMissingHours is for a report on part of the day.
func (n *Network) warnOfMissingHours() {
	var measured [24]bool
	for _, g := range n.groups {
		for _, interval := range g.intervals() {
			measured[interval.Hour] = true
		}
	}
	var missing []string
	for hour, isMeasured := range measured {
		if !isMeasured {
			missing = append(missing, fmt.Sprintf("%02d:00", hour))
		}
	}
	if len(missing) > 0 && n.model != busyHourOnly {
		n.warn("The usage has no rows for the hours from %s, which are taken to have no calls.", listed(missing))
	}
}

// averageDay averages over the rows that a group has if it lacks only a few, since those were lost and not idle.
func (n *Network) averageDay(usage *calllog.GroupUsage) [24]calllog.UsageHour {
	const nearlyAll = 0.9
	var hours [24]float64
	for _, interval := range usage.Intervals {
		hours[interval.Hour] += n.usage.Interval.Hours()
	}
	covered := n.usage.Log.Covered()
	day := usage.AverageDay()
	if sum(hours[:]) < nearlyAll*sum(covered[:]) || n.usage.Log.Undated {
		return day
	}
	var filled [24]calllog.UsageHour
	for hour := range day {
		addHour(&filled[hour], day[hour], max(1, ratio(covered[hour], hours[hour])))
	}
	return filled
}

func (n *Network) measure(g *group, usage *calllog.GroupUsage) {
	g.usage = usage
	g.day = n.averageDay(usage)
	if n.model == busyHourOnly {
		// All that is known is the busy hour, so it lasts all day.
		var busy calllog.UsageHour
		for _, interval := range usage.Intervals {
			hour := calllog.UsageHour{
				Attempts: interval.Attempts,
				Overflow: interval.Overflow,
				Carried:  interval.Carried,
				Offered:  interval.Offered,
			}
			addHour(&busy, hour, 1/float64(len(usage.Intervals)))
		}
		for hour := range g.day {
			g.day[hour] = busy
		}
	}
	for _, hour := range g.day {
		addHour(&g.mean, hour, 1/float64(len(g.day)))
	}
}

func addHour(sum *calllog.UsageHour, hour calllog.UsageHour, weight float64) {
	sum.Attempts += weight * hour.Attempts
	sum.Overflow += weight * hour.Overflow
	sum.Carried += weight * hour.Carried
	sum.Offered += weight * hour.Offered
}

// checkCapacity catches usage in the wrong unit, and an inventory that counts DS1s. One interval may overshoot, since
// some reports count a whole call in the interval in which it starts.
func (g *group) checkCapacity() error {
	const slack = 1.1
	if busy := g.day[g.busyHour()].Carried; g.trunks > 0 && busy > slack*float64(g.trunks) {
		return fmt.Errorf("%s carries %.3g erlangs in its busy hour, which its %d trunks cannot; check the unit of "+
			"the usage, and that the inventory counts trunks", g.name, busy, g.trunks)
	}
	return nil
}

func (g *group) isMeasured() bool { return g.usage != nil }

func (g *group) intervals() []calllog.UsageInterval {
	if g.usage == nil {
		return nil
	}
	return g.usage.Intervals
}

// meanHold is the seconds for which a call holds a trunk or, if the group carried none, a usual figure.
func (g *group) meanHold() float64 {
	const usualSeconds = 120
	if g.usage == nil || g.usage.MeanHold() == 0 {
		return usualSeconds
	}
	return g.usage.MeanHold()
}

// busyHour is the clock hour with the most offered traffic.
func (g *group) busyHour() int {
	busiest := 0
	for hour := range g.day {
		if g.day[hour].Offered > g.day[busiest].Offered {
			busiest = hour
		}
	}
	return busiest
}

// overflowErlangs is the traffic that found no trunk in the group, averaged over the day.
func (g *group) overflowErlangs() float64 { return max(0, g.mean.Offered-g.mean.Carried) }

// isBusyHourReport reports whether no group has more than one interval a day.
func isBusyHourReport(usage *calllog.Usage) bool {
	for _, measured := range usage.Groups {
		for i := 1; i < len(measured.Intervals); i++ {
			if usage.Log.Time(measured.Intervals[i].Start).YearDay() ==
				usage.Log.Time(measured.Intervals[i-1].Start).YearDay() {
				return false
			}
		}
	}
	return usage.Interval <= time.Hour
}
