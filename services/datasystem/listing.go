package datasystem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

// Listing is a record that the scenario itself defines, for a sector, a wireline line or a routing key.
type Listing struct {
	Number nanp.Number
	ESN    int
	// Class is CEL or WL2, or for a line RES.
	Class, Address, Company string
}

const lineClass = "RES"

// A listing cannot give these fields. The company's ids are checked with the configuration, and the zone's codes come
// from the zone.
var (
	unlisted = []fixedwidth.Key{
		cri.LSPID, cri.DataLSPID, cri.MunicipalityCode, cri.ServiceMunicipality, cri.Province, soir.CompanyID,
	}
	soirAddress   = []fixedwidth.Key{soir.HouseNumber, soir.Prefix, soir.Street, soir.Community, soir.State}
	wirelinePlace = []fixedwidth.Key{
		cri.CivicNumber, cri.StreetName, cri.StreetDirection, cri.StreetSuffix, cri.Municipality,
	}
)

// validateListing validates a listing as if it were a record in a file, skipping the rules for which the scenario has
// no data. It returns the entry, posted or in error, and a description of the first fault. A listing that does not fit
// any file layout has no entry.
func (s *System) validateListing(listing Listing, explain bool) (_ Entry, fault string) {
	company, err := s.config.Company(listing.Company)
	if err != nil {
		return Entry{}, err.Error()
	}
	zone, ok := s.configured.zones[listing.ESN]
	if !ok {
		return Entry{}, fmt.Sprintf("the scenario has no ESN %d", listing.ESN)
	}
	// SOIR files hold only wireless classes, so a line is one of Bell's records under either profile.
	layout := s.config.Layout()
	site := Site{listing.Number, listing.ESN, listing.Address, "", values{cri.ServiceClass: listing.Class}}
	if listing.Class == lineClass {
		layout = layouts[0]
		site = s.configured.lineSite(listing, zone)
	}
	record, err := (&Composer{layout, company, time.Time{}, s.configured}).Compose(site)
	if err != nil {
		return Entry{}, err.Error()
	}
	if isSOIR(record) {
		record = record.Must(soir.ExtractDate, "")
	}
	v := &validation{rules: &rules{&s.config, s.configured}, company: company, record: record, explain: explain}
	waived := v.checkListed(zone, len(s.config.MSAG) > 0 && site.Address != "")
	entry := Entry{
		Number:  listing.Number.Digits(),
		Company: company.ID,
		Layout:  layout.Name,
		Packed:  record.Pack(),
		ESN:     listing.ESN,
		Listed:  true,
	}
	for _, f := range v.findings {
		field, _ := layout.Body.Field(f.key)
		if !slices.Contains(waived, f.key) {
			entry.Shelf = InError
			entry.Code = f.code
			entry.ESN = 0
			return entry, join("; ", fmt.Sprintf("%s %q: %s", field.Name, record.Get(f.key), f.problem), f.fix)
		}
	}
	return entry, ""
}

// checkListed returns the fields whose faults are ignored for a listing.
func (v *validation) checkListed(zone Zone, inMSAG bool) (waived []fixedwidth.Key) {
	code := notInRange
	key := soir.HouseNumber
	address := soirAddress
	switch {
	case isSOIR(v.record):
		v.checkSOIR()
		waived = []fixedwidth.Key{soir.CompanyID}
	case IsWireless(v.record):
		v.checkCanadian()
		v.checkZone(zone)
		return unlisted
	default:
		v.checkCanadian()
		v.locate()
		code = badCivicNumber
		key = cri.CivicNumber
		address = wirelinePlace
		waived = append(slices.Clip(unlisted), cri.SubscriberName)
	}
	if !inMSAG {
		return append(waived, address...)
	}
	if v.esn != 0 && v.esn != zone.ESN {
		v.reject(code, key, fmt.Sprintf("the MSAG puts this address in ESN %d, not %d", v.esn, zone.ESN),
			"change the ESN or the address")
	}
	return waived
}

// lineSite splits a line's comma-separated text into the subscriber, the street address and the community. Text with no
// house number is taken as the subscriber's name.
func (g *msag) lineSite(listing Listing, zone Zone) Site {
	site := Site{
		Number: listing.Number,
		Fields: values{cri.ServiceClass: lineClass, cri.PostalCode: "NA", cri.SubscriberName: listing.Address},
	}
	parts := strings.Split(fixedwidth.Fold(listing.Address), ",")
	for i, part := range slices.Backward(parts) {
		parts[i] = strings.TrimSpace(part)
		address := splitAddress(parts[i])
		if address.house == "" {
			continue
		}
		community := cmp.Or(g.onlyCommunity(address), zone.Municipality)
		rest := parts[i+1:]
		if at := slices.IndexFunc(rest, func(part string) bool { return g.communities[part] != nil }); at >= 0 {
			community = rest[at]
			rest = slices.Delete(rest, at, at+1)
		}
		site.Address = join(", ", parts[i], community)
		site.Fields[cri.SubscriberName] = strings.Join(parts[:i],
			",")
		site.Fields[cri.Additional] = strings.Join(rest, ", ")
		break
	}
	return site
}
