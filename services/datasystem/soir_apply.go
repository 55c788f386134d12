package datasystem

import (
	"fmt"
	"slices"
	"time"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
)

// applySOIR follows sections 5.9, 6.2.4 and 6.4 of BellSouth's guide.
func (p *posting) applySOIR(v *validation) {
	if v.get(soir.CustomerCode) == "" {
		v.record = v.record.Must(soir.CustomerCode, "999")
	}
	v.checkSOIR()
	number := NumberOf(v.record)
	function := v.get(soir.Function)
	shelf := InError
	if function == "U" || function == "M" {
		shelf = Porting
	}
	if v.outcome != rejected {
		switch posted, exists := p.posted(number); {
		case function == "E":
			p.deleteError(v)
		case exists:
			p.applyToPosted(v, posted)
		default:
			p.applyToAbsent(v)
		}
	}
	switch {
	case function == "E":
	case v.outcome == rejected:
		p.put(p.entry(v, shelf))
	default:
		p.drop(number, shelf, v.company.ID)
		if held, _ := p.find(number, InError, v.company.ID); held.Code != addressGone {
			p.drop(number, InError, v.company.ID)
		}
	}
}

func (p *posting) deleteError(v *validation) {
	number := NumberOf(v.record)
	inError := p.drop(number, InError, v.company.ID)
	porting := p.drop(number, Porting, v.company.ID)
	switch {
	case inError || porting || p.noHistory:
	case len(p.all(number, InError, ""))+len(p.all(number, Porting, "")) > 0:
		v.reject(782, soir.CompanyID, "the number's error record is another company's", "check the number")
	default:
		v.reject(781, soir.Number, "the error file has no record of this number",
			"nothing more is needed if the number is right")
	}
}

// CompletionDate is a SOIR record's extract date, the only date that it has. It is zero for any other record.
func CompletionDate(r fixedwidth.Record) time.Time {
	date, _ := time.Parse(soir.DateFormat, r.Raw(soir.ExtractDate))
	return date
}

// requireLater rejects a record that is not dated after an earlier one.
func (v *validation) requireLater(code Code, earlier fixedwidth.Record, what string) {
	if date := CompletionDate(earlier); !CompletionDate(v.record).After(date) {
		v.reject(code, soir.ExtractDate, fmt.Sprintf("%s is dated %s", what, earlier.Get(soir.ExtractDate)),
			"if this record is the newer, date it "+date.AddDate(0, 0, 1).Format(soir.DateFormat)+" or later")
	}
}

func (p *posting) applyToAbsent(v *validation) {
	function := v.get(soir.Function)
	if gone, ok := p.find(NumberOf(v.record), Disconnected, ""); ok && (function == "I" || function == "C") {
		code := Code(730)
		if function == "C" {
			// Table H gives 729 and 732 the same words; Table G keeps 732 for a later disconnect.
			code = 729
			if CompletionDate(v.record).Before(CompletionDate(gone.Record())) {
				code = 732
			}
		}
		v.requireLater(code, gone.Record(), "the number's disconnect")
	}
	const absent = "the number is not in the database"
	switch {
	case v.outcome == rejected:
	case function == "D":
		v.require(p.noHistory, 704, soir.Number, absent, "clear the error with function E")
	case function == "U":
		v.require(p.noHistory, 753, soir.Number, absent, "insert it first, or clear the error with function E")
	default:
		p.post(v)
		if code := map[string]Code{"C": 712, "M": 754}[function]; code != 0 && !p.noHistory {
			v.findings = append(v.findings, finding{
				code, soir.Function, absent + ", so the record is inserted",
				"nothing more is needed if the number is right",
			})
		}
	}
}

var companyMismatch = map[string]Code{"I": 792, "C": 756, "D": 757, "U": 758}

func (p *posting) applyToPosted(v *validation, posted Entry) {
	function := v.get(soir.Function)
	switch {
	case function == "M":
		if v.require(posted.Unlocked || p.noHistory, stillLocked, soir.Number,
			"the number is locked, so the record is held", "it will post when the donor unlocks the number") {
			p.post(v)
		}
	case posted.Company != v.company.ID:
		v.reject(companyMismatch[function], soir.CompanyID, "the number is another company's",
			"have it unlocked, and migrate it with function M")
	case function == "I" && posted.Listed:
		v.reject(702, soir.Function, "the scenario gives the number a record already",
			"write C to overwrite it, or provisioned: false in the scenario")
	case function == "I":
		problem := "the number is posted already"
		if v.explain {
			problem += ", as " + p.config.recordOf(posted, posted.Record()).Display
		}
		v.reject(702, soir.Function, problem, "write C to overwrite it")
	case function == "C":
		p.change(v, posted)
	case function == "D":
		p.disconnect(v, posted)
	default:
		p.unlockAccount(v, posted)
	}
	if slices.ContainsFunc(v.findings, func(f finding) bool { return f.code == 702 || f.code == 711 }) {
		v.image = new(posted)
	}
}

// requireSame rejects a record in which a field is not as posted.
func (v *validation) requireSame(code Code, posted Entry, keys ...fixedwidth.Key) {
	record := posted.Record()
	for _, key := range keys {
		if isSOIR(record) && !posted.Listed && v.get(key) != record.Get(key) {
			v.reject(code, key, "this differs from the posted record", fmt.Sprintf("that has %q", record.Get(key)))
		}
	}
}

func (p *posting) change(v *validation, posted Entry) {
	v.requireSame(710, posted, soir.CustomerCode)
	v.requireSame(713, posted, soir.MainNumber)
	v.requireLater(731, posted.Record(), "the posted record")
	if v.outcome != rejected {
		p.post(v)
	}
}

func (p *posting) disconnect(v *validation, posted Entry) {
	_, mainPosted := p.posted(v.get(soir.MainNumber))
	v.require(mainPosted || p.noHistory, 705, soir.MainNumber, "the main number is not in the database",
		"repeat the calling number")
	v.requireSame(711, posted, soir.CustomerCode, soir.Prefix, soir.Street)
	v.requireLater(735, posted.Record(), "the posted record")
	if v.outcome != rejected {
		p.put(p.entry(v, Disconnected))
		p.remove(posted)
	}
}

func (p *posting) unlockAccount(v *validation, posted Entry) {
	for _, number := range p.sublines[posted.Number] {
		if subline, ok := p.find(number, Posted, posted.Company); ok && subline.Main == posted.Number &&
			!subline.Unlocked && !p.unlocks[number] {
			v.reject(783, soir.Number, "its subline "+number+" stays locked", "unlock the sublines in the same file")
			return
		}
	}
	p.unlock(posted)
}
