package table

import (
	"slices"
	"strconv"
)

// recording keeps the rows that the search for a header has read, in case they turn out to be data.
type recording struct {
	source
	rows []Row
}

func (r *recording) next() (Row, error) {
	row, err := r.source.next()
	if err == nil {
		r.rows = append(r.rows, row)
	}
	return row, err
}

// rewound yields some rows again, and then the rest of their source.
type rewound struct {
	source
	rows []Row
}

func (r *rewound) next() (Row, error) {
	if len(r.rows) == 0 {
		return r.source.next()
	}
	row := r.rows[0]
	r.rows = r.rows[1:]
	return row, nil
}

// startAtData finds a table by its data, when no row was recognised as the header. The row above the data is the
// header if it is wide enough and is not data itself. Otherwise the columns are named by their numbers.
func (r *Reader) startAtData(seen *recording) bool {
	if r.options.IsData == nil || seen == nil {
		return false
	}
	data := slices.DeleteFunc(slices.Clone(seen.rows), func(row Row) bool { return !r.options.IsData(row.cells) })
	if len(data) == 0 {
		return false
	}
	// A title may hold a date too, but it fills fewer cells than the usual row of data.
	usual := data[len(data)/2].filled()
	first := slices.IndexFunc(seen.rows, func(row Row) bool {
		return 2*row.filled() > usual && r.options.IsData(row.cells)
	})
	r.source = &rewound{seen.source, seen.rows[first:]}
	if first > 0 && seen.rows[first-1].filled() >= usual {
		r.header = seen.rows[first-1]
		return true
	}
	r.header = Row{}
	for _, row := range data {
		for len(r.header.cells) < len(row.cells) {
			r.header.cells = append(r.header.cells, strconv.Itoa(len(r.header.cells)+1))
		}
	}
	return true
}

// HasHeader is false for a table that was found by its data alone; see Options.IsData.
func (r *Reader) HasHeader() bool { return r.header.Line > 0 }

// NameColumns gives names to the columns of a table that has no header.
func (r *Reader) NameColumns(names []string) {
	r.header.cells = names
	r.keys = nil
	for _, name := range names {
		r.keys = append(r.keys, Key(name))
	}
}
