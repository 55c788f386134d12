package datasystem

import (
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/soir"
)

var (
	soirDirections = canadianDirections[:8]
	letteredHouse  = regexp.MustCompile(`^[A-Z]*[0-9]*[A-Z]*$`)
)

// namePunctuation is what section 5.6 lets a street's own name have, as in O'HENRY.
const namePunctuation = " '-/"

// checkSOIR makes the edits of Table H that need only the record and the configuration.
func (v *validation) checkSOIR() {
	function := v.get(soir.Function)
	v.require(madeOf(function, "ICDEUM"), 751, soir.Function, "this is not a function code", "write I, C, D, E, U or M")
	// An error delete must be able to name the malformed number that it clears.
	if function != "E" {
		v.checkSOIRNumber()
		v.require(madeOf(v.record.Raw(soir.MainNumber), digits), 103, soir.MainNumber, "this is not ten digits",
			"repeat the calling number")
		code := v.record.Raw(soir.CustomerCode)
		v.require(code == "   " || madeOf(code, digits), 100, soir.CustomerCode, "this is not three digits",
			"write 999 or leave it blank")
	}
	if function == "U" || function == "M" {
		v.checkSenderID(762, soir.CompanyID, v.get(soir.CompanyID), v.company.NENAID, "nena_id")
	} else {
		v.checkSenderID(752, soir.CompanyID, v.get(soir.CompanyID), v.company.NENAID, "nena_id")
	}
	if madeOf(function, "ICM") {
		v.require(v.get(soir.CustomerName) != "", 105, soir.CustomerName, "the field is blank",
			"write the carrier's name")
		v.checkSOIRAddress()
		v.require(madeOf(v.get(soir.Class), "GH8"), 115, soir.Class, "this is not a wireless class of service",
			"write G for Phase I or H for Phase II")
		v.require(madeOf(v.get(soir.TypeOfService), "03"), 126, soir.TypeOfService, "this is not a type of service",
			"write 0, or 3 if not published")
		v.locate()
	}
}

func (v *validation) checkSOIRNumber() {
	switch number := v.number(); {
	case number == 0:
		v.reject(120, soir.Number, "this is not ten digits", "write the area code and number with no punctuation")
	case slices.ContainsFunc(v.config.Companies, func(c Company) bool { return inBlocks(c.PSALIBlocks, number) }):
		v.reject(741, soir.Number, "a PS/ALI customer keeps this number's record",
			"leave it out, and clear the error with function E")
	case v.known:
	case !v.company.serves(number):
		v.reject(101, soir.Number, "this is not in one of the carrier's exchanges",
			"they are "+someOf(v.company.Exchanges))
	case madeOf(v.get(soir.Function), "ICM"):
		v.checkBlocks(140, soir.Number)
	}
}

func (v *validation) checkSOIRAddress() {
	switch house := v.get(soir.HouseNumber); {
	case house == "" || madeOf(house, digits):
	case !strings.ContainsAny(house, letters):
		v.reject(107, soir.HouseNumber, "a house number has only digits and letters",
			"put a fraction in the house number suffix")
	case !letteredHouse.MatchString(house):
		v.reject(739, soir.HouseNumber, "this is not a lettered house number", "write it like 125A")
	}
	wanted := v.soirStreet()
	v.require(wanted.prefix == "" || slices.Contains(soirDirections, wanted.prefix), 110, soir.Prefix,
		"this is not a direction", "leave it blank or write N, S, E, W, NE, NW, SE or SW")
	v.require(wanted.name != "", 106, soir.Street, "the field is blank", "write the street as the MSAG has it")
	if v.msag != nil && v.msag.streets[wanted] != nil {
		return // the MSAG's own spelling is right, whatever is in it
	}
	const fix = "write it as the MSAG has it, without periods, commas or ampersands"
	v.require(madeOf(wanted.name, letters+digits+namePunctuation), 112, soir.Street,
		"this has punctuation that a street's name cannot", fix)
	if v.msag == nil || v.msag.communities[wanted.community] == nil {
		v.require(madeOf(wanted.community, letters+namePunctuation), 114, soir.Community,
			"a community's name is made of letters", fix)
	}
}
