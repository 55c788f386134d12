package provision

import (
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/internal/textfmt"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

// removeRejected removes the record of each sector, line or routing key that the data system rejects, as would happen
// in a real network.
func removeRejected(net *network.Network, rejections []datasystem.Rejection, problems *scenario.Problems) {
	if len(rejections) == 0 {
		return
	}
	revision := &network.Revision{}
	faults := map[nanp.Number]string{}
	for _, rejection := range rejections {
		revision.Removed = append(revision.Removed, rejection.Number)
		faults[rejection.Number] = rejection.Fault
	}
	net.Directory = net.Directory.Revised(revision)

	const mostExplained = 20
	entries := 0
	explain := func(at scenario.Place, first nanp.Number, count int) {
		var rejected []nanp.Number
		for number := first; number < first+nanp.Number(count); number++ {
			if faults[number] != "" {
				rejected = append(rejected, number)
			}
		}
		entries += min(len(rejected), 1)
		if len(rejected) == 0 || entries > mostExplained {
			return
		}
		if len(rejected) == 1 {
			problems.Warnf(at, "the data system rejects %v, so its calls are default routed: %s", rejected[0],
				faults[rejected[0]])
		} else {
			problems.Warnf(at, "the data system rejects %d of the %d keys, so their calls are default routed: %s",
				len(rejected), count, faults[rejected[0]])
		}
	}
	for _, sector := range net.Scenario.Sectors {
		explain(sector.Place, sector.ESRD.Number, 1)
	}
	for _, line := range net.Scenario.Lines {
		explain(line.Place, line.Number.Number, 1)
	}
	for _, pool := range net.Scenario.ESRKPools {
		explain(pool.Place, pool.First.Number, pool.Keys)
	}
	if entries > mostExplained {
		problems.Warnf(net.Scenario.Key("sectors"), "the data system rejects %s in all",
			textfmt.Plural(len(rejections), "record"))
	}
}
