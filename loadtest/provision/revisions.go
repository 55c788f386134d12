package provision

import (
	"slices"

	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

// A revision has to fit in one NATS message, which by default holds 1 MiB.
const (
	mostInRevision = 4000
	// mostRevisionBytes leaves room for the event that carries the revision.
	mostRevisionBytes = 1<<20 - 8<<10
	// fixedRecordBytes is the most that a record's number, ESN, class and framing take in a message.
	fixedRecordBytes = 64
)

// Revisions is a load's changes as tandems and ALI hosts take them. A record whose ESN or carrier the network
// lacks could not route, and counts as removed.
func Revisions(net *network.Network, changes []datasystem.Change) (revisions []*network.Revision) {
	last := map[nanp.Number]int{}
	for i, change := range changes {
		last[change.Number] = i
	}
	var revision *network.Revision
	revisionBytes := 0
	for i, change := range changes {
		if last[change.Number] != i {
			continue
		}
		record, fits := recordOf(net, change.Record)
		isPut := fits && !change.Removed
		recordBytes := fixedRecordBytes
		if isPut {
			recordBytes += textBytes(change.Record)
		}
		if revision == nil || len(revision.Put)+len(revision.Removed) == mostInRevision ||
			revisionBytes+recordBytes > mostRevisionBytes {
			revision = &network.Revision{}
			revisionBytes = 0
			revisions = append(revisions, revision)
		}
		revisionBytes += recordBytes
		if isPut {
			revision.Put = append(revision.Put, record)
		} else {
			revision.Removed = append(revision.Removed, change.Number)
		}
	}
	return revisions
}

func textBytes(r datasystem.Record) int {
	return len(r.Company) + len(r.DataProvider) + len(r.Address) + len(r.Name) + len(r.CompanyID) + len(r.Class) +
		len(r.Location) + len(r.Community) + len(r.State) + len(r.PseudoAddress)
}

func recordOf(net *network.Network, r datasystem.Record) (_ network.Record, fits bool) {
	zone, hasZone := net.ZoneOf(network.ESN(r.ESN))
	carrier, hasCarrier := net.CarrierNamed(r.Company)
	provider, hasProvider := net.CarrierNamed(r.DataProvider)
	record := network.Record{
		Number: r.Number, Zone: zone, Carrier: carrier, DataProvider: provider, Class: scenario.CEL, Address: r.Address,
		Listing: &network.Listing{
			Name: r.Name, CompanyID: r.CompanyID, Class: r.Class, Location: r.Location, Community: r.Community,
			State: r.State, PseudoAddress: r.PseudoAddress,
		},
	}
	switch {
	case slices.ContainsFunc(net.Scenario.ESRKPools, func(pool scenario.ESRKPool) bool {
		return pool.First.Number <= r.Number && r.Number < pool.First.Number+nanp.Number(pool.Keys)
	}):
		record.Class = scenario.RoutingKey
	case r.Phase2:
		record.Class = scenario.WL2
	case !r.Wireless:
		record.Class = scenario.Wireline
	}
	return record, hasZone && hasCarrier && hasProvider
}
