// Package vocabulary holds the names and words with which carriers list cell sectors and street ranges. A scenario's
// tables and the record commands share it, so that a spreadsheet that one of them reads is read by all.
package vocabulary

import (
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// Columns maps each column's own name to the other names that people give it.
type Columns map[string][]string

// Meaning is the own name of the column that has this header, or empty. Names are compared by table.Key.
func (c Columns) Meaning(header string) string {
	key := table.Key(header)
	for column := range c {
		if table.Key(column) == key {
			return column
		}
	}
	for column, others := range c {
		if slices.ContainsFunc(others, func(other string) bool { return table.Key(other) == key }) {
			return column
		}
	}
	return ""
}

// Sectors are the columns of a list of cell sectors.
func Sectors() Columns {
	return Columns{
		"esrd": {
			"number", "esrk", "pani", "pseudo ani", "esrd pani", "pani esrd", "esrd esrk", "esrd number",
			"routing number", "routing digits", "tn", "telephone number", "calling number",
		},
		"esn":     {"esz", "esn number", "emergency service number", "emergency service zone"},
		"switch":  {"msc", "msc id", "msc name", "msc clli", "switch id", "switch name", "switch clli", "mtso"},
		"class":   {"cos", "class of service", "service class", "phase", "e911 phase", "wireless phase"},
		"address": {"site address", "cell site address", "cell address", "tower address", "street address"},
		"lat":     qualified("lat", "latitude"),
		"lon":     qualified("lon", "long", "lng", "longitude"),
		"azimuth": qualified("azimuth", "az", "orientation", "bearing"),
		"radius_m": {
			"radius meters", "radius metres", "range m", "range meters", "range metres", "cell radius m",
			"sector radius m", "coverage radius m",
		},
		"weight":   {"traffic weight", "traffic share"},
		"map":      {"map number"},
		"function": functionNames(),
	}
}

// qualified lists the names of an angle, with what it is of before them and its unit or datum after.
func qualified(names ...string) (all []string) {
	for _, subject := range []string{"", "site", "cell", "cell site", "sector", "tower", "antenna"} {
		for _, name := range names {
			for _, unit := range []string{"", "deg", "degrees", "dd", "decimal", "decimal degrees", "wgs84", "nad83"} {
				all = append(all, subject+" "+name+" "+unit)
			}
		}
	}
	return all
}

func functionNames() []string {
	return []string{
		"action", "action code", "function", "function code", "function of change", "foc", "transaction",
		"transaction code", "transaction type",
	}
}

// Streets are the columns of a street guide. The short names are NENA's labels for MSAG and GIS data.
func Streets() Columns {
	return Columns{
		"action": functionNames(),
		"low":    {"low range", "from", "low number", "low house number", "lor"},
		"high":   {"high range", "to", "high number", "high house number", "hir"},
		"side":   {"odd even", "odd even both", "oe", "oeb", "oen", "parity"},
		"prefix": {
			"prefix directional", "pre directional", "predir", "dir", "prd", "st predir", "lst predir",
			"street name pre directional",
		},
		"street": {"street name", "stn", "rd", "st name", "lst name"},
		"suffix": {
			"street suffix", "thoroughfare", "street type", "sts", "st postyp", "lst type", "lst typ",
			"street name post type",
		},
		"post_directional": {
			"postdir", "suffix directional", "pod", "st posdir", "lst posdir", "street name post directional",
		},
		"community":         {"community name", "msag community", "msag comm", "mcn", "city", "municipality"},
		"state":             {"province", "sta"},
		"municipality_code": nil,
		"esn":               nil,
	}
}

// Class translates a wireless class of service to CEL (Phase I) or WL2 (Phase II). Any other word is returned as it is.
func Class(word string) string {
	switch strings.ReplaceAll(table.Key(word), "wireless", "") {
	case "cel", "g", "wrls", "wph1", "phasei", "phase1", "ph1":
		return "CEL"
	case "wl2", "h", "wph2", "phaseii", "phase2", "ph2":
		return "WL2"
	}
	return word
}

// ClassUnder is Class for a cell under a header. In a column that is named for the phase, 2 or II is Phase II.
func ClassUnder(header, word string) string {
	if class := Class("phase " + word); strings.HasSuffix(table.Key(header), "phase") && class != "phase "+word {
		return class
	}
	return Class(word)
}

// Side translates the house numbers that a range covers to odd, even or both. Any other word is returned as it is.
func Side(word string) string {
	switch table.Key(word) {
	case "", "b", "both":
		return "both"
	case "o", "odd":
		return "odd"
	case "e", "even":
		return "even"
	}
	return word
}
