// Package cri reads and writes Canadian Customer Record Information files and their Error Return files:
// Bell Canada BID-0028 v3 sections 5 and 6, Appendix 7 of the Ontario wireless E9-1-1 trial report,
// and Aliant ATID-0004 sections 4.2, 5 and 6.
package cri

import "github.com/e911twin/e911twin/proto/fixedwidth"

// The fields of a transaction record.
const (
	Function            fixedwidth.Key = "function"
	NPA                 fixedwidth.Key = "npa"
	NXX                 fixedwidth.Key = "nxx"
	Line                fixedwidth.Key = "line"
	Account             fixedwidth.Key = "account"
	ServiceClass        fixedwidth.Key = "class"
	PostalCode          fixedwidth.Key = "postal_code"
	MunicipalityCode    fixedwidth.Key = "municipality_code"
	PilotNPA            fixedwidth.Key = "pilot_npa"
	PilotNXX            fixedwidth.Key = "pilot_nxx"
	PilotLine           fixedwidth.Key = "pilot_line"
	ClassOfService      fixedwidth.Key = "service_grade"
	SystemSource        fixedwidth.Key = "source"
	Language            fixedwidth.Key = "language"
	SubscriberName      fixedwidth.Key = "name"
	CivicNumber         fixedwidth.Key = "civic_number"
	CivicSuffix         fixedwidth.Key = "civic_suffix"
	StreetName          fixedwidth.Key = "street"
	StreetDirection     fixedwidth.Key = "street_direction"
	StreetSuffix        fixedwidth.Key = "street_suffix"
	LocationType        fixedwidth.Key = "location_type"
	LocationNumber      fixedwidth.Key = "location_number"
	Additional          fixedwidth.Key = "additional"
	ServiceMunicipality fixedwidth.Key = "community"
	Municipality        fixedwidth.Key = "extended_municipality"
	Province            fixedwidth.Key = "province"
	LSPID               fixedwidth.Key = "lsp_id"
	DataLSPID           fixedwidth.Key = "data_lsp_id"
)

// The fields of the header and the trailer.
const (
	CompanyCode   fixedwidth.Key = "company_code"
	ContactName   fixedwidth.Key = "contact_name"
	ContactNumber fixedwidth.Key = "contact_number"
	Stamp         fixedwidth.Key = "stamp"
	ReturnStatus  fixedwidth.Key = "return_status"
	ErrorFeedback fixedwidth.Key = "error_feedback"
	RecordCount   fixedwidth.Key = "record_count"
)

// StampFormat is the time in a header or trailer, as package time writes it.
const StampFormat = "06:01:02:15:04"

// Layout is one of the four kinds of file.
type Layout struct {
	Name   string
	Aliant bool
	fixedwidth.Format
}

// The layouts. A file's record length says which it is.
var (
	Bell363   = newLayout("bell-363", 0, false)
	Trial318  = newLayout("trial-318", 1, false)
	Aliant315 = newLayout("aliant-315", 2, true)
	Aliant310 = newLayout("aliant-310", 3, true)
)

// Layouts lists the layouts, widest first.
func Layouts() []*Layout { return []*Layout{Bell363, Trial318, Aliant315, Aliant310} }

// lengths are a field's length in each layout, in the order of Layouts.
type lengths [4]int

func all(length int) lengths { return lengths{length, length, length, length} }

var transaction = []struct {
	key         fixedwidth.Key
	lengths     lengths
	name, holds string
}{
	{Function, all(1), "Transaction Code", "A (add or overwrite), D (delete) or U (unlock)"},
	{NPA, all(3), "NPA", "area code"},
	{NXX, all(3), "NXX", "exchange; 511 for an ESRD"},
	{Line, all(4), "LINE", "last four digits"},
	{Account, all(3), "Account ID", "three digits; 999 for an ESRD"},
	{ServiceClass, all(3), "Service Class", "CEL, WL2, RES, BUS or FEX"},
	{PostalCode, all(6), "Postal Code", "starts with a letter; NA for an ESRD"},
	{MunicipalityCode, all(3), "Municipality Code", "as in the street guide"},
	{PilotNPA, lengths{3, 3, 0, 0}, "Pilot NPA", "repeats NPA"},
	{PilotNXX, all(3), "Pilot NXX", "repeats NXX"},
	{PilotLine, all(4), "Pilot LINE", "repeats LINE"},
	{ClassOfService, all(5), "Class of Service", "not checked; blank for an ESRD"},
	{SystemSource, all(1), "System Source", "not checked; W for an ESRD"},
	{Language, all(1), "Language Indicator", "E, F or A"},
	{SubscriberName, all(75), "Subscriber Name", "for an ESRD: carrier (cell site) map number"},
	{CivicNumber, all(6), "Civic Number", "right justified; the ESN for an ESRD"},
	{CivicSuffix, all(4), "Civic Number Suffix", "blank, or starts with a dash"},
	{StreetName, all(75), "Street Name", "CELLULAR or CELLULAIRE for an ESRD"},
	{StreetDirection, all(2), "Street Direction", "blank, N, S, E, W, O, NE, NW, NO, SE, SW or SO"},
	{StreetSuffix, all(2), "Street Suffix", "ST or RU for an ESRD"},
	{LocationType, all(15), "Location Type", "not checked"},
	{LocationNumber, all(6), "Location Number", "not checked"},
	{Additional, lengths{60, 22, 22, 22}, "Additional Information", "not checked; the error codes in a return file"},
	{ServiceMunicipality, all(35), "Service Municipality", "the town"},
	{Municipality, all(28), "Extended Municipality Name", "as in the street guide; CELLULAR or CELLULAIRE for an ESRD"},
	{Province, lengths{2, 0, 0, 0}, "Province", "ON, QC or NB"},
	{LSPID, lengths{5, 5, 5, 0}, "LSP ID", "the sender's"},
	{DataLSPID, lengths{5, 0, 0, 0}, "Data LSP ID", "the company that provides the data"},
}

func newLayout(name string, column int, aliant bool) *Layout {
	var fields []fixedwidth.Field
	for _, row := range transaction {
		field := fixedwidth.Field{Key: row.key, Name: row.name, Length: row.lengths[column], Holds: row.holds}
		if row.key == CivicNumber {
			field.Fill = fixedwidth.SpacesBefore
		}
		fields = append(fields, field)
	}
	body := fixedwidth.NewLayout(fields...)
	stamp := fixedwidth.Field{Key: Stamp, Name: "Date and Time", Length: 14, Holds: "YY:MM:DD:HH:MM"}
	layout := &Layout{Name: name, Aliant: aliant, Format: fixedwidth.Format{
		Body: body, Highest: ']', BareCR: true,
		Header: fixedwidth.NewLayout(
			fixedwidth.Field{Name: "Record Type", Length: 1, Fixed: "H", Holds: "H"},
			fixedwidth.Field{Key: CompanyCode, Name: "Company Code", Length: 2, Holds: "as in the file's name"},
			fixedwidth.Field{Key: ContactName, Name: "Contact Name", Length: 15, Holds: "whom to ask about the file"},
			fixedwidth.Field{Key: ContactNumber, Name: "Contact Telephone Number", Length: 12, Holds: "NPA-NXX-LINE"},
			stamp,
			fixedwidth.Field{Key: ReturnStatus, Name: "Return Status", Length: 21, Holds: "blank but in a return file"},
			fixedwidth.Field{
				Key:    ErrorFeedback,
				Name:   "Error Feedback",
				Length: 13,
				Holds:  "blank but in a return file",
			},
			fixedwidth.Field{Name: "Filler", Length: body.Width() - 78, Holds: "spaces"}),
		Trailer: fixedwidth.NewLayout(
			fixedwidth.Field{Name: "Record Type", Length: 1, Fixed: "T", Holds: "T"},
			fixedwidth.Field{Name: "Filler", Length: 29, Holds: "spaces"},
			stamp,
			fixedwidth.Field{
				Key:    RecordCount,
				Name:   "Record Count",
				Length: 6,
				Fill:   fixedwidth.ZerosBefore,
				Holds:  "transaction records only",
			},
			fixedwidth.Field{Name: "Filler", Length: body.Width() - 50, Holds: "spaces"}),
	}}
	if aliant {
		// ATID-0004 section 5.4 prints 101, which would admit the lower case that it forbids.
		layout.Highest = '`'
	}
	return layout
}
