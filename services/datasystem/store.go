package datasystem

import (
	"context"
	"io"
	"time"
)

// Store keeps the data system's state. It holds no rules.
type Store interface {
	// Update runs change alone among writers, and keeps all that it did or, if it fails, none.
	Update(ctx context.Context, change func(Tx) error) error
	// View runs read on a state that no update is changing.
	View(ctx context.Context, read func(Tx) error) error
}

// Tx is a transaction. A function given to one of its methods must not call the transaction.
type Tx interface {
	// Counter is zero until set.
	Counter(name string) (int64, error)
	SetCounter(name string, value int64) error

	// Entries returns every entry of these numbers.
	Entries(numbers []string) ([]Entry, error)
	// Sublines returns the entries that have one of these main numbers.
	Sublines(mains []string) ([]Entry, error)
	// Replace removes every entry of the numbers and then adds entries.
	Replace(numbers []string, entries []Entry) error
	// Scan visits a shelf in order of number. An empty company means all.
	Scan(shelf Shelf, company string, visit func(Entry) error) error

	Amendments() ([]Amendment, error)
	SetAmendments(all []Amendment) error

	// AddReturn keeps what content writes, and returns its size.
	AddReturn(r Return, content func(io.Writer) error) (int64, error)
	// Returns lists a company's return files by id.
	Returns(company string) ([]Return, error)
	CopyReturn(id int64, to io.Writer) error
	MarkDelivered(id int64) error

	// AddMisses ignores a miss that is there already.
	AddMisses(misses []Miss) error
	Misses() ([]Miss, error)

	// PutInquiry adds an inquiry or overwrites the one with its serial number.
	PutInquiry(inquiry Inquiry) error
	// Inquiries lists by serial number.
	Inquiries() ([]Inquiry, error)
}

// Shelf is one of the places where a number's records are kept.
type Shelf int

// The shelves. Their values are stored.
const (
	// Posted is the database proper, with at most one entry for a number.
	Posted Shelf = iota
	// InError is the error file.
	InError
	// Porting is the Canadian waiting file, and the SOIR unlocks and migrations in error.
	Porting
	// Disconnected is the SOIR disconnect file.
	Disconnected
	// Untold is records taken out of the waiting file since their company's last Error Return file.
	Untold
	// Overruled notes, with no record, that a file has deleted a number, so that a scenario's own record of it does not
	// come back. If Unlocked, a file has only unlocked that record.
	Overruled
)

// Entry is a stored record. Number, Shelf and Company identify it.
type Entry struct {
	// Number is ten characters as sent, which in the error file need not be digits.
	Number  string
	Shelf   Shelf
	Company string
	// Layout names the layout in which Packed is written.
	Layout, Packed string
	// Main is set on a posted SOIR record whose main number is not its own.
	Main     string
	ESN      int
	Code     Code
	Unlocked bool
	Since    time.Time
	// Listed is set on a record of the scenario's own, which is never stored.
	Listed bool
}

// Amendment adds a range to the configured MSAG, or takes one out of it.
type Amendment struct {
	Range
	Removed bool
}

// Return is a file for a company to collect. Names may repeat; ids do not.
type Return struct {
	ID      int64     `json:"id"`
	Company string    `json:"carrier"`
	Name    string    `json:"name"`
	Size    int64     `json:"size"`
	Made    time.Time `json:"made"`
	// Delivered is set once the company's own server has taken it.
	Delivered bool `json:"delivered"`
}
