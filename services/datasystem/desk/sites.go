package desk

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/e911twin/e911twin/internal/input/vocabulary"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
)

// Item is a record, and the line of the carrier's list that it came from.
type Item struct {
	Line   int
	Record fixedwidth.Record
}

// ReadSites reads a carrier's list as records in the composer's layout. The list is a spreadsheet, or a record file
// of the same family. Notes say how it was read.
func ReadSites(path string, reading Reading, composer *datasystem.Composer) (items []Item, notes []string, err error) {
	file, err := Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	if head, _ := fixedwidth.Head(file, 1024); isRecordFile(head) {
		return readRecords(file, composer)
	}
	s, err := openSheet(path, reading, siteColumns(composer.Layout), "number", "address or name or street")
	if err != nil {
		return nil, nil, err
	}
	seen := map[string]int{}
	otherName := ""
	notes, err = s.rows(func() error {
		record, err := s.siteRecord(composer)
		if err != nil {
			return err
		}
		line := s.Row().Line
		key := record.Get(cri.Function) + datasystem.NumberOf(record)
		if first, twice := seen[key]; twice {
			return s.errorf("number", "%s is on line %d too", s.text("number"), first)
		}
		seen[key] = line
		items = append(items, Item{line, record})
		if name := s.text("name"); s.text("address") != "" &&
			fixedwidth.Fold(name) != fixedwidth.Fold(composer.Company.Name) && datasystem.IsWireless(record) {
			otherName = cmp.Or(otherName, name)
		}
		return nil
	})
	if err == nil && otherName != "" {
		notes = append(notes, fmt.Sprintf("%s: the PSAP will see a name such as %q in place of the carrier's; if the "+
			"column names the sites, call it site", path, otherName))
	}
	return items, notes, err
}

func readRecords(file *File, composer *datasystem.Composer) (items []Item, notes []string, err error) {
	records, err := openRecordFile(file.Name, file)
	switch {
	case err != nil:
		return nil, nil, err
	case records.returned || !composer.Layout.Holds(records.layout.Body.New()):
		return nil, nil, fmt.Errorf("%s (%s, %s) cannot be a list of %s records", file.Name, records.layout.Name,
			records.about, composer.Layout.Name)
	case len(records.notes) > 0:
		return nil, nil, fmt.Errorf("%s: %s", file.Name, records.notes[0])
	}
	err = records.records(func(line fixedwidth.Line, record fixedwidth.Record) error {
		items = append(items, Item{line.Number, adapt(record, composer)})
		return nil
	})
	return items, nil, err
}

// adapt puts a record in the composer's layout, with the company's id where the old layout had none.
func adapt(record fixedwidth.Record, composer *datasystem.Composer) fixedwidth.Record {
	adapted := composer.Layout.Convert(record)
	for _, key := range []fixedwidth.Key{cri.LSPID, cri.DataLSPID} {
		if record.Raw(cri.LSPID) == "" && adapted.Raw(key) != "" {
			adapted = adapted.Must(key, composer.Company.LSPID)
		}
	}
	return adapted
}

// notFromSheets are fields that are derived from the number, or that only the data system fills.
var notFromSheets = []fixedwidth.Key{
	"", cri.NPA, cri.NXX, cri.Line, soir.Number, soir.ESN, soir.ErrorCode, soir.ErrorFlag,
}

// siteColumns are the usual columns of a list of sectors that the layout has a use for, and the layout's own fields.
func siteColumns(layout *datasystem.Layout) vocabulary.Columns {
	usual := vocabulary.Sectors()
	names := vocabulary.Columns{
		"number":      append(usual["esrd"], "esrd"),
		"community":   {"city", "town", "municipality"},
		meaningColumn: nil,
	}
	for _, column := range []string{"esn", "address", "map", "class", "function"} {
		names[column] = usual[column]
	}
	if layout.Canadian == nil {
		names["lat"] = usual["lat"]
		names["lon"] = usual["lon"]
		names["error_code"] = nil
		names["error_flag"] = nil
	}
	for _, f := range layout.Body.Fields() {
		// In a list of cell sites a class of service is CEL or WL2, not the Canadian field of that name.
		if !slices.Contains(notFromSheets, f.Key) && f.Key != cri.ClassOfService {
			names[string(f.Key)] = append(names[string(f.Key)], f.Name)
		} else if f.Key == cri.ClassOfService {
			names[string(f.Key)] = nil
			names["class"] = append(names["class"], f.Name)
		}
	}
	return names
}

// zeroFilled are fields from which a spreadsheet drops leading zeros.
var zeroFilled = []fixedwidth.Key{
	cri.Account, cri.PilotLine, soir.ExtractDate, soir.CustomerCode, soir.TARCode, "zip", "zip_plus_4",
}

func (s *sheet) siteRecord(composer *datasystem.Composer) (record fixedwidth.Record, err error) {
	site := datasystem.Site{Address: s.text("address"), Map: s.text("map"), Fields: map[fixedwidth.Key]string{}}
	if site.Number, err = nanp.Parse(strings.TrimSuffix(s.text("number"), ".0")); err != nil {
		return record, s.errorf("number", "%v", err)
	}
	if s.text("esn") != "" {
		if site.ESN, err = s.whole("esn"); err != nil {
			return record, err
		}
	}
	for _, f := range composer.Layout.Body.Fields() {
		if !slices.Contains(notFromSheets, f.Key) {
			if site.Fields[f.Key], err = s.field(f); err != nil {
				return record, err
			}
		}
	}
	if record, err = composer.Compose(site); err != nil {
		return record, fmt.Errorf("%s: line %d: %w", s.path, s.Row().Line, err)
	}
	if lacksZone(record) {
		return record, s.lacksESN()
	}
	if !hasPlace(site, record) {
		return record, s.errorf("address", "the site has no address to show the PSAP")
	}
	if esn := composer.ESN(record); site.ESN != 0 && esn != 0 && esn != site.ESN {
		return record, s.errorf("esn", "the street guide puts the address in ESN %d, not %d", esn, site.ESN)
	}
	return record, nil
}

// lacksZone reports whether a Canadian ESRD is being added without an ESN. Such a record keeps its ESN in the civic
// number.
func lacksZone(record fixedwidth.Record) bool {
	return record.Layout() != soir.Format.Body && datasystem.IsWireless(record) &&
		record.Get(cri.Function) == "A" && record.Get(cri.CivicNumber) == ""
}

func (s *sheet) lacksESN() error {
	const why = "a Canadian ESRD's record needs its ESN"
	if s.index("esn") < 0 {
		return fmt.Errorf("%s: line %d: %s, and the table has no esn column", s.path, s.Row().Line, why)
	}
	return s.errorf("esn", "%s, and the cell has none", why)
}

// hasPlace reports whether a record has a location to display. A Canadian ESRD's street is only a pseudo-address.
func hasPlace(site datasystem.Site, record fixedwidth.Record) bool {
	field := soir.Street
	if record.Layout() != soir.Format.Body && datasystem.IsWireless(record) {
		field = cri.SubscriberName
	}
	return site.Address != "" || site.Fields[field] != "" || !strings.Contains("AICM", record.Raw(cri.Function))
}

func (s *sheet) field(f fixedwidth.Field) (string, error) {
	text := s.text(string(f.Key))
	switch _, notNumeric := strconv.ParseUint(text, 10, 64); {
	case text == "":
	case f.Key == soir.Class:
		return vocabulary.ClassUnder(s.Header()[s.index("class")], text), nil
	case f.Key == soir.Latitude:
		return s.degrees(f, 90)
	case f.Key == soir.Longitude:
		return s.degrees(f, 180)
	case notNumeric == nil && slices.Contains(zeroFilled, f.Key):
		return fmt.Sprintf("%0*s", f.Length, text), nil
	}
	return text, nil
}

// degrees rounds a coordinate to fit its field.
func (s *sheet) degrees(f fixedwidth.Field, limit float64) (string, error) {
	value, err := s.Row().Degrees(s.index(string(f.Key)))
	if err == nil && math.Abs(value) > limit {
		err = s.errorf(string(f.Key), "%v is not between -%v and %v degrees", value, limit, limit)
	}
	text := strconv.FormatFloat(value, 'f', -1, 64)
	for decimals := f.Length; len(text) > f.Length && err == nil; decimals-- {
		text = strconv.FormatFloat(value, 'f', decimals, 64)
	}
	return text, err
}
