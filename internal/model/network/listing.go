package network

import (
	"cmp"
	"slices"
	"strings"

	"github.com/e911twin/e911twin/internal/model/scenario"
)

// Listing is the text of a record that a screen shows beside its address. It is kept apart from the Record, which
// every call looks up and which should stay small.
type Listing struct {
	// Name is the whole name field: a subscriber, or a carrier with its cell site and map number.
	Name string `json:",omitempty"`
	// CompanyID is the LSP ID in Canada, and the NENA company id in the United States.
	CompanyID string `json:",omitempty"`
	// Class is the class of service as the record gives it, such as BUS or MOBL.
	Class string `json:",omitempty"`
	// PseudoAddress is the address of a Canadian cell site's record, such as 47 CELLULAR ST. A screen shows it in place
	// of the site's own, which is in Name.
	PseudoAddress string `json:",omitempty"`
	// Location says more about the address, such as an apartment or a sector's bearing.
	Location  string `json:",omitempty"`
	Community string `json:",omitempty"`
	// State is the state or province.
	State string `json:",omitempty"`
}

// ListingOf returns a record's listing. Fields that the record lacks come from its carrier and its zone.
func (n *Network) ListingOf(r *Record) Listing {
	var l Listing
	if r.Listing != nil {
		l = *r.Listing
	}
	carrier := &n.Carriers[r.Carrier]
	l.Name = cmp.Or(l.Name, carrier.Name)
	l.CompanyID = cmp.Or(l.CompanyID, carrier.CompanyID)
	l.Class = cmp.Or(l.Class, r.Class.String())
	l.Community = cmp.Or(l.Community, n.Zones[r.Zone].Municipality)
	return l
}

// MapNumber is what follows the cell site in the name field (Ontario trial report, Appendix 7, section 5.4).
func (l Listing) MapNumber() string {
	if i := strings.LastIndex(l.Name, ")"); i >= 0 {
		return strings.TrimSpace(l.Name[i+1:])
	}
	return ""
}

// Summary is a record on one line: a cell site's address, or a subscriber with the whole service address.
func (r *Record) Summary() string {
	if r.Class != scenario.Wireline || r.Listing == nil {
		return r.Address
	}
	parts := []string{r.Listing.Name, r.Address, r.Listing.Location, r.Listing.Community}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// sectorListing is what a scenario says that a sector's screen should show, or nil if it says nothing.
func (b *builder) sectorListing(from scenario.Sector, carrier CarrierID) *Listing {
	l := Listing{Name: from.Name, Location: from.Location, Community: from.Community, State: from.State}
	if from.Map != "" && int(carrier) < len(b.Carriers) {
		l.Name = cmp.Or(from.Name, b.Carriers[carrier].Name) + " (" + from.Address + ") " + from.Map
	}
	return l.orNil()
}

func lineListing(from scenario.Line) *Listing {
	l := Listing{
		Name:      from.Name,
		Class:     from.Class,
		Location:  from.Location,
		Community: from.Community,
		State:     from.State,
	}
	return l.orNil()
}

func (l Listing) orNil() *Listing {
	if l == (Listing{}) {
		return nil
	}
	return &l
}
