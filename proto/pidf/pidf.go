// Package pidf reads and writes location objects: PIDF-LO (RFC 4119), with the shapes of RFC 5491, the civic
// addresses of RFC 5139 and the confidence of RFC 7459.
//
// What it writes is valid against the RFCs' schemas. It reads what real equipment sends, which often is not: wrong
// namespaces, missing usage rules, commas between coordinates. Documents have the same limits as MLP messages.
package pidf

import (
	"errors"
	"time"

	"github.com/e911twin/e911twin/proto/internal/xmldoc"
)

// MediaType is the Content-Type of a location object.
const MediaType = "application/pidf+xml"

// MaxDocumentBytes is the size of the largest document that is read.
const MaxDocumentBytes = xmldoc.MaxBytes

// Every error of this package wraps one of these.
var (
	// ErrDocument marks XML that is not well-formed, is beyond the limits, or is not a presence document.
	ErrDocument = errors.New("not a PIDF-LO document")
	// ErrLocation marks a shape or an address that cannot be used.
	ErrLocation = errors.New("unusable location")
)

// Document is a location object.
type Document struct {
	// Entity is a URI for whoever is located, such as pres:caller@example.com.
	Entity string
	// Locations has one entry for each geopriv element that holds a shape or an address. Those of devices come
	// first, then tuples, then persons, which is their priority (RFC 5491, section 3).
	Locations []Location
}

// Location is one place, as a shape, an address or both.
type Location struct {
	// Shape is nil if there is only an address.
	Shape *Shape
	// ConfidencePercent is the chance of being inside the shape. It is zero if that is not stated.
	ConfidencePercent float64
	Civic             Civic
	// Method says how the place was found, such as Cell or GPS.
	Method string
	// Time is when it was found. It may be zero.
	Time time.Time
}

// Geodetic returns the first location that has a shape, or nil.
func (d *Document) Geodetic() *Location {
	for i := range d.Locations {
		if d.Locations[i].Shape != nil {
			return &d.Locations[i]
		}
	}
	return nil
}

// Civic is an address, by the names of its elements.
type Civic map[CivicField]string

// CivicField is the name of an element of an address. Extensions (RFC 6848) are read by their local names, and
// cannot be written.
type CivicField string

// The fields that are most used.
const (
	Country     CivicField = "country"
	State       CivicField = "A1"
	County      CivicField = "A2"
	City        CivicField = "A3"
	Road        CivicField = "RD"
	HouseNumber CivicField = "HNO"
	// Description is free text about the place.
	Description CivicField = "LOC"
	PostalCode  CivicField = "PC"
)

// civicOrder is the sequence that the schema of RFC 5139 requires.
var civicOrder = []CivicField{
	Country, State, County, City, "A4", "A5", "A6", "PRM", "PRD", Road, "STS", "POD", "POM", "RDSEC", "RDBR", "RDSUBBR",
	HouseNumber, "HNS", "LMK", Description, "FLR", "NAM", PostalCode, "BLD", "UNIT", "ROOM", "SEAT", "PLC", "PCN",
	"POBOX", "ADDCODE",
}
