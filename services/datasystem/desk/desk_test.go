package desk

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/services/datasystem"
)

var day = time.Date(2026, 1, 15, 9, 30, 0, 0, time.UTC)

// office is a carrier's desk with a data system to send to.
type office struct {
	testing.TB
	*datasystem.System
}

func newOffice(t testing.TB) office {
	return office{t, must(datasystem.New(datasystem.Config{
		Companies: []datasystem.Company{{ID: "abc", Name: "ABC Wireless", Code: "AB", LSPID: "ABC", NENAID: "ABC"}},
		Zones:     []datasystem.Zone{{ESN: 47, Municipality: "TORONTO", MunicipalityCode: "ZZY"}, {ESN: 101}},
		MSAG: []datasystem.Range{
			{Low: 100, High: 399, Prefix: "N", Street: "MAIN ST SW", Community: "CHARLOTTE", State: "NC", ESN: 47},
			{
				Low:              1,
				High:             999,
				Street:           "QUEEN ST",
				Community:        "FREDERICTON",
				State:            "NB",
				MunicipalityCode: "FRE",
				ESN:              101,
			},
		},
	}, datasystem.NewMemory()))}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (o office) equal(what string, got, want any) {
	o.Helper()
	if !reflect.DeepEqual(got, want) {
		o.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func (o office) save(text string) string {
	path := filepath.Join(o.TempDir(), "list.csv")
	o.equal("saving", os.WriteFile(path, []byte(text), 0o600), nil)
	return path
}

func (o office) cover(layoutName string) Cover {
	layout := must(datasystem.LayoutNamed(layoutName))
	return NewCover(must(o.NewComposer(o.Context(), layout, must(o.Config().Company("abc")), day)),
		must(o.NextSequence(o.Context(), "abc", layout)))
}

func (o office) items(layout, path string) []Item {
	o.Helper()
	items, _, err := ReadSites(path, Reading{}, o.cover(layout).Composer)
	if err != nil {
		o.Fatal(err)
	}
	return items
}

func (o office) build(layout, path string) string {
	o.Helper()
	built := must(Build(o.Context(), o.System, o.cover(layout), o.items(layout, path), o.TempDir()))
	if built.File == "" {
		o.Fatal(built.Faults)
	}
	return built.File
}

func (o office) load(path string) *datasystem.Result {
	file := must(Open(path))
	defer file.Close()
	return must(o.Load(o.Context(), datasystem.Upload{Name: file.Name, Body: file, At: day, Strict: true}))
}

func (o office) posted() (records []string) {
	o.equal("listing", o.Posted(o.Context(), "", func(r datasystem.Record) error {
		records = append(records, fmt.Sprint(r.Number, " ", r.ESN, " ", r.Display))
		return nil
	}), nil)
	return records
}

const sites = "ESRD,ESN,Site Address,Map\n(416) 511-0002,47,\"125½ n Main St SW, Charlotte\",=1+1\n" +
	"4165110001,47,\"300 N MAIN ST SW, Charlotte\",007\n"

func TestEveryLayoutBuildsLoadsAndComesBackFromATable(t *testing.T) {
	for _, layout := range datasystem.Layouts() {
		o := newOffice(t)
		path := o.build(layout.Name, o.save(sites))
		text := must(os.ReadFile(path))
		for _, name := range []string{"shown.csv", "shown.xlsx"} {
			saved := must(must(Show(path, bytes.NewReader(text))).Save(filepath.Join(t.TempDir(), name)))
			o.equal(layout.Name+" by way of "+name, string(must(os.ReadFile(o.build(layout.Name, saved.File)))),
				string(text))
		}
		result := o.load(path)
		o.equal("the load", []any{result.Layout, result.Applied, len(result.Warnings)}, []any{layout.Name, 2, 0})
		want := []string{
			"416-511-0001 47 ABC WIRELESS (300 N MAIN ST SW, CHARLOTTE) 007",
			"416-511-0002 47 ABC WIRELESS (125 1/2 N MAIN ST SW, CHARLOTTE) =1+1",
		}
		if layout.Canadian == nil {
			want = []string{
				"416-511-0001 47 ABC WIRELESS, 300 N MAIN ST SW, 007, CHARLOTTE NC",
				"416-511-0002 47 ABC WIRELESS, 125 1/2 N MAIN ST SW, =1+1, CHARLOTTE NC",
			}
		}
		o.equal(layout.Name, o.posted(), want)
	}
}

func TestAListsMistakesArePlaced(t *testing.T) {
	o := newOffice(t)
	for list, cause := range map[string]string{
		"esrd,address\n416-511-001,1 King St":                              "line 2",
		"esrd,address\n4.16511E+09,1 King St":                              "line 2",
		"esrd,address\n4165110001,1 King St\n416-511-0001,2 King St":       "is on line 2 too",
		"esrd,address\n4165110001,":                                        "no address",
		"esrd,pani,address\n4165110001,4165110002,1 King St":               "both give the number",
		"esrd,address\n4165110001,北京":                                      "cannot hold the '北'",
		"esrd,address,lat\n4165110001,1 King St,135":                       "between -90 and 90",
		"esrd,address,esn\n4165110001,\"125 N Main St SW, Charlotte\",101": "in ESN 47, not 101",
		"action,esrd,address\nadd,4165110001,":                             "no address",
		"esrd,address\n":                                                   "no rows",
	} {
		if _, _, err := ReadSites(o.save(list), Reading{}, o.cover("soir").Composer); err == nil ||
			!strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want %q", list, err, cause)
		}
	}
	dir := t.TempDir()
	built := must(Build(t.Context(), o.System, o.cover("bell-363"),
		o.items("bell-363", o.save("esrd,esn,address\n4165110002,47,A\n\n4165110001,101,B")), dir))
	o.equal("the list's line, and no file", []int{built.Faults[0].Line, len(must(os.ReadDir(dir)))}, []int{4, 0})
}

func TestACanadianSiteNeedsItsPlaceAndFindsItsTown(t *testing.T) {
	o := newOffice(t)
	for _, list := range []string{
		"action,esrd,esn,address\nadd,4165110001,47,", "esrd,esn,street\n4165110001,47,CELLULAR",
	} {
		if _, _, err := ReadSites(o.save(list), Reading{}, o.cover("bell-363").Composer); err == nil ||
			!strings.Contains(err.Error(), "no address") {
			t.Errorf("%q: got %v", list, err)
		}
	}
	for address, town := range map[string]string{
		"Unit 5, 100 Main St, York": "YORK",
		"100 Main St, Suite 5, ON":  "TORONTO",
	} {
		o.equal(address,
			o.items("bell-363", o.save("esrd,esn,address\n4165110001,47,\""+address+"\""))[0].Record.Get("community"),
			town)
	}
}

func TestAListInPlainWords(t *testing.T) {
	o := newOffice(t)
	path := o.save("Name,pANI,ESN,Address,Class of Service,Province,Tower height\n" +
		"Mont-Royal,514.511.0001,47,1 ch. Côte-des-Neiges,Phase II,Québec,40")
	_, notes, _ := ReadSites(path, Reading{}, o.cover("bell-363").Composer)
	o.equal("notes", []any{
		len(notes), strings.HasSuffix(notes[0], "Tower height"),
		strings.Contains(notes[1], "in place of the carrier's"),
	}, []any{2, true, true})
	record := o.items("bell-363", o.build("bell-363", path))[0].Record.String()
	o.equal("the record", strings.Join(strings.Fields(record), " "),
		"A5145110001999WL2NA ZZY5145110001 WFMONT-ROYAL (1 CH. COTE-DES-NEIGES) 47 CELLULAIRE RU TORONTO "+
			"CELLULAIRE QCABC ABC")
}

func TestTheCorrectiveFileMakesTheDatabaseAgree(t *testing.T) {
	row := func(line, house int) string {
		return fmt.Sprintf("416511000%d,47,\"%d N Main St SW, Charlotte\"\n", line, house)
	}
	const header = "esrd,esn,address\n"
	list := header + row(1, 101) + row(2, 222) + row(4, 104)
	for _, layout := range datasystem.Layouts() {
		o := newOffice(t)
		fresh := newOffice(t)
		o.load(o.build(layout.Name, o.save(header+row(1, 101)+row(2, 102)+row(3, 103))))
		reconcile := func(path string) (r *Reconciliation, kinds []string) {
			r = must(Reconcile(t.Context(), o.System, o.cover(layout.Name), o.items(layout.Name, path), t.TempDir()))
			for _, d := range r.Differences {
				kinds = append(kinds, d.Number[9:]+" "+d.Kind)
			}
			return r, kinds
		}
		r, kinds := reconcile(o.save(list))
		o.equal(layout.Name, []any{r.Matching, kinds}, []any{1, []string{"2 different", "3 extra", "4 missing"}})
		o.equal("applied", o.load(r.File).Applied, 3)
		fresh.load(fresh.build(layout.Name, o.save(list)))
		o.equal("as if the list had been loaded", o.posted(), fresh.posted())

		var extract strings.Builder
		must(Extract(t.Context(), o.System, o.cover(layout.Name).Composer, &extract))
		for _, text := range []string{list, extract.String()} {
			r, _ = reconcile(o.save(text))
			o.equal("nothing more to correct", []any{r.Matching, r.File}, []any{3, ""})
		}
	}
}

func TestAnAliantRecordIsExtractedInNewBrunswick(t *testing.T) {
	o := newOffice(t)
	o.load(o.build("aliant-310", o.save(
		"tn,class,name,postal code,address\n506-555-0123,RES,Test Subscriber,E3B1B2,\"250A Queen St, Fredericton\"")))
	o.equal("posted", o.posted(), []string{"506-555-0123 101 TEST SUBSCRIBER, 250-A QUEEN ST, FREDERICTON"})
	var extract strings.Builder
	must(Extract(t.Context(), o.System, o.cover("bell-363").Composer, &extract))
	o.equal("province and ids", strings.Split(extract.String(), "\r")[1][351:], "NBABC  ABC  ")
}

func TestATableCutShortIsNotJSON(t *testing.T) {
	for count, failure := range []error{nil, nil, nil, io.ErrUnexpectedEOF} {
		var text bytes.Buffer
		err := (&Table{Name: "rows", each: func(visit func([]string, any) error) error {
			for i := range count {
				must(0, visit(nil, map[string]int{"n": i}))
			}
			return failure
		}}).WriteJSON(&text)
		var got struct{ Rows []struct{ N int } }
		if whole := json.Unmarshal(text.Bytes(), &got) == nil; whole != (failure == nil) || whole != (err == nil) ||
			whole && len(got.Rows) != count {
			t.Errorf("%d rows and %v: got %v and %s", count, failure, err, &text)
		}
	}
}
