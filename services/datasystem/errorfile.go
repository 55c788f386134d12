package datasystem

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/e911twin/e911twin/proto/soir"
)

// Held is a record that is stored but not posted, because it is in error or waiting.
type Held struct {
	Company   string    `json:"carrier"`
	Number    string    `json:"number"`
	Function  string    `json:"function"`
	Code      Code      `json:"code"`
	Meaning   string    `json:"meaning"`
	Address   string    `json:"address"`
	Community string    `json:"community"`
	Since     time.Time `json:"since,omitzero"`
	// Listed is true of a record that the scenario defines.
	Listed bool `json:"from_scenario"`

	street string
}

// Errors is the compiled error report: the error file and the waiting file, by street (BellSouth's guide, section 6.5).
func (s *System) Errors(ctx context.Context, company string, now time.Time) ([]Held, error) {
	held, err := s.held(ctx, company, now, InError, Porting)
	slices.SortStableFunc(held, func(a, b Held) int {
		return cmp.Or(cmp.Compare(a.street, b.street), cmp.Compare(a.Number, b.Number))
	})
	return held, err
}

// Disconnects is the disconnect file, by number.
func (s *System) Disconnects(ctx context.Context, company string) ([]Held, error) {
	return s.held(ctx, company, time.Time{}, Disconnected)
}

func (s *System) held(ctx context.Context, company string, now time.Time, shelves ...Shelf) ([]Held, error) {
	return view(ctx, s.store, func(tx Tx) ([]Held, error) {
		held := []Held{}
		for _, shelf := range shelves {
			err := s.scenarioEntries().scan(tx, shelf, company, func(e Entry) error {
				r := e.Record()
				code := e.codeAt(now)
				line := Held{
					e.Company, e.Number, r.Get(soir.Function), code, code.Meaning(), addressOf(r),
					r.Get(soir.Community), e.Since, e.Listed, streetOf(r),
				}
				if shelf == Disconnected {
					line.Since = CompletionDate(r)
				}
				held = append(held, line)
				return nil
			})
			if err != nil {
				return nil, err
			}
		}
		return held, nil
	})
}
