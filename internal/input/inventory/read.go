package inventory

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Limits on an inventory. The first is a scenario's own, and the second keeps the traffic matrix small.
const (
	mostTrunks = 100_000
	mostGroups = 5_000
)

// readInventory fills in the groups and their ends.
func (n *Network) readInventory(measured usageIndex) error {
	path := n.files.Inventory
	reader, err := table.Open(path, table.Options{
		IsHeader: isHeader,
		Wanted:   "a group's number, its two ends and its trunks, such as TGN, A-End, Z-End and Trunks In Service",
	})
	if err != nil {
		return err
	}
	defer reader.Close()
	columns, err := findLayout(reader, func(name string) bool { return measured.find(name) != nil })
	if err != nil {
		return fmt.Errorf("%s: line %d: %w", path, reader.HeaderLine(), err)
	}
	const mostErrors = 10
	var failures []error
	for len(failures) < mostErrors && reader.Next() {
		if len(n.groups) == mostGroups {
			return fmt.Errorf("%s: an inventory may have %d groups; import one region at a time", path, mostGroups)
		}
		isWorking, err := n.readStatus(reader.Row(), columns, measured)
		if isWorking {
			err = n.addGroup(reader.Row(), columns)
		}
		if err != nil {
			failures = append(failures, err)
		}
	}
	if err := errors.Join(append(failures, reader.Err())...); err != nil {
		return err
	}
	if len(n.groups) == 0 && len(n.outOfService) > 0 {
		return n.errorf("no group has a status that is in service")
	}
	n.warnOfStatus()
	if len(n.groups) == 0 {
		return fmt.Errorf("%s: the table has no rows below its header", path)
	}
	n.Warnings = append(n.Warnings, reader.Notes()...)
	n.noteColumns(reader.Header(), columns)
	return nil
}

func (n *Network) noteColumns(headers []string, columns layout) {
	note := fmt.Sprintf("In the inventory, %q is the group, %q and %q are its ends, and %q is its trunks.",
		headers[columns[groupColumn]], headers[columns[fromColumn]], headers[columns[toColumn]],
		headers[columns[trunksColumn]])
	var optional, unused []string
	for wanted, index := range columns {
		if index >= 0 && !slices.Contains(requiredColumns, column(wanted)) {
			optional = append(optional, fmt.Sprintf("%q as %s", headers[index], columnNames[wanted]))
		}
	}
	if len(optional) > 0 {
		note += " Also read: " + listed(optional) + "."
	}
	for i, header := range headers {
		if header != "" && !slices.Contains(columns[:], i) {
			unused = append(unused, header)
		}
	}
	if len(unused) > 0 {
		note += " Not used: " + listed(unused) + "."
	}
	n.assume("%s", note)
}

func (n *Network) addGroup(row table.Row, columns layout) error {
	for wanted, index := range columns {
		if err := row.Check(index); err != nil {
			return err
		}
		if row.Text(index) == "" && slices.Contains(requiredColumns, column(wanted)) {
			return row.Errorf(index, "the cell is empty, and each group needs its number, both ends and its trunks")
		}
	}
	g := &group{
		name:     row.Text(columns[groupColumn]),
		line:     row.Line,
		from:     n.officeNamed(row.Text(columns[fromColumn])),
		to:       n.officeNamed(row.Text(columns[toColumn])),
		isTwoWay: slices.Contains(twoWayWords, table.Key(row.Text(columns[directionColumn]))),
	}
	if first := n.groupByName[fold(g.name)]; first != nil {
		return row.Errorf(columns[groupColumn], "%s is on line %d too; each group needs one row and its own number",
			g.name, first.line)
	}
	if g.from == g.to {
		return row.Errorf(columns[toColumn], "%s ends where it starts", g.name)
	}
	if mate := row.Text(columns[mateColumn]); mate != "" {
		g.from.statedMate = mate
	}
	n.groupByName[fold(g.name)] = g
	n.groups = append(n.groups, g)
	return errors.Join(g.readTrunks(row, columns[trunksColumn]), g.readHuntOrder(row, columns[huntColumn]),
		g.from.readRole(row, columns[fromRoleColumn]), g.to.readRole(row, columns[toRoleColumn]))
}

var twoWayWords = []string{"2w", "2way", "twoway", "both", "bothway", "bidirectional"}

func (g *group) readTrunks(row table.Row, column int) error {
	trunks, err := row.Number(column)
	if err == nil && (trunks != math.Trunc(trunks) || trunks < 0 || trunks > mostTrunks) {
		err = row.Errorf(column, "%q is not a whole number of trunks from 0 to %d", row.Text(column), mostTrunks)
	}
	g.trunks = int(trunks)
	return err
}

func (g *group) readHuntOrder(row table.Row, column int) error {
	text := row.Text(column)
	switch table.Key(text) {
	case "":
	case "primary", "first", "1st", "pri", "p":
		g.statedOrder = 1
	case "secondary", "second", "2nd", "sec", "s", "alternate", "overflow":
		g.statedOrder = 2
	case "tertiary", "third", "3rd":
		g.statedOrder = 3
	default:
		order, err := strconv.Atoi(strings.TrimSuffix(text, ".0"))
		if err != nil || order < 1 {
			return row.Errorf(column, "%q is not a place in the hunt, such as 1, 2, primary or secondary", text)
		}
		g.statedOrder = order
	}
	return nil
}

func (o *office) readRole(row table.Row, column int) error {
	text := row.Text(column)
	if text == "" {
		return nil
	}
	stated := roleInWords(text)
	switch {
	case stated == unknownRole:
		return row.Errorf(column, "%q is not switch, tandem or PSAP", text)
	case o.statedRole != unknownRole && o.statedRole != stated:
		return row.Errorf(column, "%s is a %v here, and a %v in an earlier row", o.name, stated, o.statedRole)
	}
	o.statedRole = stated
	return nil
}

func (n *Network) officeNamed(name string) *office {
	found := n.officeByName[fold(name)]
	if found == nil {
		found = &office{name: name}
		n.officeByName[fold(name)] = found
		n.offices = append(n.offices, found)
	}
	return found
}

// fold makes names that differ only in case or spacing equal.
func fold(name string) string { return strings.ToUpper(strings.Join(strings.Fields(name), " ")) }
