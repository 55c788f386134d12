package desk

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/e911twin/e911twin/services/datasystem"
)

// esnRow is one zone of the ESN file.
type esnRow struct {
	ESN              int    `json:"esn"`
	NPA              int    `json:"npa,omitempty"`
	Municipality     string `json:"municipality"`
	MunicipalityCode string `json:"municipality_code"`
	datasystem.Agencies
}

// ESNTable is the ESN file that the data system sends to carriers (Ontario trial report, Appendix 7, section 4.1).
// It has what a carrier needs to put each cell site in a zone. The report gives no layout, so the columns are this
// project's own.
func ESNTable(config *datasystem.Config) *Table {
	var rows []esnRow
	for _, zone := range config.Zones {
		rows = append(rows, esnRow{
			zone.ESN, zone.NPA, zone.Municipality, zone.MunicipalityCode, config.Agencies[zone.ESN],
		})
	}
	slices.SortFunc(rows, func(a, b esnRow) int { return cmp.Compare(a.ESN, b.ESN) })
	columns := []string{"esn", "npa", "municipality", "municipality_code", "psap", "police", "fire", "ambulance"}
	return tableOf("esns", rows, columns, func(r esnRow) []string {
		npa := ""
		if r.NPA != 0 {
			npa = strconv.Itoa(r.NPA)
		}
		return []string{
			strconv.Itoa(r.ESN), npa, r.Municipality, r.MunicipalityCode, r.PSAP, r.Police, r.Fire, r.Ambulance,
		}
	})
}
