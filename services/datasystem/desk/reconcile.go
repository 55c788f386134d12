package desk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
	"github.com/e911twin/e911twin/services/datasystem"
)

// Extract writes a company's posted records of the layout's family as a file, and returns their count (BellSouth's
// guide, section 10). A SOIR extract has its ESNs filled in, and the cycle 0 so that it cannot be loaded by mistake.
func Extract(
	ctx context.Context, system *datasystem.System, composer *datasystem.Composer, out io.Writer,
) (count int, err error) {
	w, err := NewCover(composer, 0).NewWriter(out)
	if err != nil {
		return 0, err
	}
	err = system.Entries(ctx, datasystem.Posted, composer.Company.ID, func(e datasystem.Entry) error {
		record := e.Record()
		if !composer.Layout.Holds(record) {
			return nil
		}
		count++
		if composer.Layout.Canadian != nil {
			return w.Write(adapt(record, composer))
		}
		return w.Write(e.Image())
	})
	return count, errors.Join(err, w.Close())
}

// Difference is a number on which the carrier's list and the database disagree.
type Difference struct {
	Number string `json:"number"`
	// Kind is missing (from the database), different, extra (in the database), stale (in the error file only)
	// or scenario (written there, and left for the user to take out).
	Kind   string   `json:"kind"`
	Fields []string `json:"fields,omitempty"`
}

// Reconciliation compares a carrier's list with the database, and has the file that would make them agree.
type Reconciliation struct {
	Matching    int          `json:"matching"`
	Differences []Difference `json:"differences"`
	*Built

	cover       Cover
	corrections []Item
	postdated   int
	cleared     map[string]bool
}

// WriteText lists the differences and names the corrective file.
func (r *Reconciliation) WriteText(w io.Writer) error {
	fmt.Fprintf(w, "matching: %d\n", r.Matching)
	differences := tableOf("differences", r.Differences, []string{"number", "kind", "fields"},
		func(d Difference) []string {
			return []string{d.Number, d.Kind, strings.Join(d.Fields, "; ")}
		})
	return errors.Join(differences.WriteText(w), r.Built.WriteText(w))
}

// Reconcile compares the database with a carrier's list, which it takes as complete for the company's records of the
// layout's family.
func Reconcile(
	ctx context.Context, system *datasystem.System, cover Cover, list []Item, dir string,
) (*Reconciliation, error) {
	wanted := map[string]Item{}
	for _, item := range list {
		number := datasystem.NumberOf(item.Record)
		if !strings.Contains("AICM", item.Record.Raw(cri.Function)) {
			return nil, fmt.Errorf(
				"line %d: a list to reconcile has the records that should exist, and this one has the function %q",
				item.Line, item.Record.Get(cri.Function))
		}
		wanted[number] = item
	}
	if len(wanted) == 0 {
		return nil, errors.New("the list is empty, and reconciling with it would delete every record")
	}
	r := &Reconciliation{
		cover:       cover,
		cleared:     map[string]bool{},
		Differences: []Difference{},
		Built:       &Built{Faults: []fixedwidth.Fault{}, Warnings: []fixedwidth.Fault{}},
	}
	if err := r.compare(ctx, system, wanted); err != nil || len(r.corrections) == 0 {
		return r, err
	}
	slices.SortStableFunc(r.Differences, func(a, b Difference) int { return strings.Compare(a.Number, b.Number) })
	built, err := Build(ctx, system, cover, r.corrections, dir)
	r.Built = built
	if err == nil && r.postdated > 0 {
		built.Warnings = append(built.Warnings, fixedwidth.Fault{
			Problem: fmt.Sprintf("%d records are dated ahead, since each must be later than the one that it supersedes",
				r.postdated),
		})
	}
	return r, err
}

func (r *Reconciliation) compare(ctx context.Context, system *datasystem.System, wanted map[string]Item) error {
	company := r.cover.Company.ID
	isSOIR := r.cover.Layout.Canadian == nil
	// Stale errors are found first, because the later steps remove entries from wanted.
	for _, shelf := range []datasystem.Shelf{datasystem.InError, datasystem.Porting} {
		err := system.Entries(ctx, shelf, company, func(e datasystem.Entry) error {
			r.clearStale(e, wanted)
			return nil
		})
		if err != nil {
			return err
		}
	}
	others := map[string]bool{}
	err := system.Entries(ctx, datasystem.Posted, "", func(e datasystem.Entry) error {
		item, listed := wanted[e.Number]
		if e.Company == company {
			r.comparePosted(e, item, listed)
			delete(wanted, e.Number)
		} else if listed {
			others[e.Number] = true
		}
		return nil
	})
	disconnects := map[string]fixedwidth.Record{}
	err = errors.Join(err, system.Entries(ctx, datasystem.Disconnected, "", func(e datasystem.Entry) error {
		if _, listed := wanted[e.Number]; listed {
			disconnects[e.Number] = e.Record()
		}
		return nil
	}))
	for _, number := range slices.Sorted(maps.Keys(wanted)) {
		function := "I"
		if isSOIR && others[number] {
			function = "M"
		}
		r.correct(Difference{Number: number, Kind: "missing"}, wanted[number], function, disconnects[number])
	}
	return err
}

func (r *Reconciliation) clearStale(e datasystem.Entry, wanted map[string]Item) {
	record := e.Record()
	_, listed := wanted[e.Number]
	switch {
	case listed || e.Listed || !r.cover.Layout.Holds(record) || r.cleared[e.Number]:
	case r.cover.Layout.Canadian == nil:
		r.cleared[e.Number] = true
		r.correct(Difference{Number: e.Number, Kind: "stale"},
			Item{Record: record.Must(soir.CompanyID, r.cover.Company.NENAID)}, "E", fixedwidth.Record{})
	case e.Shelf == datasystem.Porting:
		r.correct(Difference{Number: e.Number, Kind: "stale"}, Item{Record: adapt(record, r.cover.Composer)}, "D",
			fixedwidth.Record{})
	}
}

// incidental fields describe the transaction, not the record.
var incidental = []fixedwidth.Key{
	"", soir.Function, soir.ExtractDate, soir.ESN, soir.SourceID, "order_number", "county",
}

func (r *Reconciliation) comparePosted(e datasystem.Entry, item Item, listed bool) {
	posted := e.Record()
	difference := Difference{Number: e.Number, Kind: "different"}
	switch ours := r.cover.Layout.Holds(posted); {
	case !listed && e.Listed:
		// No carrier sent this record, so deleting it would be an error in a real data system.
		r.Differences = append(r.Differences, Difference{Number: e.Number, Kind: "scenario"})
		return
	case !listed && ours && !e.Unlocked:
		// An unlocked record is being moved to another carrier, and deleting it would leave callers with no record.
		record := adapt(posted, r.cover.Composer)
		if e.Main != "" {
			record = record.Must(soir.MainNumber, e.Number)
		}
		r.correct(Difference{Number: e.Number, Kind: "extra"}, Item{Record: record}, "D", posted)
		return
	case !listed:
		return
	case !ours:
		difference.Fields = []string{"posted as a " + e.Layout + " record"}
	default:
		difference.Fields = differingFields(posted, item.Record)
	}
	if difference.Fields == nil {
		r.Matching++
		return
	}
	r.correct(difference, item, "C", posted)
}

func differingFields(posted, listed fixedwidth.Record) (fields []string) {
	for _, f := range listed.Layout().Fields() {
		was := posted.Get(f.Key)
		is := listed.Get(f.Key)
		if f.Key == soir.CustomerCode && is == "" {
			is = "999"
		}
		if was != is && posted.Raw(f.Key) != "" && !slices.Contains(incidental, f.Key) {
			fields = append(fields, fmt.Sprintf("%s %q should be %q", f.Key, was, is))
		}
	}
	return fields
}

// correct adds a record with a SOIR function code, translated if the file is Canadian.
func (r *Reconciliation) correct(difference Difference, item Item, function string, superseded fixedwidth.Record) {
	if r.cover.Layout.Canadian == nil {
		date := r.cover.Date.Format(soir.DateFormat)
		item.Record = item.Record.Must(soir.ExtractDate, date).Must(soir.ESN, "")
		if earlier := datasystem.CompletionDate(superseded); !datasystem.CompletionDate(item.Record).After(earlier) {
			item.Record = item.Record.Must(soir.ExtractDate, earlier.AddDate(0, 0, 1).Format(soir.DateFormat))
			r.postdated++
		}
	} else if function != "D" {
		function = "A"
	}
	item.Record = item.Record.Must(soir.Function, function)
	r.Differences = append(r.Differences, difference)
	r.corrections = append(r.corrections, item)
}
