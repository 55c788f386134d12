package inventory

import (
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// column is what one of an inventory's columns holds.
type column uint8

const (
	groupColumn column = iota
	fromColumn
	toColumn
	trunksColumn
	fromRoleColumn
	toRoleColumn
	huntColumn
	mateColumn
	directionColumn
	statusColumn
	columnCount
)

// columnNames are the headers that messages suggest.
var columnNames = [columnCount]string{
	"TGN", "A-End", "Z-End", "Trunks In Service", "A-End Type", "Z-End Type", "Hunt Order", "Mate", "Direction",
	"Status",
}

var requiredColumns = []column{groupColumn, fromColumn, toColumn, trunksColumn}

// pattern recognises a header that has a word from each of the lists in needs, and otherwise only words that it
// allows. Where several headers could be one column, the one whose pattern has the highest rank is taken.
type pattern struct {
	column column
	rank   int
	needs  []string
	allows string
}

const (
	nearWords   = "a from origin orig originating source src near aend aclli aloc loca actl priloc ao de origine"
	farWords    = "z b to destination dest dst terminating term far zend bend zclli zloc locz zctl secloc zo vers"
	endWords    = "end point office location loc switch node site element side entity id code tandem psap"
	roleWords   = "type role kind"
	numberWords = "number no num nbr nb"
	groupWords  = "tgn tgid tg group grp trunkgroup tsc tgsn route faisceau"
	countWords  = "trunks trks circuits ckts members channels size qty quantity count ds0 ds0s capacity lines tis"
	liveWords   = "service svc inservice working wkg current existing today active actual"
	countFiller = numberWords + " of de total trunk trk circuit member channel group grp tg in"
)

var patterns = []pattern{
	{groupColumn, 1, []string{groupWords + " id"}, numberWords + " trunk trk circuit name code serial identifier"},
	{groupColumn, 1, []string{"trunk trk", numberWords + " name"}, ""},
	{fromColumn, 3, []string{nearWords, "clli aclli"}, endWords},
	{fromColumn, 2, []string{nearWords}, endWords},
	{fromColumn, 1, []string{nearWords}, endWords + " name"},
	{toColumn, 3, []string{farWords, "clli zclli"}, endWords},
	{toColumn, 2, []string{farWords}, endWords},
	{toColumn, 1, []string{farWords}, endWords + " name"},
	{trunksColumn, 3, []string{liveWords}, countWords + " " + countFiller},
	{trunksColumn, 2, []string{countWords}, countFiller},
	{trunksColumn, 1, []string{"equipped installed provisioned"}, countWords + " " + countFiller},
	{fromRoleColumn, 1, []string{nearWords, roleWords}, endWords},
	{toRoleColumn, 1, []string{farWords, roleWords}, endWords},
	{huntColumn, 2, []string{"hunt hunting route routing", "order sequence seq priority choice rank"}, ""},
	{huntColumn, 1, []string{"priority choice preference"}, ""},
	{mateColumn, 1, []string{"mate"}, "a end tandem clli"},
	{directionColumn, 1, []string{"direction dir directionality"}, "trunk traffic"},
	{statusColumn, 2, []string{"status statut"}, ""},
	{statusColumn, 1, []string{"status"}, "trunk trk group grp tg circuit service svc"},
}

func (p pattern) matches(header string) bool {
	words := table.Words(header)
	allowed := strings.Fields(p.allows)
	for _, need := range p.needs {
		choices := strings.Fields(need)
		if !slices.ContainsFunc(words, func(word string) bool { return slices.Contains(choices, word) }) {
			return false
		}
		allowed = append(allowed, choices...)
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(allowed, word) })
}

// rank says how well a header fits a column. It is zero if it does not.
func rank(header string, wanted column) int {
	best := 0
	for _, p := range patterns {
		if p.column == wanted && p.matches(header) {
			best = max(best, p.rank)
		}
	}
	return best
}

// isHeader accepts a row that lacks one of the required columns, so that the error can name that one.
func isHeader(headers []string) bool {
	found := 0
	for _, wanted := range requiredColumns {
		if slices.ContainsFunc(headers, func(header string) bool { return rank(header, wanted) > 0 }) {
			found++
		}
	}
	return found >= len(requiredColumns)-1
}

// layout has the index of each column, or -1.
type layout [columnCount]int

// findLayout goes by the headers and, where those leave a choice, by the rows. isMeasured reports whether the usage
// has a group of that name.
func findLayout(reader *table.Reader, isMeasured func(string) bool) (layout, error) {
	var found layout
	headers := reader.Header()
	for wanted := range columnCount {
		best := bestColumns(reader, wanted, isMeasured)
		switch {
		case len(best) > 1:
			return found, fmt.Errorf("either %q or %q could be the column %s; remove or rename the other",
				headers[best[0]], headers[best[1]], columnNames[wanted])
		case len(best) == 1:
			found[wanted] = best[0]
		case slices.Contains(requiredColumns, wanted):
			return found, fmt.Errorf("none of %q is known as the column %s; give it that header", headers,
				columnNames[wanted])
		default:
			found[wanted] = -1
		}
	}
	return found, nil
}

// bestColumns lists the columns that fit equally well, and better than the rest.
func bestColumns(reader *table.Reader, wanted column, isMeasured func(string) bool) []int {
	var best []int
	top := 0
	for i, header := range reader.Header() {
		score := rank(header, wanted)
		if wanted == groupColumn && rank(header, fromColumn)+rank(header, toColumn)+rank(header, trunksColumn) == 0 {
			// The groups are in whichever column names them as the usage does.
			score += 2 * countRows(reader, func(row table.Row) bool { return isMeasured(row.Text(i)) })
		}
		if wanted == trunksColumn && score > 0 && countRows(reader, holdsNumber(i)) > 0 {
			// A column named In Service may hold a date or a yes.
			score += len(patterns)
		}
		if score > top {
			top = score
			best = []int{i}
		} else if score == top && top > 0 && !sameCells(reader, best[0], i) {
			best = append(best, i)
		}
	}
	return best
}

func holdsNumber(column int) func(table.Row) bool {
	return func(row table.Row) bool {
		number, err := row.Number(column)
		return err == nil && number <= mostTrunks
	}
}

func sameCells(reader *table.Reader, a, b int) bool {
	return countRows(reader, func(row table.Row) bool { return row.Text(a) != row.Text(b) }) == 0
}

func countRows(reader *table.Reader, counts func(table.Row) bool) int {
	count := 0
	for _, row := range reader.Sample() {
		if counts(row) {
			count++
		}
	}
	return count
}
