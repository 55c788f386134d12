package datasystem

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/fixedwidth"
	"github.com/e911twin/e911twin/proto/soir"
)

// MaxFileBytes is large enough for the 999,999 SOIR records that a trailer can count.
const MaxFileBytes = 512 << 20

// ErrWrongCompany is the error for a file that is not the sender's own.
var ErrWrongCompany = badInput("the file is not the sending carrier's own")

// Upload is a record file of any layout, or an e-mail message that carries one.
type Upload struct {
	// Name has no directory.
	Name string
	Body fixedwidth.Source
	At   time.Time
	// Sender is the id of the company known to have sent the file. If empty, the file says whose it is.
	Sender string
	// Strict refuses record separators other than those in the specification.
	Strict bool
	// OmitChanges leaves Result.Changes empty, to save memory.
	OmitChanges bool
	// MaxFaults limits the faults that the result explains, and the warnings. Zero means 1,000.
	MaxFaults int
}

// Load applies a file, whole or not at all, and keeps its return files and sequence number in the same transaction.
// A refused file is a result, not an error.
func (s *System) Load(ctx context.Context, upload Upload) (*Result, error) {
	return s.receive(ctx, upload, false)
}

// Check gives the result that Load would, without its return files, and changes nothing.
func (s *System) Check(ctx context.Context, upload Upload) (*Result, error) {
	return s.receive(ctx, upload, true)
}

var errRehearsal = errors.New("the transaction was only a rehearsal")

func (s *System) receive(ctx context.Context, upload Upload, rehearsal bool) (*Result, error) {
	l := &load{
		System:    s,
		ctx:       ctx,
		upload:    upload,
		rehearsal: rehearsal,
		result:    newResult(upload, rehearsal),
		advised:   map[finding]int{},
	}
	if upload.Body.Size() > MaxFileBytes {
		return nil, badInput("%s has %d bytes, and no record file has more than 512 MiB", upload.Name,
			upload.Body.Size())
	}
	if err := l.open(); err != nil {
		return nil, err
	}
	if l.company == nil {
		return l.result, nil
	}
	l.result.Company = l.company.ID
	if err := s.store.Update(ctx, l.run); err != nil && !errors.Is(err, errRehearsal) {
		return nil, err
	}
	return l.result, nil
}

// load is the state of one file while it is being loaded.
type load struct {
	*System
	ctx       context.Context
	upload    Upload
	rehearsal bool
	result    *Result

	message  *cri.Message
	file     family
	layout   *Layout
	company  *Company
	expected int
	// sound is true if the file is well enough formed for its records to be read.
	sound bool

	returned   []returned
	statistics soir.Statistics
	advised    map[finding]int
	last       string
}

// family is what differs between Canadian and SOIR files.
type family interface {
	Records(visit func(fixedwidth.Line, fixedwidth.Record) error) error
	// refuseSequence refuses the file for having the wrong sequence number.
	refuseSequence(l *load)
	apply(p *posting, v *validation)
	// answer stores the return files.
	answer(l *load, p *posting) error
}

// open checks the file as a whole and finds its company, if it can.
func (l *load) open() error {
	head, err := fixedwidth.Head(l.upload.Body, 1024)
	if err != nil {
		return err
	}
	if cri.IsMessage(head) {
		message, body, err := Unwrap(l.upload.Body)
		if err != nil {
			l.result.refuse(string(cri.InvalidFormat), fixedwidth.Fault{
				Problem: err.Error(),
				Fix:     "send one file in a message with the subject CRI",
			})
			return nil //nolint:nilerr // a refusal is a result
		}
		l.message = &message
		l.upload.Name = message.FileName
		l.upload.Body = body
		l.result.File = message.FileName
	} else if soir.IsFile(head) {
		return l.openSOIR()
	}
	return l.openCanadian()
}

// Unwrap takes the file out of an e-mail message.
func Unwrap(src fixedwidth.Source) (cri.Message, fixedwidth.Source, error) {
	body := bytes.NewBuffer(make([]byte, 0, src.Size()*3/4+bytes.MinRead))
	message, err := cri.ReadMessage(io.NewSectionReader(src, 0, src.Size()), body)
	return message, bytes.NewReader(body.Bytes()), err
}

// identify decides which company sent a file. The company that the file claims may be unknown.
func (l *load) identify(claimed *Company) (err error) {
	switch {
	case l.configured == nil:
		l.company = &Company{}
	case l.upload.Sender == "":
		l.company = claimed
	case claimed != nil && claimed.ID != l.upload.Sender:
		return ErrWrongCompany
	default:
		l.company, err = l.config.Company(l.upload.Sender)
	}
	return err
}

func (l *Layout) sequence(company string) (counter string, last int) {
	if l.Canadian == nil {
		return "cycle/" + company, soir.MaxCycle
	}
	return "sequence/" + company, cri.MaxSequence
}

// CheckSequence refuses a number that no file of the layout can have.
func (l *Layout) CheckSequence(number int) error {
	if _, last := l.sequence(""); number < 1 || number > last {
		return badInput("%d is not a sequence number from 1 to %d", number, last)
	}
	return nil
}

func (l *Layout) nextSequence(tx Tx, company string) (int, error) {
	counter, last := l.sequence(company)
	previous, err := tx.Counter(counter)
	return int(previous)%last + 1, err
}

func (l *load) run(tx Tx) (err error) {
	if l.expected, err = l.layout.nextSequence(tx, l.company.ID); err != nil {
		return err
	}
	if l.noHistory {
		l.expected = max(l.result.Sequence, 1)
	}
	if l.result.Sequence != l.expected {
		l.file.refuseSequence(l)
	}
	p := l.newPosting(tx, l.upload.At, !l.upload.OmitChanges && !l.rehearsal)
	// A check goes on to the records of a file that is refused for its name or sequence number, so that the user sees
	// every fault in one pass.
	if l.result.Accepted || l.rehearsal && l.sound {
		if err := l.applyAll(p); err != nil {
			return err
		}
	}
	if l.rehearsal {
		l.result.finishCheck(l.System)
		return errRehearsal
	}
	if l.result.Accepted {
		counter, _ := l.layout.sequence(l.company.ID)
		if err := tx.SetCounter(counter, int64(l.result.Sequence)); err != nil {
			return err
		}
	}
	return l.file.answer(l, p)
}

// sequenceFault explains a wrong sequence number or cycle.
func (l *load) sequenceFault(noun string) (problem, fix string) {
	problem = fmt.Sprintf("the file has %s %d, and %d is expected", noun, l.result.Sequence, l.expected)
	if l.result.Sequence == l.expected-1 && l.expected > 1 {
		return problem, "a file with this number has been applied already"
	}
	return problem, "send the missing file first, or renumber this one"
}

// keep stores a return file.
func (l *load) keep(tx Tx, name string, content func(io.Writer) error) error {
	id, err := increment(tx, "return")
	if err != nil {
		return err
	}
	r := Return{ID: id, Company: l.company.ID, Name: name, Made: instant(l.upload.At)}
	r.Size, err = tx.AddReturn(r, content)
	l.result.Returns = append(l.result.Returns, r)
	return err
}
