package cri

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

func sample(layout *Layout) string {
	var out strings.Builder
	w := layout.NewWriter(&out,
		layout.Header.New().Must(CompanyCode, "AB").Must(ContactNumber, "416-555-0100").Must(Stamp, "26:01:15:09:30"))
	record := layout.Body.New().Must(Function, "A").Must(SubscriberName, "COTE_").Must(Municipality, "CELLULAR")
	if !layout.Aliant {
		record = record.Must(SubscriberName, "COTE]")
	}
	for _, key := range []fixedwidth.Key{LSPID, DataLSPID} {
		record, _ = record.With(key, "ABC")
	}
	if w.Write(record) != nil || w.Close() != nil {
		panic("the sample cannot be written")
	}
	return out.String()
}

func read(t testing.TB, text string, options Options) *File {
	t.Helper()
	file, err := Read(strings.NewReader(text), options)
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestLayoutsAreThePublishedOnes(t *testing.T) {
	row := regexp.MustCompile(`(?m)^[^\t\n]+\t(\d+)\t(\d+)\t`)
	for document, layout := range map[string]*Layout{
		"bell-bid-0028-v3.txt":     Bell363,
		"aliant-atid-0004.txt":     Aliant315,
		"ontario-trial-report.txt": Trial318,
	} {
		text, err := os.ReadFile(testenv.Shared(t, "specs", document))
		if err != nil {
			t.Fatal(err)
		}
		_, table, _ := strings.Cut(string(text), "\nTransaction Code\t")
		fields := layout.Body.Fields()
		for i, printed := range row.FindAllStringSubmatch("x\t"+table, len(fields)) {
			start, _ := strconv.Atoi(printed[1])
			if fields[i].Key == StreetSuffix && start == 207 {
				start = 206 // as printed, it overlaps the next field
			}
			if fields[i].Start != start || strconv.Itoa(fields[i].Length) != printed[2] {
				t.Errorf("%s: %+v is printed as %q", document, fields[i], printed[0])
			}
		}
		if !strings.HasSuffix(layout.Name, strconv.Itoa(layout.Body.Width())) || table == "" {
			t.Errorf("%s is %d wide", layout.Name, layout.Body.Width())
		}
	}
}

func TestRecordEnds(t *testing.T) {
	for _, layout := range Layouts() {
		clean := sample(layout)
		if file := read(t, clean, Options{Strict: true}); file.Layout != layout || file.Status != FileOK ||
			file.Count != 1 {
			t.Errorf("%s: %+v", layout.Name, file)
		}
		for cause, text := range map[string]string{
			"with LF":             strings.ReplaceAll(clean, "\r", "\n"),
			"with CRLF":           strings.ReplaceAll(clean, "\r", "\r\n"),
			"a separator follows": clean + "\r",
			"Ctrl-Z":              clean + "\x1a",
			"DOS":                 clean + "\r\n\x1a",
			"empty lines":         clean + "\r\r\r",
			"follow the last":     clean + "\r  \r",
		} {
			file := read(t, text, Options{})
			var got string
			err := file.Records(func(line fixedwidth.Line, record fixedwidth.Record) (err error) {
				again, err := file.RecordAt(line.Offset)
				got += record.String() + again.String()
				return err
			})
			if want := strings.Split(clean, "\r")[1]; err != nil || got != want+want || file.Status != FileOK ||
				!strings.Contains(fmt.Sprint(file.Warnings), cause) {
				t.Errorf("%s, %s: %v %+v", layout.Name, cause, err, file)
			}
			if file := read(t, text, Options{Strict: true}); file.Status != InvalidFormat {
				t.Errorf("%s, %s, strict: %s", layout.Name, cause, file.Status)
			}
		}
		trimmed := read(t, regexp.MustCompile(` +(\r|$)`).ReplaceAllString(clean, "$1"), Options{})
		if trimmed.Layout != layout || trimmed.Status != InvalidFormat ||
			!strings.Contains(trimmed.Faults[0].Fix, "trailing spaces") {
			t.Errorf("%s without trailing spaces: read as %s: %v", layout.Name, trimmed.Layout.Name, trimmed.Faults)
		}
	}
}

func TestARefusalNamesItsOneCause(t *testing.T) {
	clean := sample(Bell363)
	change := func(from, to string) string { return strings.Replace(clean, from, to, 1) }
	for _, c := range []struct {
		text   string
		status Status
		cause  string
	}{
		{change("COTE", "CÔTE"), InvalidCharacter,
			`line 2, column 45, Subscriber Name "CÔTE]": the accented letter Ô is not allowed; write O`},
		{change("COTE", "C\xd4TE"), InvalidCharacter, `column 45, Subscriber Name "CÔTE]": the accented letter Ô`},
		{change("COTE", "Cote"), InvalidCharacter, "the lower-case letter o"},
		{change("]", "^"), InvalidCharacter, "'^'"},
		{change("]", "\t"), InvalidCharacter, "a tab"},
		{change("]", "’"), InvalidCharacter, "write '"},
		{"\xef\xbb\xbf" + clean, InvalidCharacter, "UTF-8 byte-order mark"},
		{"\xff\xfeH\x00A\x00", InvalidCharacter, "UTF-16"},
		{change("COTE", "COTES"), InvalidFormat, "364 characters, not 363"},
		{change("\r", "\r\r"), InvalidFormat, "line 2: the line is empty"},
		{change("26:01:15", "26:13:15"), InvalidFormat, "YY:MM:DD:HH:MM"},
		{change("416-555", "416 555"), InvalidFormat, "NPA-NXX-LINE"},
		{change("000001", "000002"), CountMismatch, "write 000001"},
		{"ESRD,ESN,Address\n4165110001,47,1 King St\n", InvalidCharacter, "is a table"},
		{strings.Repeat("H", 100_000), InvalidFormat, "runs on"},
	} {
		if file := read(t, c.text, Options{}); file.Status != c.status || len(file.Faults) != 1 ||
			!strings.Contains(file.Faults[0].String(), c.cause) {
			t.Errorf("want %s, %q; got %s, %v", c.status, c.cause, file.Status, file.Faults)
		}
	}
}

func TestACharacterPastTheRecordsEndIsNamed(t *testing.T) {
	file := read(t, sample(Bell363)+"é", Options{})
	if want := "line 3, column 364: the accented letter é is not allowed; write E"; file.Status != InvalidCharacter ||
		file.Faults[0].String() != want {
		t.Errorf("got %s, %v", file.Status, file.Faults)
	}
}

func TestFaultsPastTheListAreCounted(t *testing.T) {
	lines := strings.Split(sample(Bell363), "\r")
	for spoilt, last := range map[string]string{
		strings.Replace(lines[1], "COTE", "CÔTE", 1): "characters that are not allowed: 100",
		strings.TrimRight(lines[1], " "):             "wrong length: 597",
		lines[1] + " ":                               "wrong length: 580",
	} {
		file := read(t, lines[0]+strings.Repeat("\r"+spoilt, 600)+"\r"+strings.Replace(lines[2], "000001", "000600", 1),
			Options{})
		if got := file.Faults[len(file.Faults)-1].Problem; !strings.HasSuffix(got, last) || file.Count != 600 ||
			file.Header.String() != lines[0] {
			t.Errorf("%d records under %q, and %q; want %q", file.Count, file.Header, got, last)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, layout := range Layouts() {
		f.Add(sample(layout))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file := read(t, text, Options{})
		if (file.Status == FileOK) != (len(file.Faults) == 0) {
			t.Fatalf("%s with %v", file.Status, file.Faults)
		}
		if file.Status != FileOK {
			return
		}
		count := 0
		err := file.Records(func(_ fixedwidth.Line, r fixedwidth.Record) error {
			count++
			if r.Layout().Unpack(r.Pack()) != r {
				t.Errorf("packing changes %q", r)
			}
			return nil
		})
		if err != nil || count != file.Count {
			t.Fatalf("%d of %d records: %v", count, file.Count, err)
		}
	})
}
