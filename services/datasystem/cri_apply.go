package datasystem

import (
	"fmt"

	"github.com/e911twin/e911twin/proto/cri"
)

// applyCanadian follows section 5.6 of BID-0028 v3 and of ATID-0004.
func (p *posting) applyCanadian(v *validation) {
	v.checkCanadian()
	switch v.get(cri.Function) {
	case "A":
		p.add(v)
	case "U":
		v.require(!IsWireless(v.record), cannotUnlock, cri.Function, "an ESRD cannot move to another carrier",
			"delete it instead")
		v.require(v.has(cri.LSPID), cannotUnlock, cri.Function, "the 310-character layout has no unlock",
			"use the 315-character layout")
		p.deleteOrUnlock(v)
	case "D":
		p.deleteOrUnlock(v)
	}
}

func (p *posting) add(v *validation) {
	v.locate()
	number := NumberOf(v.record)
	posted, exists := p.posted(number)
	switch {
	case v.outcome == rejected:
		// The Canadian specifications have no error file. One is kept anyway, to explain a later bid that finds no
		// record.
		if v.number() != 0 {
			p.put(p.entry(v, InError))
		}
	case exists && posted.Company != v.company.ID && !posted.Unlocked:
		v.outcome = waiting
		v.findings = append(v.findings, finding{
			nowWaiting, cri.Line, v.number().String() + " is another company's, so the record waits",
			"it will post when that company unlocks or deletes the number",
		})
		entry := p.entry(v, Porting)
		if earlier, ok := p.find(number, Porting, v.company.ID); ok {
			entry.Since = earlier.Since
		}
		p.drop(number, InError, v.company.ID)
		p.put(entry)
	default:
		p.drop(number, Porting, v.company.ID)
		p.post(v)
	}
}

func (p *posting) deleteOrUnlock(v *validation) {
	if v.outcome == rejected {
		return
	}
	number := NumberOf(v.record)
	deleting := v.get(cri.Function) == "D"
	posted, exists := p.posted(number)
	switch {
	case deleting && p.drop(number, Porting, v.company.ID):
		// The company has withdrawn its waiting record.
	case !exists:
		p.drop(number, InError, v.company.ID)
		v.require(p.noHistory, noSuchRecord, cri.Line, v.number().String()+" is not in the database",
			"check the number, or leave the record out")
	case posted.Company != v.company.ID:
		v.reject(anothersRecord, cri.Line, v.number().String()+" is another company's", "check the number")
	case !posted.Listed && !v.matches(posted):
	case deleting:
		p.drop(number, InError, v.company.ID)
		p.remove(posted)
	default:
		p.unlock(posted)
	}
}

// matches compares a delete or an unlock with the posted record, in the fields that both layouts have. A record that
// the scenario defines was never sent by a carrier, so the carrier need not repeat its fields.
func (v *validation) matches(posted Entry) bool {
	record := posted.Record()
	if !v.require(!isSOIR(record), recordDiffers, cri.Line, "the number was posted from a SOIR file",
		"send a SOIR record") {
		return false
	}
	for _, f := range v.record.Layout().Fields() {
		if f.Key != cri.Function && record.Raw(f.Key) != "" && record.Get(f.Key) != v.get(f.Key) {
			v.reject(recordDiffers, f.Key, "a delete or unlock must repeat the posted record exactly",
				fmt.Sprintf("write %q", record.Get(f.Key)))
		}
	}
	return v.outcome != rejected
}
