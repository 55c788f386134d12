// Package soir reads and writes BellSouth's 512-character Service Order Interface Record files and the
// notices and reports that answer them: Wireless E911 Guide, issue 3, sections 5.10 to 6.3.
package soir

import "github.com/e911twin/e911twin/proto/fixedwidth"

// The fields of a data record.
const (
	Function      fixedwidth.Key = "function"
	Number        fixedwidth.Key = "number"
	HouseNumber   fixedwidth.Key = "house_number"
	HouseSuffix   fixedwidth.Key = "house_suffix"
	Prefix        fixedwidth.Key = "prefix"
	Street        fixedwidth.Key = "street"
	Community     fixedwidth.Key = "community"
	State         fixedwidth.Key = "state"
	Location      fixedwidth.Key = "location"
	CustomerName  fixedwidth.Key = "name"
	Class         fixedwidth.Key = "class"
	TypeOfService fixedwidth.Key = "type_of_service"
	ESN           fixedwidth.Key = "esn"
	MainNumber    fixedwidth.Key = "main_number"
	ExtractDate   fixedwidth.Key = "extract_date"
	CompanyID     fixedwidth.Key = "company_id"
	SourceID      fixedwidth.Key = "source"
	CustomerCode  fixedwidth.Key = "customer_code"
	Longitude     fixedwidth.Key = "lon"
	Latitude      fixedwidth.Key = "lat"
	TARCode       fixedwidth.Key = "tar_code"
	ErrorCode     fixedwidth.Key = "error_code"
	ErrorFlag     fixedwidth.Key = "error_flag"
)

// The fields that only the header and the trailer have.
const (
	CompanyName fixedwidth.Key = "company_name"
	Cycle       fixedwidth.Key = "cycle"
	RecordCount fixedwidth.Key = "record_count"
)

const (
	// Name is the layout's name.
	Name = "soir"
	// DateFormat is MMDDYY, as package time writes it.
	DateFormat = "010206"
	// MaxCycle is the last cycle counter. The next is 1.
	MaxCycle = 999999
)

type field = fixedwidth.Field

var (
	endOfRecord = field{Name: "End of Record", Length: 1, Fixed: "*", Holds: "an asterisk"}
	fileDate    = field{Key: ExtractDate, Name: "Extract Date", Length: 6, Holds: "MMDDYY"}
	companyName = field{Key: CompanyName, Name: "Company Name", Length: 50, Holds: "the sender"}
)

// Format is the three kinds of record, from Table E and sections 5.12 and 5.13.
var Format = fixedwidth.Format{
	Highest: '~',
	Header: fixedwidth.NewLayout(
		field{Name: "Header Indicator", Length: 5, Fixed: "UHL", Holds: "UHL"},
		fileDate,
		companyName,
		field{
			Key:    Cycle,
			Name:   "Cycle Counter",
			Length: 6,
			Fill:   fixedwidth.ZerosBefore,
			Holds:  "one more than the last file accepted",
		},
		field{
			Name:   "Optional",
			Length: 444,
			Holds:  "county, state, general use, release, version and reserved; not read",
		},
		endOfRecord),
	Trailer: fixedwidth.NewLayout(
		field{Name: "Trailer Indicator", Length: 5, Fixed: "UTL", Holds: "UTL; UHL is read too"},
		fileDate,
		companyName,
		field{
			Key:    RecordCount,
			Name:   "Record Count",
			Length: 6,
			Fill:   fixedwidth.ZerosBefore,
			Holds:  "data records only",
		},
		field{Name: "Reserved", Length: 444, Holds: "not read"},
		endOfRecord),
	Body: fixedwidth.NewLayout(
		field{Key: Function, Name: "Function Code", Length: 1, Holds: "I, C, D, E, U or M"},
		field{Key: Number, Name: "Calling Number", Length: 10, Holds: "NPA and seven digits: the pANI"},
		field{Key: HouseNumber, Name: "House Number", Length: 10, Holds: "within an MSAG range"},
		field{Key: HouseSuffix, Name: "House Number Suffix", Length: 4, Holds: "such as 1/2"},
		field{Key: Prefix, Name: "Prefix Directional", Length: 2, Holds: "blank, N, S, E, W, NE, NW, SE or SW"},
		field{Key: Street, Name: "Street Name", Length: 66, Holds: "name, suffix and post directional, as in the MSAG"},
		field{Key: Community, Name: "Community Name", Length: 32, Holds: "as in the MSAG"},
		field{Key: State, Name: "State", Length: 2, Holds: "as in the MSAG"},
		field{Key: Location, Name: "Location", Length: 60, Holds: "free text; 20 characters reach the PSAP"},
		field{Key: CustomerName, Name: "Customer Name", Length: 32, Holds: "the carrier"},
		field{
			Key:    Class,
			Name:   "Class of Service",
			Length: 1,
			Holds:  "G (Phase I), H (Phase II) or 8 (before Phase I)",
		},
		field{Key: TypeOfService, Name: "Type of Service", Length: 1, Holds: "0, or 3 if not published"},
		field{Key: "exchange", Name: "Exchange", Length: 4, Holds: "may be blank"},
		field{Key: ESN, Name: "ESN", Length: 5, Holds: "blank; the MSAG gives it"},
		field{Key: MainNumber, Name: "Main Number", Length: 10, Holds: "repeats the calling number"},
		field{Key: "order_number", Name: "Order Number", Length: 10, Holds: "optional"},
		field{Key: ExtractDate, Name: "Extract Date", Length: 6, Holds: "MMDDYY; taken as the completion date"},
		field{Key: "county", Name: "County Identifier", Length: 4, Holds: "blank"},
		field{Key: CompanyID, Name: "Company ID", Length: 5, Holds: "the sender's NENA ID"},
		field{Key: SourceID, Name: "Source Identifier", Length: 1, Holds: "C in an initial load, else blank"},
		field{Key: "zip", Name: "Zip Code", Length: 5, Holds: "optional"},
		field{Key: "zip_plus_4", Name: "Zip + 4", Length: 4, Holds: "optional"},
		field{Key: "general_use", Name: "General Use", Length: 11, Holds: "optional"},
		field{Key: CustomerCode, Name: "Customer Code", Length: 3, Holds: "three digits; blank means 999"},
		field{Key: "comments", Name: "Comments", Length: 30, Holds: "optional"},
		field{Key: Longitude, Name: "X Coordinate", Length: 9, Holds: "longitude"},
		field{Key: Latitude, Name: "Y Coordinate", Length: 9, Holds: "latitude"},
		field{Key: "elevation", Name: "Z Coordinate", Length: 5, Holds: "optional"},
		field{Key: "cell_id", Name: "Cell Identifier", Length: 6, Holds: "optional"},
		field{Key: "sector_id", Name: "Sector Identifier", Length: 1, Holds: "optional"},
		field{Key: TARCode, Name: "TAR Code", Length: 6, Holds: "zeros"},
		field{Key: "forward_number", Name: "Remote Call Forward Number", Length: 10, Holds: "blank"},
		field{Name: "Reserved", Length: 12, Holds: "spaces"},
		field{Key: ErrorCode, Name: "Error Code", Length: 3, Holds: "blank but in a confirmation file"},
		field{Key: ErrorFlag, Name: "Error Flag", Length: 1, Holds: "E in a confirmation file"},
		field{Name: "Reserved", Length: 130, Holds: "spaces"},
		endOfRecord),
}
