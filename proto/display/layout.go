package display

import "slices"

const (
	streetWidth = 48
	// suffixAndPrefixWidth has room for four characters and two, each with a space after it.
	suffixAndPrefixWidth = 8
	ontarioLocationWidth = 45
	// positionLine is counted from zero.
	positionLine      = 6
	moreLocationLabel = "LOC:"
)

// cell is a label followed by a field of fixed width. One table of cells drives both writing and reading.
type cell struct {
	label string
	width int
	field
}

type layout struct {
	lines   [][]cell
	lineEnd string
	// moreLocation, if there is one, takes the place of the position's line and is as long.
	moreLocation []cell
}

var ontarioMoreLocation = []cell{{moreLocationLabel, 46, locationEnd}}

func (l *layout) linesWith(moreLocation bool) [][]cell {
	if !moreLocation || l.moreLocation == nil {
		return l.lines
	}
	lines := slices.Clone(l.lines)
	lines[positionLine] = l.moreLocation
	return lines
}

var layouts = [...]layout{
	OntarioCAD: {ontario(cell{"", 15, number(pani, "AAA NNN-LLLL")}, cell{
		" CBN:", 15, number(callback, "AAANNNLLLL"),
	}), "\r", ontarioMoreLocation},
	OntarioPrinter: {ontario(cell{"", 15, number(pani, "NNN-LLLL (AAA)")}, cell{
		" CBN#:", 15, number(callback, "NNN-LLLL (AAA)"),
	}), "\r\n", ontarioMoreLocation},
	BellSouth: {[][]cell{
		{{"", 15, number(pani, "(AAA) NNN-LLLL")}, {" ", 4, class}, {" ", 19, clock("01/02/2006 15:04:05")}},
		{{"", 32, carrier}, {" CO=", 5, carrierID}},
		{{"", 8, houseNumber}, {" ", suffixAndPrefixWidth + streetWidth, street}},
		{{"", 20, location}, {" ", 18, community}, {" ", 2, state}},
		{{"CALLBK=", 15, number(callback, "(AAA) NNN-LLLL")}, {" ESN=", 3, esn(3)}},
		{{"", 15, status("NO RECORD FOUND")}, {" ", 16, locationError}},
		{{"LAT=", 10, latitude}, {" LON=", 11, longitude}, {" UNC=", 6, radius}, {" CF=", 3, confidence}},
		{{"POLICE=", 32, police}},
		{{"FIRE=", 32, fire}},
		{{"EMS=", 32, ambulance}},
	}, "\r", nil},
}

// ontario has room for a record's whole name and municipality. The agencies' names are cut short to keep
// the printer's text within MaxLength.
func ontario(ani, cbn cell) [][]cell {
	return [][]cell{
		{ani, cbn, {" ", 4, class}, {" ", 19, clock("2006-01-02 15:04:05")}},
		{{"", 75, carrier}},
		{{"", 75, address}},
		{{"", ontarioLocationWidth, locationStart}},
		{{"", 35, community}, {" ", 2, state}, {" ESN:", 5, esn(5)}, {" LSP:", 5, carrierID}},
		{{"", 18, status("No ANI/ALI Address")}, {" ", 16, locationError}},
		{{"LAT:", 10, latitude}, {" LON:", 11, longitude}, {" UNC:", 6, radius}, {" CONF:", 3, confidence}},
		{{"POLICE:", 23, police}},
		{{"FIRE:", 23, fire}},
		{{"AMBULANCE:", 23, ambulance}},
	}
}

// layout takes an unknown format for the first.
func (f Format) layout() *layout {
	if int(f) >= len(layouts) {
		f = OntarioCAD
	}
	return &layouts[f]
}
