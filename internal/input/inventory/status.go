package inventory

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/internal/input/calllog"
	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/internal/input/vocabulary"
)

// readStatus reports whether a row's trunks are in service. One that is said not to be and carries calls is an error,
// since leaving it out would lose its traffic.
func (n *Network) readStatus(row table.Row, columns layout, measured usageIndex) (isWorking bool, err error) {
	name := row.Text(columns[groupColumn])
	status := row.Text(columns[statusColumn])
	described := fmt.Sprintf("%s (%s)", name, status)
	switch vocabulary.StatusOf(status) {
	case vocabulary.InService:
		return true, nil
	case vocabulary.UnknownStatus:
		n.unknownStatus = append(n.unknownStatus, described)
		return true, nil
	case vocabulary.OutOfService:
	}
	usage := measured.find(name)
	hasCalls := func(interval calllog.UsageInterval) bool { return interval.Attempts > 0 }
	if usage != nil && slices.ContainsFunc(usage.Intervals, hasCalls) {
		return false, row.Errorf(columns[statusColumn], "%s is %q, but the usage shows calls on it; correct the "+
			"status, or keep only the days on which it was out of service with --from and --to", name, status)
	}
	n.outOfService = append(n.outOfService, described)
	n.idleUsage = append(n.idleUsage, usage)
	return false, nil
}

func (n *Network) warnOfStatus() {
	if len(n.outOfService) > 0 {
		n.warn("Left out, as not in service: %s.", listed(n.outOfService))
	}
	if len(n.unknownStatus) > 0 {
		n.warn("Counted as in service, though the status is not a known one: %s.", listed(n.unknownStatus))
	}
}
