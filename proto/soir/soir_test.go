package soir

import (
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/fixedwidth"
)

var record = Format.Body.New().Must(Function, "I").Must(Street, "MAIN ST").Must(CompanyID, "ABC")

func sample() string {
	var out strings.Builder
	w := NewWriter(&out, Format.Header.New().Must(ExtractDate, "011526").Must(Cycle, "7"))
	if w.Write(record) != nil || w.Close() != nil {
		panic("the sample cannot be written")
	}
	return out.String()
}

func TestFieldsStartWhereTableESays(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "specs", "bellsouth-wireless-e911-guide.txt"))
	if err != nil {
		t.Fatal(err)
	}
	var printed, ours []int
	for _, row := range regexp.MustCompile(`(?m)^\| (?:Yes|No)[^|]*\|[^|]*\|[^|]*\| (\d+)`).
		FindAllStringSubmatch(string(text), -1) {
		// The two numbers are each one field here, and the error code has a place in the reserved one.
		if start, _ := strconv.Atoi(row[1]); start != 5 && start != 234 {
			printed = append(printed, start)
		}
	}
	for _, f := range Format.Body.Fields() {
		if f.Start < 378 || f.Start > 382 {
			ours = append(ours, f.Start)
		}
	}
	if !slices.Equal(ours, printed) {
		t.Errorf("\n    got %v\nprinted %v", ours, printed)
	}
}

func records(t *testing.T, text string) (*File, []fixedwidth.Record) {
	file, err := Read(strings.NewReader(text), false)
	var all []fixedwidth.Record
	if err == nil && file.Status == FileOK {
		err = file.Records(func(_ fixedwidth.Line, r fixedwidth.Record) error { all = append(all, r); return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return file, all
}

func TestFormsOfOneFile(t *testing.T) {
	clean := sample()
	for name, text := range map[string]string{
		"CRLF":                        clean,
		"LF":                          strings.ReplaceAll(clean, "\r", ""),
		"CR":                          strings.ReplaceAll(clean, "\n", ""),
		"no separators":               strings.ReplaceAll(clean, "\r\n", ""),
		"UHL trailer":                 strings.Replace(clean, "UTL", "UHL", 1),
		"counters filled with spaces": strings.ReplaceAll(clean, " 00000", "      "),
		"Ctrl-Z":                      clean + "\x1a",
	} {
		if file, all := records(t, text); !IsFile(text) || file.Cycle != 7 || file.FirstCompanyID() != "ABC" ||
			!slices.Equal(all, []fixedwidth.Record{record}) {
			t.Errorf("%s: %+v", name, file)
		}
	}
}

func TestRefusals(t *testing.T) {
	clean := sample()
	for cause, c := range map[string]struct {
		text   string
		status Status
	}{
		"does not start with a header": {clean[514:], NoHeader},
		"not a trailer":                {clean[:514], NoTrailer},
		"has 2 data records":           {clean[:1028] + clean[514:], CountMismatch},
		"column 29, Street Name":       {strings.Replace(clean, "MAIN", "Main", 1), InvalidCharacter},
		"511 characters":               {strings.Replace(clean, "MAIN", "MAN", 1), InvalidFormat},
		"asterisk":                     {clean[:1025] + " " + clean[1026:], InvalidFormat},
		"MMDDYY":                       {strings.Replace(clean, "011526", "150126", 1), InvalidFormat},
	} {
		if file, _ := records(t, c.text); file.Status != c.status || !strings.Contains(fmt.Sprint(file.Faults), cause) {
			t.Errorf("want %s, %q; got %s, %v", c.status, cause, file.Status, file.Faults)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample())
	f.Add(strings.ReplaceAll(sample(), "\r\n", ""))
	f.Fuzz(func(t *testing.T, text string) {
		file, all := records(t, text)
		if ok := file.Status == FileOK; ok != (len(file.Faults) == 0) || ok && len(all) != file.Count {
			t.Fatalf("%s with %v and %d of %d records", file.Status, file.Faults, len(all), file.Count)
		}
	})
}
