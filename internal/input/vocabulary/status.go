package vocabulary

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Status says whether equipment carries calls today.
type Status uint8

// The meanings of a status.
const (
	UnknownStatus Status = iota
	InService
	OutOfService
)

// StatusOf reads a cell of a column of statuses. An empty cell is in service, and so is what has yet to be removed.
func StatusOf(text string) Status {
	isAmong := func(keys string) bool { return slices.Contains(strings.Fields(keys), table.Key(text)) }
	switch {
	case text == "", isAmong("inservice insvc insv is ie ineffect active working live up installed operational " +
		"onair ok enservice actif pendingdisconnect pendingdisco pendingremoval"):
		return InService
	case isAmong("disconnected disconnect disco disc outofservice notinservice oos inactive retired removed " +
		"decommissioned decom deleted cancelled canceled planned proposed future pending pendinginstall ordered " +
		"onorder offair disabled horsservice inactif"):
		return OutOfService
	}
	return UnknownStatus
}
