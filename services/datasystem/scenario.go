package datasystem

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/model/scenario"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
)

// ConfigOf takes the data system's part of a scenario.
func ConfigOf(file *scenario.File) Config {
	config := Config{BellSouth: file.Profile == scenario.BellSouth, Counties: map[string]string{}}
	for _, p := range file.PSAPs {
		config.Counties[string(p.ID)] = p.County
	}
	for _, class := range file.ServiceClasses {
		config.ServiceClasses = append(config.ServiceClasses, fixedwidth.Fold(class))
	}
	for _, c := range file.AllCarriers() {
		company := Company{
			ID: string(c.ID), Name: cmp.Or(c.Name, string(c.ID)), ReturnURL: string(c.ReturnURL),
			Code: fixedwidth.Fold(c.CompanyCode), LSPID: fixedwidth.Fold(c.LSPID), NENAID: fixedwidth.Fold(c.NENAID),
			ESRDBlocks: blocksOf(c.ESRDBlocks), PSALIBlocks: blocksOf(c.PSALIBlocks),
		}
		for _, exchange := range c.Exchanges {
			company.Exchanges = append(company.Exchanges, Exchange(exchange))
		}
		config.Companies = append(config.Companies, company)
	}
	for _, z := range file.ESNs {
		config.Zones = append(config.Zones, Zone{
			z.ESN, z.NPA, fixedwidth.Fold(z.Municipality), fixedwidth.Fold(z.MunicipalityCode),
		})
	}
	for _, e := range file.MSAG {
		config.MSAG = append(config.MSAG, Range{
			Low:              e.Low,
			High:             e.High,
			Side:             Side(e.Side.String()),
			Prefix:           e.Prefix,
			Street:           e.Street,
			Community:        e.Community,
			State:            e.State,
			MunicipalityCode: e.MunicipalityCode,
			ESN:              e.ESN,
		})
	}
	config.Agencies = agenciesOf(file)
	config.list(file)
	return config
}

func (c *Config) list(file *scenario.File) {
	carriers := map[scenario.ID]string{}
	for _, s := range file.Switches {
		carriers[s.ID] = string(s.Owner())
	}
	c.Owners = map[nanp.Number]string{}
	add := func(listing Listing, provisioned *bool) {
		c.Owners[listing.Number] = listing.Company
		if provisioned == nil || *provisioned {
			c.Listings = append(c.Listings, listing)
		}
	}
	for _, s := range file.Sectors {
		add(Listing{s.ESRD.Number, s.ESN, s.Class.String(), s.Address, carriers[s.Switch]}, s.Provisioned)
	}
	for _, l := range file.Lines {
		add(Listing{l.Number.Number, l.ESN, lineClass, l.Address, carriers[l.Switch]}, l.Provisioned)
	}
	for _, p := range file.ESRKPools {
		if company, err := c.Company(carriers[p.Switch]); err == nil && p.Keys > 0 {
			company.Pools = append(company.Pools, Block{p.First.Number, p.First.Number + nanp.Number(p.Keys-1)})
		}
		for key := range nanp.Number(p.Keys) {
			add(Listing{p.First.Number + key, p.ESN, scenario.CEL.String(), "", carriers[p.Switch]}, nil)
		}
	}
}

func blocksOf(written []scenario.ESRDBlock) (blocks []Block) {
	for _, b := range written {
		blocks = append(blocks, Block{b.From.Number, b.To.Number})
	}
	return blocks
}

func agenciesOf(file *scenario.File) map[int]Agencies {
	names := map[scenario.ID]string{}
	for _, psap := range file.PSAPs {
		names[psap.ID] = cmp.Or(psap.Name, string(psap.ID))
	}
	agencies := map[int]Agencies{}
	for _, z := range file.ESNs {
		agencies[z.ESN] = Agencies{names[z.PSAP], names[z.Police], names[z.Fire], names[z.Ambulance]}
	}
	return agencies
}
