package datasystem_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	ds "github.com/e911twin/e911twin/services/datasystem"
)

// canadianFields follows the trial report's Appendix 7, section 5.3, field by field.
func canadianFields(w *world) {
	cell := w.esrd("abc", "416-511-0001")
	home := w.wireline("abc", "506-555-0123")
	trial := must(ds.LayoutNamed("trial-318")).Convert(cell)
	leftJustified := cell.Layout().Read(strings.Replace(cell.String(), "    47", "47    ", 1))
	for _, c := range []struct {
		codes  string
		record fixedwidth.Record
	}{
		{"201", with(cell, cri.Function, "X")},
		{"202", with(cell, cri.NPA, "41A")},
		{"202", with(home, cri.NPA, "613")},
		{"203", with(cell, cri.NXX, "512", cri.PilotNXX, "512")},
		{"204 211", with(cell, cri.Line, "001", cri.PilotLine, "001")},
		{"205", with(cell, cri.Account, "")},
		{"206", with(home, cri.ServiceClass, "XXX")},
		{"206", with(trial, cri.ServiceClass, "WL2")},
		{"207", with(cell, cri.PostalCode, "1A")},
		{"208", with(cell, cri.MunicipalityCode, "ZZX")},
		{"208", with(home, cri.MunicipalityCode, "ZZY")},
		{"209", with(cell, cri.PilotNPA, "613")},
		{"210", with(cell, cri.PilotNXX, "555")},
		{"211", with(cell, cri.PilotLine, "0002")},
		{"212", with(cell, cri.Language, "S")},
		{"213", with(cell, cri.SubscriberName, "")},
		{"214", with(cell, cri.CivicNumber, "555")},
		{"214", with(cell, cri.CivicNumber, "101")},
		{"214", with(cell, cri.CivicNumber, "047")},
		{"214", leftJustified},
		{"214", with(home, cri.CivicNumber, "1000")},
		{"215", with(cell, cri.StreetName, "MAIN")},
		{"215", with(home, cri.StreetName, "QUEENS")},
		{"216", with(home, cri.StreetDirection, "X")},
		{"216", with(home, cri.StreetDirection, "E")},
		{"217", with(home, cri.StreetSuffix, "AV")},
		{"217", with(cell, cri.Province, "QC", cri.StreetName, "CELLULAIRE", cri.Municipality, "CELLULAIRE",
			cri.StreetSuffix, "")},
		{"218", with(cell, cri.ServiceMunicipality, "")},
		{"219", with(cell, cri.Municipality, "TORONTO")},
		{"219", with(home, cri.Municipality, "MONCTON")},
		{"220", with(cell, cri.Province, "BC")},
		{"221", with(cell, cri.LSPID, "TWO")},
		{"222", with(cell, cri.DataLSPID, "NONE")},
		{"222", with(cell, cri.DataLSPID, "", cri.ServiceClass, "WL2")},
		{"223", w.esrd("abc", "416-511-7000")},
		{"224", w.esrd("abc", "905-511-0001")},
		{"205 207 212", with(cell, cri.Account, "", cri.PostalCode, "", cri.Language, "", cri.SubscriberName, "")},
		{"301", with(cell, cri.Function, "D")},
		{"304", with(cell, cri.Function, "U")},
		{"304", with(must(ds.LayoutNamed("aliant-310")).Convert(home), cri.Function, "U")},
	} {
		w.equal("rejected", w.expect(c.codes, "abc", c.record).Rejected, 1)
	}
	w.expect("223", "xyz", w.esrd("xyz", "416-511-7200"))
	w.equal("after the faults", w.posted(), "")

	w.expect("", "xyz", w.esrd("xyz", "416-511-7199"))
	w.expect("", "abc", with(cell, cri.Province, "QC", cri.StreetName, "CELLULAIRE", cri.Municipality, "CELLULAIRE",
		cri.StreetSuffix, "RU"))
	unvalidated := w.expect("", "abc", with(cell, cri.Account, "123", cri.SystemSource, "X", cri.LocationType, "APT"))
	w.equal("warnings", len(unvalidated.Warnings), 3)
	w.expect("", "abc", must(ds.LayoutNamed("aliant-310")).Convert(home))
	w.equal("posted", w.posted(), "416-511-0001:abc:47 416-511-7199:xyz:47 506-555-0123:abc:101")
}

func errorReturnBytes(w *world) {
	pad := func(text string) string { return fmt.Sprintf("%-363s", text) }
	const header, trailer = "HABDATA DESK      416-555-010026:01:15:09:30", "T                             " +
		"26:01:15:09:30"
	good := w.esrd("abc", "416-511-0001")
	bad := with(w.esrd("abc", "416-511-0002"), cri.CivicNumber, "555", cri.Language, "", cri.Additional, "GATE")

	result := w.send("abc", good)
	w.equal("name", result.Returns[0].Name, "AB00001E.00001")
	w.equal("no errors", w.content(result.Returns[0]),
		pad(header+"File OK")+"\r"+pad("No errors found")+"\r"+pad(trailer+"000001"))

	result = w.load(w.file("abc", 20, good))
	w.equal("name", result.Returns[0].Name, "AB00020E.00002")
	w.equal("refusal", w.content(result.Returns[0]),
		pad(header+"File Out of Sequence 000020 000002")+"\r"+pad(trailer+"000000"))

	result = w.send("abc", good, bad)
	sent := bad.String()
	w.equal("rejection", w.content(result.Returns[0]),
		pad(header+"File OK")+"\r"+sent[:228]+"212 214"+sent[235:]+"\r"+pad(trailer+"000001"))
	w.equal("Aliant's name", w.send("two", w.wireline("two", "506-555-0123")).Returns[0].Name, "TW00001E")
}

func canadianRefusals(w *world) {
	name, text := w.file("abc", 1, w.esrd("abc", "416-511-0001"))
	lines := strings.Split(text, "\r")
	for _, c := range []struct{ name, text, status, cause string }{
		{name, lines[1] + "\r" + lines[2], "No Header record", "not a header"},
		{name, "", "No Header record", "empty"},
		{name, lines[0] + "\r" + lines[1], "No Trailer record", "not a trailer"},
		{name, strings.Replace(text, "09:30000001", "09:30000075", 1), "Record Count Mismatch000001 000075",
			"counts 75"},
		{name, strings.Replace(text, "MAIN", "MAÎN", 1), "Invalid Character", `line 2, column 64, Subscriber Name`},
		{name, strings.Replace(text, "DESK", "DÉSK", 1), "Invalid Character", "accented letter É"},
		{name, strings.Replace(text, "HAB", "HTW", 1), "Invalid Format", "not the code in the file's name"},
		{name, lines[0] + "\r" + strings.Replace(lines[2], "000001", "000000", 1), "Invalid Format",
			"no transaction records"},
		{"AB00002I", strings.ToLower(text), "File Out of Sequence 000002 000001", "1 is expected"},
	} {
		result := w.load(c.name, c.text)
		w.equal(c.status, result.Accepted, false)
		w.contains(fmt.Sprint(result.Faults), c.cause)
		returned := w.content(result.Returns[0])
		w.equal("status", strings.TrimSpace(returned[44:78]), c.status)
		w.equal("length", len(returned), 2*363+1)
	}
	for name, cause := range map[string]string{
		"ab00001i.txt": "call it AB00001I",
		"QQ00001I":     "no carrier has the company code QQ",
	} {
		result := w.load(name, text)
		w.equal(name, []any{result.Accepted, len(result.Returns)}, []any{false, 0})
		w.contains(fmt.Sprint(result.Faults), cause)
	}
	w.equal("posted", w.posted(), "")
	w.equal("the number is not used up", w.load(name, text).Applied, 1)
}

func sequenceWrap(w *world) {
	for layout, last := range map[string]int{"bell-363": 99999, "soir": 999999} {
		record := map[string]fixedwidth.Record{
			"bell-363": w.esrd("abc", "416-511-0001"),
			"soir":     w.pani("abc", "704-511-0001"),
		}[layout]
		w.equal("set", w.SetNextSequence(w.Context(), "abc", must(ds.LayoutNamed(layout)), last), nil)
		var accepted []bool
		for _, sequence := range []int{1, last, last, 0, 1, 2} {
			accepted = append(accepted, w.load(w.file("abc", sequence, record)).Accepted)
		}
		w.equal(layout, accepted, []bool{false, true, false, false, true, true})
	}
	w.equal("each company has its own", w.load(w.file("two", 1, w.esrd("two", "416-511-0002"))).Accepted, true)
}

func addAndDelete(w *world) {
	first := w.esrd("abc", "416-511-0001")
	moved := with(first, cri.SubscriberName, "ABC WIRELESS (5 KING RD)", cri.ServiceClass, "WL2", cri.DataLSPID, "TWO")
	result := w.expect("", "abc", first, moved)
	w.equal("the change", result.Changes[1],
		ds.Change{
			Record: ds.Record{
				Number:        result.Changes[0].Number,
				ESN:           47,
				Company:       "abc",
				DataProvider:  "two",
				Name:          "ABC WIRELESS (5 KING RD)",
				CompanyID:     "ABC",
				PseudoAddress: "47 CELLULAR ST",
				State:         "ON",
				Class:         "WL2",
				Wireless:      true,
				Phase2:        true,
				Address:       "5 KING RD",
				Community:     "TORONTO",
				Display:       "ABC WIRELESS (5 KING RD)",
			},
		})
	w.expect("302", "abc", with(first, cri.Function, "D"))
	w.expect("303", "two", with(moved, cri.Function, "D", cri.LSPID, "TWO"))
	w.expect("401", "two", w.esrd("two", "416-511-0001"))
	w.equal("posted", w.posted(), "416-511-0001:abc:47")

	result = w.expect("", "abc", with(moved, cri.Function, "D"))
	w.equal("removed, then the waiting record",
		[]any{result.Changes[0].Removed, result.Changes[1].Company, result.Released}, []any{true, "two", 1})
	second := w.esrd("abc", "416-511-0002")
	w.expect("", "abc", second, with(second, cri.Function, "D"))
	w.equal("posted", w.posted(), "416-511-0001:two:47")
}

// waitingFile is situation 3 of ATID-0004 section 5.6, in both orders.
func waitingFile(w *world) {
	const a, b = "506-555-0001", "506-555-0002"
	unlock := func(company, number string) fixedwidth.Record {
		return with(w.wireline(company, number), cri.Function, "U")
	}
	w.expect("", "abc", w.wireline("abc", a), w.wireline("abc", b))
	w.expect("", "abc", unlock("abc", a))
	w.equal("an unlocked record still routes", w.posted(), a+":abc:101 "+b+":abc:101")

	result := w.expect("401", "two", w.wireline("two", a), w.wireline("two", b))
	w.equal("counts", []int{result.Applied, result.Rejected, result.Waiting}, []int{1, 0, 1})
	w.nextDay()
	w.expect("401", "xyz", w.wireline("xyz", b))
	w.expect("303", "abc", unlock("abc", a))

	w.equal("released", w.expect("", "abc", unlock("abc", b)).Released, 1)
	w.equal("the first in line has it", w.posted(), a+":two:101 "+b+":two:101")
	w.equal("the second still waits", w.held(), "5065550002:xyz:401")
	w.expect("402", "two", w.wireline("two", a))
	w.expect("", "two", w.wireline("two", a))

	w.expect("", "xyz", with(w.wireline("xyz", b), cri.Function, "D"))
	w.equal("withdrawn", []string{w.held(), w.posted()}, []string{"", a + ":two:101 " + b + ":two:101"})
}

func mimeExchange(w *world) {
	post := func(subject string, sequence int) (cri.Message, string) {
		name, text := w.file("two", sequence, w.wireline("two", "506-555-0123"))
		var mail bytes.Buffer
		w.equal("write", cri.Message{
			From:     "desk@two.example",
			To:       "cri@aliant.example",
			Subject:  subject,
			Date:     w.now,
			FileName: name,
		}.
			Write(&mail, func(out io.Writer) error { _, err := io.WriteString(out, text); return err }), nil)
		result := w.load("inbox.eml", mail.String())
		var attached strings.Builder
		reply := must(cri.ReadMessage(strings.NewReader(w.content(result.Returns[1])), &attached))
		w.equal("attachment", attached.String(), w.content(result.Returns[0]))
		return reply, attached.String()
	}
	reply, _ := post("hello", 1)
	w.equal("wrong subject", []string{reply.Subject, w.posted()}, []string{"FILE ERROR", ""})
	reply, attached := post("CRI", 1)
	w.equal("reply", []string{reply.Subject, reply.From, reply.To, reply.FileName}, []string{
		"RECORD ERROR", "cri@aliant.example", "desk@two.example", "TW00001E",
	})
	w.contains(attached, "No errors found")
	reply, _ = post("CRI", 1)
	w.equal("repeated", reply.Subject, "FILE ERROR")
}
