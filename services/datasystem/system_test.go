package datasystem_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

func noRecordFound(w *world) {
	miss := func(host, number string, second int) ds.Miss {
		return ds.Miss{Host: host, Number: must(nanp.Parse(number)), PSAP: "city", At: day1.Add(time.Duration(second) * time.Second)}
	}
	report := func() (lines []string) {
		for _, n := range must(w.NoRecordReport(w.Context(), w.now)) {
			lines = append(lines, fmt.Sprint(n.Company, " ", n.Number, " ", n.Bid.Second(), " ", n.Hosts, " ", n.Status, " ", n.Code))
		}
		return lines
	}
	w.expect("214", "abc", with(w.esrd("abc", "416-511-0003"), cri.CivicNumber, "555"))
	for range 2 {
		w.equal("log", w.LogMisses(w.Context(), miss("ali2", "416-511-0003", 2), miss("ali2", "416-511-0003", 1), miss("ali1", "416-511-0003", 1),
			miss("ali1", "416-511-7001", 3), miss("ali2", "613-511-0001", 4)), nil)
	}
	w.equal("merged", report(), []string{" 613-511-0001 4 [ali2] OPENED 0", "abc 416-511-0003 1 [ali1 ali2] PENDERR 214",
		"abc 416-511-0003 2 [ali2] PENDERR 214", "xyz 416-511-7001 3 [ali1] REF-LEC 0"})

	w.expect("", "abc", w.esrd("abc", "416-511-0003"))
	w.equal("close", w.CloseNoRecord(w.Context(), nanp.New(416, 511, 7001)), nil)
	w.equal("log", w.LogMisses(w.Context(), miss("ali1", "416-511-7001", 9)), nil)
	w.equal("after the cure", report()[1:], []string{"abc 416-511-0003 1 [ali1 ali2] CLOSED 0", "abc 416-511-0003 2 [ali2] CLOSED 0",
		"xyz 416-511-7001 3 [ali1] CLOSED 0", "xyz 416-511-7001 9 [ali1] REF-LEC 0"})
	w.equal("nothing to close", errors.Is(w.CloseNoRecord(w.Context(), nanp.New(416, 511, 1)), ds.ErrBadInput), true)
}

func inquiries(w *world) {
	w.expect("709", "abc", w.pani("abc", "704-511-0001"), w.pani("abc", "704-511-0002", soir.Street, "OAK ST"))
	const comment = `'); DROP TABLE inquiries; -- é ?`
	first := must(w.LogInquiry(w.Context(), ds.Inquiry{Reason: ds.Misroute, Number: nanp.New(704, 511, 1), PSAP: "city", Called: day1, Received: day1, Comment: comment}))
	second := must(w.LogInquiry(w.Context(), ds.Inquiry{Reason: ds.NoRecord, Number: nanp.New(704, 511, 2), Called: day1, Received: day1}))
	w.contains(first.Finding, "posted in ESN 101")
	w.contains(second.Finding, "code 709")
	must(w.ResolveInquiry(w.Context(), 2, ds.ReferredToRepair, "asked the county", day1))
	second = must(w.ResolveInquiry(w.Context(), 2, ds.Cleared, "street added", day1))
	w.equal("the log", must(w.Inquiries(w.Context())), []ds.Inquiry{first, second})
	w.equal("actions", []any{second.Serial, second.Action, first.Comment}, []any{2, "asked the county; street added", comment})
	for _, serial := range []int{2, 3} {
		_, err := w.ResolveInquiry(w.Context(), serial, ds.Cleared, "", day1)
		w.equal("refused", errors.Is(err, ds.ErrBadInput), true)
	}
}

// fullDisk fails at the last step of a load.
type fullDisk struct {
	ds.Store
	ds.Tx
}

func (f fullDisk) Update(ctx context.Context, change func(ds.Tx) error) error {
	return f.Store.Update(ctx, func(tx ds.Tx) error { return change(fullDisk{Tx: tx}) })
}

func (fullDisk) AddReturn(ds.Return, func(io.Writer) error) (int64, error) {
	return 0, io.ErrShortWrite
}

func wholeOrNothing(w *world) {
	first := w.esrd("abc", "416-511-0001")
	w.send("abc", first)
	name, text := w.file("abc", 2, with(first, cri.Function, "D"), w.esrd("abc", "416-511-0002"))
	_, err := must(ds.New(testConfig(), fullDisk{Store: w.store})).Load(w.Context(), w.upload(name, text))
	w.equal("the failure", err, io.ErrShortWrite)
	w.equal("nothing", []any{w.posted(), len(must(w.Returns(w.Context(), "abc")))}, []any{"416-511-0001:abc:47", 1})
	w.equal("the same file again", []any{w.load(name, text).Returns[0].Name, w.posted()}, []any{"AB00002E.00002", "416-511-0002:abc:47"})
}

func sameSequenceAtOnce(w *world) {
	var accepted atomic.Int32
	var group sync.WaitGroup
	for i := range 8 {
		name, text := w.file("abc", 1, w.esrd("abc", fmt.Sprint("416-511-000", i)))
		group.Go(func() {
			if w.load(name, text).Accepted {
				accepted.Add(1)
			}
		})
	}
	group.Wait()
	w.equal("accepted, posted, answered", []int{int(accepted.Load()), len(strings.Fields(w.posted())), len(must(w.Returns(w.Context(), "abc")))}, []int{1, 1, 8})
}

func checkChangesNothing(w *world) {
	bad := with(w.esrd("abc", "416-511-0002"), cri.CivicNumber, "555")
	name, text := w.file("abc", 1, w.esrd("abc", "416-511-0001"), bad)
	checked := must(w.Check(w.Context(), w.upload(name, text)))
	w.equal("untouched", []any{w.posted(), w.held(), len(must(w.Returns(w.Context(), "abc")))}, []any{"", "", 0})
	loaded := w.load(name, text)
	w.equal("as a load", []any{checked.Applied, checked.Faults}, []any{1, loaded.Faults})
	again := must(w.Check(w.Context(), w.upload(name, text)))
	w.equal("the records of a file out of sequence", []any{again.Accepted, again.Applied, len(again.Faults)}, []any{false, 0, 2})
}

// acrossBatches has more records, and a longer return file, than the system handles at once.
func acrossBatches(w *world) {
	var records []fixedwidth.Record
	model := w.pani("abc", "704-511-0001")
	for i := range 5000 {
		number := fmt.Sprintf("704511%04d", i%2500)
		records = append(records, model.Must(soir.Number, number).Must(soir.MainNumber, number))
	}
	result := w.expect(strings.TrimSuffix(strings.Repeat("702,", 2500), ","), "abc", records...)
	w.equal("counts", []int{result.Applied, len(result.Faults), result.Omitted, len(strings.Fields(w.posted()))}, []int{2500, 1000, 1500, 2500})
}

func ownFilesOnly(w *world) {
	for _, record := range []fixedwidth.Record{w.esrd("abc", "416-511-0001"), w.pani("abc", "704-511-0001")} {
		upload := w.upload(w.file("abc", 1, record))
		upload.Sender = "two"
		_, err := w.Load(w.Context(), upload)
		w.equal("another's file", err, ds.ErrWrongCompany)
	}
	w.equal("untouched", []any{w.posted(), len(must(w.Returns(w.Context(), "abc")))}, []any{"", 0})
}

// A tandem that follows the changes must end with the table that the data system lists, and no file may
// take a locked number from its owner.
func TestChangesRebuildTheDatabase(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		w := newWorld(t, ds.NewMemory())
		followed := map[nanp.Number]string{}
		for range 40 {
			company := rapid.SampledFrom([]string{"abc", "two"}).Draw(r, "company")
			line := rapid.SampledFrom([]string{"0001", "0002"}).Draw(r, "line")
			function := fixedwidth.Key(rapid.SampledFrom(strings.Split("I I C D E U M", " ")).Draw(r, "function"))
			record := w.pani(company, "704-511-"+line, soir.Function, function, soir.Street, rapid.SampledFrom(keys("MAIN ST SW", "MAIN ST SW", "OAK ST")).Draw(r, "street"))
			if rapid.Bool().Draw(r, "canadian") {
				record = with(w.wireline(company, "506-555-"+line), cri.Function, rapid.SampledFrom(keys("A", "D", "U")).Draw(r, "code"))
			}
			if rapid.Bool().Draw(r, "next day") {
				w.nextDay()
			}
			before := listed(w)
			for _, change := range w.send(company, record).Changes {
				if old, ok := before[change.Number]; ok && old.Company != company && !old.Unlocked {
					r.Fatalf("%s changed %+v", company, old)
				}
				if followed[change.Number] = change.Company + change.Display; change.Removed {
					delete(followed, change.Number)
				}
			}
			after := map[nanp.Number]string{}
			for number, record := range listed(w) {
				after[number] = record.Company + record.Display
			}
			if fmt.Sprint(after) != fmt.Sprint(followed) {
				r.Fatalf("the database has %v and the changes give %v", after, followed)
			}
		}
	})
}

func listed(w *world) map[nanp.Number]ds.Record {
	records := map[nanp.Number]ds.Record{}
	w.equal("listing", w.Posted(w.Context(), "", func(r ds.Record) error {
		_, twice := records[r.Number]
		w.equal("posted twice", twice, false)
		records[r.Number] = r
		return nil
	}), nil)
	return records
}

func TestScenarioSectors(t *testing.T) {
	bare := ds.Config{Companies: []ds.Company{{ID: "abc", Name: "Abc Sans-Fil"}}, Zones: []ds.Zone{{ESN: 47}}}
	bareSouth, south := bare, testConfig()
	bareSouth.BellSouth, south.BellSouth = true, true
	for _, c := range []struct {
		config        ds.Config
		number        string
		esn           int
		address, want string
	}{
		{bare, "613-211-0001", 47, "12½ rue Côté, Montréal", "WL2 ABC SANS-FIL (12 1/2 RUE COTE, MONTREAL)"},
		{bare, "416-511-0001", 47, "", "WL2 ABC SANS-FIL"},
		{bare, "416-511-0001", 47, strings.Repeat("X", 70), "Subscriber Name holds 75 characters"},
		{bare, "416-511-0001", 47, "北京", "cannot hold the '北'"},
		{bareSouth, "704-511-0001", 47, "100 Main St. East", "WPH2 ABC SANS-FIL, 100 MAIN ST. EAST"},
		{testConfig(), "416-511-0001", 101, "1 King St", "WL2 ABC WIRELESS (1 KING ST)"},
		{testConfig(), "416-512-0001", 47, "", "not one of the carrier's exchanges"},
		{testConfig(), "416-511-7000", 47, "", "another carrier's ESRD block"},
		{testConfig(), "905-511-0001", 47, "", "the tandems of ESN 47 serve area code 416"},
		{south, "704-511-0001", 101, "125 N Main St SW, Charlotte", "WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "125 N Main St SW", "WPH2 ABC WIRELESS, 125 N MAIN ST SW, CHARLOTTE NC"},
		{south, "704-511-0001", 101, "125 North Main Street SW, Charlotte", `MAIN ST SW is, with the prefix "N"`},
		{south, "704-511-0001", 101, "2 Elm Av, Charlotte", "the MSAG puts this address in ESN 102, not 101"},
	} {
		record, faults := must(ds.New(c.config, ds.NewMemory())).CheckSector(ds.Sector{ESRD: must(nanp.Parse(c.number)), ESN: c.esn, Class: "WL2", Address: c.address, Company: "abc"})
		passed := faults == nil && record.Class+" "+record.Display == c.want && record.ESN == c.esn && record.Phase2
		if !passed && (len(faults) != 1 || !strings.Contains(faults[0], c.want)) {
			t.Errorf("%s %q: got %+v %q, want %q", c.number, c.address, record, faults, c.want)
		}
	}
}

func TestBadConfigurations(t *testing.T) {
	for want, spoil := range map[string]func(*ds.Config){
		"the same company_code": func(c *ds.Config) { c.Companies[1].Code = "AB" },
		"two capital letters":   func(c *ds.Config) { c.Companies[1].Code = "A1B" },
		"overlaps one of abc's": func(c *ds.Config) { c.Companies[0].ESRDBlocks = c.Companies[2].ESRDBlocks[:1] },
		"overlap":               func(c *ds.Config) { c.MSAG[2].Side = ds.BothSides },
		"no house number":       func(c *ds.Config) { c.MSAG[0].High = 99 },
	} {
		config := testConfig()
		spoil(&config)
		if _, err := ds.New(config, ds.NewMemory()); !errors.Is(err, ds.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzLoad also changes one byte of the file, since most inputs are refused before any record is read.
func FuzzLoad(f *testing.F) {
	seed := newWorld(f, ds.NewMemory())
	for _, record := range []fixedwidth.Record{seed.esrd("abc", "416-511-0001"), seed.wireline("abc", "506-555-0001"), seed.pani("abc", "704-511-0001")} {
		name, text := seed.file("abc", 1, record, with(record, cri.Function, "D"))
		f.Add(name, text, uint(0), "")
	}
	f.Fuzz(func(t *testing.T, name, text string, at uint, patch string) {
		body := []byte(text)
		copy(body[at%uint(len(body)+1):], patch)
		w := newWorld(t, ds.NewMemory())
		must(must(ds.NewChecker(nil)).Check(t.Context(), w.upload(name, string(body))))
		checked := must(w.Check(t.Context(), w.upload(name, string(body))))
		result := w.load(name, string(body))
		w.equal("check and load agree", []any{checked.Accepted, checked.Applied}, []any{result.Accepted, result.Applied})
		if result.Accepted {
			w.equal("records accounted for", result.Applied+result.Rejected+result.Waiting, result.Records)
		} else {
			w.equal("a refusal has a cause and no effect", []any{len(result.Faults) > 0, w.posted()}, []any{true, ""})
		}
		if len(result.Returns) > 0 && result.Layout != soir.Name {
			returned := must(cri.Read(strings.NewReader(w.content(result.Returns[0])), cri.Options{Strict: true, Returned: true}))
			w.equal("the return file is well formed", returned.Faults, []fixedwidth.Fault(nil))
		}
	})
}
