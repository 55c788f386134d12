package datasystem

import (
	"context"
	"io"
	"time"
)

// Store keeps the data system's state. It holds no rules.
type Store interface {
	// Update runs change in a transaction that excludes other writers. If change fails, none of its work is kept.
	Update(ctx context.Context, change func(Tx) error) error
	// View runs read on a consistent snapshot.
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

	// AddReturn stores what content writes, and returns its size.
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

// Shelf is one of the logical files in which a number's records are kept.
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
	// Untold holds records that have left the waiting file, and have not yet been reported to their company in an Error
	// Return file.
	Untold
	// Overruled marks a number that a file has deleted, so that the scenario's own record for it does not come back.
	// The entry holds no record. If Unlocked is set, the file only unlocked the scenario's record.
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
	// Listed is true of a record that the scenario defines, which is never stored.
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
