package table

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var sites = Options{IsHeader: HasColumns(2, "site_name", "lat"), Wanted: "site_name and lat"}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sites.csv")
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// readSites gives each row as name=lat.
func readSites(path string, options Options) (rows, notes []string, err error) {
	r, err := Open(path, options)
	if err != nil {
		return nil, nil, err
	}
	defer r.Close()
	name, nameErr := r.Column("site_name")
	lat, latErr := r.Column("lat")
	if err := errors.Join(nameErr, latErr); err != nil {
		return nil, nil, err
	}
	for r.Next() {
		value, err := r.Row().Number(lat)
		if err != nil {
			return nil, nil, err
		}
		rows = append(rows, fmt.Sprintf("%s=%v", r.Row().Text(name), value))
	}
	return rows, r.Notes(), r.Err()
}

func TestSavedFormsReadAlike(t *testing.T) {
	const plain = "site_name,lat\nLévis Nord,46.8\nTotal Wireless,-1234.5\n"
	encode := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(plain)
		must(t, err)
		return text
	}
	for name, content := range map[string]string{
		"plain":           plain,
		"byte-order mark": "\ufeff" + plain,
		"UTF-16":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"unmarked UTF-16": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":    encode(charmap.Windows1252),
		"CR":              strings.ReplaceAll(plain, "\n", "\r"),
		"decomposed":      strings.ReplaceAll(plain, "évis ", "e\u0301vis\u00a0"),
		"full width":      strings.ReplaceAll(plain, "46.8", "４６．８"),
		"decimal commas":  "Site Name;LAT\r\nLévis Nord;46,8\r\nTotal Wireless;-1.234,5",
		"declared":        "sep=:\nsiteName:lat\nLévis Nord:46.8\nTotal Wireless:−1 234.5\n",
		"quoted":          "\"site_name\", \"lat\"\n\"Lévis\nNord\" , \"46.8\"\nTotal Wireless,\"-1,234.5\",\n",
		"report furniture": "Sites, by name\n\n\tlat\tsite name \n\t---\t---\n\t46.8\tLévis Nord\n\t\t\n" +
			"\tlat\tsite name\n\t-1.2345e3\tTotal Wireless\nTOTAL:\t9\n",
	} {
		rows, _, err := readSites(save(t, content), sites)
		if want := []string{"Lévis Nord=46.8", "Total Wireless=-1234.5"}; err != nil || !slices.Equal(rows, want) {
			t.Errorf("%s: got %q, %v", name, rows, err)
		}
	}
}

func TestRefusalsNameThePlaceAndCause(t *testing.T) {
	for content, want := range map[string]string{
		"":                                 "the table is empty",
		"name;latitude\na;1\n":             `with site_name and lat in the first 100 rows; line 1 has "name | latitude"`,
		"site_name,lat\n\"a,1\nb,2\n":      "line 2: a quote is opened and not closed",
		"site_name,lat\n\"a,1\n\"b\",2\n":  "line 2: a quote is opened and not closed",
		"site_name,lat\n\na,46,8\n":        "line 3: 3 cells under a header of 2",
		"site_name,lat,Lat\n":              `two columns are named "lat"`,
		"site_name,lat\n\"a\nb\",1\nc,inf": `line 4, column "lat": "inf" is not a number`,
		"site_name,lat\na,NULL\n":          "the cell is empty",
		"site_name,lat\na,1.2.3\n":         "not a number",
		"site_name;lat\na;1,234\n":         "write 1,2340 for the fraction or 1234",
		"\xd0\xcf\x11\xe0":                 "old .xls",
		"PK\x03\x04 cut short":             "damaged",
		"\x7fELF\x00\x00\x00\x00\x01":      "not a CSV, TSV or XLSX",
		strings.Repeat("x", 2*MaxRowBytes): "line 1 is longer than the limit",
		"site_name,lat\n" + wide(1+1024*2): "limit of 1024 columns",
	} {
		if _, _, err := readSites(save(t, content), sites); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %s", content, err, want)
		}
	}
}

func wide(cells int) string { return strings.Repeat("x,", cells) }

func TestOtherCellsSettleTheDecimalMark(t *testing.T) {
	for content, want := range map[string]string{
		"site_name;lat\na;1,234\nb;2,5\n":       "a=1.234",
		"site_name;lat\na;1.234\nb;2,5\n":       "a=1234",
		"site_name;lat;lon\na;1.234;-79.3832\n": "a=1.234",
		"site_name,lat\na,\"1,234\"\n":          "a=1234",
		"site_name\tlat\na\t1.234\n":            "a=1.234",
	} {
		if rows, _, err := readSites(save(t, content), sites); err != nil || rows[0] != want {
			t.Errorf("%q: got %q, %v; want %s", content, rows, err, want)
		}
	}
}

func TestGuessesAndLeftOutRowsAreNoted(t *testing.T) {
	path := save(t, "site_name,lat\n\xc4\xe0,1\nTotal,1\n")
	_, notes, err := readSites(path, sites)
	must(t, err)
	if len(notes) != 2 || !strings.Contains(notes[0], "line 3 was left out: a total row") ||
		!strings.Contains(notes[1], "Windows-1252") {
		t.Errorf("notes: %q", notes)
	}
	cyrillic := sites
	cyrillic.Encoding = "cp1251"
	if rows, _, err := readSites(path, cyrillic); err != nil || rows[0] != "Да=1" {
		t.Errorf("got %q, %v", rows, err)
	}
}

func TestDecodeTextAcrossBufferEdges(t *testing.T) {
	want := strings.Repeat("é€x𝄞", 5000)
	if got, guessed, err := DecodeText([]byte("\ufeff" + want)); err != nil || guessed || string(got) != want {
		t.Errorf("UTF-8 was changed: guessed %v, %v", guessed, err)
	}
	if got, guessed, _ := DecodeText([]byte("\x80 caf\xe9")); !guessed || string(got) != "€ café" {
		t.Errorf("got %q", got)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add("site_name;lat\n\"a\"\"\";1.234,5\n")
	f.Add("sep=|\rsite_name|lat\r=\"1\"|1 000")
	f.Fuzz(func(t *testing.T, content string) {
		path := save(t, content)
		if _, _, err := readSites(path, sites); err != nil && !strings.Contains(err.Error(), path) {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}

func TestTooManyLinesAreRefusedBeforeAnyRowIsRead(t *testing.T) {
	content := "site_name,lat\n" + strings.Repeat("a,1\n", 2*sampleRows) + strings.Repeat("\r", MaxLines+1)
	if _, err := Open(save(t, content), sites); !errors.Is(err, errTooManyLines) {
		t.Errorf("got %v", err)
	}
}
