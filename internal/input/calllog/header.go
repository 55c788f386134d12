package calllog

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
)

// isHeader accepts a row that names a start and a measure of the calls, or that has a column for each hour or day.
// It must hold no date otherwise, as the line "Start date, 9/1/2020, End date, 9/30/2020" above a report does.
func (o Options) isHeader(cells []string) bool {
	if hourColumns(cells) != nil || dayColumns(cells) != nil {
		return true
	}
	if holdsTime(cells) {
		return false
	}
	// A name such as "Received" may be a start or a count, but one column cannot be both.
	var starts, measures, either, ends, lengths int
	for _, cell := range cells {
		if cell == "" || len(cell) > 200 {
			continue
		}
		n := nameOf(cell)
		isChosen := func(options ...string) bool {
			return slices.ContainsFunc(options, func(option string) bool {
				return option != "" && table.Key(option) == n.key
			})
		}
		isStart := n.startRank() > 0 || isChosen(o.StartColumn, o.DateColumn)
		isMeasure := n.endRank() > 0 || n.namesLength() || n.isUsage() || n.countClass(false) != notCount ||
			isChosen(o.EndColumn, o.DurationColumn, o.CountColumn)
		starts += when(isStart, 1)
		measures += when(isMeasure, 1)
		either += when(isStart || isMeasure, 1)
		isEnd := n.endRank() > 0 || isChosen(o.EndColumn)
		ends += when(isEnd, 1)
		lengths += when(!isEnd && (n.namesLength() || isChosen(o.DurationColumn)), 1)
	}
	return starts > 0 && measures > 0 && either > 1 || ends > 0 && lengths > 0
}

// isData also takes the user's word for a start that is given by its column's number, since times that are plain
// digits do not show what they are.
func (o Options) isData(cells []string) bool {
	if number, err := strconv.Atoi(o.StartColumn); err == nil && number >= 1 && number <= len(cells) {
		if _, isClock := clockNumber(cells[number-1]); isClock {
			return true
		}
	}
	return holdsTime(cells)
}

// holdsTime reports whether a row has a date or a time in it. Where no header is known, such rows are the data.
func holdsTime(cells []string) bool {
	readers := everyDateOrder()
	return slices.ContainsFunc(cells, func(cell string) bool {
		if number, err := strconv.ParseFloat(cell, 64); err == nil {
			s, ok := numberStamp(number)
			return ok && s.hasDate && len(cell) >= len("20060102")
		}
		return strings.ContainsAny(cell, "/-:.") && slices.ContainsFunc(readers, func(reader stampReader) bool {
			_, ok := reader.parse(cell)
			return ok
		})
	})
}

// vendorLayout is the columns of a call detail record that is written with no header.
type vendorLayout struct {
	vendor  string
	columns []string
	// first and last are the indexes of the start and the end. The answer lies between them, and the duration and
	// the billed seconds follow.
	first, last int
}

// The names are those of Asterisk's "Fields of the CDR" and of the default template in FreeSWITCH's cdr_csv.conf.xml.
// Asterisk's further columns depend on its settings, and keep their numbers.
var vendorLayouts = []vendorLayout{
	{"Asterisk", strings.Fields("accountcode src dst dcontext clid channel dstchannel lastapp lastdata " +
		"start answer end duration billsec disposition amaflags"), 9, 11},
	{"FreeSWITCH", strings.Fields("caller_id_name caller_id_number destination_number context start_stamp " +
		"answer_stamp end_stamp duration billsec hangup_cause uuid bleg_uuid accountcode read_codec write_codec"), 4,
		6},
}

// fits reports whether most rows have times and lengths where the layout has them.
func (v vendorLayout) fits(sample []table.Row) bool {
	readers := everyDateOrder()
	isTime := func(row table.Row, column int) bool {
		return slices.ContainsFunc(readers, func(reader stampReader) bool {
			s, ok := reader.read(row, column)
			return ok && s.hasDate && s.hasClock
		})
	}
	fitting := 0
	for _, row := range sample {
		duration, durationErr := row.Number(v.last + 1)
		billed, billedErr := row.Number(v.last + 2)
		if isTime(row, v.first) && isTime(row, v.last) && durationErr == nil && billedErr == nil && billed <= duration {
			fitting++
		}
	}
	return 2*fitting > len(sample)
}

// nameVendorColumns gives a file with no header the column names of the vendor whose layout it has.
func nameVendorColumns(reader *table.Reader) (vendor string) {
	for _, layout := range vendorLayouts {
		if !layout.fits(reader.Sample()) {
			continue
		}
		names := slices.Clone(reader.Header())
		copy(names, layout.columns)
		// Asterisk's seventeenth column is the unique id if that is logged, and the user field otherwise.
		const uniqueID = 16
		if layout.vendor == "Asterisk" && asteriskID.MatchString(reader.Sample()[0].Text(uniqueID)) {
			names[uniqueID] = "uniqueid"
		}
		reader.NameColumns(names)
		return layout.vendor
	}
	return ""
}

// asteriskID is the Unix time at which a channel was made and a sequence number, after an optional system name.
var asteriskID = regexp.MustCompile(`^(.+-)?\d{10}\.\d+$`)

// cisco is Unified Communications Manager, whose "duration" runs from the answer, not from the start.
const cisco = "Cisco Unified Communications Manager"

func isCisco(header []string) bool {
	return table.HasColumns(2, "dateTimeOrigination", "dateTimeConnect", "dateTimeDisconnect")(header)
}
