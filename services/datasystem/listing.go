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

// Listing is a record that a scenario writes itself: a sector's, a wireline line's or a routing key's.
type Listing struct {
	Number nanp.Number
	ESN    int
	// Class is CEL or WL2, or for a line RES.
	Class, Address, Company string
}

const lineClass = "RES"

// A listing cannot give these fields. The company's ids are checked with the configuration, and the zone's codes are
// its own.
var (
	unlisted = []fixedwidth.Key{
		cri.LSPID, cri.DataLSPID, cri.MunicipalityCode, cri.ServiceMunicipality, cri.Province, soir.CompanyID,
	}
	soirAddress   = []fixedwidth.Key{soir.HouseNumber, soir.Prefix, soir.Street, soir.Community, soir.State}
	wirelinePlace = []fixedwidth.Key{
		cri.CivicNumber, cri.StreetName, cri.StreetDirection, cri.StreetSuffix, cri.Municipality,
	}
)

// judge holds a listing against the rules for a record in a file, passing over those for which the scenario gives
// no data. It returns the entry, posted or in error, and the first fault in plain words. A listing that no file
// could even hold has no entry.
func (s *System) judge(listing Listing, explain bool) (_ Entry, fault string) {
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
	v := &verdict{rules: &rules{&s.config, s.configured}, company: company, record: record, explain: explain}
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

// checkListed returns the fields whose faults do not count.
func (v *verdict) checkListed(zone Zone, inMSAG bool) (waived []fixedwidth.Key) {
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

// lineSite picks the subscriber, the street address and the community out of a line's one text, whose parts are
// between commas. Text with no house number is all the subscriber's name.
func (g *guide) lineSite(listing Listing, zone Zone) Site {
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
