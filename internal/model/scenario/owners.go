package scenario

import (
	"cmp"
	"slices"
)

// Owner is the id of the switch's carrier. A switch that names no carrier is its own.
func (s Switch) Owner() ID { return cmp.Or(s.Carrier, s.ID) }

// ImpliedCarriers are the carriers that the scenario does not list: one for each switch that names none and, if
// there is no list at all, one for each name that a switch gives.
func (f *File) ImpliedCarriers() []Carrier {
	var implied []Carrier
	seen := map[ID]bool{}
	for _, s := range f.Switches {
		if (s.Carrier == "" || len(f.Carriers) == 0) && !seen[s.Owner()] {
			seen[s.Owner()] = true
			implied = append(implied, Carrier{Place: s.Place, ID: s.Owner()})
		}
	}
	return implied
}

// AllCarriers are the listed carriers and then the implied ones.
func (f *File) AllCarriers() []Carrier { return slices.Concat(f.Carriers, f.ImpliedCarriers()) }
