package datasystem_test

import (
	"errors"
	"fmt"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

func noRecordFound(w *world) {
	miss := func(host, number string, second int) ds.Miss {
		return ds.Miss{
			Host:   host,
			Number: must(nanp.Parse(number)),
			PSAP:   "city",
			At:     day1.Add(time.Duration(second) * time.Second),
		}
	}
	report := func() (lines []string) {
		for _, n := range must(w.NoRecordReport(w.Context(), w.now)) {
			lines = append(lines,
				fmt.Sprint(n.Company, " ", n.Number, " ", n.Bid.Second(), " ", n.Hosts, " ", n.Status, " ", n.Code))
		}
		return lines
	}
	w.expect("214", "abc", with(w.esrd("abc", "416-511-0003"), cri.CivicNumber, "555"))
	for range 2 {
		w.equal("log", w.LogMisses(w.Context(), miss("ali2", "416-511-0003", 2), miss("ali2", "416-511-0003", 1),
			miss("ali1", "416-511-0003", 1),
			miss("ali1", "416-511-7001", 3), miss("ali2", "613-511-0001", 4)), nil)
	}
	w.equal("merged", report(), []string{
		" 613-511-0001 4 [ali2] OPENED 0", "abc 416-511-0003 1 [ali1 ali2] PENDERR 214",
		"abc 416-511-0003 2 [ali2] PENDERR 214", "xyz 416-511-7001 3 [ali1] REF-LEC 0",
	})

	w.expect("", "abc", w.esrd("abc", "416-511-0003"))
	w.equal("close", w.CloseNoRecord(w.Context(), nanp.New(416, 511, 7001)), nil)
	w.equal("log", w.LogMisses(w.Context(), miss("ali1", "416-511-7001", 9)), nil)
	w.equal("after the cure", report()[1:], []string{
		"abc 416-511-0003 1 [ali1 ali2] CLOSED 0", "abc 416-511-0003 2 [ali2] CLOSED 0",
		"xyz 416-511-7001 3 [ali1] CLOSED 0", "xyz 416-511-7001 9 [ali1] REF-LEC 0",
	})
	w.equal("log", w.LogMisses(w.Context(), miss("ali1", "905-511-0001", 5)), nil)
	w.equal("a sector's own carrier", report()[3], "two 905-511-0001 5 [ali1] REF-LEC 0")
	w.equal("nothing to close", errors.Is(w.CloseNoRecord(w.Context(), nanp.New(416, 511, 1)), ds.ErrBadInput), true)
}

func inquiries(w *world) {
	w.expect("709", "abc", w.pani("abc", "704-511-0001"), w.pani("abc", "704-511-0002", soir.Street, "OAK ST"))
	const comment = `'); DROP TABLE inquiries; -- é ?`
	first := must(w.LogInquiry(w.Context(), ds.Inquiry{
		Reason:   ds.Misroute,
		Number:   nanp.New(704, 511, 1),
		PSAP:     "city",
		Called:   day1,
		Received: day1,
		Comment:  comment,
	}))
	second := must(w.LogInquiry(w.Context(), ds.Inquiry{
		Reason:   ds.NoRecord,
		Number:   nanp.New(704, 511, 2),
		Called:   day1,
		Received: day1,
	}))
	w.contains(first.Finding, "posted in ESN 101")
	w.contains(second.Finding, "code 709")
	must(w.ResolveInquiry(w.Context(), 2, ds.ReferredToRepair, "asked the county", day1))
	second = must(w.ResolveInquiry(w.Context(), 2, ds.Cleared, "street added", day1))
	w.equal("the log", must(w.Inquiries(w.Context())), []ds.Inquiry{first, second})
	w.equal("actions", []any{second.Serial, second.Action, first.Comment}, []any{
		2, "asked the county; street added", comment,
	})
	for _, serial := range []int{2, 3} {
		_, err := w.ResolveInquiry(w.Context(), serial, ds.Cleared, "", day1)
		w.equal("refused", errors.Is(err, ds.ErrBadInput), true)
	}
}
