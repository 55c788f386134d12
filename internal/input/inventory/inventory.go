// Package inventory makes a scenario from a planner's two spreadsheets: a list of trunk groups, and their measured
// usage. It works out what each office is, how calls are routed and how the traffic divides, and it records each
// conclusion so that the planner can check it.
package inventory

import (
	"fmt"
	"strings"

	"github.com/e911twin/e911twin/internal/input/calllog"
)

// Files are the inputs of an import.
type Files struct {
	Inventory string
	// Usage is one table, or several that are read as one.
	Usage []string
	// Options say how to read the usage.
	Options  calllog.Options
	PSAPLogs []PSAPLog
}

// PSAPLog is an answering point's own log of calls.
type PSAPLog struct{ PSAP, Path string }

// Network is what the files say, and what follows from them.
type Network struct {
	// Assumptions say how the files were read, and Warnings what in them is doubtful.
	Assumptions, Warnings []string

	files Files
	usage *calllog.Usage
	// countsOverflow is false if the usage has no column for it.
	countsOverflow bool
	offices        []*office
	groups         []*group
	officeByName   map[string]*office
	groupByName    map[string]*group
	// outOfService and unknownStatus list groups with their status. The first are left out, and the second counted.
	outOfService, unknownStatus []string
	// idleUsage has the usage of the groups that are out of service.
	idleUsage []*calllog.GroupUsage

	model        trafficModel
	destinations []*destination
	// matrix has the mean erlangs from each switch, in the order of withRole, to each destination.
	matrix [][]float64
}

// Data lists the files that the network was made from, and counts the days on which its usage was measured.
func (n *Network) Data() (paths []string, days int) {
	paths = append([]string{n.files.Inventory}, n.files.Usage...)
	for _, log := range n.files.PSAPLogs {
		paths = append(paths, log.Path)
	}
	for _, day := range n.usage.Log.Days {
		if len(day.Hours) > 0 {
			days++
		}
	}
	return paths, days
}

// HasOnlyBusyHours reports whether the usage says nothing of the rest of the day.
func (n *Network) HasOnlyBusyHours() bool { return n.model == busyHourOnly }

// office is one end of a group: a switch, a tandem or a PSAP.
type office struct {
	name, id         string
	role, statedRole role
	statedMate       string
	mate             *office
	// outgoing is in hunting order once that is known.
	outgoing, incoming []*group
	// refused is the erlangs, in each clock hour, for which a PSAP had no trunk and which the switches' usage lacks.
	refused [24]float64
	// log is a PSAP's own, or nil.
	log *psapLog
}

// group is a row of the inventory, with its usage.
type group struct {
	name, id string
	line     int
	from, to *office
	trunks   int
	isTwoWay bool
	// statedOrder is its place in a hunt, from 1, or zero if the inventory does not say.
	statedOrder int
	// usage is nil if the group was not measured.
	usage *calllog.GroupUsage
	// day is the average day, and mean the average of its hours.
	day  [24]calllog.UsageHour
	mean calllog.UsageHour
	// firstOffered is the share of its traffic that did not overflow to it from another group.
	firstOffered float64
}

// Read imports the files. Where they allow two networks, its error names both, and the column that would decide.
func Read(files Files) (*Network, error) {
	usage, err := calllog.ReadUsage(files.Usage, files.Options)
	if err != nil {
		return nil, err
	}
	n := &Network{
		Warnings:     usage.Log.Warnings,
		files:        files,
		usage:        usage,
		officeByName: map[string]*office{},
		groupByName:  map[string]*group{},
	}
	n.countsOverflow = usage.Log.Columns.Overflow != ""
	measured := indexUsage(usage)
	if err := n.readInventory(measured); err != nil {
		return nil, err
	}
	for _, step := range []func() error{
		n.findRoles, n.assignIDs, n.findMates,
		func() error { return n.attachUsage(measured) },
		n.readPSAPLogs, n.findHuntingOrders, n.findDestinations, n.fitMatrix, n.chooseTrafficModel,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (n *Network) withRole(wanted role) []*office {
	var offices []*office
	for _, o := range n.offices {
		if o.role == wanted {
			offices = append(offices, o)
		}
	}
	return offices
}

// groupsTo lists the office's groups to another, in hunting order.
func (o *office) groupsTo(far *office) []*group {
	var groups []*group
	for _, g := range o.outgoing {
		if g.to == far {
			groups = append(groups, g)
		}
	}
	return groups
}

func (n *Network) assume(format string, args ...any) {
	n.Assumptions = append(n.Assumptions, fmt.Sprintf(format, args...))
}

func (n *Network) warn(format string, args ...any) {
	n.Warnings = append(n.Warnings, fmt.Sprintf(format, args...))
}

// errorf makes an error about the inventory as a whole.
func (n *Network) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %s", n.files.Inventory, fmt.Sprintf(format, args...))
}

// listed names the first few.
func listed(names []string) string {
	const most = 8
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
