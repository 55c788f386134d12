package datasystem

import (
	"maps"
	"math/bits"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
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

// abbreviated returns a normal form that is equal for the usual spellings of one street.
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
func (g *msag) nearestStreet(wanted street) (street, bool) {
	names := g.spellings()[wanted.community]
	found, ok := names.streets[nearest(wanted.abbreviated(), names.sorted)]
	return found, ok
}

// spellings are a community's streets by their abbreviated names.
type spellings struct {
	streets map[string]street
	sorted  []string
}

func (g *msag) spell() map[string]spellings {
	all := map[string]spellings{}
	for community, streets := range g.communities {
		byName := map[string]street{}
		for _, s := range streets {
			byName[s.abbreviated()] = s
		}
		all[community] = spellings{byName, slices.Sorted(maps.Keys(byName))}
	}
	return all
}

// nearest returns the name, from a sorted list, that is within a few typing errors of word, or "" if there is none.
func nearest(word string, sorted []string) string {
	if _, ok := slices.BinarySearch(sorted, word); ok {
		return word
	}
	// A typing error adds at most one character and removes at most one, which rules out most of a city's streets
	// cheaply.
	slips := min(max(2, len(word)/3), 4)
	own := characterSet(word)
	var candidates []string
	for _, name := range sorted {
		if other := characterSet(name); max(bits.OnesCount64(own&^other), bits.OnesCount64(other&^own),
			len(name)-len(word), len(word)-len(name)) <= slips {
			candidates = append(candidates, name)
		}
	}
	if best, distance := scenario.Nearest(word, candidates); distance <= slips {
		return best
	}
	return ""
}

func characterSet(text string) (set uint64) {
	for _, c := range []byte(text) {
		set |= 1 << (c % 64)
	}
	return set
}

const askForStreet = "correct it, or have it added to the MSAG"
