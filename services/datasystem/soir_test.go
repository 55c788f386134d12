package datasystem_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

// tooLongForAField are the codes that no fixed-width record can cause.
var tooLongForAField = []ds.Code{108, 109, 111, 113, 116}

// tableG causes every code that one file can. 738 and 760 have stories of their own.
func tableG(w *world) {
	const (
		posted  = "704-511-0001"
		subline = "704-511-0002"
		gone    = "704-511-0003"
		absent  = "704-511-0004"
		others  = "704-511-0005"
	)
	const fn, date = soir.Function, soir.ExtractDate
	w.expect("", "abc", w.pani("abc", posted), w.pani("abc", subline, soir.MainNumber, "7045110001"),
		w.pani("abc", gone))
	w.nextDay()
	w.expect("", "abc", w.pani("abc", gone, fn, "D"))
	w.expect("709", "two", w.pani("two", "704-511-0006", soir.Street, "OAK ST"))
	w.nextDay()
	before := w.posted()

	caused := append([]ds.Code{738, 760}, tooLongForAField...)
	for _, c := range []struct {
		code    ds.Code
		company string
		number  string
		fields  []fixedwidth.Key
	}{
		{100, "abc", absent, keys(soir.CustomerCode, "9X9")},
		{101, "abc", "704-512-0001", nil},
		{103, "abc", absent, keys(soir.MainNumber, "")},
		{105, "abc", absent, keys(soir.CustomerName, "")},
		{106, "abc", absent, keys(soir.Street, "")},
		{107, "abc", absent, keys(soir.HouseNumber, "12#5")},
		{110, "abc", absent, keys(soir.Prefix, "X")},
		{112, "abc", absent, keys(soir.Street, "MAIN ST. SW")},
		{114, "abc", absent, keys(soir.Community, "CHARL0TTE")},
		{115, "abc", absent, keys(soir.Class, "1")},
		{120, "abc", absent, keys(soir.Number, "704511 004")},
		{126, "abc", absent, keys(soir.TypeOfService, "1")},
		{140, "abc", "704-511-7000", nil},
		{140, "xyz", absent, nil},
		{701, "abc", absent, keys(soir.HouseNumber, "400")},
		{701, "abc", absent, keys(soir.HouseNumber, "52", soir.Prefix, "", soir.Street, "ELM AV")},
		{702, "abc", posted, nil},
		{704, "abc", absent, keys(fn, "D")},
		{705, "abc", posted, keys(fn, "D", soir.MainNumber, "7045110099")},
		{709, "abc", absent, keys(soir.Street, "MAIN STREET SW")},
		{709, "abc", absent, keys(soir.Prefix, "")},
		{709, "abc", absent, keys(soir.Community, "RALEIGH")},
		{709, "abc", absent, keys(soir.State, "SC")},
		{709, "abc", absent, keys(soir.State, "")},
		{710, "abc", posted, keys(fn, "C", soir.CustomerCode, "123")},
		{711, "abc", posted, keys(fn, "D", soir.CustomerCode, "123")},
		{711, "abc", posted, keys(fn, "D", soir.Street, "ELM AV")},
		{713, "abc", subline, keys(fn, "C")},
		{729, "abc", gone, keys(fn, "C", date, "011626")},
		{730, "abc", gone, keys(date, "011626")},
		{730, "abc", gone, keys(date, "123125")},
		{731, "abc", posted, keys(fn, "C", date, "011526")},
		{732, "abc", gone, keys(fn, "C", date, "011526")},
		{735, "abc", posted, keys(fn, "D", date, "011526")},
		{739, "abc", absent, keys(soir.HouseNumber, "125-A")},
		{741, "abc", "704-511-9000", nil},
		{751, "abc", absent, keys(fn, "P")},
		{752, "abc", absent, keys(soir.CompanyID, "TWO")},
		{753, "abc", absent, keys(fn, "U")},
		{755, "xyz", posted, keys(fn, "M")},
		{756, "two", posted, keys(fn, "C")},
		{757, "two", posted, keys(fn, "D")},
		{758, "two", posted, keys(fn, "U")},
		{762, "abc", posted, keys(fn, "U", soir.CompanyID, "")},
		{781, "abc", others, keys(fn, "E")},
		{782, "abc", "704-511-0006", keys(fn, "E")},
		{783, "abc", posted, keys(fn, "U")},
		{792, "two", posted, nil},
	} {
		w.equal("rejected", w.expect(fmt.Sprint(c.code), c.company, w.pani(c.company, c.number, c.fields...)).Rejected,
			1)
		caused = append(caused, c.code)
	}
	w.equal("no rejected record changes the database", w.posted(), before)

	result := w.expect("712,754", "abc", w.pani("abc", absent, fn, "C"), w.pani("abc", others, fn, "M"))
	w.equal("reported and inserted", []int{result.Applied, len(result.Warnings)}, []int{2, 2})
	_, all := ds.Codes()
	w.equal("codes covered", slices.Compact(slices.Sorted(slices.Values(append(caused, 712, 754)))), all)

	w.expect("", "abc", w.pani("abc", gone, soir.HouseNumber, "50B", soir.Prefix, "", soir.Street, "ELM AV"),
		w.pani("abc", posted, fn, "C", soir.CustomerCode, ""))
	w.contains(w.posted(), gone+":abc:102")
	w.equal("a new record ends the disconnect", len(must(w.Disconnects(w.Context(), ""))), 0)
	w.expect("", "abc", w.pani("abc", posted, fn, "U"), w.pani("abc", subline, fn, "U"))
	w.equal("the first in line migrates", strings.Contains(w.posted(), posted+":xyz:101"), true)
}

func recordImages(w *world) {
	first := w.pani("abc", "704-511-0001", soir.Location, "NORTH FACE")
	second := w.pani("abc", "704-511-0002")
	w.equal("no images without 702 or 711",
		len(w.expect("", "abc", first, second, w.pani("abc", "704-511-0003")).Returns), 3)
	w.nextDay()
	again := w.pani("abc", "704-511-0001")
	result := w.expect("702,702,711,710", "abc",
		w.pani("abc", "704-511-0002", soir.Function, "D", soir.Street, "ELM AV"), again, again,
		w.pani("abc", "704-511-0003", soir.Function, "C", soir.CustomerCode, "123"))
	lines := strings.Split(w.content(result.Returns[3]), "\r\n")
	w.equal("images", []string{result.Returns[3].Name, lines[1], lines[2], lines[3][:3]},
		[]string{
			"ABC-000002-images.txt", first.Must(soir.ESN, "101").String(), second.Must(soir.ESN, "101").String(), "UTL",
		})
	w.equal("another company sees none", len(w.expect("792", "two", w.pani("two", "704-511-0001")).Returns), 3)
}

func soirWithNoRecords(w *world) {
	name, text := w.file("abc", 1, w.pani("abc", "704-511-0001"))
	lines := strings.SplitAfter(text, "\r\n")
	result := w.load(name, lines[0]+strings.Replace(lines[2], "000001", "000000", 1))
	w.equal("refused", []any{result.Status, result.Faults[0].Problem}, []any{
		"Invalid Format", "the file has no data records",
	})
}

func keys(pairs ...fixedwidth.Key) []fixedwidth.Key { return pairs }

func soirReturns(w *world) {
	late := w.pani("abc", "704-511-0003", soir.Street, "MAIN STREET SW")
	early := w.pani("abc", "704-511-0002", soir.HouseNumber, "900")
	result := w.expect("701,709", "abc",
		w.pani("abc", "704-511-0001", soir.Class, "H", soir.Location, "NORTH FACE OF THE WATER TOWER"), late, early)
	w.equal("fault", result.Faults[0].String(),
		`line 3, columns 28-93, Street Name "MAIN STREET SW": code 709: MAIN STREET SW is not in the MSAG; MAIN ST SW is`)
	w.equal("display", []any{result.Changes[0].Class, result.Changes[0].Display}, []any{
		"WPH2", "ABC WIRELESS, 125 N MAIN ST SW, NORTH FACE OF THE WA, CHARLOTTE NC",
	})
	w.equal("notification", w.content(result.Returns[0]),
		"E911 FILE NOTIFICATION\r\nDATE/TIME FILE PROCESSED 01/15/2026 09:30:00\r\nCYCLE # RECEIVED 000001\r\n"+
			"TOTAL # RECORDS RECEIVED 000003\r\n")
	w.equal("confirmation", strings.Split(w.content(result.Returns[1]), "\r\n")[1],
		early.String()[:377]+"701E"+early.String()[381:])
	w.contains(strings.Join(strings.Fields(w.content(result.Returns[2])), " "),
		"UPDATES RECEIVED: 3", "IN ERROR: 2", "INSERTS APPLIED: 1", "CHANGES APPLIED: 0", "BLOCKS 1 701",
		"POSTED 1 709", "2 TOTAL ERROR(S)")

	_, text := w.file("abc", 2, early)
	lines := strings.SplitAfter(text, "\n")
	_, skipped := w.file("abc", 7, early)
	for status, text := range map[string]string{
		"Cycle Mismatch\r\nCYCLE # RECEIVED 000007\r\nCYCLE # EXPECTED 000002": skipped,
		"Record Count Mismatch":    lines[0] + lines[1] + lines[1] + lines[2],
		"Header Record Not Found":  lines[1] + lines[2],
		"Trailer Record Not Found": lines[0] + lines[1],
	} {
		result := w.load("any name", text)
		w.equal(status, []any{result.Accepted, len(result.Returns)}, []any{false, 1})
		w.contains(w.content(result.Returns[0]), status)
	}
	undated := w.expect("", "abc", w.pani("abc", "704-511-0009", soir.ExtractDate, "133126"))
	w.contains(fmt.Sprint(undated.Warnings), "the header's is used")
	zoned := w.expect("", "abc", w.pani("abc", "704-511-0010", soir.ESN, "00101"),
		w.pani("abc", "704-511-0011", soir.ESN, "102"))
	w.equal("the sender's ESN does not route",
		[]any{len(zoned.Warnings), zoned.Warnings[0].Found, zoned.Changes[1].ESN}, []any{1, "102", 101})

	w.expect("", "abc", with(early, soir.HouseNumber, "300", soir.ErrorCode, "701", soir.ErrorFlag, "E"))
	w.equal("listing", w.Entries(w.Context(), ds.Posted, "", func(e ds.Entry) error {
		w.equal("a corrected record's old code", e.Record().Get(soir.ErrorCode), "")
		return nil
	}), nil)
}

func migration(w *world) {
	const a, b = "704-511-0001", "704-511-0002"
	w.expect("", "abc", w.pani("abc", a), w.pani("abc", b))
	w.expect("755,755", "two", w.pani("two", a, soir.Function, "M"), w.pani("two", b, soir.Function, "M"))
	w.now = w.now.AddDate(0, 0, 29)
	w.equal("released", w.expect("", "abc", w.pani("abc", a, soir.Function, "U")).Released, 1)
	w.equal("on day 29", w.held(), "7045110002:two:755")
	w.nextDay()
	w.equal("on day 30", w.held(), "7045110002:two:760")
	w.equal("given up", w.expect("", "abc", w.pani("abc", b, soir.Function, "U")).Released, 0)
	w.equal("posted", w.posted(), a+":two:101 "+b+":abc:101")
	w.expect("", "two", w.pani("two", b, soir.Function, "M"))
	w.equal("sent again", []string{w.posted(), w.held()}, []string{a + ":two:101 " + b + ":two:101", ""})
	w.expect("755", "abc", w.pani("abc", b, soir.Function, "M"))
}

// errorFile follows section 6.2.4.
func errorFile(w *world) {
	const a, b = "704-511-0001", "704-511-0002"
	w.expect("120,701,709", "abc", w.pani("abc", a, soir.HouseNumber, "1"), w.pani("abc", b, soir.Street, "ASH ST"),
		w.pani("abc", b, soir.Number, "BAD"))
	w.equal("by street", w.held(), "7045110002:abc:709 7045110001:abc:701 BAD       :abc:120")
	w.expect("105,753", "abc", w.pani("abc", a, soir.CustomerName, ""), w.pani("abc", a, soir.Function, "U"))
	w.expect("", "abc", w.pani("abc", b, soir.Function, "E"), w.pani("abc", b, soir.Function, "E", soir.Number, "BAD"))
	w.equal("one error a number, besides an unlock's", w.held(), "7045110001:abc:105 7045110001:abc:753")
	w.expect("", "abc", w.pani("abc", a))
	w.equal("a success clears all but the unlock's", w.held(), "7045110001:abc:753")
	w.expect("", "abc", w.pani("abc", a, soir.Function, "E"))
	w.equal("E leaves the database alone", []string{w.held(), w.posted()}, []string{"", a + ":abc:101"})
}

var oak = ds.Range{Low: 100, High: 199, Prefix: "n", Street: "Oak St", Community: "Charlotte", State: "NC", ESN: 102}

func msagUpdates(w *world) {
	const a, b, c = "704-511-0001", "704-511-0002", "704-511-0003"
	update := func(u ds.GuideUpdate) []any {
		u.At = w.now
		r := must(w.UpdateGuide(w.Context(), u))
		return []any{r.Released, r.Rerouted, len(r.Orphaned)}
	}
	main := testConfig().MSAG[0]
	w.expect("709,701", "abc", w.pani("abc", a), w.pani("abc", b, soir.Street, "OAK ST"),
		w.pani("abc", c, soir.HouseNumber, "900"))

	w.equal("rehearsal", update(ds.GuideUpdate{Add: []ds.Range{oak}, Rehearse: true}), []any{1, 0, 0})
	w.equal("which changes nothing", w.posted(), a+":abc:101")
	w.equal("a new street", update(ds.GuideUpdate{Add: []ds.Range{oak}}), []any{1, 0, 0})
	w.equal("a street removed", update(ds.GuideUpdate{Remove: []ds.Range{main}}), []any{0, 0, 1})
	w.equal("738, still routing", []string{w.held(), w.posted()}, []string{
		"7045110001:abc:738 7045110003:abc:701", a + ":abc:101 " + b + ":abc:102",
	})
	w.expect("709", "abc", w.pani("abc", "704-511-0004"))

	main.High = 999
	main.ESN = 102
	w.equal("back, longer and in another zone", update(ds.GuideUpdate{Add: []ds.Range{main}}), []any{2, 1, 0})
	w.equal("all posted", []string{w.held(), w.posted()}, []string{
		"", a + ":abc:102 " + b + ":abc:102 " + c + ":abc:102 704-511-0004:abc:102",
	})

	overlap := oak
	nowhere := oak
	overlap.Low = 199
	nowhere.ESN = 9
	for cause, u := range map[string]ds.GuideUpdate{
		"overlap":  {Add: []ds.Range{overlap}},
		"no ESN 9": {Add: []ds.Range{nowhere}},
		"no entry": {Remove: []ds.Range{overlap}},
	} {
		_, err := w.UpdateGuide(w.Context(), u)
		w.equal(cause, errors.Is(err, ds.ErrBadInput) && strings.Contains(err.Error(), cause), true)
	}
	w.equal("replaced", update(ds.GuideUpdate{Add: []ds.Range{oak}, Replace: true}), []any{0, 0, 3})
	w.equal("the guide", fmt.Sprint(must(w.Guide(w.Context()))), "[100-199 N OAK ST, CHARLOTTE NC]")
}

func editedScenario(w *world) {
	w.expect("709", "abc", w.pani("abc", "704-511-0001", soir.Street, "OAK ST"))
	config := testConfig()
	config.MSAG = append(config.MSAG, oak)
	w.System = must(ds.New(config, w.store))
	result := w.expect("", "two", w.pani("two", "704-511-0002"))
	w.contains(fmt.Sprint(result.Warnings), "1 held records posted")
	w.equal("posted", []any{w.posted(), len(result.Changes)}, []any{"704-511-0001:abc:102 704-511-0002:two:101", 2})

	w.System = must(ds.New(testConfig(), w.store))
	told := fmt.Sprint(w.expect("", "two", w.pani("two", "704-511-0003")).Warnings)
	w.contains(told, "1 lost their address")
	w.equal("two is told abc's number", strings.Contains(told, "0001"), false)
}
