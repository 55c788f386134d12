package datasystem

import (
	"fmt"
	"slices"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

// Sector is a cell sector as a scenario writes it.
type Sector struct {
	ESRD nanp.Number
	ESN  int
	// Class is CEL or WL2.
	Class, Address, Company string
}

// CheckSector holds a sector against the rules for a record of the profile's layout, passing over those
// for which the scenario gives no data. It returns the record to post, or the faults in plain words.
func (s *System) CheckSector(sector Sector) (Record, []string) {
	company, err := s.config.Company(sector.Company)
	if err != nil {
		return Record{}, []string{err.Error()}
	}
	zone, ok := s.configured.zones[sector.ESN]
	if !ok || sector.ESRD.Len() != 10 {
		return Record{}, []string{fmt.Sprintf("a sector needs a ten-digit ESRD and one of the scenario's ESNs, not %s and %d", sector.ESRD, sector.ESN)}
	}
	layout := s.config.Layout()
	site := Site{Number: sector.ESRD, ESN: sector.ESN, Address: sector.Address, Fields: values{cri.ServiceClass: sector.Class}}
	record, err := (&Composer{layout, company, time.Time{}, s.configured}).Compose(site)
	if err != nil {
		return Record{}, []string{err.Error()}
	}
	v := &verdict{rules: &rules{&s.config, s.configured}, company: company, record: record, explain: true}
	// The company's ids are checked with the configuration, and the zone's codes are its own.
	ungiven := []fixedwidth.Key{cri.LSPID, cri.DataLSPID, cri.MunicipalityCode, cri.ServiceMunicipality, soir.CompanyID}
	if !s.config.BellSouth {
		v.checkCanadian()
		v.checkZone(zone)
	} else if v.checkSOIR(); len(s.config.MSAG) == 0 || sector.Address == "" {
		ungiven = append(ungiven, soir.HouseNumber, soir.Prefix, soir.Street, soir.Community, soir.State)
	} else if ungiven = []fixedwidth.Key{soir.CompanyID}; v.esn != 0 && v.esn != sector.ESN {
		v.reject(notInRange, soir.ESN, fmt.Sprintf("the MSAG puts this address in ESN %d, not %d", v.esn, sector.ESN), "change the sector's ESN or its address")
	}
	var faults []string
	for _, f := range v.findings {
		if field, _ := layout.Body.Field(f.key); !slices.Contains(ungiven, f.key) {
			faults = append(faults, join("; ", fmt.Sprintf("%s %q: %s", field.Name, record.Get(f.key), f.problem), f.fix))
		}
	}
	if faults != nil {
		return Record{}, faults
	}
	return s.config.recordOf(Entry{Number: sector.ESRD.Digits(), Company: company.ID, ESN: sector.ESN}, record), nil
}
