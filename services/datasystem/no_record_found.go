package datasystem

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/e911twin/e911twin/proto/cri"
	"github.com/e911twin/e911twin/proto/nanp"
	"github.com/e911twin/e911twin/proto/soir"
)

// Miss is a line of an ALI host's log: a bid for which it had no record.
type Miss struct {
	Host   string
	Number nanp.Number
	PSAP   string
	At     time.Time
	// Call distinguishes bids that are otherwise identical. It may be empty.
	Call string
}

// LogMisses adds to the hosts' logs. Logging a miss twice has no effect.
func (s *System) LogMisses(ctx context.Context, misses ...Miss) error {
	misses = slices.Clone(misses)
	for i := range misses {
		misses[i].At = instant(misses[i].At)
	}
	return s.store.Update(ctx, func(tx Tx) error { return tx.AddMisses(misses) })
}

// NRFStatus is how far a no-record-found event has got (BellSouth's guide, section 8.5).
type NRFStatus string

// The statuses.
const (
	// Opened is not yet referred, since no carrier can be told from the number.
	Opened NRFStatus = "OPENED"
	// PendingError has its record in the error file or the waiting file.
	PendingError NRFStatus = "PENDERR"
	// Referred has no record anywhere, and is the carrier's to resolve.
	Referred NRFStatus = "REF-LEC"
	// Closed has a posted record now, or was closed by request.
	Closed NRFStatus = "CLOSED"
)

// NRF is a line of the no-record-found report.
type NRF struct {
	Company string      `json:"carrier"`
	State   string      `json:"state"`
	Number  nanp.Number `json:"number"`
	Bid     time.Time   `json:"bid"`
	County  string      `json:"county"`
	PSAP    string      `json:"psap"`
	Hosts   []string    `json:"hosts"`
	Status  NRFStatus   `json:"status"`
	// Code is the error that keeps the record from posting.
	Code Code `json:"code,omitempty"`
}

// NoRecordReport merges the hosts' logs, with each event's status as it stands now. A bid that went to
// both hosts is one line. The order is by carrier, state, number and time (section 8.4).
func (s *System) NoRecordReport(ctx context.Context, now time.Time) ([]NRF, error) {
	report, err := view(ctx, s.store, func(tx Tx) ([]NRF, error) { return s.mergeLogs(tx, now) })
	slices.SortStableFunc(report, func(a, b NRF) int {
		return cmp.Or(cmp.Compare(a.Company, b.Company), cmp.Compare(a.State, b.State))
	})
	return report, err
}

func (s *System) mergeLogs(tx Tx, now time.Time) ([]NRF, error) {
	misses, err := tx.Misses()
	if err != nil {
		return nil, err
	}
	compareBids := func(a, b Miss) int {
		return cmp.Or(cmp.Compare(a.Number, b.Number), a.At.Compare(b.At), cmp.Compare(a.PSAP, b.PSAP),
			cmp.Compare(a.Call, b.Call))
	}
	slices.SortFunc(misses, func(a, b Miss) int { return cmp.Or(compareBids(a, b), cmp.Compare(a.Host, b.Host)) })
	report := []NRF{}
	var recordStatus NRF
	var closedAt int64
	for i, miss := range misses {
		if i > 0 && compareBids(misses[i-1], miss) == 0 {
			report[len(report)-1].Hosts = append(report[len(report)-1].Hosts, miss.Host)
			continue
		}
		if i == 0 || misses[i-1].Number != miss.Number {
			if recordStatus, _, err = s.recordStatus(tx, miss.Number, now); err != nil {
				return nil, err
			}
			if closedAt, err = tx.Counter(closedCounter(miss.Number)); err != nil {
				return nil, err
			}
		}
		line := recordStatus
		line.Bid = miss.At
		line.County = s.config.Counties[miss.PSAP]
		line.PSAP = miss.PSAP
		line.Hosts = []string{miss.Host}
		if closedAt != 0 && miss.At.UnixMicro() < closedAt {
			line.Status = Closed
		}
		report = append(report, line)
	}
	return report, nil
}

// recordStatus returns the status of a number's record, and the record if there is one.
func (s *System) recordStatus(tx Tx, number nanp.Number, now time.Time) (NRF, Entry, error) {
	digits := number.Digits()
	l, err := openEntryCache(tx, s.scenarioEntries(), []string{digits}, nil)
	if err != nil {
		return NRF{}, Entry{}, err
	}
	for _, shelf := range []Shelf{Posted, InError, Porting} {
		e, ok := l.find(digits, shelf, "")
		if !ok {
			e, ok = l.scenarioEntries.unlessOverridden(digits, shelf, l.entries[digits])
		}
		if ok {
			record := e.Record()
			line := NRF{
				Number:  number,
				Company: e.Company,
				State:   cmp.Or(record.Get(soir.State), record.Get(cri.Province)),
				Status:  Closed,
			}
			if shelf != Posted {
				line.Status = PendingError
				line.Code = e.codeAt(now)
			}
			return line, e, nil
		}
	}
	if owner := s.config.ownerOf(number); owner != "" {
		return NRF{Number: number, Company: owner, Status: Referred}, Entry{}, nil
	}
	return NRF{Number: number, Status: Opened}, Entry{}, nil
}

// closedCounter holds the microsecond before which a number's events are closed.
func closedCounter(number nanp.Number) string { return "closed/" + number.Digits() }

// CloseNoRecord closes the events so far of a number that needs no record. A later bid opens a new one.
func (s *System) CloseNoRecord(ctx context.Context, number nanp.Number) error {
	return s.store.Update(ctx, func(tx Tx) error {
		misses, err := tx.Misses()
		if err != nil {
			return err
		}
		misses = slices.DeleteFunc(misses, func(m Miss) bool { return m.Number != number })
		if len(misses) == 0 {
			return badInput("no ALI host has logged a bid for %s that found no record", number)
		}
		last := slices.MaxFunc(misses, func(a, b Miss) int { return a.At.Compare(b.At) })
		return tx.SetCounter(closedCounter(number), last.At.UnixMicro()+1)
	})
}
