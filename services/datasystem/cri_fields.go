package datasystem

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

var (
	canadianDirections = []string{"N", "S", "E", "W", "NE", "NW", "SE", "SW", "O", "NO", "SO"}
	standardClasses    = []string{"CEL", "WL2", "RES", "BUS", "FEX"}
)

func (v *validation) has(key fixedwidth.Key) bool { return v.record.Raw(key) != "" }

func (v *validation) requireDigits(code Code, key fixedwidth.Key) bool {
	return v.require(madeOf(v.record.Raw(key), digits), code, key, "this is not a number", "fill the field with digits")
}

func (v *validation) requireText(code Code, key fixedwidth.Key) {
	v.require(v.get(key) != "", code, key, "the field is blank", "fill it in")
}

// checkCanadian makes the validations of the trial report's Appendix 7, section 5.3, but for the street guide's.
func (v *validation) checkCanadian() {
	v.require(madeOf(v.get(cri.Function), "ADU"), badFunction, cri.Function, "this is not a transaction code",
		"write A, D or U")
	v.checkCanadianNumber()
	v.requireDigits(badAccount, cri.Account)
	v.checkServiceClass()
	v.require(madeOf(v.record.Raw(cri.PostalCode)[:1], letters), badPostalCode, cri.PostalCode,
		"a postal code starts with a letter", "write NA for an ESRD")
	v.requireText(badMunicipalityCode, cri.MunicipalityCode)
	v.checkPilot()
	v.require(madeOf(v.get(cri.Language), "EFA"), badLanguage, cri.Language, "this is not a language",
		"write E, F or A")
	v.requireText(badName, cri.SubscriberName)
	v.checkCanadianAddress()
	v.checkProviders()
	v.adviseCanadian()
}

func (v *validation) checkCanadianNumber() {
	npaOK := v.requireDigits(badNPA, cri.NPA)
	nxxOK := v.requireDigits(badNXX, cri.NXX)
	lineOK := v.requireDigits(badLine, cri.Line)
	if !npaOK || !nxxOK || !lineOK {
		return
	}
	switch number := v.number(); {
	case v.known || v.company.serves(number):
		if v.get(cri.Function) == "A" {
			v.checkBlocks(outsideBlocks, cri.Line)
		}
	case !v.company.servesNPA(number.NPA()):
		v.reject(badNPA, cri.NPA, "the carrier has no exchange in this area code",
			"its exchanges are "+someOf(v.company.Exchanges))
	default:
		v.reject(badNXX, cri.NXX, "this is not one of the carrier's exchanges", "they are "+someOf(v.company.Exchanges))
	}
}

func (v *validation) checkServiceClass() {
	switch class := v.get(cri.ServiceClass); {
	case class == "WL2" && !v.has(cri.DataLSPID):
		v.reject(badServiceClass, cri.ServiceClass,
			"WL2 needs the data LSP ID, which only the 363-character layout has", "write CEL, or use that layout")
	case !slices.Contains(standardClasses, class) && !slices.Contains(v.config.ServiceClasses, class):
		v.reject(badServiceClass, cri.ServiceClass, "this is not a service class",
			"write one of "+strings.Join(slices.Concat(standardClasses, v.config.ServiceClasses), ", "))
	}
}

func (v *validation) checkPilot() {
	if v.has(cri.PilotNPA) && v.requireDigits(badPilotNPA, cri.PilotNPA) && v.get(cri.PilotNPA) != v.get(cri.NPA) {
		// Of the three parts, Appendix 7 asks only this one to be configured, not equal.
		npa, _ := strconv.Atoi(v.get(cri.PilotNPA))
		if v.require(v.company.servesNPA(npa), badPilotNPA, cri.PilotNPA,
			"the carrier has no exchange in this area code", "write "+v.get(cri.NPA)) {
			v.advise(cri.PilotNPA, "this differs from the NPA", "repeat the NPA")
		}
	}
	if v.requireDigits(badPilotNXX, cri.PilotNXX) && v.get(cri.PilotNXX) != v.get(cri.NXX) {
		v.reject(badPilotNXX, cri.PilotNXX, "this differs from the NXX", "write "+v.get(cri.NXX))
	}
	if v.requireDigits(badPilotLine, cri.PilotLine) && v.get(cri.PilotLine) != v.get(cri.Line) {
		v.reject(badPilotLine, cri.PilotLine, "this differs from the LINE", "write "+v.get(cri.Line))
	}
}

func (v *validation) checkCanadianAddress() {
	civic := strings.TrimLeft(v.record.Raw(cri.CivicNumber), " ")
	v.require(madeOf(civic, digits) && (civic[0] != '0' || civic == "0"), badCivicNumber, cri.CivicNumber,
		"this is not a right-justified number without leading zeros",
		"put spaces before the digits and nothing after them")
	v.requireText(badStreetName, cri.StreetName)
	direction := v.get(cri.StreetDirection)
	v.require(direction == "" || slices.Contains(canadianDirections, direction), badDirection, cri.StreetDirection,
		"this is not a direction", "leave it blank or write N, S, E, W, O, NE, NW, NO, SE, SW or SO")
	province := v.get(cri.Province)
	v.require(province != "QC" || v.get(cri.StreetSuffix) != "", badStreetSuffix, cri.StreetSuffix,
		"a street in Quebec needs its type", "write RU for an ESRD")
	v.requireText(badServiceMunicipality, cri.ServiceMunicipality)
	v.requireText(badMunicipality, cri.Municipality)
	v.require(!v.has(cri.Province) || province == "ON" || province == "QC" || province == "NB", badProvince,
		cri.Province, "this is not a province served", "write ON, QC or NB")
	if IsWireless(v.record) {
		v.checkPseudoAddress()
	}
}

// PseudoAddress is the street and its suffix in an ESRD's record (Appendix 7, section 3.4). The street is also the
// municipality.
func PseudoAddress(quebec bool) (street, suffix string) {
	if quebec {
		return "CELLULAIRE", "RU"
	}
	return "CELLULAR", "ST"
}

func (v *validation) checkPseudoAddress() {
	street, suffix := PseudoAddress(v.get(cri.Province) == "QC" ||
		!v.has(cri.Province) && v.get(cri.StreetName) == "CELLULAIRE")
	const problem = "an ESRD's record has the wireless pseudo-address, and the cell site goes in the subscriber name"
	if v.require(v.get(cri.StreetName) == street, badStreetName, cri.StreetName, problem, "write "+street) {
		v.require(v.get(cri.StreetDirection) == "", badDirection, cri.StreetDirection, problem, "leave it blank")
		v.require(v.get(cri.StreetSuffix) == suffix, badStreetSuffix, cri.StreetSuffix, problem, "write "+suffix)
	}
	v.require(v.get(cri.Municipality) == street, badMunicipality, cri.Municipality, problem, "write "+street)
}

func (v *validation) checkProviders() {
	id := v.get(cri.LSPID)
	if v.has(cri.LSPID) {
		v.checkSenderID(badLSPID, cri.LSPID, id, v.company.LSPID, "lsp_id")
	}
	switch id := v.get(cri.DataLSPID); {
	case !v.has(cri.DataLSPID), id == v.get(cri.LSPID):
	case id == "":
		v.require(v.get(cri.ServiceClass) != "WL2", badDataLSPID, cri.DataLSPID,
			"a WL2 record must say whose platform locates its callers", "write that carrier's LSP ID")
	case v.msag != nil && v.config.companyWith(func(c *Company) string { return c.LSPID }, id) == nil:
		v.reject(badDataLSPID, cri.DataLSPID, "no carrier has this LSP ID",
			"write that of the carrier that provides the data")
	}
}

func (v *validation) checkSenderID(code Code, key fixedwidth.Key, id, assigned, scenarioKey string) {
	switch {
	case v.msag == nil:
		v.require(companyIDPattern.MatchString(id), code, key, "this is not 3 to 5 letters or digits",
			"write the id assigned to the carrier")
	case assigned == "":
		v.reject(code, key, "the carrier has been assigned no id",
			fmt.Sprintf("give %s its %s in the scenario", v.company.ID, scenarioKey))
	case id != assigned:
		v.reject(code, key, "this is not the sender's id", "write "+assigned)
	}
}

// wirelessConventions are values that Appendix 7 prescribes for an ESRD but does not validate.
var wirelessConventions = []struct {
	key   fixedwidth.Key
	value string
}{{cri.NXX, "511"}, {cri.Account, "999"}, {cri.PostalCode, "NA"}, {cri.SystemSource, "W"}, {cri.ClassOfService, ""},
	{cri.CivicSuffix, ""}, {cri.LocationType, ""}, {cri.LocationNumber, ""}, {cri.Additional, ""}}

func (v *validation) adviseCanadian() {
	if !IsWireless(v.record) {
		if suffix := v.get(cri.CivicSuffix); suffix != "" && (suffix[0] != '-' || suffix == "-") {
			v.advise(cri.CivicSuffix, "a suffix is a dash and what follows it", "write it like -A or -1/2")
		}
		return
	}
	for _, usual := range wirelessConventions {
		if v.get(usual.key) != usual.value && !v.faulted(usual.key) {
			v.advise(usual.key, fmt.Sprintf("an ESRD's record normally has %q here", usual.value), "")
		}
	}
}
