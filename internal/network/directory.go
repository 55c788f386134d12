package network

import (
	"github.com/e911twin/e911twin/internal/scenario"
	"github.com/e911twin/e911twin/proto/nanp"
)

// Record is what the databases hold for one number.
type Record struct {
	Number  nanp.Number
	Zone    ZoneID
	Carrier CarrierID
	Class   scenario.Class
	// Address is the cell site as the PSAP reads it.
	Address string
}

// Directory is one version of the routing and location records. It never changes.
type Directory struct {
	records map[nanp.Number]*Record
}

// NewDirectory holds the given records.
func NewDirectory(records []Record) *Directory {
	d := &Directory{records: make(map[nanp.Number]*Record, len(records))}
	for i := range records {
		d.records[records[i].Number] = &records[i]
	}
	return d
}

// Lookup returns nil if there is no record.
func (d *Directory) Lookup(number nanp.Number) *Record { return d.records[number] }
