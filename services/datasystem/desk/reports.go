package desk

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/services/datasystem"
)

func yes(is bool) string {
	if is {
		return "yes"
	}
	return ""
}

func date(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format(time.DateOnly)
}

func code(c datasystem.Code) string {
	if c == 0 {
		return ""
	}
	return fmt.Sprintf("%03d", c)
}

// PostedTable lists a company's posted records, or every company's if none is given.
func PostedTable(ctx context.Context, system *datasystem.System, company string) *Table {
	return &Table{
		"records", []string{"number", "carrier", "esn", "class", "unlocked", "from_scenario", "display"},
		func(visit func([]string, any) error) error {
			return system.Posted(ctx, company, func(r datasystem.Record) error {
				return visit([]string{
					r.Number.String(), r.Company, strconv.Itoa(r.ESN), r.Class, yes(r.Unlocked), yes(r.Listed),
					r.Display,
				}, r)
			})
		},
	}
}

// HeldTable lists the error file or the disconnect file under a name.
func HeldTable(name string, held []datasystem.Held) *Table {
	return tableOf(name, held,
		[]string{"address", "community", "number", "carrier", "function", "since", "from_scenario", "code", "meaning"},
		func(h datasystem.Held) []string {
			return []string{
				h.Address, h.Community, h.Number, h.Company, h.Function, date(h.Since), yes(h.Listed), code(h.Code),
				h.Meaning,
			}
		})
}

// NRFFilter picks lines of the no-record-found report. Its zero value picks those that are not closed.
type NRFFilter struct {
	Company string
	Number  nanp.Number
	// Day is the UTC date of the bids, as 2006-01-02.
	Day    string
	Closed bool
}

func (f NRFFilter) picks(n datasystem.NRF) bool {
	return (f.Company == "" || n.Company == f.Company) && (f.Number == 0 || n.Number == f.Number) &&
		(f.Day == "" || date(n.Bid) == f.Day) && (f.Closed || n.Status != datasystem.Closed)
}

// NRFTable is the no-record-found report.
func NRFTable(report []datasystem.NRF, filter NRFFilter) *Table {
	var lines []datasystem.NRF
	for _, n := range report {
		if filter.picks(n) {
			lines = append(lines, n)
		}
	}
	return tableOf("nrfs", lines,
		[]string{"carrier", "state", "number", "bid", "county", "psap", "hosts", "status", "code"},
		func(n datasystem.NRF) []string {
			return []string{
				n.Company, n.State, n.Number.String(), strings.ToUpper(n.Bid.Format("2006-01-02 15:04:05 Mon")),
				n.County, n.PSAP, strings.Join(n.Hosts, " "), string(n.Status), code(n.Code),
			}
		})
}

// InquiryTable is the PSAP inquiry log.
func InquiryTable(inquiries ...datasystem.Inquiry) *Table {
	columns := []string{
		"serial", "received", "number", "called", "psap", "reason", "carrier", "finding", "comment", "action",
		"returned", "response",
	}
	return tableOf("inquiries", inquiries, columns, func(i datasystem.Inquiry) []string {
		return []string{
			strconv.Itoa(i.Serial), date(i.Received), i.Number.String(), date(i.Called), i.PSAP, string(i.Reason),
			i.Company,
			i.Finding, i.Comment, i.Action, date(i.Returned), string(i.Response),
		}
	})
}

// GuideTable lists the MSAG in the columns that ReadGuide reads.
func GuideTable(ranges []datasystem.Range) *Table {
	return tableOf("ranges", ranges,
		[]string{"low", "high", "side", "prefix", "street", "community", "state", "municipality_code", "esn"},
		func(r datasystem.Range) []string {
			return []string{
				strconv.Itoa(r.Low), strconv.Itoa(r.High), string(r.Side), r.Prefix, r.Street, r.Community, r.State,
				r.MunicipalityCode, strconv.Itoa(r.ESN),
			}
		})
}

// ReturnTable lists return files.
func ReturnTable(returns []datasystem.Return) *Table {
	return tableOf("returns", returns, []string{"id", "name", "made", "size", "delivered"},
		func(r datasystem.Return) []string {
			return []string{
				strconv.FormatInt(r.ID, 10), r.Name, r.Made.Format(time.DateTime), strconv.FormatInt(r.Size, 10),
				yes(r.Delivered),
			}
		})
}
