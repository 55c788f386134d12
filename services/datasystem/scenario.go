package datasystem

import (
	"cmp"

	"github.com/e911twin/e911twin/internal/scenario"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
)

// ConfigOf takes the data system's part of a scenario.
func ConfigOf(file *scenario.File) Config {
	config := Config{BellSouth: file.Profile == scenario.BellSouth, Sectors: sectorsOf(file)}
	for _, class := range file.ServiceClasses {
		config.ServiceClasses = append(config.ServiceClasses, fixedwidth.Fold(class))
	}
	for _, c := range file.Carriers {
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
		config.Zones = append(config.Zones, Zone{z.ESN, z.NPA, fixedwidth.Fold(z.Municipality), fixedwidth.Fold(z.MunicipalityCode)})
	}
	for _, e := range file.MSAG {
		config.MSAG = append(config.MSAG, Range{Low: e.Low, High: e.High, Side: Side(e.Side.String()), Prefix: e.Prefix, Street: e.Street,
			Community: e.Community, State: e.State, MunicipalityCode: e.MunicipalityCode, ESN: e.ESN})
	}
	return config
}

func sectorsOf(file *scenario.File) map[nanp.Number]string {
	carriers := map[scenario.ID]scenario.ID{}
	for _, s := range file.Switches {
		carriers[s.ID] = s.Carrier
	}
	sectors := make(map[nanp.Number]string, len(file.Sectors))
	for _, s := range file.Sectors {
		sectors[s.ESRD.Number] = string(carriers[s.Switch])
	}
	return sectors
}

func blocksOf(written []scenario.ESRDBlock) (blocks []Block) {
	for _, b := range written {
		blocks = append(blocks, Block{b.From.Number, b.To.Number})
	}
	return blocks
}
