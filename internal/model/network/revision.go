package network

import (
	"maps"
	"slices"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Revision is a change to the routing and location records. No number is both put and removed.
type Revision struct {
	Put     []Record
	Removed []nanp.Number
	// Opening is set for a revision that is in place before the first call, with no update delay.
	Opening bool
}

// Revised returns a copy of the directory with the revisions applied.
func (d *Directory) Revised(revisions ...*Revision) *Directory {
	records := map[nanp.Number]Record{}
	for _, record := range d.slots {
		records[record.Number] = record
	}
	for _, revision := range revisions {
		for _, number := range revision.Removed {
			delete(records, number)
		}
		for _, record := range revision.Put {
			records[record.Number] = record
		}
	}
	return NewDirectory(slices.Collect(maps.Values(records)))
}

// Open applies revisions before the first call, in a network that is not yet in use. It also adds them to Changes,
// because the live services know only the scenario's own sectors.
func (n *Network) Open(revisions []*Revision) {
	var changes []Change
	for _, revision := range revisions {
		revision.Opening = true
		changes = append(changes, Change{At: Always, Revision: revision})
	}
	if len(changes) > 0 {
		n.Directory = n.Directory.Revised(revisions...)
		n.Changes = append(changes, n.Changes...)
	}
}
