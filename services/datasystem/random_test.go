package datasystem_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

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
			record := w.pani(company, "704-511-"+line, soir.Function, function, soir.Street,
				rapid.SampledFrom(keys("MAIN ST SW", "MAIN ST SW", "OAK ST")).Draw(r, "street"))
			if rapid.Bool().Draw(r, "canadian") {
				record = with(w.wireline(company, "506-555-"+line), cri.Function,
					rapid.SampledFrom(keys("A", "D", "U")).Draw(r, "code"))
			}
			if rapid.Bool().Draw(r, "next day") {
				w.nextDay()
			}
			before := postedByNumber(w)
			for _, change := range w.send(company, record).Changes {
				if old, ok := before[change.Number]; ok && old.Company != company && !old.Unlocked {
					r.Fatalf("%s changed %+v", company, old)
				}
				followed[change.Number] = change.Company + change.Display
				if change.Removed {
					delete(followed, change.Number)
				}
			}
			after := map[nanp.Number]string{}
			for number, record := range postedByNumber(w) {
				after[number] = record.Company + record.Display
			}
			if fmt.Sprint(after) != fmt.Sprint(followed) {
				r.Fatalf("the database has %v and the changes give %v", after, followed)
			}
		}
	})
}

func postedByNumber(w *world) map[nanp.Number]ds.Record {
	records := map[nanp.Number]ds.Record{}
	w.equal("listing", w.Posted(w.Context(), "", func(r ds.Record) error {
		_, twice := records[r.Number]
		w.equal("posted twice", twice, false)
		records[r.Number] = r
		return nil
	}), nil)
	return records
}

// FuzzLoad also changes one byte of the file, since most inputs are refused before any record is read.
func FuzzLoad(f *testing.F) {
	seed := newWorld(f, ds.NewMemory())
	for _, record := range []fixedwidth.Record{
		seed.esrd("abc", "416-511-0001"), seed.wireline("abc", "506-555-0001"), seed.pani("abc", "704-511-0001"),
	} {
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
		w.equal("check and load agree", []any{checked.Accepted, checked.Applied}, []any{
			result.Accepted, result.Applied,
		})
		if result.Accepted {
			w.equal("records accounted for", result.Applied+result.Rejected+result.Waiting, result.Records)
		} else {
			w.equal("a refusal has a cause and no effect", []any{len(result.Faults) > 0, w.posted()}, []any{true, ""})
		}
		if len(result.Returns) > 0 && result.Layout != soir.Name {
			returned := must(cri.Read(strings.NewReader(w.content(result.Returns[0])), cri.Options{
				Strict:   true,
				Returned: true,
			}))
			w.equal("the return file is well formed", returned.Faults, []fixedwidth.Fault(nil))
		}
	})
}
