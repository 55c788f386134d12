package datasystem

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Config is what the data system's operator has set up.
type Config struct {
	// BellSouth selects SOIR as the layout of the scenario's own sectors, in place of Bell's. Files of every layout are
	// accepted either way.
	BellSouth bool
	Companies []Company
	Zones     []Zone
	MSAG      []Range
	// Owners maps each sector, line and routing key of the network to its company, whether or not it has a record.
	Owners map[nanp.Number]string
	// Listings are the records that the scenario defines, which exist before any file is loaded.
	Listings []Listing
	// Counties gives the county of each PSAP that has one.
	Counties map[string]string
	// ServiceClasses are wireline classes to accept besides RES, BUS and FEX.
	ServiceClasses []string
	// Agencies gives the agencies that serve each ESN.
	Agencies map[int]Agencies
}

// Agencies names the answering points of one zone. One that the zone lacks is empty.
type Agencies struct {
	PSAP      string `json:"psap"`
	Police    string `json:"police"`
	Fire      string `json:"fire"`
	Ambulance string `json:"ambulance"`
}

// Company is a carrier that sends record files. If one of its lists is empty, that list restricts nothing.
type Company struct {
	ID, Name string
	// Code starts its Canadian files' names, LSPID is in their records, and NENAID is in its SOIR records.
	Code, LSPID, NENAID string
	Exchanges           []Exchange
	ESRDBlocks          []Block
	// Pools are its routing keys, which need not be in those blocks.
	Pools []Block
	// PSALIBlocks belong to PBX customers who keep their own records, and no SOIR may touch them.
	PSALIBlocks []Block
	// ReturnURL is where the service posts its return files.
	ReturnURL string

	foldedName string
}

// Exchange is an area code and an exchange code.
type Exchange struct{ NPA, NXX int }

func (e Exchange) String() string { return fmt.Sprintf("%03d-%03d", e.NPA, e.NXX) }

// Block is a range of numbers, ends included.
type Block struct{ From, To nanp.Number }

func (b Block) String() string { return fmt.Sprintf("%s to %s", b.From, b.To) }

// Zone is an emergency service zone. A municipality code puts it in the wireless street guide.
type Zone struct {
	ESN, NPA                       int
	Municipality, MunicipalityCode string
}

func inBlocks(blocks []Block, number nanp.Number) bool {
	return slices.ContainsFunc(blocks, func(b Block) bool { return b.From <= number && number <= b.To })
}

func (c *Company) servesNPA(npa int) bool {
	return len(c.Exchanges) == 0 || slices.ContainsFunc(c.Exchanges, func(e Exchange) bool { return e.NPA == npa })
}

func (c *Company) serves(number nanp.Number) bool {
	return len(c.Exchanges) == 0 || slices.Contains(c.Exchanges, Exchange{number.NPA(), number.NXX()})
}

// Layout is the profile's own layout.
func (c *Config) Layout() *Layout {
	if c.BellSouth {
		return soirLayout
	}
	return layouts[0]
}

// Company finds a company by its id.
func (c *Config) Company(id string) (*Company, error) {
	if found := c.companyWith(func(c *Company) string { return c.ID }, id); found != nil {
		return found, nil
	}
	var ids []string
	for _, company := range c.Companies {
		ids = append(ids, company.ID)
	}
	return nil, badInput("there is no carrier %q; the scenario has %s", id, someOf(ids))
}

func (c *Config) companyWith(field func(*Company) string, value string) *Company {
	for i := range c.Companies {
		if value != "" && field(&c.Companies[i]) == value {
			return &c.Companies[i]
		}
	}
	return nil
}

// ownerOf returns the company whose network or block contains the number, or else the only one that serves its
// exchange.
func (c *Config) ownerOf(number nanp.Number) string {
	if company := c.Owners[number]; company != "" {
		return company
	}
	var serving []string
	for _, company := range c.Companies {
		if inBlocks(company.ESRDBlocks, number) {
			return company.ID
		}
		if len(company.Exchanges) > 0 && company.serves(number) {
			serving = append(serving, company.ID)
		}
	}
	if len(serving) == 1 {
		return serving[0]
	}
	return ""
}

var identifiers = []struct {
	key     string
	of      func(*Company) string
	pattern *regexp.Regexp
	shape   string
}{
	{"company_code", func(c *Company) string { return c.Code }, regexp.MustCompile(`^[A-Z]{2}$`),
		"two capital letters"},
	{"lsp_id", func(c *Company) string { return c.LSPID }, companyIDPattern, "3 to 5 capital letters or digits"},
	{"nena_id", func(c *Company) string { return c.NENAID }, companyIDPattern, "3 to 5 capital letters or digits"},
}

var companyIDPattern = regexp.MustCompile(`^[A-Z0-9]{3,5}$`)

func (c *Config) validate() error {
	for i := range c.Companies {
		company := &c.Companies[i]
		for _, id := range identifiers {
			value := id.of(company)
			if value != "" && !id.pattern.MatchString(value) {
				return badInput("carrier %s: %s %q is not %s", company.ID, id.key, value, id.shape)
			}
			if first := c.companyWith(id.of, value); first != nil && first != company {
				return badInput("carriers %s and %s have the same %s, %s", first.ID, company.ID, id.key, value)
			}
		}
		if err := validateBlocks(company, c.Companies[:i]); err != nil {
			return err
		}
	}
	return nil
}

func validateBlocks(company *Company, others []Company) error {
	for _, block := range slices.Concat(company.ESRDBlocks, company.PSALIBlocks) {
		if block.From > block.To {
			return badInput("carrier %s: the block %s ends before it starts", company.ID, block)
		}
	}
	for _, other := range others {
		for _, block := range company.ESRDBlocks {
			if slices.ContainsFunc(other.ESRDBlocks, func(b Block) bool {
				return b.From <= block.To && block.From <= b.To
			}) {
				return badInput("carrier %s: the ESRD block %s overlaps one of %s's", company.ID, block, other.ID)
			}
		}
	}
	return nil
}

// someOf lists the first few items for a message.
func someOf[T any](items []T) string {
	const most = 6
	var texts []string
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, fmt.Sprint(item))
	}
	switch {
	case len(items) == 0:
		return "none"
	case len(items) > most:
		texts = append(texts, "and others")
	}
	return strings.Join(texts, ", ")
}
