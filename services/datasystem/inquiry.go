package datasystem

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/e911twin/e911twin/proto/nanp"
)

// Reason is why a PSAP asks about a call (BellSouth's guide, section 7.5).
type Reason string

// The reasons.
const (
	Misroute     Reason = "misroute"
	WrongDisplay Reason = "wrong-display"
	NoRecord     Reason = "no-record"
)

// Response is how an inquiry ended (section 7.3.1).
type Response string

// The responses.
const (
	Cleared          Response = "cleared"
	NoTrouble        Response = "no-trouble"
	ReferredToRepair Response = "referred"
)

// Inquiry is a line of the PSAP inquiry log.
type Inquiry struct {
	Serial   int         `json:"serial"`
	Reason   Reason      `json:"reason"`
	Number   nanp.Number `json:"number"`
	PSAP     string      `json:"psap"`
	Called   time.Time   `json:"called,omitzero"`
	Received time.Time   `json:"received"`
	Comment  string      `json:"comment"`
	// Company and Finding are what the database said of the number when the inquiry was received.
	Company string `json:"carrier"`
	Finding string `json:"finding"`
	// Response is empty until the inquiry is resolved.
	Response Response  `json:"response"`
	Action   string    `json:"action"`
	Returned time.Time `json:"returned,omitzero"`
}

func checkNotes(notes ...string) error {
	for _, note := range notes {
		if !utf8.ValidString(note) || strings.ContainsFunc(note, unicode.IsControl) {
			return badInput("%q is not one line of text", note)
		}
	}
	return nil
}

// LogInquiry gives an inquiry its serial number, and notes the current state of the number's record.
func (s *System) LogInquiry(ctx context.Context, inquiry Inquiry) (Inquiry, error) {
	if !slices.Contains([]Reason{Misroute, WrongDisplay, NoRecord}, inquiry.Reason) {
		return inquiry, badInput("the reason %q is not misroute, wrong-display or no-record", inquiry.Reason)
	}
	if err := checkNotes(inquiry.PSAP, inquiry.Comment); err != nil {
		return inquiry, err
	}
	inquiry.Called = instant(inquiry.Called)
	inquiry.Received = instant(inquiry.Received)
	err := s.store.Update(ctx, func(tx Tx) error {
		serial, err := increment(tx, "inquiry")
		if err != nil {
			return err
		}
		inquiry.Serial = int(serial)
		if err := s.investigate(tx, &inquiry); err != nil {
			return err
		}
		return tx.PutInquiry(inquiry)
	})
	return inquiry, err
}

func (s *System) investigate(tx Tx, inquiry *Inquiry) error {
	recordStatus, e, err := s.recordStatus(tx, inquiry.Number, inquiry.Received)
	inquiry.Company = recordStatus.Company
	switch recordStatus.Status {
	case Closed:
		inquiry.Finding = fmt.Sprintf("posted in ESN %d as %s", e.ESN, s.config.recordOf(e, e.Record()).Display)
	case PendingError:
		inquiry.Finding = fmt.Sprintf("not posted, code %03d: %s", recordStatus.Code, recordStatus.Code.Meaning())
	case Opened, Referred:
		inquiry.Finding = "no record is posted or held"
	}
	return err
}

// ResolveInquiry records what was done about an inquiry.
func (s *System) ResolveInquiry(
	ctx context.Context, serial int, response Response, action string, at time.Time,
) (inquiry Inquiry, err error) {
	if !slices.Contains([]Response{Cleared, NoTrouble, ReferredToRepair}, response) {
		return inquiry, badInput("the response %q is not cleared, no-trouble or referred", response)
	}
	if err := checkNotes(action); err != nil {
		return inquiry, err
	}
	err = s.store.Update(ctx, func(tx Tx) error {
		all, err := tx.Inquiries()
		if err != nil {
			return err
		}
		index := slices.IndexFunc(all, func(i Inquiry) bool { return i.Serial == serial })
		if index < 0 {
			return badInput("there is no inquiry %d", serial)
		}
		// An inquiry that was referred to repair stays open until it is cleared.
		inquiry = all[index]
		if inquiry.Response != "" && inquiry.Response != ReferredToRepair {
			return badInput("inquiry %d was resolved on %s", serial, inquiry.Returned.Format(time.DateOnly))
		}
		inquiry.Response = response
		inquiry.Action = join("; ", inquiry.Action, action)
		inquiry.Returned = instant(at)
		return tx.PutInquiry(inquiry)
	})
	return inquiry, err
}

// Inquiries is the log, oldest first.
func (s *System) Inquiries(ctx context.Context) ([]Inquiry, error) {
	return view(ctx, s.store, Tx.Inquiries)
}
