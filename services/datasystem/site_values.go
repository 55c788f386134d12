package datasystem

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/internal/input/vocabulary"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
)

// translate converts a word to the layout's code for it. An unknown word is left as it is, for validation to refuse.
func translate(word string, terms map[string]string) string { return cmp.Or(terms[word], word) }

var (
	canadianTerms = map[string]string{"": "CEL"}
	soirTerms     = map[string]string{"": "G", "CEL": "G", "WL2": "H", "MOBL": "8"}
	provinces     = map[string]string{
		"ONTARIO":           "ON",
		"QUEBEC":            "QC",
		"PQ":                "QC",
		"NEW BRUNSWICK":     "NB",
		"NOUVEAU-BRUNSWICK": "NB",
	}

	canadianFunctions = map[string]string{
		"":        "A",
		"ADD":     "A",
		"I":       "A",
		"INSERT":  "A",
		"C":       "A",
		"CHANGE":  "A",
		"M":       "A",
		"MIGRATE": "A",
		"DELETE":  "D",
		"UNLOCK":  "U",
	}
	soirFunctions = map[string]string{
		"":        "I",
		"A":       "I",
		"ADD":     "I",
		"INSERT":  "I",
		"CHANGE":  "C",
		"MIGRATE": "M",
		"DELETE":  "D",
		"UNLOCK":  "U",
	}
)

func (g *msag) canadianValues(company *Company, site Site) values {
	number := site.Number.Digits()
	given := site.Fields
	v := values{
		cri.Function:     translate(given[cri.Function], canadianFunctions),
		cri.ServiceClass: translate(vocabulary.Class(given[cri.ServiceClass]), canadianTerms),
		cri.NPA:          number[:3],
		cri.NXX:          number[3:6],
		cri.Line:         number[6:],
		cri.PilotNPA:     number[:3],
		cri.PilotNXX:     number[3:6],
		cri.PilotLine:    number[6:],
		cri.Account:      "999",
		cri.Language:     "E",
		cri.Province:     "ON",
		cri.LSPID:        company.LSPID,
		cri.DataLSPID:    company.LSPID,
	}
	given[cri.Province] = translate(given[cri.Province], provinces)
	quebec := given[cri.Province] == "QC"
	if quebec {
		v[cri.Language] = "F"
	}
	address := splitAddress(site.Address)
	if class := v[cri.ServiceClass]; class != "CEL" && class != "WL2" {
		g.addWireline(v, address, cmp.Or(given[cri.Municipality], given[cri.ServiceMunicipality], address.community))
		return v
	}
	zone := g.zones[cmp.Or(site.ESN, leadingNumber(given[cri.CivicNumber]))]
	v[cri.StreetName], v[cri.StreetSuffix] = PseudoAddress(quebec)
	v[cri.Municipality] = v[cri.StreetName]
	v[cri.PostalCode] = "NA"
	v[cri.SystemSource] = "W"
	v[cri.MunicipalityCode] = zone.MunicipalityCode
	v[cri.ServiceMunicipality] = cmp.Or(townIn(site.Address),
		zone.Municipality)
	if site.ESN != 0 {
		v[cri.CivicNumber] = strconv.Itoa(site.ESN)
	}
	// Appendix 7, section 5.4: carrier (cell site) map number.
	if site.Address != "" {
		site.Address = "(" + site.Address + ")"
	}
	v[cri.SubscriberName] = join(" ", cmp.Or(given[cri.SubscriberName], fixedwidth.Fold(company.Name)), site.Address,
		fixedwidth.Fold(site.Map))
	delete(given, cri.SubscriberName)
	return v
}

func (g *msag) addWireline(v values, address address, community string) {
	words := strings.Fields(join(" ", address.prefix, address.street))
	takeLast := func(key fixedwidth.Key, fits func(string) bool) {
		if last := len(words) - 1; last > 0 && fits(words[last]) {
			v[key] = words[last]
			words = words[:last]
		}
	}
	if g.streets[street{address.prefix, address.street, community}] != nil && address.prefix != "" {
		v[cri.StreetDirection] = words[0]
		words = words[1:]
	} else {
		takeLast(cri.StreetDirection, func(word string) bool { return slices.Contains(canadianDirections, word) })
	}
	takeLast(cri.StreetSuffix, func(word string) bool { return len(word) == 2 })
	v[cri.StreetName] = strings.Join(words, " ")
	v[cri.Municipality] = community
	v[cri.ServiceMunicipality] = community
	v[cri.CivicNumber] = strings.TrimRight(address.house, letters)
	if suffix := address.house[len(v[cri.CivicNumber]):] + address.fraction; suffix != "" {
		v[cri.CivicSuffix] = "-" + suffix
	}
	if streets := g.communities[community]; streets != nil {
		first := g.streets[streets[0]][0]
		v[cri.MunicipalityCode] = first.MunicipalityCode
		v[cri.Province] = cmp.Or(first.State, v[cri.Province])
	}
}

func (g *msag) soirValues(company *Company, site Site, date time.Time) values {
	given := site.Fields
	address := splitAddress(site.Address)
	community := cmp.Or(given[soir.Community], address.community, g.zones[site.ESN].Municipality)
	if community == "" {
		community = g.onlyCommunity(address)
	}
	// In an address such as E STREET, the word that looks like a direction is the street's name.
	if whole := join(" ", address.prefix, address.street); g.streets[street{"", whole, community}] != nil {
		address.prefix = ""
		address.street = whole
	}
	v := values{
		soir.Function:      translate(given[soir.Function], soirFunctions),
		soir.Class:         translate(vocabulary.Class(given[soir.Class]), soirTerms),
		soir.Number:        site.Number.Digits(),
		soir.MainNumber:    site.Number.Digits(),
		soir.HouseNumber:   address.house,
		soir.HouseSuffix:   address.fraction,
		soir.Prefix:        address.prefix,
		soir.Street:        address.street,
		soir.Community:     community,
		soir.Location:      fixedwidth.Fold(site.Map),
		soir.CustomerName:  fixedwidth.Fold(company.Name),
		soir.TypeOfService: "0",
		soir.ExtractDate:   date.Format(soir.DateFormat),
		soir.CompanyID:     company.NENAID,
		soir.CustomerCode:  "999",
		soir.TARCode:       "000000",
	}
	if streets := g.communities[community]; streets != nil {
		v[soir.State] = g.streets[streets[0]][0].State
	}
	return v
}

// onlyCommunity is the one community that has the street, or the only one that there is.
func (g *msag) onlyCommunity(a address) (only string) {
	for community := range g.communities {
		if len(g.communities) == 1 || g.streets[street{a.prefix, a.street, community}] != nil {
			if only != "" {
				return ""
			}
			only = community
		}
	}
	return only
}

type address struct{ house, fraction, prefix, street, community string }

var addressPattern = regexp.MustCompile(
	`^(?:(\d+[A-Z]?) (?:(\d/\d) )?)?(?:(N|S|E|W|NE|NW|SE|SW) )?([^,]*?) ?(?:, ?([^,]*?) ?(?:,.*)?)?$`)

func splitAddress(text string) address {
	parts := addressPattern.FindStringSubmatch(text) // any one line matches
	return address{parts[1], parts[2], parts[3], parts[4], parts[5]}
}

// townIn is the first part of an address after a comma that is not a unit, a street or a postal code.
func townIn(address string) string {
	for _, part := range strings.Split(address, ",")[1:] {
		part = strings.TrimSpace(part)
		if len(part) > 2 && !strings.ContainsAny(part, digits) {
			return part
		}
	}
	return ""
}

func leadingNumber(text string) int {
	number, _ := strconv.Atoi(text)
	return number
}
