package datasystem

import (
	"slices"

	"github.com/e911twin/e911twin/proto/fixedwidth"
)

// revise validates the stored records against the MSAG, if it has changed since they were last validated (Table H,
// errors 701, 709 and 738).
func (p *posting) revise() (*Revision, error) {
	revision := &Revision{Orphaned: []string{}}
	last, err := p.tx.Counter("guide")
	if err != nil || last == p.msag.fingerprint {
		return revision, err
	}
	var numbers []string
	for _, shelf := range []Shelf{Posted, InError, Porting} {
		err := p.tx.Scan(shelf, "", func(e Entry) error {
			if shelf == Posted && p.esnOf(e.Record()) != e.ESN || e.awaitsAddress() && p.esnOf(e.Record()) != 0 ||
				e.Code == addressGone {
				numbers = append(numbers, e.Number)
			}
			return nil
		})
		if err != nil {
			return revision, err
		}
	}
	slices.Sort(numbers)
	if err := p.inBatches(slices.Compact(numbers), func(number string) {
		p.reviseNumber(number, revision)
	}); err != nil {
		return revision, err
	}
	revision.Released = p.released
	return revision, p.tx.SetCounter("guide", p.msag.fingerprint)
}

func (e Entry) awaitsAddress() bool { return e.Code == notInRange || e.Code == streetUnknown }

// esnOf returns the ESN that the MSAG gives a record's address, or zero.
func (r *rules) esnOf(record fixedwidth.Record) int {
	v := validation{rules: r, record: record}
	v.locate()
	if v.outcome == rejected {
		return 0
	}
	return v.esn
}

func (p *posting) reviseNumber(number string, revision *Revision) {
	for _, held := range slices.Concat(p.all(number, InError, ""), p.all(number, Porting, "")) {
		if held.awaitsAddress() && p.esnOf(held.Record()) != 0 {
			p.retry(held)
		}
	}
	posted, ok := p.find(number, Posted, "")
	if !ok {
		return
	}
	held, inError := p.find(number, InError, posted.Company)
	esn := p.esnOf(posted.Record())
	switch {
	case esn == 0 && held.Code != addressGone:
		revision.Orphaned = append(revision.Orphaned, number)
		// The carrier's own correction, if it is waiting for the MSAG, must not be lost.
		if !inError || !held.awaitsAddress() {
			p.put(Entry{
				Number:  number,
				Shelf:   InError,
				Company: posted.Company,
				Layout:  posted.Layout,
				Packed:  posted.Packed,
				Code:    addressGone,
				Since:   p.now,
			})
		}
	case esn != 0 && held.Code == addressGone:
		p.drop(number, InError, posted.Company)
	}
	if esn != 0 && esn != posted.ESN {
		posted.ESN = esn
		p.put(posted)
		p.tell(posted, posted.Record(), false)
		revision.Rerouted++
	}
}
