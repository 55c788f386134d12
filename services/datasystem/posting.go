package datasystem

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
)

// posting applies records to the store within one transaction.
type posting struct {
	rules
	*entryCache
	tx       Tx
	listings *scenarioEntries
	now      time.Time
	// noHistory is true when a file is checked without its database, so a number's absence from the store proves
	// nothing.
	noHistory bool
	// unlocks are the numbers that the file being applied unlocks.
	unlocks map[string]bool

	keepChanges bool
	changes     []Change
	released    int
}

func (s *System) newPosting(tx Tx, now time.Time, keepChanges bool) *posting {
	return &posting{
		rules:       rules{config: &s.config},
		tx:          tx,
		listings:    s.scenarioEntries(),
		now:         instant(now),
		noHistory:   s.noHistory,
		keepChanges: keepChanges,
	}
}

func (p *posting) validate(company *Company, record fixedwidth.Record) *validation {
	_, known := p.posted(NumberOf(record))
	return &validation{rules: &p.rules, company: company, record: record, known: known}
}

func (p *posting) entry(v *validation, shelf Shelf) Entry {
	// The number is copied so that the entry does not keep the whole line in memory.
	e := Entry{
		Number:  strings.Clone(NumberOf(v.record)),
		Shelf:   shelf,
		Company: v.company.ID,
		Layout:  layoutOf(v.record).Name,
		Packed:  v.record.Pack(),
		Since:   p.now,
	}
	if shelf != Posted && len(v.findings) > 0 {
		e.Code = v.findings[0].code
	}
	return e
}

// post makes the record the one by which its number routes, and removes the entries that it supersedes.
func (p *posting) post(v *validation) {
	e := p.entry(v, Posted)
	e.ESN = v.esn
	if main := v.get(soir.MainNumber); main != e.Number {
		e.Main = main
	}
	if old, ok := p.find(e.Number, Posted, ""); ok {
		p.withdraw(old)
	}
	p.drop(e.Number, Disconnected, "")
	p.drop(e.Number, Overruled, "")
	p.drop(e.Number, InError, e.Company)
	p.put(e)
	p.tell(e, v.record, false)
}

// withdraw removes a posted record, and the error entry about its address if there is one.
func (p *posting) withdraw(posted Entry) {
	p.drop(posted.Number, Posted, "")
	if held, _ := p.find(posted.Number, InError, posted.Company); held.Code == addressGone {
		p.drop(posted.Number, InError, posted.Company)
	}
}

func (p *posting) remove(posted Entry) {
	p.withdraw(posted)
	p.put(Entry{Number: posted.Number, Shelf: Overruled, Since: p.now})
	p.tell(posted, posted.Record(), true)
	p.releaseWaiting(posted.Number)
}

func (p *posting) unlock(posted Entry) {
	if posted.Listed {
		posted = Entry{Number: posted.Number, Shelf: Overruled, Since: p.now}
	}
	posted.Unlocked = true
	p.put(posted)
	p.releaseWaiting(posted.Number)
}

func (p *posting) tell(e Entry, record fixedwidth.Record, removed bool) {
	if p.keepChanges {
		p.changes = append(p.changes, Change{p.config.recordOf(e, record), removed})
	}
}

// releaseWaiting posts the record that has waited longest for a number that has just come free.
func (p *posting) releaseWaiting(number string) {
	for _, held := range p.all(number, Porting, "") {
		if code := held.codeAt(p.now); (code == nowWaiting || code == stillLocked) && p.retry(held) {
			return
		}
	}
}

// retry applies a held record again, and reports whether it posted.
func (p *posting) retry(held Entry) bool {
	company, err := p.config.Company(held.Company)
	if err != nil {
		return false // the company has left the scenario
	}
	v := p.validate(company, held.Record())
	v.known = v.known || held.Code == nowWaiting || held.Code == stillLocked
	p.drop(held.Number, held.Shelf, held.Company)
	if isSOIR(v.record) {
		p.applySOIR(v)
	} else {
		p.applyCanadian(v)
		notice := p.entry(v, Untold)
		notice.Code = cmp.Or(notice.Code, doneWaiting)
		p.put(notice)
	}
	if v.outcome == applied {
		p.released++
	}
	return v.outcome == applied
}

// migrateWait is how long a migration is held for its unlock (Table H, error 760).
const migrateWait = 30 * 24 * time.Hour

func (e Entry) codeAt(now time.Time) Code {
	if e.Code == stillLocked && now.Sub(e.Since) >= migrateWait {
		return lockedTooLong
	}
	return e.Code
}

// inBatches opens a cache on each batch of numbers and saves it after work.
func (p *posting) inBatches(numbers []string, work func(number string)) (err error) {
	for batch := range slices.Chunk(numbers, batchSize) {
		if p.entryCache, err = openEntryCache(p.tx, p.listings, batch, nil); err != nil {
			return err
		}
		for _, number := range batch {
			work(number)
		}
		if err := p.save(p.tx); err != nil {
			return err
		}
	}
	return nil
}
