package datasystem

import (
	"maps"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/scenario"
)

// abbreviations are the directions and Table D of BellSouth's guide, with the usual variants.
var abbreviations = func() map[string]string {
	words := strings.Fields(`NORTH N SOUTH S EAST E WEST W NORTHEAST NE NORTHWEST NW SOUTHEAST SE SOUTHWEST SW
		ALLEY ALY ANNEX ANX ARCADE ARC AVENUE AV AVE AV BOARDWALK BDWK BLOCK BLK BOULEVARD BLVD BRANCH BR BOTTOM BTM BYPASS BYP
		CIRCLE CIR CRESCENT CRES CREEK CRK CROSSING CRSG CAUSEWAY CSWY COURT CT CENTER CTR COVE CV DRIVE DR ESPLANADE ESPLND
		ESTATE EST EXPRESSWAY EXPWY EXTENSION EXT FORK FRK FREEWAY FRWY GARDEN GRDN HARBOR HBR HILL HL HILLS HLS HOLLOW HOLW
		HEIGHT HT HEIGHTS HTS HIGHWAY HWY ISLAND ISL JUNCTION JCTN LANDING LDG LAKE LK LANE LN MARKET MKT MANOR MNR MOUNT MT
		MOUNTAIN MTN NECK NK POND PD PARK PK PIKE PKE PARKWAY PKWY PLACE PL PLAZA PLZ PIER PR POINT PT PRIVATE PVT ROAD RD
		RIDGE RDG ROADWAY RDWY ROUTE RT SQUARE SQ STREET ST STATION STA TERRACE TER THRUWAY THRWY TRAIL TR TRACE TRC
		TURNPIKE TRNPK VILLAGE VLG WHARF WHF WALK WK YARD YD RUE RU`)
	short := map[string]string{}
	for pair := range slices.Chunk(words, 2) {
		short[pair[0]] = pair[1]
	}
	return short
}()

func (s street) String() string { return join(" ", s.prefix, s.name) }

// abbreviated is the same for the ways in which people write one street.
func (s street) abbreviated() string {
	words := strings.FieldsFunc(s.String(), func(c rune) bool { return c == ' ' || c == '.' || c == ',' })
	for i, word := range words {
		if short, ok := abbreviations[word]; ok {
			words[i] = short
		}
	}
	return strings.Join(words, " ")
}

// nearestStreet is the street of the same community that was probably meant.
func (g *guide) nearestStreet(wanted street) (street, bool) {
	byName := map[string]street{}
	for _, candidate := range g.communities[wanted.community] {
		byName[candidate.abbreviated()] = candidate
	}
	found, ok := byName[nearest(wanted.abbreviated(), byName)]
	return found, ok
}

// nearest is the key within a few typing slips of word, or nothing.
func nearest[V any](word string, known map[string]V) string {
	if _, ok := known[word]; ok {
		return word
	}
	best, distance := scenario.Nearest(word, slices.Sorted(maps.Keys(known)))
	if distance > max(2, len(word)/3) {
		return ""
	}
	return best
}

const askForStreet = "correct it, or have it added to the MSAG"
