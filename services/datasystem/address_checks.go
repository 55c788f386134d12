package datasystem

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/soir"
)

// locateWireless takes the civic number as the ESN (trial report, Appendix 7, sections 3.2 and 3.4).
func (v *validation) locateWireless() {
	if v.faulted(cri.CivicNumber) {
		return
	}
	esn, _ := strconv.Atoi(v.get(cri.CivicNumber))
	zone, known := v.msag.zones[esn]
	if zone.MunicipalityCode == "" {
		fix := "give it a municipality_code in the scenario"
		if !known && v.explain {
			known := slices.DeleteFunc(slices.Sorted(maps.Keys(v.msag.zones)), func(esn int) bool {
				return v.msag.zones[esn].MunicipalityCode == ""
			})
			fix = "the guide has " + someOf(known)
		}
		v.reject(badCivicNumber, cri.CivicNumber, fmt.Sprintf("ESN %d is not in the wireless street guide", esn), fix)
		return
	}
	v.checkZone(zone)
}

func (v *validation) checkZone(zone Zone) {
	v.esn = zone.ESN
	if zone.MunicipalityCode != "" && v.get(cri.MunicipalityCode) != zone.MunicipalityCode {
		v.reject(badMunicipalityCode, cri.MunicipalityCode,
			fmt.Sprintf("this is not the municipality code of ESN %d", zone.ESN), "write "+zone.MunicipalityCode)
	}
	if number := v.number(); number != 0 && zone.NPA != 0 && number.NPA() != zone.NPA {
		v.reject(wrongNPAForZone, cri.NPA, fmt.Sprintf("the tandems of ESN %d serve area code %d", zone.ESN, zone.NPA),
			fmt.Sprintf("use an ESRD in %d", zone.NPA))
	}
}

func (v *validation) locateWireline() {
	code := v.get(cri.MunicipalityCode)
	v.require(v.msag.municipalityCodes[code], badMunicipalityCode, cri.MunicipalityCode,
		"the street guide has no municipality with this code", "write the municipality's own")
	if v.faulted(cri.StreetName, cri.StreetDirection, cri.StreetSuffix, cri.Municipality) {
		return
	}
	wanted := street{"", streetOf(v.record), v.get(cri.Municipality)}
	province := v.get(cri.Province)
	ranges := v.msag.on(wanted, province)
	if ranges == nil {
		// The record has one field for a direction that the MSAG may write before the name.
		ranges = v.msag.on(street{
			v.get(cri.StreetDirection), join(" ", v.get(cri.StreetName), v.get(cri.StreetSuffix)), wanted.community,
		}, province)
	}
	if len(ranges) == 0 {
		v.rejectCanadianStreet(wanted)
		return
	}
	house, _ := strconv.Atoi(v.get(cri.CivicNumber))
	found, ok := holding(ranges, house)
	switch {
	case !ok:
		v.reject(badCivicNumber, cri.CivicNumber, fmt.Sprintf("%d is not a civic number on %s", house, wanted),
			"the street guide has "+spans(ranges))
	case found.MunicipalityCode != code:
		v.reject(badMunicipalityCode, cri.MunicipalityCode, "this is not the address's municipality code",
			fmt.Sprintf("the street guide has %q", found.MunicipalityCode))
	}
	v.esn = found.ESN
}

func (v *validation) rejectCanadianStreet(wanted street) {
	if v.msag.communities[wanted.community] == nil {
		v.reject(badMunicipality, cri.Municipality, wanted.community+" is not in the street guide",
			v.suggestCommunity(wanted.community))
		return
	}
	if v.msag.streets[wanted] != nil {
		v.reject(badProvince, cri.Province, "the street is in another province",
			"the street guide has "+v.msag.streets[wanted][0].State)
		return
	}
	name := v.get(cri.StreetName)
	code := badStreetName
	key := cri.StreetName
	fix := askForStreet
	// The street's name with another suffix or direction is a fault of that field.
	for _, candidate := range v.msag.named[street{"", name, wanted.community}] {
		code = badStreetSuffix
		key = cri.StreetSuffix
		fix = candidate.String() + " is"
		if strings.HasPrefix(candidate.name+" ", join(" ", name, v.get(cri.StreetSuffix))+" ") &&
			v.get(cri.StreetSuffix) != "" {
			code = badDirection
			key = cri.StreetDirection
			break
		}
	}
	if code == badStreetName && v.explain {
		if near, ok := v.msag.nearestStreet(wanted); ok {
			fix = near.String() + " is"
		}
	}
	v.reject(code, key, wanted.String()+" is not in the street guide", fix)
}

func (v *validation) suggestCommunity(community string) string {
	if v.explain {
		if near := nearest(community, slices.Sorted(maps.Keys(v.msag.communities))); near != "" {
			return near + " is"
		}
	}
	return askForStreet
}

// locateSOIR requires an exact match in the MSAG (BellSouth's guide, section 5.6).
func (v *validation) locateSOIR() {
	if v.faulted(soir.HouseNumber, soir.Prefix, soir.Street, soir.Community) {
		return
	}
	wanted := v.soirStreet()
	// An empty state would match any state, and two spaces match none.
	ranges := v.msag.on(wanted, v.record.Raw(soir.State))
	if len(ranges) == 0 {
		v.rejectSOIRStreet(wanted)
		return
	}
	house, _ := strconv.Atoi(strings.Trim(v.get(soir.HouseNumber), letters))
	found, ok := holding(ranges, house)
	v.esn = found.ESN
	if !ok {
		v.reject(notInRange, soir.HouseNumber, fmt.Sprintf("%d is not a house number on %s", house, wanted),
			"the MSAG has "+spans(ranges))
	}
}

func (v *validation) soirStreet() street {
	return street{v.get(soir.Prefix), v.get(soir.Street), v.get(soir.Community)}
}

func (v *validation) rejectSOIRStreet(wanted street) {
	var near street
	found := false
	if v.explain {
		near, found = v.msag.nearestStreet(wanted)
	}
	switch {
	case v.msag.communities[wanted.community] == nil:
		v.reject(streetUnknown, soir.Community, wanted.community+" is not in the MSAG",
			v.suggestCommunity(wanted.community))
	case v.msag.streets[wanted] != nil:
		v.reject(streetUnknown, soir.State, "the street is in another state",
			"the MSAG has "+v.msag.streets[wanted][0].State)
	case !found:
		v.reject(streetUnknown, soir.Street, wanted.String()+" is not in the MSAG for "+wanted.community, askForStreet)
	case near.prefix == wanted.prefix:
		v.reject(streetUnknown, soir.Street, wanted.name+" is not in the MSAG", near.name+" is")
	case near.name == wanted.name:
		v.reject(streetUnknown, soir.Prefix, wanted.String()+" is not in the MSAG", near.String()+" is")
	default:
		v.reject(streetUnknown, soir.Street, wanted.String()+" is not in the MSAG",
			fmt.Sprintf("%s is, with the prefix %q", near.name, near.prefix))
	}
}
