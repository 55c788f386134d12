package lifecycle

import "slices"

// Clone returns a copy of the record with lists of its own. An observer that keeps a record needs one, because the
// simulator uses the lists again for a later call.
func (r *Record) Clone() *Record {
	clone := *r
	clone.Legs = slices.Clone(r.Legs)
	clone.Stays = slices.Clone(r.Stays)
	clone.Displays = slices.Clone(r.Displays)
	clone.Controls = slices.Clone(r.Controls)
	return &clone
}
