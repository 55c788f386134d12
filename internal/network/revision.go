package network

import "github.com/e911twin/e911twin/proto/nanp"

// Revision is a change to the routing and location records. No number is both put and removed.
type Revision struct {
	Put     []Record
	Removed []nanp.Number
	// Opening is in place before the first call, and takes no time to spread.
	Opening bool
}
