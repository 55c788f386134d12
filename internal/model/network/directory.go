package network

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Record is what the databases hold for one number.
type Record struct {
	Number nanp.Number
	Zone   ZoneID
	// Carrier is the local service provider, which owns the record and is shown.
	Carrier CarrierID
	// DataProvider is the carrier whose MPCs are asked for a position (BID-0028, section 7.2). It is usually the same.
	DataProvider CarrierID `json:",omitzero"`
	Class        scenario.Class
	// Address is the cell site or the service address.
	Address string
	// Listing is the rest of what is shown. It may be nil; Network.ListingOf fills it out.
	Listing *Listing `json:",omitempty"`
}

// Directory is one version of the routing and location records. It never changes.
type Directory struct {
	// slots is a hash table with linear probing, at most half full. In a large network a map of pointers would
	// miss the cache three times for each look-up, and this misses once.
	slots []Record
	shift uint8
}

// NewDirectory returns a directory with copies of the given records. If two have the same number, the later one wins.
func NewDirectory(records []Record) *Directory {
	size := bits.Len(uint(len(records))) + 1
	d := &Directory{slots: make([]Record, 1<<size), shift: uint8(64 - size)}
	for _, record := range records {
		if record.Number != 0 {
			*d.slot(record.Number) = record
		}
	}
	return d
}

// slot returns the slot that holds the number's record, or the empty slot where it would go.
func (d *Directory) slot(number nanp.Number) *Record {
	const goldenRatio = 0x9e3779b97f4a7c15
	for i := uint64(number) * goldenRatio >> (d.shift % 64); ; i++ {
		if record := &d.slots[i&uint64(len(d.slots)-1)]; record.Number == number || record.Number == 0 {
			return record
		}
	}
}

// Lookup returns nil if there is no record.
func (d *Directory) Lookup(number nanp.Number) *Record {
	if record := d.slot(number); record.Number != 0 {
		return record
	}
	return nil
}

// Records lists every record, in order of number.
func (d *Directory) Records() []Record {
	records := slices.DeleteFunc(slices.Clone(d.slots), func(r Record) bool { return r.Number == 0 })
	slices.SortFunc(records, func(a, b Record) int { return cmp.Compare(a.Number, b.Number) })
	return records
}
