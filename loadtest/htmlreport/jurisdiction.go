package htmlreport

import (
	"strings"

	"github.com/e911twin/e911twin/internal/model/metric"
	"github.com/e911twin/e911twin/internal/model/network"
	"github.com/e911twin/e911twin/loadtest/report"
)

func jurisdictionSection(net *network.Network, r *report.Result) section {
	const mostSectors = 50
	s := section{ID: "jurisdiction", Title: "What routing by sector gets wrong"}
	if r.Jurisdiction == nil {
		return s
	}
	if r.Routing != nil {
		s.Title = "Calls that reached the wrong PSAP"
	}
	rows := r.Jurisdiction.Rows(mostSectors)
	sectors := newTable(report.JurisdictionAlignment, rows[0]...)
	for _, row := range rows[1:] {
		sectors.row(row...)
	}
	s.Intro = strings.Join(r.JurisdictionSummary(), " ")
	s.Maps = runMaps(net, r)
	s.Tables = []table{sectors}
	s.Notes = leftOut(len(r.Jurisdiction.Sectors), mostSectors, "--json")
	return s
}

func wrongPSAPFact(r *report.Result, where string) fact {
	share := shareOf(r.Calls.WrongJurisdiction, r.Jurisdiction.Judged)
	return fact{share, "of " + metric.Judged.Label + " reached the wrong PSAP" + where}
}
