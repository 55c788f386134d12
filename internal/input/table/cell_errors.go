package table

import "strconv"

// unsavedFormula stands in a workbook's cell whose formula has no saved result.
const unsavedFormula = "#UNSAVED!"

// Check is an error if a cell holds a spreadsheet's error, or a formula whose result was never saved. Call it for
// each cell that is used as text: such a cell must pass neither for a name nor for an empty cell.
func (r Row) Check(column int) error {
	switch text := r.cell(column); text {
	case unsavedFormula:
		return r.Errorf(column, "cell %s has a formula with no saved value; open the workbook in a spreadsheet and "+
			"save it again", r.cellName(column))
	case "#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
		"#FIELD!", "#BLOCKED!", "#CONNECT!", "#UNKNOWN!", "#GETTING_DATA":
		return r.Errorf(column, "cell %s holds the spreadsheet error %s; correct it, or empty the cell",
			r.cellName(column), text)
	}
	return nil
}

// cellName is a cell's address as a spreadsheet shows it, such as E3.
func (r Row) cellName(column int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return letters + strconv.Itoa(r.Line)
}
