package desk

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"github.com/e911twin/e911twin/services/datasystem"
)

// FuzzBuild holds Build to its promise: what it writes loads with no fault.
func FuzzBuild(f *testing.F) {
	for i := range datasystem.Layouts() {
		f.Add(sites, uint8(i))
		f.Add("function,tn,class,name,postal code,address,lat\n"+
			"add,5065550123,RES,Test,E3B1B2,\"2A Queen St, Fredericton\",45.9", uint8(i))
	}
	f.Fuzz(func(t *testing.T, list string, pick uint8) {
		o := newOffice(t)
		cover := o.cover(datasystem.Layouts()[int(pick)%len(datasystem.Layouts())].Name)
		items, _, err := ReadSites(o.save(list), Reading{}, cover.Composer)
		if err != nil {
			return
		}
		if built := must(Build(t.Context(), o.System, cover, items, t.TempDir())); built.File != "" {
			result := o.load(built.File)
			o.equal(result.Summary(), result.Accepted && result.Applied+result.Rejected == len(items) &&
				result.Rejected <= len(built.Warnings), true)
		}
	})
}

// FuzzGuide checks that a guide that imports can be listed and imported again unchanged.
func FuzzGuide(f *testing.F) {
	f.Add("Low,High,O/E,Dir,Street,Suffix,Community,State,ESN\n1,99,O,N,Côte,Av,Charlotte,NC,47\n" +
		"2,98,E,N,Côte,Av,Charlotte,NC,101")
	f.Fuzz(func(t *testing.T, text string) {
		o := newOffice(t)
		path := o.save(text)
		update, _, err := ReadGuide(path, Reading{})
		if err == nil {
			_, err = o.UpdateGuide(t.Context(), update)
		}
		if err != nil {
			return
		}
		ranges := must(o.Guide(t.Context()))
		must(GuideTable(ranges).Save(path))
		if update, _, err = ReadGuide(path, Reading{}); err == nil {
			update.Replace = true
			must(o.UpdateGuide(t.Context(), update))
			o.equal("the guide", must(o.Guide(t.Context())), ranges)
		}
	})
}

func FuzzShow(f *testing.F) {
	o := newOffice(f)
	for _, layout := range datasystem.Layouts() {
		f.Add(must(os.ReadFile(o.build(layout.Name, o.save(sites)))))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if shown, err := Show("file", bytes.NewReader(text)); err == nil && !json.Valid(must(shown.MarshalJSON())) {
			t.Error("the table is not JSON")
		}
	})
}
