package datasystem_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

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
	w.equal("the same file again", []any{w.load(name, text).Returns[0].Name, w.posted()}, []any{
		"AB00002E.00002", "416-511-0002:abc:47",
	})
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
	w.equal("accepted, posted, answered",
		[]int{int(accepted.Load()), len(strings.Fields(w.posted())), len(must(w.Returns(w.Context(), "abc")))}, []int{
			1, 1, 8,
		})
}

func checkChangesNothing(w *world) {
	bad := with(w.esrd("abc", "416-511-0002"), cri.CivicNumber, "555")
	name, text := w.file("abc", 1, w.esrd("abc", "416-511-0001"), bad)
	checked := must(w.Check(w.Context(), w.upload(name, text)))
	w.equal("untouched", []any{w.posted(), w.held(), len(must(w.Returns(w.Context(), "abc")))}, []any{"", "", 0})
	loaded := w.load(name, text)
	w.equal("as a load", []any{checked.Applied, checked.Faults}, []any{1, loaded.Faults})
	again := must(w.Check(w.Context(), w.upload(name, text)))
	w.equal("the records of a file out of sequence", []any{again.Accepted, again.Applied, len(again.Faults)}, []any{
		false, 0, 2,
	})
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
	w.equal("counts", []int{result.Applied, len(result.Faults), result.Omitted, len(strings.Fields(w.posted()))}, []int{
		2500, 1000, 1500, 2500,
	})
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
