package datasystem

import (
	"maps"
	"slices"
)

// Code is a record's three-digit error code.
type Code int

// Bell and Aliant do not publish their codes. These, from 201 to 402, are this project's own.
const (
	badFunction Code = 201 + iota
	badNPA
	badNXX
	badLine
	badAccount
	badServiceClass
	badPostalCode
	badMunicipalityCode
	badPilotNPA
	badPilotNXX
	badPilotLine
	badLanguage
	badName
	badCivicNumber
	badStreetName
	badDirection
	badStreetSuffix
	badServiceMunicipality
	badMunicipality
	badProvince
	badLSPID
	badDataLSPID
	outsideBlocks
	wrongNPAForZone

	noSuchRecord   Code = 301
	recordDiffers  Code = 302
	anothersRecord Code = 303
	cannotUnlock   Code = 304
	nowWaiting     Code = 401
	doneWaiting    Code = 402
)

// The SOIR rules use BellSouth's codes as plain numbers, which is how carriers know them. Only the codes that other
// rules depend on have names.
const (
	notInRange    Code = 701
	streetUnknown Code = 709
	addressGone   Code = 738
	stillLocked   Code = 755
	lockedTooLong Code = 760
)

var canadianMeanings = map[Code]string{
	badFunction:            "The transaction code is not A, D or U",
	badNPA:                 "The NPA is not numeric or not configured",
	badNXX:                 "The NXX is not numeric or not configured",
	badLine:                "The LINE is not numeric",
	badAccount:             "The account ID is not numeric",
	badServiceClass:        "The service class is not defined",
	badPostalCode:          "The postal code does not start with a letter",
	badMunicipalityCode:    "The municipality code is blank, unknown or not the address's",
	badPilotNPA:            "The pilot NPA is not numeric or not configured",
	badPilotNXX:            "The pilot NXX is not the NXX",
	badPilotLine:           "The pilot LINE is not the LINE",
	badLanguage:            "The language is not E, F or A",
	badName:                "The subscriber name is blank",
	badCivicNumber:         "The civic number is malformed or not in the street guide",
	badStreetName:          "The street is blank or not in the street guide",
	badDirection:           "The street direction is invalid or not the street's",
	badStreetSuffix:        "The street suffix is missing or not the street's",
	badServiceMunicipality: "The service municipality is blank",
	badMunicipality:        "The extended municipality is blank or not in the street guide",
	badProvince:            "The province is not ON, QC or NB",
	badLSPID:               "The LSP ID is not the sender's",
	badDataLSPID:           "The data LSP ID is missing or unknown",
	outsideBlocks:          "The ESRD is outside the sender's blocks",
	wrongNPAForZone:        "The ESRD's NPA is not its ESN's",
	noSuchRecord:           "There is no record to delete or unlock",
	recordDiffers:          "The delete or unlock differs from the posted record",
	anothersRecord:         "The record to delete or unlock is another company's",
	cannotUnlock:           "An ESRD or a 310-character record cannot be unlocked",
	nowWaiting:             "Put in the waiting file",
	doneWaiting:            "Taken out of the waiting file and posted",
}

// soirMeanings are Table G of BellSouth's guide, and 140 from its statistics report.
var soirMeanings = map[Code]string{
	100: "The customer code is not numeric",
	101: "The NPA and NXX are not configured",
	103: "The main number is not numeric",
	105: "The customer name is blank",
	106: "The street is blank",
	107: "A numeric house number has other characters",
	108: "The house number is too long",
	109: "The street direction is too long",
	110: "The street direction is invalid",
	111: "The street name is too long",
	112: "The street name has invalid characters",
	113: "The community is too long",
	114: "The community is blank or has invalid characters",
	115: "The class of service is not G, H or 8",
	116: "The house number suffix is too long",
	120: "The calling number is not ten digits",
	126: "The type of service is not 0 or 3",
	140: "The number is outside the sender's blocks",
	701: "The house number is outside the street's ranges",
	702: "Insert of a number that is posted",
	704: "Delete of a number that is not posted",
	705: "Delete whose main number is not posted",
	709: "The street is not in the MSAG",
	710: "Change with another customer code",
	711: "Delete with another customer code or street",
	712: "Change of a number that is not posted; inserted",
	713: "Change with another main number",
	729: "Change dated the day of the disconnect",
	730: "Insert dated no later than the disconnect",
	731: "Change dated no later than the posted record",
	732: "Change dated before the disconnect",
	735: "Delete dated no later than the posted record",
	738: "An MSAG update removed the posted record's address",
	739: "A lettered house number is malformed",
	741: "The number is flagged for PS/ALI",
	751: "The function code is not I, C, D, E, U or M",
	752: "The company ID is not the sender's",
	753: "Unlock of a number that is not posted",
	754: "Migrate of a number that is not posted; inserted",
	755: "Migrate of a locked number; held for the unlock",
	756: "Change of another company's record",
	757: "Delete of another company's record",
	758: "Unlock of another company's record",
	760: "A migrate has been held for 30 days",
	762: "Unlock or migrate without the sender's NENA ID",
	781: "Error delete with no error record",
	782: "Error delete of another company's error record",
	783: "Unlock of a main number whose sublines stay locked",
	792: "Insert of a number that another company has posted",
}

// Meaning says in a few words what a code is for.
func (c Code) Meaning() string {
	if meaning, ok := canadianMeanings[c]; ok {
		return meaning
	}
	return soirMeanings[c]
}

// Codes lists the codes of Canadian files and of SOIR files.
func Codes() (canadian, bellSouth []Code) {
	return slices.Sorted(maps.Keys(canadianMeanings)), slices.Sorted(maps.Keys(soirMeanings))
}
