package datasystem_test

import (
	"bytes"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/e911twin/e911twin/internal/testenv"
	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/store"
)

var day1 = time.Date(2026, 1, 15, 9, 30, 0, 0, time.UTC)

func testConfig() ds.Config {
	exchanges := []ds.Exchange{{NPA: 416, NXX: 511}, {NPA: 905, NXX: 511}, {NPA: 704, NXX: 511}, {NPA: 506, NXX: 555}}
	return ds.Config{
		Companies: []ds.Company{
			{ID: "abc", Name: "ABC Wireless", Code: "AB", LSPID: "ABC", NENAID: "ABC", Exchanges: exchanges,
				PSALIBlocks: []ds.Block{{From: nanp.New(704, 511, 9000), To: nanp.New(704, 511, 9099)}}},
			{ID: "two", Name: "TWO TELECOM", Code: "TW", LSPID: "TWO", NENAID: "TWO", Exchanges: exchanges},
			{
				ID:        "xyz",
				Name:      "XYZ MOBILE",
				Code:      "XY",
				LSPID:     "XYZ",
				NENAID:    "XYZ",
				Exchanges: exchanges,
				ESRDBlocks: []ds.Block{
					{From: nanp.New(416, 511, 7000), To: nanp.New(416, 511, 7199)},
					{From: nanp.New(704, 511, 7000), To: nanp.New(704, 511, 7199)},
				},
			},
		},
		Owners: map[nanp.Number]string{nanp.New(905, 511, 1): "two"},
		Zones: []ds.Zone{
			{ESN: 47, NPA: 416, Municipality: "TORONTO", MunicipalityCode: "ZZY"},
			{ESN: 28, NPA: 905, MunicipalityCode: "ZZX"},
			{ESN: 101},
			{ESN: 102},
		},
		MSAG: []ds.Range{
			{Low: 100, High: 399, Prefix: "N", Street: "MAIN ST SW", Community: "CHARLOTTE", State: "NC", ESN: 101},
			{Low: 1, High: 99, Side: ds.OddSide, Street: "Elm Av", Community: "Charlotte", State: "NC", ESN: 101},
			{Low: 2, High: 50, Side: ds.EvenSide, Street: "ELM AV", Community: "CHARLOTTE", State: "NC", ESN: 102},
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
	}
}

// storeKinds open an empty store of each kind. PostgreSQL is started once for the test given.
var storeKinds = []struct {
	name  string
	start func(testing.TB) func(testing.TB) ds.Store
}{
	{"memory", func(testing.TB) func(testing.TB) ds.Store {
		return func(testing.TB) ds.Store { return ds.NewMemory() }
	}},
	{"sqlite", func(testing.TB) func(testing.TB) ds.Store {
		return func(t testing.TB) ds.Store {
			db := must(store.OpenDirectory(t.Context(), t.TempDir()))
			t.Cleanup(func() { _ = db.Close() })
			return db
		}
	}},
	{"postgres", func(t testing.TB) func(testing.TB) ds.Store {
		server := testenv.StartPostgres(t)
		return func(t testing.TB) ds.Store {
			db := must(store.OpenPostgres(t.Context(), server.Database(t)))
			t.Cleanup(func() { _ = db.Close() })
			return db
		}
	}},
}

// TestEveryStore runs each story on each kind of store.
func TestEveryStore(t *testing.T) {
	stories := map[string]func(*world){
		"Canadian fields":             canadianFields,
		"Error Return bytes":          errorReturnBytes,
		"refusals":                    canadianRefusals,
		"sequence wrap":               sequenceWrap,
		"add and delete":              addAndDelete,
		"waiting file":                waitingFile,
		"MIME":                        mimeExchange,
		"Table G":                     tableG,
		"SOIR returns":                soirReturns,
		"migration":                   migration,
		"error file":                  errorFile,
		"MSAG updates":                msagUpdates,
		"scenario's MSAG edited":      editedScenario,
		"no record found":             noRecordFound,
		"inquiries":                   inquiries,
		"whole or not at all":         wholeOrNothing,
		"one sequence number at once": sameSequenceAtOnce,
		"check":                       checkChangesNothing,
		"across batches":              acrossBatches,
		"own files only":              ownFilesOnly,
		"record images":               recordImages,
		"SOIR with no records":        soirWithNoRecords,
		"scenario's sectors":          listedSectors,
		"scenario's lines":            listedLines,
		"scenario's SOIR records":     listedSOIR,
		"scenario's rejects":          listedInError,
	}
	for _, kind := range storeKinds {
		t.Run(kind.name, func(t *testing.T) {
			open := kind.start(t)
			for name, story := range stories {
				t.Run(name, func(t *testing.T) { story(newWorld(t, open(t))) })
			}
		})
	}
}

type world struct {
	testing.TB
	*ds.System
	store ds.Store
	now   time.Time
}

func newWorld(t testing.TB, s ds.Store) *world {
	return &world{t, must(ds.New(testConfig(), s)), s, day1}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w *world) equal(what string, got, want any) {
	w.Helper()
	if !reflect.DeepEqual(got, want) {
		w.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func (w *world) contains(text string, parts ...string) {
	w.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			w.Errorf("%q is not in:\n%s", part, text)
		}
	}
}

// with sets fields from pairs of key and value.
func with(r fixedwidth.Record, pairs ...fixedwidth.Key) fixedwidth.Record {
	for i := 0; i < len(pairs); i += 2 {
		r = r.Must(pairs[i], string(pairs[i+1]))
	}
	return r
}

func (w *world) compose(layout, company, number string, site ds.Site) fixedwidth.Record {
	site.Number = must(nanp.Parse(number))
	return must(must(w.NewComposer(w.Context(), must(ds.LayoutNamed(layout)), must(w.Config().Company(company)),
		w.now)).Compose(site))
}

func (w *world) esrd(company, number string) fixedwidth.Record {
	return w.compose("bell-363", company, number, ds.Site{ESN: 47, Address: "100 Main St East, Toronto", Map: "23"})
}

func (w *world) wireline(company, number string) fixedwidth.Record {
	return w.compose("aliant-315", company, number, ds.Site{
		Address: "250 Queen St, Fredericton",
		Fields: map[fixedwidth.Key]string{
			cri.ServiceClass:   "RES",
			cri.PostalCode:     "E3B1B2",
			cri.SubscriberName: "TEST SUBSCRIBER",
		},
	})
}

func (w *world) pani(company, number string, pairs ...fixedwidth.Key) fixedwidth.Record {
	return with(w.compose("soir", company, number, ds.Site{Address: "125 N Main St SW, Charlotte"}), pairs...)
}

// file makes a company's file with a given sequence number.
func (w *world) file(company string, sequence int, records ...fixedwidth.Record) (name, text string) {
	c := must(w.Config().Company(company))
	var out strings.Builder
	var writer ds.RecordWriter
	for _, l := range cri.Layouts() {
		if l.Body == records[0].Layout() {
			writer = l.NewWriter(&out, with(l.Header.New().Must(cri.CompanyCode, c.Code), cri.ContactName, "DATA DESK",
				cri.ContactNumber, "416-555-0100", cri.Stamp, "26:01:15:09:30"))
		}
	}
	if writer == nil {
		writer = soir.NewWriter(&out, soir.Format.Header.New().Must(soir.ExtractDate, "011526").
			Must(soir.CompanyName, strings.ToUpper(c.Name)).Must(soir.Cycle, strconv.Itoa(sequence)))
	}
	for _, r := range records {
		w.equal("write", writer.Write(r), nil)
	}
	w.equal("close", writer.Close(), nil)
	return cri.Name{CompanyCode: c.Code, Sequence: sequence}.String(), out.String()
}

func (w *world) upload(name, text string) ds.Upload {
	return ds.Upload{Name: name, Body: strings.NewReader(text), At: w.now}
}

func (w *world) load(name, text string) *ds.Result {
	return must(w.Load(w.Context(), w.upload(name, text)))
}

// send loads a company's next file, which must be accepted.
func (w *world) send(company string, records ...fixedwidth.Record) *ds.Result {
	w.Helper()
	layout := must(ds.LayoutNamed("soir"))
	if !layout.Holds(records[0]) {
		layout = ds.Layouts()[0]
	}
	result := w.load(w.file(company, must(w.NextSequence(w.Context(), company, layout)), records...))
	if !result.Accepted || result.Applied+result.Rejected+result.Waiting != len(records) {
		w.Fatalf("%s %v", result.Summary(), result.Faults)
	}
	return result
}

func (w *world) content(r ds.Return) string {
	var out bytes.Buffer
	w.equal("copy", w.CopyReturn(w.Context(), r, &out), nil)
	w.equal("size", int64(out.Len()), r.Size)
	return out.String()
}

// codes are those in a result's Error Return or confirmation file, read by column.
func (w *world) codes(result *ds.Result) string {
	var codes []string
	if result.Layout == "soir" {
		lines := strings.Split(w.content(result.Returns[1]), "\r\n")
		for _, line := range lines[1 : len(lines)-2] {
			codes = append(codes, line[377:380])
		}
		return strings.Join(codes, ",")
	}
	lines := strings.Split(w.content(result.Returns[0]), "\r")
	for _, line := range lines[1 : len(lines)-1] {
		start := 228
		if len(line) <= 315 {
			start = 225
		}
		if !strings.HasPrefix(line, cri.NoErrors) {
			codes = append(codes, strings.TrimSpace(line[start:start+22]))
		}
	}
	return strings.Join(codes, ",")
}

func (w *world) expect(codes, company string, records ...fixedwidth.Record) *ds.Result {
	w.Helper()
	result := w.send(company, records...)
	if got := w.codes(result); got != codes {
		w.Errorf("codes %q, want %q: %v", got, codes, result.Faults)
	}
	return result
}

// posted lists the database as number:company:ESN.
func (w *world) posted() string {
	var all []string
	w.equal("listing", w.Posted(w.Context(), "", func(r ds.Record) error {
		all = append(all, fmt.Sprintf("%s:%s:%d", r.Number, r.Company, r.ESN))
		return nil
	}), nil)
	return strings.Join(all, " ")
}

// held lists the compiled error report as number:company:code.
func (w *world) held() string {
	var all []string
	for _, h := range must(w.Errors(w.Context(), "", w.now)) {
		all = append(all, fmt.Sprintf("%s:%s:%d", h.Number, h.Company, h.Code))
	}
	return strings.Join(all, " ")
}

func (w *world) nextDay() { w.now = w.now.AddDate(0, 0, 1) }
