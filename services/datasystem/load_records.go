package datasystem

import (
	"fmt"
	"slices"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

// returned is a record that goes back to the carrier. It is read from the file again when the return file is written.
type returned struct {
	offset int64
	number nanp.Number
	codes  [cri.MaxCodes]int16
}

func (r returned) codeList() (codes []int) {
	for _, code := range r.codes {
		if code != 0 {
			codes = append(codes, int(code))
		}
	}
	return codes
}

type pending struct {
	line   fixedwidth.Line
	record fixedwidth.Record
}

func (l *load) applyAll(p *posting) (err error) {
	if err := l.catchUp(p); err != nil {
		return err
	}
	l.statistics = soir.Statistics{Applied: map[string]int{}, Errors: map[int]int{}}
	if file, ok := l.file.(*soirFile); ok {
		p.unlocks = file.unlocks
	}
	batch := make([]pending, 0, min(batchSize, l.result.Records))
	err = l.file.Records(func(line fixedwidth.Line, record fixedwidth.Record) error {
		batch = append(batch, pending{line, record})
		if len(batch) < batchSize {
			return nil
		}
		full := batch
		batch = batch[:0]
		return l.applyBatch(p, full)
	})
	if err == nil {
		err = l.applyBatch(p, batch)
	}
	l.result.Released = p.released
	l.result.Changes = p.changes
	l.countAdvice()
	return err
}

// catchUp validates the stored records again if the scenario's MSAG has changed since the last load.
func (l *load) catchUp(p *posting) (err error) {
	if l.configured == nil {
		return nil
	}
	if p.msag, err = l.msagIn(p.tx); err != nil {
		return err
	}
	revision, err := p.revise()
	if revision.Rerouted+len(revision.Orphaned)+revision.Released > 0 {
		l.result.warn(fixedwidth.Fault{
			Problem: "the scenario's street guide has changed since the last load",
			Fix:     revision.Effects(),
		})
	}
	return err
}

func (l *load) applyBatch(p *posting, batch []pending) (err error) {
	if err := l.ctx.Err(); err != nil {
		return err
	}
	numbers := make([]string, 0, len(batch))
	var mains []string
	for _, next := range batch {
		number := NumberOf(next.record)
		numbers = append(numbers, number)
		if main := next.record.Get(soir.MainNumber); main != "" && main != number {
			numbers = append(numbers, main)
		}
		if p.unlocks[number] {
			mains = append(mains, number)
		}
	}
	if p.entryCache, err = openEntryCache(p.tx, p.listings, numbers, mains); err != nil {
		return err
	}
	for _, next := range batch {
		v := p.validate(l.company, next.record)
		v.explain = l.result.hasRoom()
		l.file.apply(p, v)
		l.tally(next.line, v)
		if v.outcome == rejected {
			if posted, _ := p.posted(NumberOf(next.record)); posted.Listed {
				l.result.Covered++
			}
		}
	}
	return p.save(p.tx)
}

func (l *load) tally(line fixedwidth.Line, v *validation) {
	switch v.outcome {
	case applied:
		l.result.Applied++
	case rejected:
		l.result.Rejected++
	case waiting:
		l.result.Waiting++
	}
	number := NumberOf(v.record)
	if l.layout.Canadian != nil {
		if number < l.last {
			v.advise(cri.Line, "the records are not sorted by number", "they are applied in the order sent")
		}
		l.last = number
	}
	for _, advice := range v.advice {
		l.advised[advice]++
		if l.advised[advice] == 1 {
			l.result.warn(v.fault(line.Number, advice))
		}
	}
	l.countFunction(v)
	if len(v.findings) == 0 {
		return
	}
	back := returned{offset: line.Offset, number: v.number()}
	count := 0
	for _, f := range v.findings {
		if v.outcome == rejected {
			l.result.fault(v.fault(line.Number, f))
		} else {
			l.result.warn(v.fault(line.Number, f))
		}
		if count < len(back.codes) && !slices.Contains(back.codes[:], int16(f.code)) {
			back.codes[count] = int16(f.code)
			count++
		}
	}
	l.returned = append(l.returned, back)
}

func (l *load) countFunction(v *validation) {
	function := v.get(soir.Function)
	if len(v.findings) > 0 {
		l.statistics.Errors[int(v.findings[0].code)]++
		function = "I" // what is applied in spite of a code is inserted
	}
	if v.outcome == applied {
		l.statistics.Applied[function]++
	}
}

// countAdvice adds, to each warning that is shown only once, the number of records to which it applies.
func (l *load) countAdvice() {
	for advice, count := range l.advised {
		field, _ := l.layout.Body.Field(advice.key)
		at := slices.IndexFunc(l.result.Warnings, func(w fixedwidth.Fault) bool {
			return w.Problem == advice.problem && w.Field == field.Name
		})
		if count > 1 && at >= 0 {
			l.result.Warnings[at].Problem += fmt.Sprintf(" (%d records in all)", count)
		}
	}
}
