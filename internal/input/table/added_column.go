package table

import "slices"

// AddColumn gives the table a last column that has one text in every row. Call it before Next.
func (r *Reader) AddColumn(name, text string) {
	added := &addedColumn{source: r.source, index: len(r.header.cells), text: text}
	r.source = added
	r.NameColumns(append(slices.Clone(r.header.cells), name))
	for i, row := range r.ahead {
		r.ahead[i] = added.to(row)
	}
}

// addedColumn yields the rows of a source with one more cell.
type addedColumn struct {
	source
	index int
	text  string
}

func (a *addedColumn) next() (Row, error) {
	row, err := a.source.next()
	return a.to(row), err
}

func (a *addedColumn) to(row Row) Row {
	padding := make([]string, max(0, a.index-len(row.cells)))
	row.cells = slices.Insert(slices.Concat(row.cells, padding), a.index, a.text)
	return row
}
